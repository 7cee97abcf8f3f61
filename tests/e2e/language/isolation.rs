//! A score means the same whatever the process has seen before it.

use std::fs;
use std::process::Command;

use serde_json::Value as Json;
use strd_lang::Frontend;
use strd_vm::{Context, Ratio, Span};

use crate::support::{BINARY, finish, repository, strd};

const NO_TILT: &str = "`tilt`";

/// What the prompt complains of when these lines are typed.
fn complaints(lines: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let typed = folder.path().join("typed");
    fs::write(&typed, lines.join("\n") + "\n").unwrap();
    let mut prompt = Command::new(BINARY);
    finish(prompt.arg("--no-audio").current_dir(&folder).stdin(fs::File::open(typed).unwrap())).stderr
}

/// The codes of the errors and the values of the events, each cycle in a context of its own.
fn four_cycles(code: &str) -> (Vec<&'static str>, Vec<String>) {
    let mut frontend = Frontend::new(strd_stdlib::library());
    let mut evaluated = frontend.evaluate("test", code);
    let mut haps = Vec::new();
    for cycle in 0..4 {
        let mut cx = Context::new();
        evaluated.score.query(&Span::cycle(Ratio::whole(cycle)), &mut cx, &mut haps);
        let met = cx.take_faults().into_iter().filter_map(|fault| frontend.explain(&fault));
        strd_lang::merge(&mut evaluated.diagnostics, met.collect());
    }
    let errors = evaluated.diagnostics.iter().filter(|each| each.is_error()).map(|each| each.code);
    (errors.collect(), haps.iter().map(|hap| hap.value.to_string()).collect())
}

/// A `let` that makes this many control names, each starting with `stem`.
fn many_params(stem: &str, count: usize) -> String {
    format!("let {stem}s = ({}id)", String::from_iter((0..count).map(|number| format!("param '{stem}{number}', "))))
}

#[test]
fn a_control_that_was_undone_is_unknown_as_it_is_in_a_file() {
    let in_a_file = strd(&["check", "-e", "s bd # get tilt"]);
    let message = in_a_file.stderr.lines().find(|line| line.contains(NO_TILT)).unwrap();
    assert_eq!(in_a_file.status, Some(1));
    assert!(complaints(&["let t = param 'tilt'", ":undo", "s bd # get tilt"]).contains(message));
    assert!(!complaints(&["let t = param 'tilt'", "s bd # t 1 # get tilt"]).contains(message));
}

#[test]
fn a_refused_line_uses_up_no_control_names() {
    let said = complaints(&[&many_params("lost", 9_000), &many_params("kept", 7_000), "s bd # param 'tilt' 1"]);
    assert_eq!(said.matches("too many different controls").count(), 1, "{said:.2000}");

    let below = format!("{}\ns bd # param 'tilt' 1", many_params("lost", 9_000));
    assert_eq!(four_cycles(&below), (vec!["limit"], vec!["s bd # tilt 1".to_owned(); 4]));
}

#[test]
fn control_names_are_counted_for_each_score() {
    let [first, second] = ["first", "second"].map(|stem| many_params(stem, 5_000));
    for score in [&first, &second, &first] {
        assert_eq!(four_cycles(score).0, [""; 0]);
    }
    assert_eq!(four_cycles(&format!("{first}\n{second}")).0, ["limit"]);
}

#[test]
fn a_query_knows_the_names_of_its_own_score_and_no_other() {
    let tilted = "let t = param 'tilt'\n";
    for reader in [
        "[(s bd # t 1) (s sd)] # <(get tilt) (get tilt)>",
        "[(s bd # t 1) (s sd)]\neach <(get tilt) (get tilt)>",
        "[(s bd # t 1) (s sd)]\nall <(get tilt) (get tilt)>",
    ] {
        assert_eq!(four_cycles(&format!("{tilted}{reader}")), (vec![], vec!["1".to_owned(); 4]), "{reader}");
    }
    assert_eq!(four_cycles("s bd:1 # get <n tilt>"), (vec!["unknown-word"], vec!["1".to_owned(); 2]));
    // `yaw` is made only while the second cycle is queried.
    assert_eq!(four_cycles("[1] # as <roll yaw> # get <roll yaw>"), (vec![], vec!["1".to_owned(); 4]));
}

/// The WebAssembly build must give the same. They change only if the bytecode for these scores does.
#[test]
fn a_tracks_identity_is_the_same_in_every_process() {
    let text = fs::read_to_string(repository("tests/cases/identities.json")).unwrap();
    for case in serde_json::from_str::<Vec<Json>>(&text).unwrap() {
        let evaluated = Frontend::new(strd_stdlib::library()).evaluate("test", case["score"].as_str().unwrap());
        let identity = evaluated.score.tracks()[0].identity;
        assert_eq!(case["identity"], identity.to_string(), "{case}");
    }
}
