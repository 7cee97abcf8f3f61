//! Names a fix by showing the code as it will be.

use strd_grammar::Span;

use super::{Candidate, Scene, phrases};
use crate::{Edit, Fix};

/// How many characters are shown on each side of the change, and of the change itself.
const MOST_AROUND: usize = 28;
const MOST_CHANGED: usize = 48;

pub(super) fn title(scene: &Scene, candidate: &Candidate) -> String {
    match (&candidate.title, corrected(scene, &candidate.edits)) {
        (Some(title), _) if title.starts_with("Write ") || title.ends_with('`') && title.contains(": `") => {
            title.clone()
        }
        (Some(title), Some(code)) if !title.contains(&code) => format!("{title}: `{code}`"),
        (Some(title), _) => title.clone(),
        (None, Some(code)) => format!("Write `{code}`"),
        (None, None) => "Take it out".to_owned(),
    }
}

/// The phrases that the edits change, as they will be. `None` if the edits leave the statement, or nothing to show.
fn corrected(scene: &Scene, edits: &[Edit]) -> Option<String> {
    let (hull, statement) = (edits.iter().map(|edit| edit.span).reduce(Span::to)?, scene.statement);
    if hull.start < statement.start || hull.end > statement.end {
        return None;
    }
    let moved = |edit: &Edit| {
        Edit::replace(Span::new(edit.span.start - statement.start, edit.span.end - statement.start), &edit.text)
    };
    let text = Fix { title: String::new(), edits: edits.iter().map(moved).collect(), is_sure: false }
        .apply(scene.read(statement));
    let (start, end) = (hull.start - statement.start, text.len() - (statement.end - hull.end));
    let phrases = phrases::phrases(&text, Span::new(0, text.len()));
    let around = |offset: usize| phrases::around(&phrases, offset).map(|phrase| phrase.span);
    let (first, last) = match start == end {
        true => (around(start.saturating_sub(1)), around(end)),
        false => (around(start), around(end - 1).or_else(|| around(end))),
    };
    // A change beside an operator means little without the values on both sides.
    let spans = || phrases.iter().map(|phrase| phrase.span);
    let is_spacing = !text[start..end].is_empty() && text[start..end].trim().is_empty();
    let first = first.or_else(|| spans().filter(|span| is_spacing && span.end <= start).max_by_key(|span| span.end));
    let last = last.or_else(|| spans().filter(|span| is_spacing && span.start >= end).min());
    let shown = first.into_iter().chain(last).fold(Span::new(start, end), Span::to);

    let (before, changed, after) = (&text[shown.start..start], &text[start..end], &text[end..shown.end]);
    let (before, after) = (before.rsplit(['\n', '\r']).next()?, after.split(['\n', '\r']).next()?);
    let skipped = before.chars().count().saturating_sub(MOST_AROUND);
    let whole: String = before.chars().skip(skipped).chain(changed.chars()).chain(after.chars()).collect();
    let room = before.chars().count() - skipped + changed.chars().count().min(MOST_CHANGED) + MOST_AROUND;
    let code: String = whole.chars().take(room).take_while(|each| !matches!(each, '\n' | '\r')).collect();
    let mark = |is_cut: bool| if is_cut { "…" } else { "" };
    (!code.trim().is_empty()).then(|| format!("{}{}{}", mark(skipped > 0), code.trim(), mark(code.len() < whole.len())))
}
