//! Reads a faulty text again as a beginner would have meant it, and puts one plain message in place of what it drew.
//!
//! The grammar sees `s [bd (sd sd)]` as a call of an unknown function. A person sees the wrong kind of bracket. Each rule
//! here knows one such slip by its form, and proposes an edit. A proposal counts only if a trial shows that it mends the
//! statement, so a rule may guess freely.

mod brackets;
mod commas;
mod keys;
mod languages;
mod litter;
mod notes;
mod numbers;
mod page;
mod sounds;
mod statements;
mod tracks;

use strd_grammar::Span;
use strd_vm::Library;

use self::page::{Page, overlap};
use crate::repair::{Outcome, Outline};
use crate::trial::Trials;
use crate::{Diagnostic, NoFiles, Place, codes, merge, wording};

/// A longer text is no beginner's.
const LONGEST_TEXT: usize = 64 << 10;
const MOST_PROPOSALS: usize = 200;

/// Where two rules speak of one statement, the earlier is heard.
const RULES: [fn(&Page) -> Vec<Diagnostic>; 9] = [
    litter::find,
    statements::find,
    tracks::find,
    keys::find,
    brackets::find,
    numbers::find,
    notes::find,
    sounds::find,
    commas::find,
];

/// `start` is any place in the score's own text, and `sounds` are the names that `s` can play.
pub(crate) fn reread(start: &Place, known: &mut Vec<Diagnostic>, library: &'static Library, sounds: &[String]) {
    let text = &start.source.text;
    if text.len() > LONGEST_TEXT || known.iter().any(|each| each.code == codes::LIMIT) {
        return;
    }
    let drawn = known.clone();
    let page = Page::new(start, &drawn, library, sounds);
    let proposals = Vec::from_iter(RULES.iter().flat_map(|rule| rule(&page)).take(MOST_PROPOSALS));
    if !proposals.is_empty() {
        let mut files = NoFiles;
        let mut trials = Trials::new(library, &mut files, Trials::USUAL_WORK);
        let outline = Outline::new(text);
        let mut settled = Vec::new();
        for proposal in proposals {
            let reach = page.statements_over(touched(&proposal));
            if !settled.iter().any(|other| overlap(*other, reach))
                && let Some(found) = tried(proposal, &outline, &mut trials, sounds)
                && replace(known, found, reach)
            {
                settled.push(reach);
            }
        }
    }
    for diagnostic in known.iter_mut().filter(|each| each.code == codes::UNKNOWN_NAME) {
        let word = diagnostic.place.text();
        if page.is_sound(word) || notes::is_note(word) {
            *diagnostic = wording::reread::known_word_astray(diagnostic.clone(), page.is_sound(word));
        }
    }
}

/// What it blames, with what its first fix changes.
fn touched(proposal: &Diagnostic) -> Span {
    let edits = proposal.fixes.iter().take(1).flat_map(|fix| &fix.edits);
    edits.fold(proposal.place.span, |all, edit| all.to(edit.span))
}

/// The proposal with those of its fixes that work, if there are any.
fn tried(mut proposal: Diagnostic, outline: &Outline, trials: &mut Trials, sounds: &[String]) -> Option<Diagnostic> {
    let excerpt = outline.excerpt(&proposal)?;
    let before = Outcome::of(&excerpt.text, trials, sounds)?;
    let blamed = proposal.place.span;
    proposal.fixes.retain(|fix| {
        let Some(after) = excerpt.edited(&fix.edits).and_then(|text| before.after(&text, trials, sounds)) else {
            return false;
        };
        let changed = excerpt.after_edits(blamed, &fix.edits);
        let breaks_more = after.errors_beyond(&before).iter().any(|span| overlap(*span, changed));
        let is_read_now = after.misreadings < before.misreadings && after.misreadings == 0;
        let mends = after.errors() == 0 || after.errors() < before.errors() || is_read_now;
        // A line that was pasted from another language may be no strd yet, even once its litter is gone.
        (mends && !breaks_more) || (proposal.code == codes::PASTED_TEXT && after.misreadings < before.misreadings)
    });
    proposal.was_tried = true;
    (!proposal.fixes.is_empty()).then_some(proposal)
}

/// Puts it in place of the errors in `reach`, and of the warnings at its own place. It is as grave as they were.
fn replace(known: &mut Vec<Diagnostic>, mut found: Diagnostic, reach: Span) -> bool {
    let own = touched(&found);
    let is_replaced = |each: &Diagnostic| {
        let place = if each.is_error() { reach } else { own };
        each.place.source.used_at.is_none() && overlap(each.place.span, place)
    };
    if known.iter().any(|each| each.is_error() && is_replaced(each)) {
        found.severity = crate::Severity::Error;
    } else {
        found.fixes.iter_mut().for_each(|fix| fix.is_sure = false);
    }
    if found.is_silenced() {
        return false;
    }
    known.retain(|each| !is_replaced(each));
    merge(known, vec![found]);
    true
}
