//! The drawings for screen readers and for other programs, which add only ASCII to the user's text.

use std::ops::Range;

use codespan_reporting::diagnostic::{self, Label, LabelStyle, Severity};
use codespan_reporting::files::{Error, Files, SimpleFile};
use codespan_reporting::term::{self, Chars, Config, DisplayStyle};

use super::excerpt::Excerpt;
use super::{Note, one_line, wrapped};
use crate::Diagnostic;

const MARGIN: usize = 12;
const CUT: &str = "...";

pub fn draw(diagnostic: &Diagnostic, display_style: DisplayStyle, width: usize) -> String {
    let is_short = matches!(display_style, DisplayStyle::Short);
    let excerpt = Excerpt::new(diagnostic, width.saturating_sub(MARGIN), CUT);
    let (text, marks) = excerpt.lay_out();
    let labels = marks.iter().filter(|_| is_short || !diagnostic.place.source.text.is_empty()).map(|mark| {
        let style = if mark.is_fault { LabelStyle::Primary } else { LabelStyle::Secondary };
        Label::new(style, (), mark.range.clone()).with_message(mark.text)
    });
    let notes = if is_short { Vec::new() } else { super::notes(diagnostic, CUT) };
    let notes = notes.into_iter().map(|Note { title, text, rows }| {
        let mut lines = wrapped(&format!("{}: {text}", title.to_lowercase()), width - MARGIN, "");
        lines.extend(rows.iter().map(|row| format!("line {} becomes: {}", row.number, row.text())));
        lines.join("\n")
    });
    let report = diagnostic::Diagnostic::new(if diagnostic.is_error() { Severity::Error } else { Severity::Warning })
        .with_code(diagnostic.code)
        .with_message(one_line(&diagnostic.message))
        .with_labels(labels.collect())
        .with_notes(notes.collect());
    let config = Config {
        display_style,
        chars: Chars::ascii(),
        start_context_lines: 0,
        end_context_lines: 0,
        ..Config::default()
    };
    let page = Page { file: SimpleFile::new(&excerpt.name, text), excerpt: &excerpt };
    let drawn = term::emit_into_string(&config, &page, &report).expect("every label lies in the excerpt");
    let fill = |line: &str| {
        let number = line.split_once(" |").and_then(|(margin, _)| margin.trim().parse().ok());
        let row = excerpt.rows.iter().rfind(|row| Some(row.number) == number);
        row.map_or_else(|| line.to_owned(), |row| row.fill(line)) + "\n"
    };
    drawn.lines().map(fill).collect()
}

/// An excerpt that answers with the line and column of the whole text.
struct Page<'a> {
    file: SimpleFile<&'a String, String>,
    excerpt: &'a Excerpt,
}

impl<'a> Files<'a> for Page<'a> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.file.name())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.file.source())
    }

    fn line_index(&'a self, (): (), at: usize) -> Result<usize, Error> {
        self.file.line_index((), at)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, Error> {
        self.file.line_range((), index)
    }

    fn line_number(&'a self, (): (), index: usize) -> Result<usize, Error> {
        Ok(self.excerpt.rows.get(index).map_or(self.excerpt.line, |row| row.number))
    }

    /// Only the fault's own column is ever shown.
    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.excerpt.column)
    }
}
