//! Recognises a text that is all Strudel or all Tidal, which then becomes what `strd import` makes of it.
//!
//! Statement by statement, the result could differ: a song's lines share names, its last pattern silences the others,
//! and a line of Tidal can be correct strd that means something else.

use std::collections::HashSet;

use strd_grammar::Span;
use strd_grammar::ast::StatementKind;
use strd_import::{Language, Line, Obstacle, Remark, Translation, is_tidal_with_strd, translate};
use strd_vm::Library;

use super::hides_only_mistakes;
use crate::import::{Imported, finish};
use crate::trial::Trials;
use crate::{Diagnostic, Edit, Fix, Loader, wording};

/// A longer text is left to `strd import`, since this runs whenever a score is checked.
const MOST_BYTES: usize = 256 << 10;

/// The score for several statements that were pasted together, if they are a song from Strudel or Tidal.
/// `mistakes` are what they drew as strd. One statement is not a song: its own fix translates it.
pub fn pasted_song(
    text: &str,
    mistakes: &[Diagnostic],
    library: &'static Library,
    loader: &mut dyn Loader,
) -> Option<Imported> {
    if !crate::GIVES_ADVICE {
        return None;
    }
    let statements = strd_grammar::parse(text).statements;
    let first = Line::read(text, statements.first()?.span.start);
    if first.is_some_and(|first| statements.iter().all(|each| each.span.start < first.span.end)) {
        return None;
    }
    song(crate::TypedScore::SOURCE_NAME, text, mistakes, library, loader).map(|(_, song)| song)
}

/// The score for a text that was pasted into an editor, if it is Strudel or Tidal, whether a song or one statement.
pub fn pasted_code(
    text: &str,
    mistakes: &[Diagnostic],
    library: &'static Library,
    loader: &mut dyn Loader,
) -> Option<(Language, Imported)> {
    (text.len() <= MOST_BYTES).then(|| song("pasted", text, mistakes, library, loader))?
}

/// If a whole score is a song, makes its translation the first fix of the first error.
pub(crate) fn offer_song(diagnostics: &mut [Diagnostic], library: &'static Library, loader: &mut dyn Loader) {
    let in_score = |each: &Diagnostic| each.is_error() && each.place.source.used_at.is_none();
    let Some(first) = diagnostics.iter().position(in_score) else { return };
    let source = diagnostics[first].place.source.clone();
    // The prompt's score is everything that has been played, and not one song.
    if source.name == crate::TypedScore::SOURCE_NAME || source.text.len() > MOST_BYTES {
        return;
    }
    let Some((language, song)) = song(&source.name, &source.text, diagnostics, library, loader) else { return };
    let fixes = &mut diagnostics[first].fixes;
    if let Some(best) = fixes.first_mut() {
        best.is_sure = best.apply(&source.text).trim() == song.score.trim();
        if best.is_sure {
            return;
        }
    }
    let title = wording::import::whole_song(language, song.diagnostics.len());
    let edits = vec![Edit::replace(Span::new(0, source.text.len()), song.score)];
    fixes.insert(0, Fix { title, edits, is_sure: true });
}

fn song(
    name: &str,
    text: &str,
    mistakes: &[Diagnostic],
    library: &'static Library,
    loader: &mut dyn Loader,
) -> Option<(Language, Imported)> {
    let first = mistakes.iter().find(|each| each.is_error())?;
    [Language::Strudel, Language::Tidal].into_iter().find_map(|language| {
        let has_habit = mistakes.iter().any(|each| wording::language_of(each.code) == Some(language));
        // A slip in strd may be correct in the other language, as `gain(0,5)` and `bpm = 120` are.
        let is_possible = match language {
            Language::Strudel => has_habit || first.fixes.is_empty(),
            Language::Tidal => (has_habit || is_in_track(text, first.place.span)) && !is_tidal_with_strd(text, library),
        };
        let translation = is_possible.then(|| translate(text, language, library, &[]))?;
        let mut left_out = translation.remarks.iter().filter_map(Remark::obstacle);
        let is_song = left_out.all(|obstacle| has_habit && *obstacle != Obstacle::Syntax)
            && !hides_only_mistakes(&translation.remarks, text, library)
            && !drops_strd(&translation, language, text, library, loader);
        let song = is_song.then(|| finish(name, text, translation, library, loader))?;
        let is_whole = song.diagnostics.iter().all(|each| each.code != wording::import::NOT_IMPORTED);
        (song.has_code && (has_habit || is_whole)).then_some((language, song))
    })
}

fn is_in_track(text: &str, span: Span) -> bool {
    let statements = strd_grammar::parse(text).statements;
    let around = statements.iter().rfind(|statement| statement.span.start <= span.start);
    around.is_some_and(|statement| matches!(statement.kind, StatementKind::Track { .. }))
}

/// Whether the translation turns a statement that is correct strd into a comment.
fn drops_strd(
    translation: &Translation,
    language: Language,
    text: &str,
    library: &'static Library,
    loader: &mut dyn Loader,
) -> bool {
    let mut kept = Vec::from_iter(translation.pieces.iter().filter_map(|piece| piece.source));
    kept.sort();
    let is_kept =
        |at: usize| kept[..kept.partition_point(|span| span.start <= at)].last().is_some_and(|it| at < it.end);
    // JavaScript's own constructs, such as `{}`, are strd only by chance.
    let could_be_strd = |obstacle: &Obstacle| language == Language::Tidal || *obstacle != Obstacle::Construct;
    let left_out = translation.remarks.iter().filter(|each| each.obstacle().is_some_and(could_be_strd));
    let dropped: Vec<_> = left_out.map(|each| each.span.start).filter(|at| !is_kept(*at)).collect();
    let is_dropped =
        |span: Span| dropped.get(dropped.partition_point(|at| *at < span.start)).is_some_and(|at| *at < span.end);

    let statements = strd_grammar::parse(text).statements;
    let defined: HashSet<_> = translation.pieces.iter().filter_map(|piece| defined_name(&piece.text)).collect();
    let is_own_error = |each: &Diagnostic| {
        each.is_error() && !super::OUTSIDE_A_TRIAL.contains(&each.code) && !defined.contains(each.place.text())
    };
    let mut trials = Trials::new(library, loader, Trials::USUAL_WORK);
    statements.iter().filter(|statement| is_dropped(statement.span)).any(|statement| {
        trials.run(&text[statement.span.range()]).is_some_and(|tried| !tried.diagnostics.iter().any(is_own_error))
    })
}

fn defined_name(statement: &str) -> Option<&str> {
    statement.strip_prefix("let ")?.split(' ').next()
}
