//! Past a limit there is a clear error and the other tracks play on. Below the limits everything works.

use serde_json::Value as Json;
use strd::load::Loaded;
use strd_lang::Frontend;
use strd_vm::{Context, Depths, Hap, Limit, Ratio, Span};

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

/// One list of `limits.json`, which the WebAssembly build is tested with too.
fn cases(list: &str) -> Vec<Json> {
    let text = std::fs::read_to_string(repository("tests/cases/limits.json")).unwrap();
    serde_json::from_str::<Json>(&text).unwrap()[list].as_array().unwrap().clone()
}

fn spelt_out(program: &Json) -> String {
    let piece = |piece: &Json| {
        let (text, times) = match piece.as_str() {
            Some(text) => (text.to_owned(), 1),
            None => serde_json::from_value(piece.clone()).unwrap(),
        };
        String::from_iter((0..times).map(|count: usize| text.replace("{n}", &count.to_string())))
    };
    program.as_array().unwrap().iter().map(piece).collect()
}

#[test]
fn passing_a_limit_is_one_error_that_costs_no_other_track() {
    for program in cases("past") {
        let found = first_cycle(&format!("before: s bd\n{}", spelt_out(&program)));
        assert_eq!(found, (vec!["limit"], 1), "{program}");
    }
}

#[test]
fn a_score_at_the_promised_sizes_plays() {
    for case in cases("largest") {
        let events = case["events"].as_u64().unwrap() as usize;
        assert_eq!(first_cycle(&spelt_out(&case["program"])), (vec![], events), "{case}");
    }
}

#[test]
fn the_limits_on_depth_are_those_that_the_host_sets() {
    let messages = |code: &str| {
        let depths = Depths { calls: 40, layers: 100 };
        let mut frontend = Frontend::new(strd_stdlib::library()).with_depths(depths).with_max_nesting(10);
        let evaluated = frontend.evaluate("test", code);
        // This context was told of no limits.
        let mut cx = Context::new();
        evaluated.score.query(&Span::cycle(Ratio::ZERO), &mut cx, &mut Vec::new());
        let met = cx.take_faults().into_iter().filter_map(|fault| frontend.explain(&fault));
        Vec::from_iter(evaluated.diagnostics.into_iter().chain(met).map(|each| each.message))
    };
    let nested = |depth| format!("{}a{}", "[".repeat(depth), "]".repeat(depth));
    let calls = |depth: usize| format!("let f x = x\n{}f 1", "let f x = f x\n".repeat(depth - 1));
    let too_many_layers = ["This pattern has been changed too many times: the limit is 100 layers"];

    assert_eq!(messages(&nested(10)), [""; 0]);
    assert_eq!(messages(&nested(11)), ["Too many things are inside each other: the limit is 10"]);
    assert_eq!(messages(&calls(40)), [""; 0]);
    assert_eq!(messages(&calls(41)), ["Too many functions call each other: the limit is 40 deep"]);
    assert_eq!(messages(&format!("s [bd sd]{}", " # gain sine".repeat(200))), too_many_layers);
    assert_eq!(messages("let w x = [1] # innerBind (\\v -> x x)\nw w"), too_many_layers);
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
    for (native, wasm) in [(Depths::NATIVE.calls, Depths::WASM.calls), (Depths::NATIVE.layers, Depths::WASM.layers)] {
        assert!(manual.contains(&format!("| {native} | {wasm} |")), "{native}");
    }
    let limits = [Count, Parts, Events, FractionBits, Work, ControlNames].map(Limit::most);
    for most in limits {
        assert!(manual.contains(&format!("| {most} |")), "{most}");
    }
    assert!(manual.contains(&format!("| {} MB |", strd_lang::MAX_SCORE_BYTES >> 20)));
}
