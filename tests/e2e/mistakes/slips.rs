//! A beginner's slips with signs, and what the answer to each must say and offer.

use strd::load::Loaded;
use strd_lang::{Diagnostic, Purpose};

use crate::support::strd;

fn check(code: &str) -> Vec<Diagnostic> {
    let mut loaded = Loaded::new("slip", code);
    loaded.rehearse(Purpose::Play);
    loaded.diagnostics
}

/// Each line is `score => words of its only answer => the score after the first fix`. `-` is no fix.
const SLIPS: &str = r#"
s bd,sd => square brackets => s [bd, sd]
note c, e, g # s sine => square brackets => note [c, e, g] # s sine
s() => nothing to play => s bd
s bd # gain: 0.5 => no `:` => s bd # gain 0.5
gain: 0.5 => name of a track => gain 0.5
s [bd * 4] => right after it => s [bd*4]
s bd* => needs a number => s bd*2
s [bd hh*] # rev => needs a number => s [bd hh*2] # rev
s *4 => before it => s bd*4
s [bd; sd] => comma => s [bd, sd]
s [bd + sd + hh] => comma => s [bd, sd, hh]
s [bd & sd] => comma => s [bd, sd]
s [bd / sd] => only spaces => s [bd sd]
s [_ bd] => A rest is `~` => s [~ bd]
s [bd(3 8)] => commas => s [bd(3,8)]
s bd # speed - 1 => touches => s bd # speed -1
s bd # fast 1,5 => 1.5` => s bd # fast 1.5
s bd, s sd => Put `;` between => s bd; s sd
stack (s bd,, s hh) => One is enough => stack (s bd, s hh)
bpm = 120 => setbpm => setbpm 120
tempo=90 => setbpm => setbpm 90
bpm = 120; setbpm bpm => needs `let` => let bpm = 120; setbpm bpm
sound = bd => no `=` => sound bd
gain = 2 => no `=` => gain 2
for i in 1..4 s bd => repeats by itself => s bd
while true { s bd } => repeats by itself => s bd
for i in 1..4 => repeats by itself => -
s [bd sd] # => missing after `#` => s [bd sd]
s 🥁 => picture => s bd
let my beat = s bd => one word => let my_beat = s bd
s bd # slow 0 => this 0 => s bd # slow 2
s bd # fast 0 # rev => this 0 => s bd # fast 2 # rev
s bd # gain sine(0,1) => `range` => s bd # gain (sine # range 0 1)
s bd # lpf saw(200,900) => `range` => s bd # lpf (saw # range 200 900)
[bd sd] => Put `s` => s [bd sd]
tune: [c e g] # fast 2 => Put `note` => tune: note [c e g] # fast 2
"#;

#[test]
fn each_slip_has_one_answer_whose_first_fix_mends_it() {
    let mut misses = Vec::new();
    for line in SLIPS.trim().lines() {
        let [code, words, fixed] = line.split(" => ").collect::<Vec<_>>()[..] else { panic!("{line}") };
        let found = check(code);
        let said: String = found.iter().map(|each| format!("{} {}", each.to_json(), each.label)).collect();
        let mended = found.first().and_then(|first| Some(first.fixes.first()?.apply(code)));
        if found.len() != 1 || !said.contains(words) || mended.as_deref().unwrap_or("-") != fixed {
            misses.push(format!("{code} => {mended:?}\n    {said}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn a_silent_track_is_blamed_on_its_narrowest_cause() {
    for (code, blamed) in [("s bd # slow 0", "0"), ("s bd*0", "0"), ("a: s (mask 0 [bd]) # rev", "mask 0 [bd]")] {
        assert_eq!(check(code)[0].place.text(), blamed, "{code}");
    }
}

#[test]
fn the_way_to_silence_warnings_is_told_once() {
    assert_eq!(strd(&["check", "-e", "s [kick snare]"]).stderr.matches("`// ok`").count(), 1);
    assert!(!strd(&["check", "-e", "s bd # fsat 2"]).stderr.contains("`// ok`"));
}

#[test]
fn a_silenced_sound_is_not_mentioned_by_the_player() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    let outcome = strd(&["render", "-e", "s [bd nosuch] // ok", "-o", path.to_str().unwrap(), "--cycles", "1"]);
    assert!(outcome.status == Some(0) && !outcome.stderr.contains("nosuch"), "{outcome:?}");
}
