//! Lines that a beginner types, and the answers that make sense of them.

use crate::support::events::same_onsets;
use crate::support::mistakes::{check, repaired};
use crate::support::studio::Studio;
use crate::support::{BINARY, cases, finish, strd};

/// A line with one mistake, and the line after the first fix.
const REPAIRS: &[(&str, &str)] = &[
    ("s bd # fast two", "s bd # fast 2"),
    ("s bd # slow 3x", "s bd # slow 3"),
    ("s bd # gain loud", "s bd # gain 1.2"),
    ("s bd # gain [loud]", "s bd # gain [1.2]"),
    ("s bd # pan left", "s bd # pan 0"),
    ("s bd # pan centre", "s bd # pan 0.5"),
    ("s bd # pan random", "s bd # pan rand"),
    ("s bd # lpf low", "s bd # lpf 400"),
    ("s bd # room big", "s bd # room 0.8"),
    ("s [bd sd] # every other rev", "s [bd sd] # every 2 rev"),
    ("s bd # louder", "s bd # gain 1.2"),
    ("s bd # faster", "s bd # fast 2"),
    ("s bd # faster 3", "s bd # fast 3"),
    ("note c # higher", "note c # transpose 12"),
    ("s [bd sd] fast", "s [bd sd] # fast 2"),
    ("play drums", "s bd"),
    ("drum", "s bd"),
    ("repeat 4 s bd", "fast 4 (s bd)"),
    ("stack s bd s hh", "stack (s bd, s hh)"),
    ("stack (s bd s hh)", "stack (s bd, s hh)"),
    ("s bd and s hh", "stack (s bd, s hh)"),
    ("s bd + s hh", "stack (s bd, s hh)"),
    ("note (c, d, e)", "note [c d e]"),
    ("s bd x 4", "s bd*4"),
    ("s [bd x4]", "s [bd*4]"),
    ("s bd(3/8)", "s bd(3,8)"),
    ("n [1 2] # scale C-major", "n [1 2] # scale C:major"),
    ("n [1 2] # scale Cmajor", "n [1 2] # scale C:major"),
    ("chord C major # voicing", "chord C # voicing"),
    ("chord [C A minor] # voicing", "chord [C Am] # voicing"),
    ("let f k = s bd # fast k\nf 2 3", "let f k = s bd # fast k\nf [2 3]"),
    ("Hush", "hush"),
    ("Rev", "rev"),
];

/// A line with one mistake that no edit is likely to mend, and words that its answer holds.
const EXPLANATIONS: &[(&str, &str)] = &[
    ("note c # octave high", "`octave` needs a number"),
    ("s bd # gain enormous", "usually from 0 to"),
    ("s bd # wobbly", "strd doc wobbly"),
    ("let tune = note [c e g]\ntune # scaleTranspose 1", "scale C:major"),
    ("s [bd sd hh] # transpose 2", "needs a note"),
    ("mute drums", "no track called"),
    ("note [C major]", "chord C # voicing"),
    ("s bd # sometimes 2", "sometimes rev"),
    ("note [c e g] # scaleTranspose 1", "scale C:major"),
];

