//! Generated sequences, against the slow and obvious way to work each one out.

use std::collections::HashMap;

use strd_lang::Frontend;
use strd_vm::{Context, Ratio, Score, Span};

fn evaluate(code: &str, cx: &mut Context) -> Score {
    Frontend::new(strd_stdlib::library()).compile("test", code).program.evaluate(cx)
}

/// The values of some cycles, one for each step, with `~` for a rest.
fn played(code: &str, cycles: std::ops::Range<i64>) -> String {
    let cx = &mut Context::new();
    let score = evaluate(code, cx);
    assert!(!cx.has_faults(), "{:?}", cx.take_faults());
    let steps = score.tracks()[0].pattern.steps().expect("it has a step count").clone();
    let mut text = String::new();
    for cycle in cycles {
        let (mut haps, mut row) = (Vec::new(), vec!["~".to_owned(); steps.floor_i64() as usize]);
        score.query(&Span::cycle(cycle.into()), cx, &mut haps);
        haps.iter().for_each(|hap| row[(hap.part.begin.fract() * &steps).floor_i64() as usize] = hap.value.to_string());
        text.extend(row);
    }
    assert!(!cx.has_faults(), "{:?}", cx.take_faults());
    text
}

#[test]
fn an_lsystem_is_its_expansion_on_a_loop() {
    let mut expanded = "a".to_owned();
    for generations in 0..9 {
        let code = format!("lsystem 7 {generations} (a: [a b ~ c], b: ('k', 'a'), c: [b@2 a])");
        let length = expanded.len() as i64;
        assert_eq!(played(&code, -length..length), expanded.repeat(14), "{code}");
        let grown = |step| match step {
            'a' => "ab~c".to_owned(),
            'b' => "ka".to_owned(),
            'c' => "b~a".to_owned(),
            other => other.to_string(),
        };
        expanded = expanded.chars().map(grown).collect();
    }
}

#[test]
fn an_lsystem_too_long_to_write_out_is_right_far_in() {
    let first = 1_000_000_000_i64;
    let thue_morse: String = (first * 8..first * 8 + 32).map(|step| (step.count_ones() % 2).to_string()).collect();
    assert_eq!(played("lsystem 8 200 ([0 1], [1 0])", first..first + 4), thue_morse);
}

#[test]
fn an_automaton_is_its_evolution() {
    for (rule, width) in [(30, 11), (90, 6), (110, 13), (45, 1), (1, 2), (150, 128), (0, 3), (255, 4)] {
        let (mut row, mut expected): (Vec<u8>, _) =
            ((0..width).map(|cell| u8::from(cell == 0)).collect(), String::new());
        for _ in 0..400 {
            expected.extend(row.iter().map(u8::to_string));
            let case = |at: usize| 4 * row[(at + width - 1) % width] + 2 * row[at] + row[(at + 1) % width];
            row = (0..width).map(|at| (rule >> case(at) & 1) as u8).collect();
        }
        assert_eq!(played(&format!("automaton {rule} {width}"), 0..400), expected, "rule {rule}");
    }
}

#[test]
fn an_automaton_loops_backwards_and_restarts_if_it_finds_no_loop() {
    assert_eq!(played("automaton 170 [x ~ ~ ~]", -2..1), "001001001000");
    assert_eq!(played("automaton 30 101", 16_384..16_390), played("automaton 30 101", 0..6));
}

#[test]
fn a_chain_moves_by_its_weights_and_forgets_its_past() {
    let chances = HashMap::from([("ab", 0.75), ("ac", 0.25), ("ba", 0.5), ("bb", 0.2), ("bc", 0.3), ("ca", 1.0)]);
    for first in [0, -2_000, 1_000_000_000] {
        let walk = played("markov 7 (a: [b@3 c], b: (a: 5, b: 2, c: 3), c: (1, 0, 0))", first..first + 4_000);
        let count =
            |text: &str| walk.as_bytes().windows(text.len()).filter(|each| *each == text.as_bytes()).count() as f64;
        assert_eq!(chances.keys().map(|pair| count(pair)).sum::<f64>(), walk.len() as f64 - 1.0);
        for (pair, chance) in &chances {
            for past in ["", "a", "b", "c"] {
                let chances = count(&format!("{past}{}", &pair[..1]));
                let error = count(&format!("{past}{pair}")) - chance * chances;
                assert!(error.abs() <= 2.0 * chances.sqrt() + 1.0, "{pair} after {past} is off by {error}");
            }
        }
    }
}

