//! The conditions of an open task, in the plain words that a teacher writes them in.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use strd_lang::Frontend;
use strd_vm::{Context, Key, Ratio, Score};

use super::judge::JUDGED_CYCLES;
use crate::describe::sound::{Sound, beats_a_minute, sounds};
use crate::words::counted;

/// One line of a goal.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    /// As it was written.
    pub text: String,
    test: Test,
}

#[derive(Clone, Debug, PartialEq)]
enum Test {
    Count {
        things: Things,
        are_different: bool,
        wanted: RangeInclusive<usize>,
    },
    /// The semitones above C that the scale has.
    InScale(BTreeSet<i64>),
    /// Any one of these sounds.
    Plays(Vec<String>),
    /// Any one of these names or signs.
    Uses(Vec<String>),
    Rest,
    Together,
    Changes,
    Tempo(RangeInclusive<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Things {
    Notes,
    Sounds,
    Tracks,
}

/// A score as the conditions see it.
pub(super) struct Heard<'a> {
    score: &'a Score,
    text: &'a str,
    cycles: Vec<Vec<Sound>>,
}

impl<'a> Heard<'a> {
    pub fn new(score: &'a Score, text: &'a str) -> Self {
        let mut context = Context::for_score(score);
        Self { score, text, cycles: (0..JUDGED_CYCLES).map(|cycle| sounds(score, cycle, &mut context)).collect() }
    }

    fn all(&self) -> impl Iterator<Item = &Sound> {
        self.cycles.iter().flatten()
    }

    fn count(&self, things: Things, are_different: bool) -> usize {
        let in_cycle =
            |cycle: &Vec<Sound>| cycle.iter().filter(|it| things == Things::Sounds || it.pitch().is_some()).count();
        match things {
            Things::Tracks => BTreeSet::from_iter(self.all().map(|sound| sound.track)).len(),
            Things::Notes if are_different => BTreeSet::from_iter(self.all().filter_map(Sound::pitch)).len(),
            Things::Sounds if are_different => BTreeSet::from_iter(self.all().map(instrument)).len(),
            _ => self.cycles.iter().map(in_cycle).max().unwrap_or(0),
        }
    }

    /// Whether some track, in a cycle in which it plays, has a moment with no sound.
    fn has_rest(&self) -> bool {
        let has_gap = |cycle: &Vec<Sound>, track: u32| {
            let mut own = cycle.iter().filter(|sound| sound.track == track);
            let filled = own
                .try_fold(Ratio::ZERO, |filled, it| (it.begin <= filled).then(|| filled.max(&it.begin + &it.length)));
            filled.is_none_or(|filled| filled < Ratio::whole(1))
        };
        self.cycles.iter().any(|cycle| {
            BTreeSet::from_iter(cycle.iter().map(|it| it.track)).into_iter().any(|track| has_gap(cycle, track))
        })
    }

    fn uses(&self, wanted: &str) -> bool {
        let library = strd_stdlib::library();
        let function = |name: &str| library.get(name).map(|builtin| builtin.name());
        strd_lang::assist::colours(self.text, library).into_iter().any(|(span, hue)| {
            let written = &self.text[span.range()];
            let is_alias = hue != strd_lang::assist::Hue::Word
                && function(written).is_some()
                && function(written) == function(wanted);
            written == wanted || is_alias
        })
    }
}

fn instrument(sound: &Sound) -> String {
    sound.get(&Key::S).map(|name| name.to_string().to_lowercase()).unwrap_or_default()
}

fn choices(list: &str) -> Vec<String> {
    list.split(" or ").flat_map(|part| part.split(", ")).map(|name| name.trim().to_owned()).collect()
}

fn semitones_of(scale: &str) -> Option<BTreeSet<i64>> {
    let is_one_word = scale.chars().all(|each| each.is_alphanumeric() || ":#".contains(each));
    let code = is_one_word.then(|| format!("n (run 12) # scale {scale}"))?;
    let score = Frontend::new(strd_stdlib::library()).evaluate("scale", &code).score;
    let notes = sounds(&score, 0, &mut Context::for_score(&score));
    Some(BTreeSet::from_iter(notes.iter().filter_map(|note| Some(note.pitch()?.rem_euclid(12)))))
        .filter(|all| !all.is_empty())
}

impl Condition {
    /// What a teacher is told when a line is none of them.
    pub const FORMS: &str = "Some that I know are `at least 4 notes`, `at most 3 different sounds`, `exactly 2 tracks`, \
        `in the scale C:major`, `plays bd or sd`, `uses lpf`, `has a rest`, `plays sounds together`, \
        `changes between cycles` and `tempo from 60 to 90`";

    /// `None` if it is no condition.
    pub fn read(line: &str) -> Option<Self> {
        let text = line.trim().trim_start_matches("- ").trim_end_matches('.').to_owned();
        let bare = Vec::from_iter(text.replace('`', "").split_whitespace().map(String::from)).join(" ");
        let bare = bare.get(..1)?.to_lowercase() + &bare[1..];
        let test = match Vec::from_iter(bare.split(' '))[..] {
            ["at", "least", count, ref what @ ..] => Test::count(what, count.parse().ok()?..=usize::MAX)?,
            ["at", "most", count, ref what @ ..] => Test::count(what, 0..=count.parse().ok()?)?,
            ["exactly", count, ref what @ ..] => Test::count(what, count.parse().ok()?..=count.parse().ok()?)?,
            ["in", "the", "scale", scale] | ["in", scale] => Test::InScale(semitones_of(scale)?),
            ["has", "a", "rest"] => Test::Rest,
            ["plays", "sounds" | "notes", "together"] => Test::Together,
            ["changes", "between", "cycles"] => Test::Changes,
            ["tempo", "from", least, "to", most] => Test::Tempo(least.parse().ok()?..=most.parse().ok()?),
            ["plays", _, ..] => Test::Plays(choices(&bare["plays ".len()..].to_lowercase())),
            ["uses", _, ..] => Test::Uses(choices(&bare["uses ".len()..])),
            _ => return None,
        };
        Some(Self { text, test })
    }

