//! The help for the name under the cursor, and a timeline of the pattern there.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use strd_session::help;

use super::document::Document;

pub fn hover(document: &Document, at: usize) -> Option<Hover> {
    let found = help::hover(&document.text, at, &mut document.files())?;
    let parts = [found.name.and_then(help::card), block("strd", &found.definition), block("text", &found.timeline)];
    let value = Vec::from_iter(parts.into_iter().flatten()).join("\n");
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(document.range(found.span)),
    })
}

/// The fence is longer than any run of backticks inside, so that the user's text cannot close it.
fn block(language: &str, lines: &[String]) -> Option<String> {
    let text = String::from_iter(lines.iter().map(|line| line.trim_end().to_owned() + "\n"));
    let fence = "`".repeat(text.split(|sign| sign != '`').map(str::len).fold(2, usize::max) + 1);
    (!lines.is_empty()).then(|| format!("{fence}{language}\n{text}{fence}\n"))
}
