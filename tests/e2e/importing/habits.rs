//! Lines in Strudel's, Tidal's and Sonic Pi's ways, and what their first fixes make of them.

use serde_json::Value as Json;
use strd::load::Loaded;
use strd_lang::Diagnostic;

use crate::support::events::run_case;
use crate::support::repository;

fn errors(code: &str) -> Vec<Diagnostic> {
    Loaded::new("habit", code).diagnostics.into_iter().filter(Diagnostic::is_error).collect()
}

fn rewritten(code: &str) -> String {
    let mut code = code.to_owned();
    for _ in 0..8 {
        let Some(fix) = errors(&code).into_iter().find_map(|error| error.fixes.into_iter().next()) else { break };
        code = fix.apply(&code);
    }
    code
}

/// Each line draws one error, with that code, whose fix gives that text and leaves no error.
fn check(cases: &[(&str, &str, &str)]) {
    for (written, code, meant) in cases {
        let found = errors(written);
        assert_eq!(found.iter().map(|each| each.code).collect::<Vec<_>>(), [*code], "{written}");
        assert_eq!(found[0].fixes[0].apply(written), *meant);
        assert!(errors(meant).is_empty(), "{meant}");
    }
}

#[test]
fn strudels_programs_keep_their_events() {
    let (mut count, mut misses) = (0, Vec::new());
    for name in ["controls", "functions", "language", "mixed", "notation"] {
        let text = std::fs::read_to_string(repository(&format!("tests/cases/{name}.jsonl"))).unwrap();
        for mut case in text.lines().map(|line| serde_json::from_str::<Json>(line).unwrap()) {
            let Some(strudel) = case["strudel"].as_str() else { continue };
            case["code"] = rewritten(strudel).into();
            count += 1;
            misses.extend(run_case(&case).err().map(|why| format!("{}\n    {why}", case["code"])));
        }
    }
    assert!(count >= 1_500 && misses.is_empty(), "{} of {count} differ:\n{}", misses.len(), misses.join("\n"));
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
        ("await samples('github:a/b')", "strudel-only", "// samples('github:a/b')"),
    ]);
}

#[test]
fn tidal() {
    check(&[
        ("stack [\n  s \"bd\", -- kick\n  s \"hh\"\n ]", "tidal-list", "stack (\n  s \"bd\", -- kick\n  s \"hh\"\n )"),
        ("d1 $ every 3 (0.25 <~) $ s \"bd\"", "time-shift", "d1 $ every 3 (early 0.25) $ s \"bd\""),
        ("s \"bd\" `overlay` s \"hh\"", "tidal-operator", "overlay (s \"bd\") (s \"hh\")"),
        ("do\n  d1 $ s \"bd\"\n  d2 silence", "tidal-statement", "d1 $ s \"bd\"\nd2: silence"),
        ("--don't play\ns bd", "foreign-comment", "// don't play\ns bd"),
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
