//! Warnings find what is surely not meant, mend it, and stay quiet on good code.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use strd::load::Loaded;
use strd_lang::{Diagnostic, Frontend, Purpose};

use crate::support::repository;

fn check(code: &str) -> Vec<Diagnostic> {
    let mut loaded = Loaded::new("test", code);
    loaded.rehearse(Purpose::Inspect);
    loaded.diagnostics
}

fn codes(code: &str) -> Vec<&'static str> {
    check(code).iter().map(|each| each.code).collect()
}

/// Each line is `score => code => the score after the first fix`, which must then be clean. `-` is no fix.
const MISTAKES: &str = r#"
note [c h4 e] => foreign-name => note [c b4 e]
note [c Am] => not-a-note => -
note [bd sd] => not-a-note not-a-note => s [bd sd]
s [bd:1:o.5] => not-a-number => s [bd:1:0.5]
s [bd:two] => not-a-number => -
s bd # vowel x => unknown-choice => -
s bd # color gren => unknown-choice => s bd # color green
s [kick hh] => unknown-sound => s [bd hh]
s [bd snaer] => unknown-sound => s [bd sd]
s [bd2 db] => unknown-sound unknown-sound => -
note 'c e g' => pattern-in-single-quotes => note [c e g]
s bd # struct 'x ~ x' => pattern-in-single-quotes => s bd # struct [x ~ x]
let k = [c e]; note [g k] => name-as-word => let k = [c e]; note [g (k)]
let up = s bd; <up ~> => name-as-word => let up = s bd; <(up) ~>
s bd # velocity 127 => too-loud => s bd # velocity 1
s hh*4 # lpf sine => inaudible => s hh*4 # lpf (sine # range 200 2000)
s hh*4 # lpf (sine*1000) => inaudible => s hh*4 # lpf (sine * 1000)
s bd # pan 50 => out-of-range => s bd # pan 0.5
note c # attack 500 => out-of-range => note c # attack 0.5
note 440 => out-of-range => freq 440
note [0 4 7] => notes-too-low => note ([0 4 7] + 60)
setbpm 0.5; s bd => strange-tempo => setcps 0.5; s bd
setcps 30; s bd => strange-tempo => setcpm 30; s bd
s bd # speed 0 => silent-track => -
s bd # gain 0 => silent-track => -
s bd # degradeBy 1 => silent-track => -
s bd # chop 0 => senseless-number => -
n (irand 8) # s hh => no-rhythm => n (irand 8) # segment 8 # s hh
chord Am # anchor c4 # s sine => no-voicing => chord Am # anchor c4 # voicing # s sine
n [60 64] # s sine => n-without-scale => note [60 64] # s sine
s hh # gain [1 0.5] => rhythm-comes-first => gain [1 0.5] # s hh
s [bd sd] / 2 => spaced-speed => s [bd sd]/2
s bd # late "<1/8 0>" => fraction-in-quotes => s bd # late "<1%8 0>"
s bd # echo 3 1/8 0.5 # gain 0.5 => echo-and-gain => s bd # echo 3 1/8 0.5 # velocity 0.5
s bd*2 # every 4 (s [sd sd cp]) => fill-only-renames => s bd*2 # every 4 (const (s [sd sd cp]))
let v = note <c d>; <(v)@2 (note g)> => phrase-as-step => -
s bd # gain 80 // allow unknown-sound => too-loud => -
s bd # gain 80 // ok then => too-loud => -
s [bd:two] // ok => not-a-number => -
"#;

#[test]
fn each_mistake_draws_one_warning_whose_fix_mends_it() {
    let mut misses = Vec::new();
    for line in MISTAKES.trim().lines() {
        let [code, wanted, fixed] = line.split(" => ").collect::<Vec<_>>()[..] else { panic!("{line}") };
        let mended = check(code).first().and_then(|first| Some(first.fixes.first()?.apply(code)));
        if codes(code).join(" ") != wanted
            || fixed != "-" && (mended.as_deref() != Some(fixed) || !check(fixed).is_empty())
        {
            misses.push(format!("{code}: {:?}, {mended:?}", codes(code)));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn what_may_be_meant_draws_nothing() {
    let scores = [
        "silence",
        "s [~ ~]",
        "_a: s bd # gain 0",
        "s bd # mask <0@200 1>",
        "s bd*4 # gain <0@32 1>",
        "s bd*4 # gain [1 0] # speed [1 0]",
        "s bd*4 # gain 0 # duckorbit 2",
        "s hh*8 # hpf (saw # range 0 2000) # pan 0 # jux rev",
        "note [c0 e0]",
        "s sine # note [c e g] # struct [x x x]",
        "s sine # note <[c,e,g] [d,f,a]>",
        "s hh*8 # every 4 (s [bd sd])",
        "let wob = lpf [200 400] # slow 4; s hh*4 # sometimes wob",
        "let a = [c e]; note [a b]",
        "n \"0/2\" # s bd",
        "note c2 # s sawtooth # n <4 16>",
        "s bd # gain 80 // ok",
        "s nosuch # gain 80 // allow too-loud, unknown-sound: for the ending",
        "s bd(9,8) /* ok */",
        "s “bd sd” -- ok",
    ];
    let noisy: Vec<_> = scores.iter().map(|code| (code, codes(code))).filter(|(_, codes)| !codes.is_empty()).collect();
    assert!(noisy.is_empty(), "{noisy:#?}");
}

#[test]
fn a_sound_is_looked_for_in_its_bank() {
    let sounds = ["bd", "hh", "tr909_bd", "tr909_sd"].map(String::from);
    let blamed = |code: &str| {
        let mut frontend = Frontend::new(strd_stdlib::library());
        let score = frontend.evaluate("test", code).score;
        let found = frontend.rehearse(&score, &sounds, Purpose::Inspect);
        found.iter().map(|each| each.place.text().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(blamed("s [bd sd hh] # bank TR909"), ["hh"]);
    assert_eq!(blamed("s [bd hh] # bank tr90"), ["tr90"]);
    assert_eq!(blamed("s [bd sd]"), ["sd"]);
}

#[test]
fn whole_pieces_draw_no_warning_but_for_their_sounds() {
    let text = fs::read_to_string(repository("tests/cases/pieces.json")).unwrap();
    let pieces: BTreeMap<String, String> = serde_json::from_str(&text).unwrap();
    assert_eq!(pieces.len(), 16);
    for (name, code) in pieces {
        assert!(codes(&code).iter().all(|code| *code == "unknown-sound"), "{name}: {:?}", codes(&code));
    }
}

/// The programs are made to test functions and not to be heard, so some do have such numbers as `lpf 1`.
#[test]
fn valid_programs_draw_only_the_warnings_that_they_deserve() {
    let deserved = ["inaudible", "notes-too-low", "silent-track"];
    let is_of_interest =
        |code: &&str| include_str!("../../../lang/lessons/warnings.md").contains(&format!("## {code}\n"));
    let (mut programs, mut warned, mut kinds) = (0, 0, BTreeSet::new());
    for file in ["functions", "language", "mixed", "notation", "tidal"] {
        for line in fs::read_to_string(repository(&format!("tests/cases/{file}.jsonl"))).unwrap().lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            let found = codes(case["code"].as_str().unwrap()).into_iter().filter(is_of_interest);
            let found: Vec<_> = found.filter(|code| *code != "unknown-sound").collect();
            (programs, warned) = (programs + 1, warned + usize::from(!found.is_empty()));
            kinds.extend(found);
        }
    }
    assert_eq!(Vec::from_iter(kinds), deserved);
    assert!(warned * 100 < programs, "{warned} of {programs}");
}
