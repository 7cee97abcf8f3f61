//! The last tests of a fix that `strd fix` would make unasked. To mend the error is not enough: it must be what was meant.

use super::excerpt::Excerpt;
use crate::rehearse::Depth;
use crate::trial::{Trials, Tried};
use crate::wording::{language_of, number_called};
use crate::{Diagnostic, Edit, Purpose, codes};

/// About what a glance at a score costs.
const COST_OF_A_REVIEW: u64 = 30_000;

/// Whether the first fix of an error makes nothing up, and leaves nothing doubtful where it made its change.
pub(super) fn holds(mistake: &Diagnostic, excerpt: &Excerpt, trials: &mut Trials, sounds: &[String]) -> bool {
    let edits = &mistake.fixes[0].edits;
    // A translation is sure if it is faithful, whatever the song's own faults.
    if language_of(mistake.code).is_some() && mistake.code != codes::EMPTY_PARENTHESES {
        return true;
    }
    if makes_up_music(mistake, edits) {
        return false;
    }
    let Some(Tried { frontend, score, mut diagnostics }) = excerpt.edited(edits).and_then(|text| trials.run(&text))
    else {
        return false;
    };
    trials.spend(COST_OF_A_REVIEW);
    frontend.review_to(Depth::Glance, &score, &sounds, Purpose::Inspect, &mut diagnostics);
    let changed = excerpt.after_edits(edits[0].span, edits);
    // The score may yet play a `let` further down, and a sound may be in a folder that a trial lacks.
    let is_doubt =
        |each: &&Diagnostic| !each.is_error() && ![codes::UNKNOWN_SOUND, codes::NEVER_PLAYED].contains(&each.code);
    let is_there = |each: &Diagnostic| each.place.span.start <= changed.end && changed.start <= each.place.span.end;
    !diagnostics.iter().filter(is_doubt).any(is_there)
}

/// Whether it writes an amount or a sound of which the text gave no sign.
fn makes_up_music(mistake: &Diagnostic, edits: &[Edit]) -> bool {
    let old = String::from_iter(edits.iter().map(|edit| &mistake.place.source.text[edit.span.range()]));
    let new = String::from_iter(edits.iter().map(|edit| edit.text.as_str()));
    let has_digit = |text: &str| text.contains(|each: char| each.is_numeric());
    let is_number = has_digit(&old) || number_called(&old).is_some() || old.chars().all(|each| "oOlI".contains(each));
    let has_word = |text: &str, word| strd_import::words(text).any(|each| each == word);
    let adds_sound = ["bd", "c"].into_iter().any(|word| has_word(&new, word) && !old.to_lowercase().contains(word));
    (has_digit(&new) && !is_number) || adds_sound
}
