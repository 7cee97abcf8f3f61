//! Lines in Strudel's, Tidal's and Sonic Pi's ways, and what their first fixes make of them.

use strd::load::Loaded;
use strd_lang::Diagnostic;

fn errors(code: &str) -> Vec<Diagnostic> {
    Loaded::new("habit", code).diagnostics.into_iter().filter(Diagnostic::is_error).collect()
}

/// Each line draws one error, with that code, whose fix for the line alone gives that text and leaves no error.
fn check(cases: &[(&str, &str, &str)]) {
    for (written, code, meant) in cases {
        let found = errors(written);
        assert_eq!(found.iter().map(|each| each.code).collect::<Vec<_>>(), [*code], "{written}");
        let own = found[0].fixes.iter().find(|fix| !fix.title.contains("whole song")).expect(written);
        assert_eq!(own.apply(written), *meant);
        assert!(errors(meant).is_empty(), "{meant}");
    }
}

#[test]
fn strudel() {
    check(&[
        ("s(\"bd sd\") // kick\n  .fast(2)\n  .jux(rev)", "method-call", "s [bd sd] // kick\n  # fast 2\n  # jux rev"),
        ("$: s(\"bd sd\")._scope()", "strudel-only", "$: s [bd sd]"),
        ("s [bd sd].gain(0.5)", "method-call", "s [bd sd] # gain 0.5"),
        ("s hh*4 # gain sine.range(0,1)", "method-call", "s hh*4 # gain (sine # range 0 1)"),
        ("s [bd sd] # every (2, rev)", "comma-arguments", "s [bd sd] # every 2 rev"),
        ("s [bd sd] # every 2 (x => x # rev)", "arrow-function", "s [bd sd] # every 2 (rev)"),
        ("const f = (p, k) => p.fast(k*2)", "foreign-let", "let f p k = p # fast (k * 2)"),
        ("let k = 2\ns(\"bd\").fast(k > 1 ? 2 : 1)", "method-call", "let k = 2\ns bd # fast (if gt 1 k then 2 else 1)"),
        ("beat = s(\"bd sd\").fast(2)", "method-call", "let beat = s [bd sd] # fast 2"),
        ("await samples('github:a/b')", "strudel-only", "// samples 'github:a/b'"),
    ]);
}

#[test]
fn strudel_among_strd() {
    check(&[
        ("Snare: s [sd].fast(2)", "method-call", "Snare: s [sd] # fast 2"),
        ("s bd(3,8).fast(1/2).late(1 - 2*3)", "method-call", "s bd(3,8) # fast 1/2 # late (1 - 2 * 3)"),
        ("stack(s(\"bd\"), s hh*2 # gain 0.5).slow(2)", "method-call", "stack (s bd, s hh*2 # gain 0.5) # slow 2"),
        ("s(lt).bank(RolandTR909)", "method-call", "s lt # bank RolandTR909"),
        ("n [0 2].add.out(1) # s piano", "method-call", "n [0 2] # add.out 1 # s piano"),
        ("s bd # off(1/8, x => x |* speed 2)", "arrow-function", "s bd # off 1/8 (\\x -> x |* speed 2)"),
        ("s bd # lpf(slider(800, 0, 1000))._scope()", "strudel-only", "s bd # lpf 800"),
        ("const n = [0 2]", "foreign-let", "let n = [0 2]"),
    ]);
}

#[test]
fn a_mistake_is_carried_over_and_a_missing_function_is_a_comment() {
    for (written, meant) in [
        ("s(\"bd\").fsat(2)", "s bd # fsat 2"),
        ("s(\"bd\").fast(speedy)", "s bd # fast speedy"),
        ("s(\"bd\").every(2)", "s bd # every 2"),
        ("s(\"bd\").play()", "s bd /* .play() */"),
    ] {
        assert_eq!(errors(written)[0].fixes[0].apply(written), meant);
    }
    let told = &errors("s(\"bd\").play()")[0].related[0];
    assert_eq!((told.place.text(), told.text.as_str()), ("play", "I have no translation for `play`"));
}