#[test]
fn a_chain_keeps_to_circles_traps_and_rests() {
    let circle = "markov 4 (a: [b], b: [c], c: [a])";
    assert_eq!(played(circle, -3..3), "abc".repeat(8));
    assert_eq!(played(circle, 300_000..300_003), "abc".repeat(4));
    assert_eq!(played("markov 4 (a: [b], b: [c], c: [c])", 0..2), "abcccccc");
    let halting = played("markov 8 (a: [b ~], b: [a])", 0..1_000);
    assert!(halting.replace('~', "").as_bytes().chunks_exact(2).all(|pair| pair == b"ab"));
    assert!(!halting.contains("b~") && halting.matches('~').count().abs_diff(8_000 / 3) < 200);
}

#[test]
fn a_seed_gives_another_sequence() {
    for code in [
        "markov 8 (a: [a b], b: [a | b])",
        "automaton 30 (rand # lt 0.5 # segment 16)",
        "lsystem 8 4 (a: [a [b|c|d|e] [b|c|d|e]])",
    ] {
        let seeded = |seed| {
            let (cx, mut haps) = (&mut Context::new(), Vec::new());
            let score = evaluate(code, cx);
            cx.seed = seed;
            score.query(&Span::new(Ratio::ZERO, Ratio::whole(4)), cx, &mut haps);
            haps.iter().map(|hap| hap.value.to_string()).collect::<String>()
        };
        assert_eq!(seeded(1.0), seeded(1.0));
        assert!([1.0, 2.0, 3.0].into_iter().any(|seed| seeded(seed) != seeded(0.0)), "{code}");
    }
}

#[test]
fn a_late_cycle_costs_no_more_than_the_first() {
    for code in ["lsystem 16 40 (a: [a b], b: [a])", "markov 16 (a: [a b], b: [a])", "automaton 30 64"] {
        let [first, late] = [0_i64, 100_000].map(|cycle| {
            let cx = &mut Context::new();
            let (score, before) = (evaluate(code, cx), cx.spent());
            score.query(&Span::cycle(cycle.into()), cx, &mut Vec::new());
            cx.spent() - before
        });
        assert!(first > 0 && late <= first, "{code}: {first} then {late}");
    }
}

#[test]
fn mistakes_are_shown_at_the_argument_at_fault() {
    for (code, kind, place) in [
        ("markov 4 (a: [a zz])", "missing-rule", "zz"),
        ("markov 4 (a: (a: -1))", "unusable-value", "-1"),
        ("markov 4 (a: (a: 0))", "unusable-value", "(a: 0)"),
        ("markov 4 ((1, 2, 3), (1, 1))", "unusable-value", "(1, 2, 3)"),
        ("markov 4 (a: (b: 1))", "missing-rule", "b"),
        ("lsystem 4 2 (a: [a, b])", "unusable-value", "[a, b]"),
        ("lsystem 4 2 (a: sine)", "unusable-value", "sine"),
        ("automaton 256 8", "unusable-value", "256"),
        ("automaton <30 2.5> 8", "unusable-value", "2.5"),
        ("automaton 30 129", "unusable-value", "129"),
    ] {
        let output = crate::support::strd(&["check", "-e", &format!("n ({code})"), "--json"]).stdout;
        let found: serde_json::Value = serde_json::from_str(output.lines().next().expect(code)).unwrap();
        let [start, end] = ["start", "end"].map(|edge| found[edge].as_u64().unwrap() as usize);
        let text = format!("n ({code})");
        let bare = |text: &str| text.trim_matches(['(', ')']).to_owned();
        assert_eq!((found["code"].as_str().unwrap(), bare(&text[start..end])), (kind, bare(place)), "{code}");
    }
}
