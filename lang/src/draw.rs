//! Draws a diagnostic for a terminal.

use std::ops::Range;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use strd_grammar::Span;

use crate::Diagnostic;

/// The most text that is drawn as whole lines, in bytes.
const LONGEST_EXCERPT: usize = 600;
/// How much of a longer line is drawn on each side of the start of a mistake.
const MARGIN: usize = 60;
/// Beyond this line, the margin shows only the last digits of a line's number.
const LINES_NUMBERED: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    On,
    Off,
}

/// The text with a stand-in for each character that could command a terminal or reorder what it shows.
/// Line feeds and tabs stay, and so does every byte offset.
pub fn harmless(text: &str) -> String {
    let replace = |character: char| match character {
        '\n' | '\t' => character,
        '\r' => ' ',
        '\0'..='\x1f' | '\x7f' => '?',
        '\u{80}'..='\u{9f}' | '\u{61c}' => '¿',
        '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replace).collect()
}

impl Diagnostic {
    /// The message above the lines at fault, ending in a line feed.
    pub fn draw(&self, colour: Colour) -> String {
        let source = &self.place.source;
        let name = harmless(&source.name).replace('\n', " ");
        let shown = self.excerpt();
        let first_line = self.place.moved(Span::at(shown.start)).line_and_column();
        // ariadne's line offset reaches its heading but not its margin, so empty lines stand in for those above.
        let padding = (first_line.0 - 1) % LINES_NUMBERED;
        let inside = |span: Span| {
            let offset = |at: usize| at.clamp(shown.start, shown.end) - shown.start + padding;
            (name.as_str(), offset(span.start)..offset(span.end))
        };
        let (kind, tint) =
            if self.is_error() { (ReportKind::Error, Color::Red) } else { (ReportKind::Warning, Color::Yellow) };
        let config = Config::new().with_color(colour == Colour::On).with_index_type(IndexType::Byte);
        let mut report = Report::build(kind, inside(self.place.span))
            .with_config(config)
            .with_code(self.code)
            .with_message(harmless(&self.message));
        let related = self.related.iter().filter(|label| label.place.source == *source);
        let related =
            related.filter(|label| shown.start <= label.place.span.start && label.place.span.end <= shown.end);
        let mut labels: Vec<_> = related.map(|label| (label.place.span, &label.text, Color::Cyan)).collect();
        labels.push((self.place.span, &self.label, tint));
        labels.sort_by_key(|(span, ..)| *span);
        for (span, text, tint) in labels {
            report.add_label(Label::new(inside(span)).with_message(harmless(text)).with_color(tint));
        }
        if let Some(help) = self.help.as_ref().or(self.fixes.first().map(|fix| &fix.title)) {
            report.set_help(harmless(help));
        }

        // The space gives a mistake at the very end something to point at.
        let text = "\n".repeat(padding) + &harmless(&source.text[shown.clone()]) + " ";
        let excerpt = ariadne::Source::from(text).with_display_line_offset(first_line.0 - 1 - padding);
        let mut drawn = Vec::new();
        report.finish().write((name.as_str(), excerpt), &mut drawn).expect("writing to memory cannot fail");
        let mut drawn = String::from_utf8_lossy(&drawn).into_owned();
        if first_line.1 > 1 {
            // ariadne counts columns from the start of the excerpt.
            let (line, column) = self.place.line_and_column();
            let counted = column + 1 - first_line.1;
            drawn = drawn.replacen(&format!("{name}:{line}:{counted}"), &format!("{name}:{line}:{column}"), 1);
        }
        drawn.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    /// The lines of all the labels if they are short, or else those at fault, or else a part of the first.
    fn excerpt(&self) -> Range<usize> {
        let text = &self.place.source.text;
        let lines = |span: Span| {
            let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
            start..text[span.end..].find('\n').map_or(text.len(), |at| span.end + at)
        };
        let span = self.place.span;
        let related = self.related.iter().filter(|label| label.place.source == self.place.source);
        let all = related.fold(span, |all, label| all.to(label.place.span));
        [all, span].into_iter().map(lines).find(|range| range.len() <= LONGEST_EXCERPT).unwrap_or_else(|| {
            let line = lines(Span::at(span.start));
            let start = text.floor_char_boundary(span.start.saturating_sub(MARGIN)).max(line.start);
            start..text.floor_char_boundary(span.start + MARGIN).min(line.end)
        })
    }
}