#[test]
fn tidal() {
    check(&[
        ("stack [\n  s \"bd\", -- kick\n  s \"hh\"\n ]", "tidal-list", "stack (\n  s bd, // kick\n  s hh\n)"),
        ("d1 $ every 3 (0.25 <~) $ note \"c e\"", "time-shift", "d1: note [c4 e4] # every 3 (early 0.25)"),
        ("s \"bd\" `overlay` s \"hh\"", "tidal-operator", "overlay (s bd) (s hh)"),
        ("do\n  d1 $ s \"bd\"\n  d2 silence", "tidal-statement", "d1: s bd\nd2: silence"),
        ("d1 $ s \"bd\" # speed (choose [1,2])", "tidal-name", "d1: s bd # speed (choose (1, 2))"),
        ("--don't play\ns bd", "foreign-comment", "// don't play\ns bd"),
    ]);
}

#[test]
fn tidal_among_strd_keeps_strds_values() {
    check(&[
        ("0.25 <~ note [c e]", "time-shift", "note [c e] # early 0.25"),
        ("0.25 <~ note \"60\" # fast 1/2", "time-shift", "note \"60\" # early 0.25 # fast 1/2"),
        ("stack [s bd, note \"60\"]", "tidal-list", "stack (s bd, note \"60\")"),
        ("d1 $ lastOf 2 (0.25 <~) $ s \"bd\"", "time-shift", "d1 $ lastOf 2 (early 0.25) $ s \"bd\""),
        ("p \"drums\" $ every' 4 1 rev $ s [bd sd]", "tidal-name", "drums: everyOffset 4 1 rev $ s [bd sd]"),
    ]);
}

#[test]
fn sonic_pi() {
    check(&[
        ("play :c4, amp: 0.5", "sonic-pi", "note [c4] # gain 0.5"),
        (
            "use_bpm 100\nuse_synth :saw\nplay_pattern [60, :e]",
            "sonic-pi",
            "setbpm 100\nnote [60 e4] # s sawtooth # fast 2",
        ),
        (
            "# bé\nlive_loop :a do\n  sample :bd_haus\n  2.times do\n    sleep 2\n  end\nend",
            "sonic-pi",
            "// bé\na: s [bd]",
        ),
        ("play 60\nsleep 3\nplay 62\nsleep 1", "sonic-pi", "note [60@3 62]"),
    ]);
    let found = errors("live_loop :a do\n  play rrand(50, 60)\n  sleep 1\nend");
    assert_eq!(found.iter().map(|each| (each.code, each.fixes.len())).collect::<Vec<_>>(), [("sonic-pi", 0)]);
}

#[test]
fn slips() {
    check(&[
        ("IF 1 THEN s bd ELSE s sd", "capital-letters", "if 1 then s bd else s sd"),
        ("drums : s bd", "track-name", "drums: s bd"),
        ("my drums: s bd", "track-name", "my_drums: s bd"),
        ("s bd@2", "needs-brackets", "s [bd@2]"),
        ("setbpm 120bpm", "number-with-unit", "setbpm 120"),
        ("s bd\n# the hats\ns hh", "foreign-comment", "s bd\n// the hats\ns hh"),
    ]);
}

#[test]
fn a_slip_in_strd_is_not_blamed_on_another_language() {
    for code in ["s lt(3,8) # fsat 2", "stack(s bd, s hh # gian 1)", "s bd # add.sqeeze 1", "s bd\n# soud sd"] {
        assert_eq!(errors(code).iter().map(|each| each.code).collect::<Vec<_>>(), ["unknown-name"], "{code}");
    }
}

#[test]
fn a_long_run_of_arrows_or_signs_gets_an_answer() {
    for (start, repeated) in [("s [bd].jux(", "x=>"), ("s [bd].fast(", "1+"), ("", "await "), ("s [bd].fast(", "- ")] {
        assert!(!errors(&format!("{start}{}1)", repeated.repeat(2_500))).is_empty());
    }
}

#[test]
fn every_beginning_of_a_foreign_line_gets_an_answer() {
    let text =
        "const {é} = f(`a`, [1, 'é']).g(x => {return -x;}) --é\ndo\n p \"é\" $ a `b` <c> <~ cat [\"é\"]\nplay :é # é";
    for (start, _) in text.char_indices() {
        for end in (start..=text.len()).filter(|end| text.is_char_boundary(*end)).step_by(7) {
            let part = &text[start..end];
            let edits = errors(part).into_iter().flat_map(|error| error.fixes).flat_map(|fix| fix.edits);
            assert!(edits.into_iter().all(|edit| part.get(edit.span.range()).is_some()), "{part}");
        }
    }
}
