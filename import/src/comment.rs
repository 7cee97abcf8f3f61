//! The comments of a text, in strd's spelling.

use strd_grammar::{LINE_ENDS, Span};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Comment {
    /// With its marks.
    pub text: String,
    pub starts_line: bool,
}

impl Comment {
    /// What strd takes for a line's end may not be one in the other language, and must not end the comment.
    pub fn line(words: &str, starts_line: bool) -> Self {
        Self { text: format!("//{}", words.trim_end().replace(LINE_ENDS, " ")), starts_line }
    }

    pub fn block(words: &str, starts_line: bool) -> Self {
        Self { text: format!("/*{}*/", words.replace("*/", "* /").replace("\r\n", "\n")), starts_line }
    }

    /// One that starts with `//`, `--` or `/*`.
    pub fn written(text: &str, starts_line: bool) -> Self {
        match text.strip_prefix("/*") {
            Some(words) => Self::block(words.strip_suffix("*/").unwrap_or(words), starts_line),
            None => Self::line(&text[2..], starts_line),
        }
    }

    /// Code that could not be translated.
    pub fn of_code(code: &str, starts_line: bool) -> Self {
        match starts_line {
            true => Self { text: commented_out(code), starts_line },
            false => Self::block(&format!(" {code} "), false),
        }
    }

    pub fn ends_line(&self) -> bool {
        self.text.starts_with("//") || self.text.contains(LINE_ENDS)
    }
}

/// Each line of some code as a comment.
pub fn commented_out(code: &str) -> String {
    let code = code.replace("\r\n", "\n");
    Vec::from_iter(code.split(LINE_ENDS).map(|line| format!("// {line}").trim_end().to_owned())).join("\n")
}

/// Whether only spaces stand between the start of a line and `at`.
pub(crate) fn starts_line(text: &str, at: usize) -> bool {
    let before = text[..at].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with(['\n', '\r'])
}

/// All the comments of a text, in its order.
#[derive(Default)]
pub(crate) struct Comments(pub Vec<(Span, Comment)>);

impl Comments {
    pub fn within(&self, start: usize, end: usize) -> &[(Span, Comment)] {
        let rest = &self.0[self.0.partition_point(|(span, _)| span.start < start)..];
        &rest[..rest.partition_point(|(span, _)| span.end <= end)]
    }
}
