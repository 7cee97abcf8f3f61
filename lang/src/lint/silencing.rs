//! The comments that silence a warning on their line: `// ok` for any, and `// allow CODE` for one kind.

use crate::Diagnostic;

/// How far along a line a comment is looked for.
const FARTHEST: usize = 4_096;

impl Diagnostic {
    /// Whether it is a warning, and a comment on the line where it starts or ends says that this is meant.
    pub(crate) fn is_silenced(&self) -> bool {
        let allows_from = |offset: usize| {
            let rest = &self.place.source.text[offset..];
            let end = rest.char_indices().take(FARTHEST).find(|(_, each)| matches!(each, '\n' | '\r'));
            let line = end.map(|(end, _)| &rest[..end]).or((rest.len() <= FARTHEST).then_some(rest));
            line.is_some_and(|line| comments(line).any(|comment| allows(comment, self.code)))
        };
        !self.is_error() && (allows_from(self.place.span.start) || allows_from(self.place.span.end))
    }
}

/// What follows each comment mark. A mark inside quotes gives a text with a quote in it, which allows nothing.
fn comments(line: &str) -> impl Iterator<Item = &str> {
    let after = move |mark: &'static str| line.match_indices(mark).map(move |(at, _)| &line[at + mark.len()..]);
    let closed = after("/*").filter_map(|rest| Some(rest.split_once("*/")?.0));
    after("//").chain(after(" -- ")).chain(closed)
}

/// A reason may follow a colon: `// ok: meant to be loud`.
fn allows(comment: &str, code: &str) -> bool {
    let request = comment.split(':').next().unwrap_or_default();
    let mut words = request.split(|each: char| each.is_whitespace() || each == ',').filter(|word| !word.is_empty());
    match words.next() {
        Some(first) if first.eq_ignore_ascii_case("ok") => words.next().is_none(),
        Some(first) if first.eq_ignore_ascii_case("allow") => words.any(|word| word == code),
        _ => false,
    }
}
