//! Makes a score of a song from Strudel or Tidal: translates it, keeps what would not play as comments, and lays it out.

mod pruning;

use std::sync::Arc;

use strd_grammar::Span;
use strd_import::{Concern, Language, Obstacle, READS_JAVASCRIPT, Translation, commented_out, translate};
use strd_vm::{Context, Library};

use crate::{Diagnostic, Frontend, Loader, Place, Source, format, merge, wording};

/// Leaving out a `let` breaks what uses it, so the score is checked again, but no more than this many times.
const MOST_ROUNDS: usize = 50;
/// After this many, a mistake costs its whole statement, so that the rounds that are left surely mend the score.
const GENTLE_ROUNDS: usize = 20;
const MOST_BYTES_CHECKED: usize = 32 << 20;

pub struct Imported {
    pub score: String,
    /// Warnings, with their places in the original.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether any statement at all was translated.
    pub has_code: bool,
    /// Whether all of it is valid in its own language.
    pub is_all_read: bool,
}

/// `name` is what the warnings call the song, and `loader` finds the samples that it names.
pub fn import(
    name: &str,
    text: &str,
    language: Language,
    library: &'static Library,
    loader: &mut dyn Loader,
) -> Imported {
    let mut imported = finish(name, text, translate(text, language, library, &[]), library, loader);
    if language == Language::Strudel && !READS_JAVASCRIPT {
        for warning in &mut imported.diagnostics {
            *warning = wording::import::no_parser(&warning.place);
        }
    }
    imported
}

/// Makes a score of the translation of `text`.
pub(crate) fn finish(
    name: &str,
    text: &str,
    mut translation: Translation,
    library: &'static Library,
    loader: &mut dyn Loader,
) -> Imported {
    let source = Arc::new(Source { name: name.to_owned(), text: text.to_owned(), revision: 0, used_at: None });
    let place = |span| Place { source: source.clone(), span };
    let mut diagnostics = Vec::new();
    // Without its pictures the music is still whole.
    let remarks =
        translation.remarks.iter().filter(|remark| remark.concern != Concern::Drawing).take(2 * crate::MAX_DIAGNOSTICS);
    merge(
        &mut diagnostics,
        remarks.map(|remark| wording::import::remark(&remark.concern, &place(remark.span))).collect(),
    );
    let rounds = MOST_ROUNDS.min(MOST_BYTES_CHECKED / text.len().max(1));
    for round in 0..rounds {
        let failed = leave_out_errors(&mut translation, round < GENTLE_ROUNDS.min(rounds / 2), library, loader);
        if failed.is_empty() {
            break;
        }
        merge(
            &mut diagnostics,
            failed.iter().map(|(span, error)| wording::import::unplayable(error, &place(*span))).collect(),
        );
    }
    let score = translation.text();
    let is_all_read = translation.remarks.iter().all(|remark| remark.concern != Concern::LeftOut(Obstacle::Syntax));
    let has_code = translation.pieces.iter().any(|piece| piece.source.is_some());
    Imported { score: format(&score).unwrap_or(score), diagnostics, has_code, is_all_read }
}

/// Takes out what has an error: the least that it can if it `is_gentle`, or else the whole piece.
/// Gives the errors, with the places that the pieces came from.
fn leave_out_errors(
    translation: &mut Translation,
    is_gentle: bool,
    library: &'static Library,
    loader: &mut dyn Loader,
) -> Vec<(Span, Diagnostic)> {
    let (mut text, mut starts) = (String::new(), Vec::new());
    for piece in &translation.pieces {
        text += piece.gap;
        starts.push(text.len());
        text += &piece.text;
    }
    let mut frontend = Frontend::new(library);
    let compiled = frontend.compile_with("import", &text, loader);
    let (mut context, mut errors) = (Context::default(), compiled.diagnostics);
    let score = compiled.program.evaluate(&mut context);
    errors.extend(context.take_faults().iter().filter_map(|fault| frontend.explain(fault)));
    frontend.review_to(crate::rehearse::Depth::Start, &score, &AnySound, crate::Purpose::Inspect, &mut errors);
    errors.retain(Diagnostic::is_error);
    // From the end, so that an edit leaves the places of those still to come.
    errors.sort_by_key(|error| std::cmp::Reverse(error.place.span_in_score().start));
    let (mut failed, mut edited_from) = (Vec::new(), text.len() + 1);
    for error in errors {
        let span = error.place.span_in_score();
        let Some(index) = starts.partition_point(|start| *start <= span.start).checked_sub(1) else { continue };
        let (piece, start) = (&mut translation.pieces[index], starts[index]);
        let Some(source) = piece.source.filter(|_| span.end <= edited_from) else { continue };
        let within = Span::new(span.start - start, span.end - start);
        match is_gentle.then(|| pruning::least_cut(&piece.text, within)).flatten() {
            Some(cut) => {
                piece.text.replace_range(cut.span.range(), &cut.text);
                edited_from = start + cut.span.start;
            }
            None => {
                piece.text = commented_out(&piece.text);
                piece.source = None;
                edited_from = start;
            }
        }
        failed.push((source, error));
    }
    failed.reverse();
    failed
}

/// Which sounds there are is for the machine that plays the score to say.
struct AnySound;

impl crate::Sounds for AnySound {
    fn names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn has(&self, _: &str, _: Option<&str>) -> bool {
        true
    }
}
