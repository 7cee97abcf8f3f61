//! Lines that a beginner types, and the answers that make sense of them.

use crate::support::mistakes::check;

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
