//! Finds the name that a misspelt one was meant to be.

use strd_controls::{Control, OutputKind};
use strd_vm::Builtin;

/// The words that start a statement, which are in no library.
pub(crate) const STATEMENTS: &str =
    "let setcps setcpm setbpm hush mute unmute solo unsolo once all each master snap crossfade samples use";

/// The group of the parts of synths.
pub(crate) const WAVES: &str = "waves";

/// The candidate that is fewest slips away from `name`, if any is near enough to be worth offering.
/// Capitals do not count as slips. Among equals, one with the same letters wins, and then the earliest.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 64;
    let name = name.to_lowercase();
    let allowed = match name.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        8..=LONGEST_NAME => 2,
        _ => return None,
    };
    let is_similar_in_length = |candidate: &&str| candidate.len().abs_diff(name.len()) <= 2 * allowed;
    let scored = candidates.into_iter().filter(is_similar_in_length).map(|candidate| {
        let lower = candidate.to_lowercase();
        let strangers = name.chars().filter(|letter| !lower.contains(*letter)).count();
        ((strsim::osa_distance(&name, &lower), strangers), candidate)
    });
    scored.filter(|((slips, _), _)| *slips <= allowed).min_by_key(|(score, _)| *score).map(|(_, candidate)| candidate)
}

/// The control that a function sets.
pub(crate) fn control_of(builtin: &Builtin) -> Option<Control> {
    builtin.control.as_ref().and(Control::named(builtin.name()))
}

/// As [`is_for_everyone`], but the parts of synths are offered to a text that makes waves.
pub(crate) fn is_worth_offering(builtin: &Builtin, text: &str) -> bool {
    const MOST_SEARCHED: usize = 1 << 16;
    let text = &text[..text.floor_char_boundary(MOST_SEARCHED)];
    is_for_everyone(builtin) || (builtin.group == WAVES && (text.contains("synth ") || text.contains("wave ")))
}

/// Whether it is worth suggesting to a track whose output is not known.
pub(crate) fn is_for_everyone(builtin: &Builtin) -> bool {
    let is_played = |control: Control| control.row().outputs.is_none() || control.is_played_by(OutputKind::BuiltIn);
    builtin.group != WAVES && control_of(builtin).is_none_or(is_played)
}