    /// What a score has in its place, if it does not meet this.
    pub(super) fn lack(&self, heard: &Heard) -> Option<String> {
        let unless = |is_met: bool, lack: &str| (!is_met).then(|| lack.to_owned());
        match &self.test {
            Test::Count { things, are_different, wanted } => {
                let count = heard.count(*things, *are_different);
                let (noun, within) = match (things, are_different) {
                    (Things::Tracks, _) => ("track", ""),
                    (Things::Notes, true) => ("different note", ""),
                    (Things::Sounds, true) => ("different sound", ""),
                    (Things::Notes, false) => ("note", " in a cycle"),
                    (Things::Sounds, false) => ("sound", " in a cycle"),
                };
                unless(wanted.contains(&count), &format!("You have {}{within}.", counted(count, noun)))
            }
            Test::InScale(semitones) => {
                let is_outside =
                    |sound: &&Sound| sound.pitch().is_some_and(|pitch| !semitones.contains(&pitch.rem_euclid(12)));
                let outside = heard.all().find(is_outside).map(|sound| format!("Your `{}` isn't in it.", sound.name()));
                outside.or_else(|| unless(heard.count(Things::Notes, false) > 0, "You have no notes."))
            }
            Test::Plays(names) => {
                unless(heard.all().any(|sound| names.contains(&instrument(sound))), "I don't hear that.")
            }
            Test::Uses(names) => unless(names.iter().any(|name| heard.uses(name)), "I don't see that."),
            Test::Rest => unless(heard.has_rest(), "Every step of yours has a sound. A rest is `~`."),
            Test::Together => {
                let is_together =
                    heard.cycles.iter().any(|cycle| cycle.windows(2).any(|pair| pair[0].begin == pair[1].begin));
                unless(is_together, "Yours come one after another. A comma plays them together.")
            }
            Test::Changes => {
                let first = &heard.cycles[0];
                let is_same = |cycle: &Vec<Sound>| {
                    cycle.len() == first.len() && cycle.iter().zip(first).all(|(a, b)| a.matches(b))
                };
                unless(!heard.cycles.iter().all(is_same), "Every cycle of yours is the same.")
            }
            Test::Tempo(wanted) => {
                let tempo = (beats_a_minute(heard.score) * 100.0).round() / 100.0;
                unless(wanted.contains(&tempo), &format!("Yours is {tempo} beats a minute."))
            }
        }
    }
}

impl Test {
    fn count(what: &[&str], wanted: RangeInclusive<usize>) -> Option<Self> {
        let (are_different, noun) = match what {
            ["different", noun] => (true, noun),
            [noun] => (false, noun),
            _ => return None,
        };
        let things = match noun.trim_end_matches('s') {
            "note" => Things::Notes,
            "sound" => Things::Sounds,
            "track" => Things::Tracks,
            _ => return None,
        };
        Some(Self::Count { things, are_different, wanted })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::loaded::LoadedScore;

    #[test]
    fn each_condition_tells_a_score_that_meets_it_from_one_that_does_not() {
        for (line, meets, fails, lack) in [
            ("At least 4 notes.", "note [c c d d]", "s bd*4; note <c d e f>", "You have 1 note in a cycle."),
            ("at least 3 different notes", "note <c d e>", "note [c4 60 d]", "You have 2 different notes."),
            ("- at most 2 different sounds", "s [bd sd bd]", "s [bd sd hh]", "You have 3 different sounds."),
            ("exactly 2 tracks", "s bd; s hh; silence", "s [bd, hh]", "You have 1 track."),
            ("in the scale `A:minor`", "note [c5 e2]", "note [c f#]", "Your `note f#` isn't in it."),
            ("in C:major", "n [0 9] # scale C:major", "s bd", "You have no notes."),
            ("plays sd or cp", "s [bd cp]", "s bd", "I don't hear that."),
            ("uses lpf", "s bd # cutoff 500", "s bd // lpf", "I don't see that."),
            ("has a rest", "s [bd ~ sd]", "s [bd@3 sd]", "Every step of yours has a sound. A rest is `~`."),
            (
                "plays sounds together",
                "s [bd, hh]",
                "s [bd hh]",
                "Yours come one after another. A comma plays them together.",
            ),
            ("changes between cycles", "s bd # every 8 (fast 2)", "s <bd bd>", "Every cycle of yours is the same."),
            ("tempo from 60 to 90", "setbpm 90; s bd", "s bd", "Yours is 120 beats a minute."),
        ] {
            let condition = Condition::read(line).unwrap();
            let lacks = [meets, fails].map(|code| condition.lack(&Heard::new(&LoadedScore::new(code).score, code)));
            assert_eq!(lacks, [None, Some(lack.to_owned())], "{line}");
        }
        assert!(
            ["sounds nice", "at least four notes", "in C:jolly", "é"]
                .iter()
                .all(|line| Condition::read(line).is_none())
        );
    }
}