#[test]
fn one_mistake_gets_one_answer_whose_first_fix_makes_sense() {
    let miss = |(line, meant): &(&str, &str)| {
        let found = check(line);
        let mended: Vec<_> = found.iter().map(|each| each.fixes.first().map(|fix| fix.apply(line))).collect();
        (mended != [Some(meant.to_string())]).then(|| format!("{line:?} became {mended:?}"))
    };
    assert_eq!(REPAIRS.iter().filter_map(miss).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_mistake_with_no_likely_fix_is_explained_once() {
    let miss = |(line, words): &(&str, &str)| {
        let found = check(line);
        let said: Vec<_> =
            found.iter().map(|each| (format!("{} {:?}", each.message, each.help), each.fixes.len())).collect();
        (!matches!(&said[..], [(answer, 0)] if answer.contains(words))).then(|| format!("{line:?} drew {said:?}"))
    };
    assert_eq!(EXPLANATIONS.iter().filter_map(miss).collect::<Vec<_>>(), [""; 0]);
}

/// Each line of the cases as it was typed, and as it was meant.
fn first_tries() -> Vec<[String; 2]> {
    let texts = |case: &serde_json::Value| ["code", "meant"].map(|key| case[key].as_str().unwrap().to_owned());
    cases("learners/first-tries.jsonl").iter().map(texts).collect()
}

#[test]
fn the_first_fixes_of_a_first_try_give_what_was_meant() {
    let miss = |[code, meant]: &[String; 2]| {
        let mended = repaired(code, |_| true);
        same_onsets(&mended, meant).err().map(|miss| format!("{code:?} became {mended:?}: {miss}"))
    };
    assert_eq!(first_tries().iter().filter_map(miss).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_sure_fix_is_never_another_than_the_one_that_was_meant() {
    let miss = |[code, meant]: &[String; 2]| {
        let found = check(code);
        let sure = found.iter().flat_map(|each| &each.fixes).find(|fix| fix.is_sure)?.apply(code);
        same_onsets(&repaired(&sure, |_| true), meant).err().map(|_| format!("{code:?} became {sure:?}"))
    };
    assert_eq!(first_tries().iter().filter_map(miss).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn fix_changes_only_what_has_one_reading() {
    let studio = Studio::new();
    for (written, fixed) in [
        ("drums = s [bd sd]\n", "drums = s [bd sd]\n"),
        ("drums: s bd\n# bass\nlow: note c2\n", "drums: s bd\n// bass\nlow: note c2\n"),
        ("s saw # lpf 2,000\n", "s saw # lpf 2000\n"),
        ("s bd # louder\n", "s bd # louder\n"),
    ] {
        studio.write("song.strd", written);
        finish(&mut studio.command(BINARY, "fix song.strd"));
        assert_eq!(studio.read("song.strd"), fixed);
    }
}

#[test]
fn a_legal_misconception_is_warned_of_and_good_code_is_left_in_peace() {
    for (line, code) in [
        ("n [0 2 4 7] # s piano", "n-without-scale"),
        ("note [c4 d4] # note [e4 f4]", "overwritten"),
        ("s [bd, hh, sd, hh]", "commas-play-together"),
        ("s [bd sd]\nroom 0.5", "stray-setting"),
        ("s hh*8 # lpf sine # range 200 800", "range-too-late"),
    ] {
        assert_eq!(Vec::from_iter(check(line).iter().map(|each| each.code)), [code], "{line}");
    }
    for piece in cases("learners/good-pieces.jsonl") {
        let found = check(piece["code"].as_str().unwrap());
        assert!(found.is_empty(), "{piece}: {}", found[0].message);
    }
}

#[test]
fn a_check_follows_an_arrangement_and_names_the_track() {
    let late = check("song: arrange ((40, s bd), (4, note [c e] # s pianno))");
    assert!(late[0].message.contains("`pianno` (later in the track `song`)"), "{}", late[0].message);
    assert!(check("s [bd sd] # bank nope")[0].message.contains("the default kit stands in"));
}

#[test]
fn the_help_knows_every_sign_and_a_beginners_words() {
    for sign in "# ~ [ ] < > { } ( , @ * / ! ? : | _ $ //".split(' ') {
        let told = strd(&["doc", sign]).stdout;
        assert!(told.lines().next().is_some_and(|first| first.ends_with("a sign")), "{sign}: {told}");
    }
    for (word, first) in
        [("higher", "transpose"), ("longer", "@"), ("verse", "arrange"), ("sharp", "sharp:"), ("save", "save:")]
    {
        assert_eq!(strd(&["doc", word]).stdout.split_whitespace().next(), Some(first), "{word}");
    }
    assert!(strd(&["doc", "echo"]).stdout.contains("delay"));
}
