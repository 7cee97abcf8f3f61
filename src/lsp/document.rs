//! A text that is open in the editor, and places in it as the protocol counts them: in lines, and in UTF-16 units.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Location, Position, Range, TextDocumentContentChangeEvent, TextEdit, Uri, WorkspaceEdit};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use strd_lang::{Edit, Span};
use strd_session::Files;
use url::Url;

use crate::files::{self, Disk};

pub struct Document {
    pub uri: String,
    pub text: String,
    /// Bytes and positions at each line's start, and at intervals in a long line, so that no search is long.
    marks: Vec<(usize, Position)>,
}

/// What some editors leave in an address, though no URI may have it.
const NOT_IN_A_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');
const BYTES_BETWEEN_MARKS: usize = 256;

impl Document {
    pub fn new(uri: &str, text: String) -> Self {
        let mut document = Self { uri: uri.to_owned(), text, marks: vec![(0, Position::default())] };
        let mut last = 0;
        let is_mark = |(at, Position { character, .. }): &(usize, Position)| {
            let is_mark = *at > 0 && (*character == 0 || at - last >= BYTES_BETWEEN_MARKS);
            last = if is_mark { *at } else { last };
            is_mark
        };
        let marks = Vec::from_iter(document.walk(0).filter(is_mark));
        document.marks.extend(marks);
        document
    }

    /// Each place from a mark on, the end included.
    fn walk(&self, mark: usize) -> impl Iterator<Item = (usize, Position)> {
        std::iter::successors(Some(self.marks[mark]), |&(at, Position { line, character })| {
            Some(match self.text[at..].chars().next()? {
                '\r' if self.text[at + 1..].starts_with('\n') => (at + 2, Position::new(line + 1, 0)),
                '\r' | '\n' => (at + 1, Position::new(line + 1, 0)),
                sign => (at + sign.len_utf8(), Position::new(line, character + sign.len_utf16() as u32)),
            })
        })
    }

    /// A position past the end of its line, or inside a character, means the place before that.
    pub fn offset(&self, wanted: Position) -> usize {
        let places = self.walk(self.marks.partition_point(|(_, position)| *position <= wanted) - 1);
        places.take_while(|(_, position)| *position <= wanted).last().map_or(0, |(at, _)| at)
    }

    pub fn position(&self, offset: usize) -> Position {
        let places = self.walk(self.marks.partition_point(|(at, _)| *at <= offset) - 1);
        places.take_while(|(at, _)| *at <= offset).last().map_or(Position::default(), |(_, position)| position)
    }

    pub fn span(&self, range: Range) -> Span {
        Span::at(self.offset(range.start)).to(Span::at(self.offset(range.end)))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// Its address as the editor gave it, if that is a URI, or else as near to that as one can be.
    pub fn address(&self) -> Uri {
        let escaped = || utf8_percent_encode(&self.uri, NOT_IN_A_URI).to_string().parse();
        let wholly_escaped = || utf8_percent_encode(&self.uri, percent_encoding::NON_ALPHANUMERIC).to_string().parse();
        self.uri.parse().or_else(|_| escaped()).or_else(|_| wholly_escaped()).expect("escaped text is a relative URI")
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.address(), self.range(span))
    }

    pub fn edit(&self, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(edit.span), edit.text.clone())
    }

    pub fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        WorkspaceEdit::new([(self.address(), edits.iter().map(|edit| self.edit(edit)).collect())].into())
    }

    pub fn changed(&self, change: &TextDocumentContentChangeEvent) -> Self {
        let mut text = self.text.clone();
        let replaced = change.range.map_or(0..text.len(), |range| self.span(range).range());
        text.replace_range(replaced, &change.text);
        Self::new(&self.uri, text)
    }

    pub fn for_session(&self) -> strd_session::Document {
        strd_session::Document { name: self.name(), text: self.text.clone(), path: self.path() }
    }

    fn path(&self) -> Option<PathBuf> {
        Url::parse(&self.uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        self.path().and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned())).unwrap_or("score".into())
    }

    /// Its paths start from its folder, even before it is first saved.
    pub fn files(&self) -> Files {
        self.path().map_or_else(|| files::around(None), |path| Files::around(Arc::new(Disk), &path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_count_utf16_units_and_every_kind_of_line_end() {
        let document = Document::new("", format!("é🥁a\r\nb\r{}\n", "太".repeat(500)));
        let offset = |line, character| document.offset(Position::new(line, character));
        assert_eq!([offset(0, 1), offset(0, 2), offset(0, 3), offset(0, 99), offset(1, 0)], [2, 2, 6, 7, 9]);
        assert_eq!([offset(2, 400), offset(3, 0), offset(9, 9)], [1_211, 1_512, 1_512]);
        assert_eq!(
            [6, 9, 1_211, 1_512].map(|at| document.position(at)).map(|it| (it.line, it.character)),
            [(0, 3), (1, 0), (2, 400), (3, 0)]
        );
    }
}
