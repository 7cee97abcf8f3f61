//! Moves diagnostics from the prompt's whole score into the line that was typed.

use std::sync::Arc;

use strd_grammar::Span;

use crate::{Diagnostic, Label, Place, Source};

/// Makes each diagnostic that lies in one of the statements of `line` point into `line`, with the fixes that stay
/// there. It tells how many did. The others are about older lines, and stay as they are.
pub fn point_into(line: &str, diagnostics: &mut [Diagnostic]) -> usize {
    let statements = strd_grammar::parse(line).statements.into_iter().map(|statement| statement.span);
    let parts: Vec<_> = [Span::new(0, line.len())].into_iter().chain(statements).collect();
    diagnostics.iter_mut().filter_map(|diagnostic| relocate(line, &parts, diagnostic)).count()
}

fn relocate(line: &str, parts: &[Span], diagnostic: &mut Diagnostic) -> Option<()> {
    let old = diagnostic.place.clone();
    let score = Some(&old.source.text).filter(|_| old.source.used_at.is_none())?;
    // A session keeps each statement as it was typed, but in a place of its own choosing.
    let find = |part: &Span| {
        let text = &line[part.range()];
        let earliest = score.floor_char_boundary(old.span.end.saturating_sub(text.len()));
        let latest = score.floor_char_boundary(old.span.start + text.len());
        Some((*part, earliest + score.get(earliest..latest)?.find(text)?))
    };
    let (part, at) = parts.iter().find_map(find)?;
    let moved = |span: Span| {
        let is_inside = at <= span.start && span.end <= at + part.range().len();
        is_inside.then(|| Span::new(span.start - at + part.start, span.end - at + part.start))
    };
    let source = Arc::new(Source { name: old.source.name.clone(), text: line.to_owned(), ..*old.source });
    diagnostic.place = Place { source, span: moved(old.span)? };
    let here = diagnostic.place.clone();
    diagnostic.related.retain_mut(|Label { place, .. }| {
        moved(place.span).filter(|_| place.source.used_at.is_none()).map(|span| *place = here.moved(span)).is_some()
    });
    diagnostic
        .fixes
        .retain_mut(|fix| fix.edits.iter_mut().all(|edit| moved(edit.span).map(|span| edit.span = span).is_some()));
    Some(())
}
