use crate::{Diagnostic, Frontend};

fn mistakes(text: &str) -> Vec<Diagnostic> {
    Frontend::new(strd_stdlib::library()).evaluate("test", text).diagnostics
}

/// Each mistake's code and the text that it blames.
fn blamed(text: &str) -> Vec<String> {
    mistakes(text).iter().map(|each| format!("{} {}", each.code, each.place.text())).collect()
}

#[test]
fn one_slip_gives_one_error_whose_fix_mends_it() {
    for (wrong, code, right) in [
        ("s bd fast 2", "missing-hash", "s bd # fast 2"),
        ("s bd # rev fast 2", "missing-hash", "s bd # rev # fast 2"),
        ("s bd\nfast 2 # rev", "missing-hash", "s bd\n# fast 2 # rev"),
        ("note [c e]\n  s piano", "missing-hash", "note [c e]\n  # s piano"),
        ("s bd # lpf sine range 200 400", "missing-hash", "s bd # lpf (sine # range 200 400)"),
        ("s bd # fast 2\n  s hh*4", "stray-indent", "s bd # fast 2\ns hh*4"),
        ("s bd # jux speed 2", "missing-parentheses", "s bd # jux (speed 2)"),
        ("n run 8", "missing-parentheses", "n (run 8)"),
        ("fast 2 s bd", "missing-parentheses", "fast 2 (s bd)"),
        ("let unused k = # every rev 3", "swapped", "let unused k = # every 3 rev"),
        ("s bd # 2 fast", "swapped", "s bd # fast 2"),
        ("s bd # rev 2", "one-too-many", "s bd # rev"),
        ("note c e g", "missing-brackets", "note [c e g]"),
        ("n 0 2 4", "missing-brackets", "n [0 2 4]"),
        ("s (bd sd)", "missing-brackets", "s [bd sd]"),
        ("s bd # struct x x x", "missing-brackets", "s bd # struct [x x x]"),
        ("note c # off 1/4 (-12)", "wrong-kind", "note c # off 1/4 (sub 12)"),
        ("s bd # gain [1 o.5]", "wrong-kind", "s bd # gain [1 0.5]"),
        ("s bd # jux <rev (iter 4)>", "name-in-brackets", "s bd # jux <(rev) (iter 4)>"),
        ("n 0 # scale [C minor]", "split-scale", "n 0 # scale [C:minor]"),
        ("n 0 # scale C minor", "split-scale", "n 0 # scale C:minor"),
        ("chord C # dict ireal-ext", "dashed-word", "chord C # dict 'ireal-ext'"),
    ] {
        let found = mistakes(wrong);
        assert_eq!(found.iter().map(|each| each.code).collect::<Vec<_>>(), [code], "{wrong}");
        assert_eq!(found[0].fixes[0].apply(wrong), right);
    }
}

#[test]
fn independent_mistakes_come_together() {
    let found = blamed("s bd # fsat 2 # every rev 3 # gain [o.5]");
    assert_eq!(found, ["unknown-name fsat", "swapped rev 3", "wrong-kind o.5"]);
    assert_eq!(blamed("s bd # fast # gain 0.5 # every 3"), ["missing-argument fast", "missing-argument every 3"]);
    assert_eq!(blamed("s [bd] lpf 300 s sd"), ["missing-hash lpf", "missing-hash s"]);
}

#[test]
fn kinds_pass_through_names() {
    assert_eq!(blamed("let f k = # fast k\ns bd # f\ns sd # f rev"), ["missing-argument f", "wrong-kind rev"]);
    assert_eq!(blamed("let a = s bd # every 3\na\na # fast 2"), ["missing-argument every 3"]);
    assert_eq!(blamed("drums: s bd\ndrums # rev"), ["track-as-name drums"]);
    assert_eq!(blamed("beat # rev\nlet beat = s bd"), ["used-before-let beat"]);
}

#[test]
fn unusual_but_valid_code_is_left_alone() {
    for text in [
        "s bd # (2 # fast)",
        "s bd # (3 # every) rev",
        "[0 2] # s sine # note",
        "s bd # every 2 silence",
        "s bd # fast 2 (gain [1 0.5])",
        "s bd # cat (map fast (1, 2))",
        "let f c k = if c then fast k else k\ns bd # f 0 rev",
    ] {
        assert_eq!(blamed(text), [""; 0], "{text}");
    }
}

#[test]
fn a_wrong_scale_and_sound_are_found_beside_a_broken_link() {
    let mut frontend = Frontend::new(strd_stdlib::library());
    let evaluated = frontend.evaluate("test", "n [0 2] # fsat 2 # scale C:minr\ns snaer # every 3");
    assert!(evaluated.score.tracks().is_empty());
    let found = frontend.rehearse_remains(&evaluated.diagnostics, &["sd".to_owned()]);
    assert_eq!(found.iter().map(|each| each.place.text()).collect::<Vec<_>>(), ["minr", "snaer"]);
}

#[test]
fn a_very_long_broken_call_is_cut_short() {
    let found = mistakes(&format!("s bd{}", " fast 2".repeat(50_000)));
    assert!(!found.is_empty() && found.iter().all(|each| each.code == "missing-hash"));
}
