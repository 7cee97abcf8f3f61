//! Past a limit there is a clear error and the other tracks play on. Below the limits everything works.

use strd::load::Loaded;
use strd_lang::Frontend;
use strd_vm::{Context, Hap, Limit, Ratio, Span};

use crate::support::repository;

/// The codes of the errors, and how many events start in the first cycle.
fn first_cycle(code: &str) -> (Vec<&'static str>, usize) {
    let mut loaded = Loaded::new("test", code);
    let (mut cx, mut haps) = (Context::new(), Vec::new());
    loaded.score.query(&Span::cycle(Ratio::ZERO), &mut cx, &mut haps);
    loaded.note(cx.take_faults());
    let errors = loaded.diagnostics.iter().filter(|each| each.is_error()).map(|each| each.code);
    (errors.collect(), haps.iter().filter(|hap| Hap::has_onset(hap)).count())
}

fn doubled(first: &str, step: &str, last: &str) -> String {
    format!("let a = {first}\n{}{last}", format!("let a = {step}\n").repeat(80))
}

#[test]
fn passing_a_limit_is_one_error_that_costs_no_other_track() {
    let short = [
        r"(\x -> x x) (\x -> x x)",
        "let w x = [1] # innerBind (\\v -> x x)\nw w",
        "let t f x = f (f x)\nt t t t t (add 1) 0",
        "s bd*100000000",
        "s [bd!100000000]",
        "s bd(3,100000000)",
        "n [0..100000000]",
        "n (run 1e9)",
        "stack (upTo 1e9)",
        "n (pow 1e9 7)",
        "n 1e999999999",
        "s bd # ply 60000 # ply 60000",
        "s bd # applyN 65536 (applyN 65536 id)",
        r"stack (upTo 65536 # map (\i -> stack (upTo 65536)))",
    ];
    let long = [
        format!("{}a{}", "[".repeat(10_000), "]".repeat(10_000)),
        format!("s bd{}", " # rev".repeat(200_000)),
        format!("({}rev) [a b]", "rev . ".repeat(20_000)),
        format!("s [bd{}]", ":1".repeat(2_000)),
        format!("s bd{}", " # jux rev".repeat(80)),
        doubled("s bd", "stack (a, a)", "a"),
        doubled("silence", "stack (a, a)", "a"),
        doubled("s bd", "[(a) (a)]", "a"),
        doubled("rev", "a . a", "a [x y]"),
        doubled("3", "a * a", "n a"),
    ];
    for code in short.map(String::from).into_iter().chain(long) {
        let found = first_cycle(&format!("before: s bd\n{code}"));
        assert_eq!(found, (vec!["limit"], 1), "{}", &code[..code.len().min(80)]);
    }
}

#[test]
fn a_score_at_the_promised_sizes_plays() {
    let cases = [
        (format!("s {}sd{}", "[bd ".repeat(256), "]".repeat(256)), 257),
        (format!("s [bd sd]{}", " # every 7 rev".repeat(2_000)), 2),
        (format!("s [bd sd]{}", " # gain sine".repeat(2_000)), 2),
        (format!("let f x = x\n{}f (s bd)", "let f x = f x\n".repeat(2_000)), 1),
        ("n [0..65535]".into(), 65_536),
        ("n (seq (upTo 65536))".into(), 65_536),
        ("s bd*100000 # gain sine # pan rand # n (irand 4)".into(), 100_000),
        ("s bd # late (1 / pow 4095 2) # late (-1 / pow 4095 2)".into(), 1),
    ];
    for (code, events) in cases {
        assert_eq!(first_cycle(&code), (vec![], events), "{}", &code[..code.len().min(80)]);
    }
}

#[test]
fn ten_times_the_score_takes_ten_times_the_work() {
    let shapes: [fn(usize) -> String; 3] = [
        |size| "s [bd sd] # gain sine\n".repeat(size),
        |size| format!("n [{}]", "1 [2 3] ".repeat(size)),
        |size| format!("s bd{}", " # gain sine".repeat(size)),
    ];
    for shape in shapes {
        let [small, large] = [500, 5_000].map(|size| {
            let mut cx = Context::new();
            let score = Frontend::new(strd_stdlib::library()).compile("test", &shape(size)).program.evaluate(&mut cx);
            score.query(&Span::cycle(Ratio::ZERO), &mut cx, &mut Vec::new());
            assert!(!cx.has_faults());
            cx.spent()
        });
        assert!((8 * small..11 * small).contains(&large), "{small} against {large} for {}", shape(1));
    }
}

#[test]
fn the_manual_gives_every_limit() {
    use Limit::*;
    let manual = std::fs::read_to_string(repository("docs/limits.md")).unwrap().replace(',', "");
    let limits = [CallDepth, PatternDepth, Count, Parts, Events, FractionBits, Work, ControlNames].map(Limit::most);
    for most in limits {
        assert!(manual.contains(&format!("| {most} |")), "{most}");
    }
    assert!(manual.contains(&format!("| {} MB |", strd_lang::MAX_SCORE_BYTES >> 20)));
}
