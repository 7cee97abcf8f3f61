//! What must hold of every pattern: windows and short cuts change nothing, and time never wraps.

use strd_lang::Frontend;
use strd_vm::{Context, Hap, Ratio, Score, Span};

use crate::support::programs::{Programs, functions};

const PROGRAMS_FOR_EACH_FUNCTION: usize = 24;

fn evaluate(code: &str, cx: &mut Context) -> Score {
    Frontend::new(strd_stdlib::library()).compile("test", code).program.evaluate(cx)
}

/// The events that start between the first edge and the last, asked for between each edge and the next. `None` if a
/// limit was passed, since limits are on each query.
fn onsets(score: &Score, cx: &mut Context, edges: &[Ratio]) -> Option<Vec<String>> {
    let mut haps = Vec::new();
    edges.windows(2).for_each(|pair| score.query(&Span::new(pair[0].clone(), pair[1].clone()), cx, &mut haps));
    haps.retain(Hap::has_onset);
    let show = |hap: &Hap| format!("{} {} {}", hap.part.begin, hap.whole_or_part().end, hap.value);
    let mut shown: Vec<_> = haps.iter().map(show).collect();
    shown.sort();
    (!cx.take_faults().iter().any(|fault| fault.is_limit())).then_some(shown)
}

/// Checks a property on programs that use each function. It gives the events of a program and those that they must
/// equal.
fn for_every_function(seed: u64, both: impl Fn(&str, &mut Programs) -> Option<(Vec<String>, Vec<String>)>) {
    let seed = std::env::var("STRD_SEED").map_or(seed, |seed| seed.parse().unwrap());
    let (mut programs, mut failures, mut heard, mut tried) = (Programs::new(seed), Vec::new(), 0, 0);
    for function in functions() {
        for _ in 0..PROGRAMS_FOR_EACH_FUNCTION {
            let code = programs.using(function);
            let Some((a, b)) = both(&code, &mut programs) else { continue };
            (heard, tried) = (heard + usize::from(!a.is_empty()), tried + 1);
            if a != b {
                let only =
                    |these: &[String], those: &[String]| these.iter().find(|each| !those.contains(each)).cloned();
                failures.push(format!("{code}\n    {:?} against {:?}", only(&a, &b), only(&b, &a)));
            }
        }
    }
    failures.sort_by_key(String::len);
    assert!(failures.is_empty(), "{} fail:\n{}", failures.len(), failures[..failures.len().min(20)].join("\n"));
    assert!(heard * 2 > tried, "only {heard} of {tried} programs had events");
}

#[test]
fn cutting_a_query_into_windows_changes_no_onset() {
    for_every_function(1, |code, programs| {
        let rng = programs.rng();
        let begin = Ratio::whole([0, 0, -2, 5, 1_000_000_000][rng.usize(..5)]);
        let mut edges = vec![begin.clone(), &begin + Ratio::whole(3)];
        let at_once = edges.clone();
        for _ in 0..12 {
            let parts = [2, 3, 7, 16, 101][rng.usize(..5)];
            edges.push(&begin + Ratio::new(rng.i64(1..3 * parts), parts));
        }
        edges.sort();
        edges.dedup();
        let cx = &mut Context::new();
        let score = evaluate(code, cx);
        onsets(&score, cx, &at_once).zip(onsets(&score, cx, &edges))
    });
}

#[test]
fn folding_and_fusing_change_no_event_or_step_count() {
    for_every_function(2, |code, _| {
        let [folded, plain] = [Context::new(), Context::without_folding()].map(|mut cx| {
            cx.seed = 7.0;
            let score = evaluate(code, &mut cx);
            let mut found = onsets(&score, &mut cx, &[Ratio::whole(-1), Ratio::whole(2)])?;
            found.extend(score.tracks().iter().filter_map(|track| Some(format!("{} steps", track.pattern.steps()?))));
            Some(found)
        });
        folded.zip(plain)
    });
}

fn one_cycle(code: &str, cycle: Ratio) -> Vec<String> {
    one_cycle_in(&mut Context::new(), code, cycle)
}

fn one_cycle_in(cx: &mut Context, code: &str, cycle: Ratio) -> Vec<String> {
    let score = evaluate(code, cx);
    assert!(!cx.has_faults(), "{:?}", cx.take_faults());
    onsets(&score, cx, &[cycle.clone(), cycle + Ratio::ONE]).unwrap()
}

#[test]
fn time_is_exact_at_cycle_one_thousand_million() {
    let found = one_cycle("[a <b c d> e] # late 1/7", Ratio::whole(1_000_000_000));
    let expected =
        ["21000000010/21 21000000017/21 c", "21000000017/21 7000000008/7 e", "7000000001/7 21000000010/21 a"];
    assert_eq!(found, expected);
}

#[test]
fn time_is_exact_beyond_machine_words() {
    let cycle = Ratio::whole(10).pow(30).unwrap();
    let zeros = "0".repeat(29);
    assert_eq!(one_cycle("<a b c>", cycle), [format!("1{zeros}0 1{zeros}1 b")]);
}

#[test]
fn hundreds_of_tempo_changes_cancel_exactly() {
    let factors: Vec<_> = (1_000..1_300).map(|number| format!("{}/{}", 2 * number + 1, 2 * number)).collect();
    let expected = one_cycle("[a b c]", Ratio::whole(1_000_000_000));
    let changes = |name| factors.iter().map(move |factor| format!(" # {name} {factor}"));
    let code: String = std::iter::once("[a b c]".into()).chain(changes("fast")).chain(changes("slow")).collect();
    // Without fusing, the query itself passes through every change.
    for mut cx in [Context::new(), Context::without_folding()] {
        assert_eq!(one_cycle_in(&mut cx, &code, Ratio::whole(1_000_000_000)), expected);
    }
}
