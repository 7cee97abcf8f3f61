//! A text that is open in the editor, and places in it as the protocol counts them: in lines, and in UTF-16 units.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use strd_lang::{Edit, Span};
use url::Url;

use crate::files::Files;

pub struct Document {
    pub uri: String,
    pub text: String,
    /// Bytes and positions at each line's start, and at intervals in a long line, so that no search is long.
    marks: Vec<(usize, Position)>,
}

/// The line and the character.
type Position = (u64, u64);

const BYTES_BETWEEN_MARKS: usize = 256;

impl Document {
    pub fn new(uri: &str, text: String) -> Self {
        let mut document = Self { uri: uri.to_owned(), text, marks: vec![(0, (0, 0))] };
        let mut last = 0;
        let is_mark = |(at, (_, character)): &(usize, Position)| {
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
        std::iter::successors(Some(self.marks[mark]), |&(at, (line, character))| {
            Some(match self.text[at..].chars().next()? {
                '\r' if self.text[at + 1..].starts_with('\n') => (at + 2, (line + 1, 0)),
                '\r' | '\n' => (at + 1, (line + 1, 0)),
                sign => (at + sign.len_utf8(), (line, character + sign.len_utf16() as u64)),
            })
        })
    }

    /// A position past the end of its line, or inside a character, means the place before that.
    pub fn offset(&self, position: &Value) -> usize {
        let wanted = (position["line"].as_u64().unwrap_or(0), position["character"].as_u64().unwrap_or(0));
        let places = self.walk(self.marks.partition_point(|(_, position)| *position <= wanted) - 1);
        places.take_while(|(_, position)| *position <= wanted).last().map_or(0, |(at, _)| at)
    }

    pub fn position(&self, offset: usize) -> Position {
        let places = self.walk(self.marks.partition_point(|(at, _)| *at <= offset) - 1);
        places.take_while(|(at, _)| *at <= offset).last().map_or((0, 0), |(_, position)| position)
    }

    pub fn span(&self, range: &Value) -> Span {
        Span::at(self.offset(&range["start"])).to(Span::at(self.offset(&range["end"])))
    }

    pub fn range(&self, span: Span) -> Value {
        let [start, end] = [span.start, span.end]
            .map(|at| self.position(at))
            .map(|(line, character)| json!({"line": line, "character": character}));
        json!({"start": start, "end": end})
    }

    pub fn location(&self, span: Span) -> Value {
        json!({"uri": self.uri, "range": self.range(span)})
    }

    pub fn edit(&self, edit: &Edit) -> Value {
        json!({"range": self.range(edit.span), "newText": edit.text})
    }

    pub fn workspace_edit(&self, edits: &[Edit]) -> Value {
        json!({"changes": {&self.uri: Vec::from_iter(edits.iter().map(|edit| self.edit(edit)))}})
    }

    /// After one of the `contentChanges`.
    pub fn changed(&self, change: &Value) -> Self {
        let (mut text, span) =
            (self.text.clone(), change.get("range").filter(|it| it.is_object()).map(|range| self.span(range)));
        text.replace_range(span.map_or(0..text.len(), Span::range), change["text"].as_str().unwrap_or_default());
        Self::new(&self.uri, text)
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
        match self.path() {
            Some(path) if path.is_file() => Files::around(&path),
            path => Files::in_folder(path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_count_utf16_units_and_every_kind_of_line_end() {
        let document = Document::new("", format!("é🥁a\r\nb\r{}\n", "太".repeat(500)));
        let offset = |line: u64, character: u64| document.offset(&json!({"line": line, "character": character}));
        assert_eq!([offset(0, 1), offset(0, 2), offset(0, 3), offset(0, 99), offset(1, 0)], [2, 2, 6, 7, 9]);
        assert_eq!([offset(2, 400), offset(3, 0), offset(9, 9)], [1_211, 1_512, 1_512]);
        assert_eq!([6, 9, 1_211, 1_512].map(|at| document.position(at)), [(0, 3), (1, 0), (2, 400), (3, 0)]);
    }
}
