//! Compares an attempt with an answer by their events, and says what differs first.

use strd_vm::{Context, Score, Setting};

use crate::describe::sound::{Sound, beats_a_minute, setting_words, sounds};
use crate::words::{counted, duration, listed, moment};

/// Long enough for every alternation that a lesson would set to come round.
pub const JUDGED_CYCLES: i64 = 16;
/// An attempt with more sounds than this at one moment is not searched for a match.
const MOST_TOGETHER: usize = 256;

#[derive(Default)]
pub struct Miss {
    /// The first in which they differ.
    pub cycle: i64,
    /// Such as `At 1/2 of the cycle`.
    pub when: String,
    /// Whole sentences.
    pub what: String,
}

/// `None` if they sound the same. The tempo counts only if the answer sets one.
pub fn judge(attempt: &Score, answer: &Score) -> Option<Miss> {
    let [mut ours, mut theirs] = [answer, answer].map(Context::for_score);
    let in_cycle = |cycle| {
        let (have, want) = (sounds(attempt, cycle, &mut ours), sounds(answer, cycle, &mut theirs));
        difference(&have, &want).map(|(when, what)| Miss { cycle, when, what })
    };
    (0..JUDGED_CYCLES).find_map(in_cycle).or_else(|| {
        let [have, want] = [attempt, answer].map(beats_a_minute);
        let what =
            format!("The sounds are right, but the tempo is {have:.0} beats a minute, and the task wants {want:.0}.");
        (answer.tempo.is_some() && (have - want).abs() > 1e-6).then_some(Miss {
            cycle: 0,
            when: "In their tempo".to_owned(),
            what,
        })
    })
}

/// Those of `all` that have no partner among `others`.
pub fn unmatched<'a>(all: &'a [Sound], others: &[Sound]) -> Vec<&'a Sound> {
    let mut is_taken = vec![false; others.len()];
    let has_no_partner = |sound: &&Sound| {
        let first = others.partition_point(|other| other.begin < sound.begin);
        let together =
            (first..others.len()).take(MOST_TOGETHER).take_while(|index| others[*index].begin == sound.begin);
        let partner = together.into_iter().find(|index| !is_taken[*index] && others[*index].matches(sound));
        partner.map(|index| is_taken[index] = true).is_none()
    };
    all.iter().filter(has_no_partner).collect()
}

fn difference(have: &[Sound], want: &[Sound]) -> Option<(String, String)> {
    let (extra, missing) = (unmatched(have, want), unmatched(want, have));
    let first = extra.first().into_iter().chain(missing.first()).min_by_key(|sound| &sound.begin)?;
    let (begin, cycle) = (&first.begin, first.cycle);
    let of_cycle = if cycle == 0 { "the cycle".to_owned() } else { format!("cycle {cycle}") };
    let when = format!("At {} of {of_cycle}", moment(begin));
    let [extra, missing] =
        [&extra, &missing].map(|all| Vec::from_iter(all.iter().copied().take_while(|it| it.begin == *begin).take(8)));
    let names = |all: &[&Sound]| listed(&Vec::from_iter(all.iter().map(|sound| format!("`{}`", sound.name()))));
    let pairs = extra.iter().flat_map(|ours| missing.iter().map(move |theirs| (*ours, *theirs)));
    let is_same_thing = |(ours, theirs): &(&Sound, &Sound)| theirs.settings.first().is_some_and(|it| ours.has(it));
    let detail = match (pairs.into_iter().find(is_same_thing), extra.is_empty(), missing.is_empty()) {
        (Some((ours, theirs)), ..) => format!("{when}, your `{}` {}.", ours.name(), how_it_differs(ours, theirs)),
        (_, true, _) => format!("{when}, the task has {}, and you don't.", names(&missing)),
        (_, _, true) => format!("{when}, you have {}, and the task doesn't.", names(&extra)),
        _ => format!("{when}, you have {} where the task has {}.", names(&extra), names(&missing)),
    };
    let count = format!("You have {} in {of_cycle}, and the task has {}. ", counted(have.len(), "sound"), want.len());
    Some((when, if have.len() == want.len() { detail } else { count + &detail }))
}

fn how_it_differs(ours: &Sound, theirs: &Sound) -> String {
    let written = |setting: &Setting| format!("`{}`", setting_words(setting));
    let wanted = theirs.settings.iter().find(|setting| !ours.has(setting));
    let spare = ours.settings.iter().find(|setting| wanted.map_or(!theirs.has(setting), |it| it.key == setting.key));
    match (spare, wanted) {
        (Some(spare), Some(wanted)) => format!("has {}, and the task has {}", written(spare), written(wanted)),
        (None, Some(wanted)) => format!("needs {}", written(wanted)),
        (Some(spare), None) => format!("has {}, which the task doesn't", written(spare)),
        (None, None) => {
            format!("lasts {}, and in the task it lasts {}", duration(&ours.length), duration(&theirs.length))
        }
    }
}

/// One cycle in a line, for a reader who cannot see a timeline.
pub fn in_words(score: &Score, cycle: i64) -> String {
    const MOST_TOLD: usize = 24;
    let all = sounds(score, cycle, &mut Context::for_score(score));
    let told = all.iter().take(MOST_TOLD).map(|sound| format!("{} at {}", sound.name(), moment(&sound.begin)));
    let told = Vec::from_iter(told.chain((all.len() > MOST_TOLD).then(|| "more".to_owned())));
    if told.is_empty() { "silence".to_owned() } else { listed(&told) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::loaded::LoadedScore;

    fn verdict(attempt: &str, answer: &str) -> Option<String> {
        let [attempt, answer] = [attempt, answer].map(|code| LoadedScore::new(code).score);
        judge(&attempt, &answer).map(|miss| miss.what)
    }

    #[test]
    fn any_spelling_of_the_same_events_passes() {
        for attempt in ["s [bd bd]", "x: sound \"bd:0!2\"", "s bd # fast 2", "s [bd ~]; s [~ bd]; setbpm 90"] {
            assert_eq!(verdict(attempt, "s bd*2"), None, "{attempt}");
        }
        assert_eq!(verdict("note [61 64]", "n [0 2] # scale Db4:minor"), None);
    }

    #[test]
    fn a_miss_names_the_first_thing_that_differs() {
        for (attempt, answer, wanted) in [
            ("s [bd hh]", "s [bd sd]", "At 1/2 of the cycle, you have `hh` where the task has `sd`."),
            (
                "s [bd ~]",
                "s [bd sd]",
                "You have 1 sound in the cycle, and the task has 2. At 1/2 of the cycle, the task has `sd`, and you don't.",
            ),
            ("s bd", "s <bd bd cp>", "At the start of cycle 2, you have `bd` where the task has `cp`."),
            (
                "s bd # lpf 5",
                "s bd # lpf 9",
                "At the start of the cycle, your `bd` has `lpf 5`, and the task has `lpf 9`.",
            ),
            ("note 60", "note c4 # s piano", "At the start of the cycle, your `note 60` needs `s piano`."),
            (
                "s bd",
                "s [bd ~]",
                "At the start of the cycle, your `bd` lasts a whole cycle, and in the task it lasts 1/2 of a cycle.",
            ),
            (
                "s bd",
                "setbpm 90; s bd",
                "The sounds are right, but the tempo is 120 beats a minute, and the task wants 90.",
            ),
        ] {
            assert_eq!(verdict(attempt, answer).as_deref(), Some(wanted));
        }
    }
}
