//! Programs whose events are known: those recorded from Strudel, and the examples of the standard functions.

use serde_json::Value as Json;
use strd_vm::{Ratio, Span};

use crate::support::cases;
use crate::support::events::{compare, onsets, run_case};

fn run_file(name: &str) {
    let cases = cases(name);
    assert!(!cases.is_empty());
    let miss = |case: &Json| Some(format!("{} {}\n    {}", case["name"], case["code"], run_case(case).err()?));
    let misses: Vec<_> = cases.iter().filter_map(miss).collect();
    assert!(misses.is_empty(), "{} of {} cases fail:\n{}", misses.len(), cases.len(), misses.join("\n"));
}

macro_rules! files {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            run_file(&format!("{}.jsonl", stringify!($name).replace('_', "-")));
        }
    )*};
}

files!(notation controls language functions mixed tidal tidal_more);

#[test]
fn every_standard_function_has_help_and_an_example() {
    let lacking = strd_stdlib::library().iter().filter(|each| each.summary().is_empty() || each.examples().is_empty());
    assert_eq!(lacking.map(|builtin| builtin.name()).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_example_gives_the_events_that_it_says() {
    let span = Span { begin: Ratio::ZERO, end: Ratio::whole(4) };
    let run = |example: &strd_vm::Example| {
        let have = onsets(&example.code, &span, None, true)?;
        let want = example.same_as.as_ref().map(|same| onsets(same, &span, None, true)).transpose()?;
        if have.is_empty() && !example.code.contains("silence") {
            return Err("it has no events".to_owned());
        }
        want.map_or(Ok(()), |want| compare(have, &want))
    };
    let examples = strd_stdlib::library().iter().flat_map(|builtin| builtin.examples());
    let misses: Vec<_> =
        examples.filter_map(|each| Some(format!("{}\n    {}", each.code, run(&each).err()?))).collect();
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
