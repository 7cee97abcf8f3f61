//! The help for the name under the cursor, and a timeline of the pattern there.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use strd_lang::assist::{self, Hue};
use strd_lang::{Diagnostic, Frontend, Span};
use strd_stdlib::library;
use strd_vm::Context;

use super::document::Document;
use strd_session::help;
use strd_session::picture::screen::{Screen, fit};

const SCREEN: Screen = Screen { width: 72, has_colour: false };
const MOST_TRIED: usize = 6;
const MOST_LINES: usize = 12;

pub fn hover(document: &Document, at: usize) -> Option<Hover> {
    let text = &document.text;
    let token = assist::colours(text, library()).into_iter().rfind(|(span, _)| span.start <= at && at <= span.end);
    let about = match token {
        Some((_, Hue::Comment)) => return None,
        Some((span, Hue::Function | Hue::Control | Hue::Keyword | Hue::Operator)) => help::card(&text[span.range()]),
        Some((span, Hue::Variable)) => assist::name_at(text, at, library(), &mut document.files())
            .filter(|name| name.definition != span)
            .map(|name| block("strd", text[name.statement.range()].lines().map(|line| fit(line, SCREEN.width)))),
        _ => None,
    };
    let timeline = assist::patterns_at(text, at).into_iter().take(MOST_TRIED).find_map(|code| timeline(document, code));
    let value = Some(Vec::from_iter(about.into_iter().chain(timeline)).join("\n")).filter(|all| !all.is_empty())?;
    let range = document.range(token.map_or(Span::at(at), |(span, _)| span));
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(range),
    })
}

/// `None` unless the code is a pattern by itself.
fn timeline(document: &Document, span: Span) -> Option<String> {
    let (text, code) = (&document.text, &document.text[span.range()]);
    let above = String::from_iter(assist::needed_by(text, span).iter().flat_map(|span| [&text[span.range()], "\n"]));
    let compiled = Frontend::new(library()).compile_with("", &format!("{above}({code}\n)"), &mut document.files());
    let mut context = Context::new();
    let score = compiled.program.evaluate(&mut context);
    let is_sound = !compiled.diagnostics.iter().any(Diagnostic::is_error) && context.take_faults().is_empty();
    (is_sound && !score.tracks().is_empty())
        .then(|| block("text", strd_session::picture::small_timeline(&score, code, SCREEN)))
}

/// The fence is longer than any run of backticks inside, so that the user's text cannot close it.
fn block(language: &str, lines: impl IntoIterator<Item = String>) -> String {
    let text = String::from_iter(lines.into_iter().take(MOST_LINES).map(|line| line.trim_end().to_owned() + "\n"));
    let fence = "`".repeat(text.split(|sign| sign != '`').map(str::len).fold(2, usize::max) + 1);
    format!("{fence}{language}\n{text}{fence}\n")
}
