//! An error or a warning as plain data, which can cross to another thread, process or computer.

use std::fmt;

use serde::{Deserialize, Serialize};
use strd_lang::{Diagnostic, Span};

/// An error or a warning. One in a used file lies at the `use` that led to it, and has no fixes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mistake {
    /// Whether it keeps its statement from playing.
    pub is_error: bool,
    /// The name of this kind of mistake, which `strd explain` takes.
    pub code: String,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// What is at fault.
    pub bytes: Bytes,
    /// Whether the bytes are those of a session's whole score, since the fault is not in the line or document that the
    /// command gave.
    pub is_elsewhere: bool,
    /// Best first.
    pub fixes: Vec<Fix>,
    #[serde(skip)]
    diagnostic: Option<Box<Diagnostic>>,
}

/// A stretch of a text, in bytes of UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bytes {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

/// Replacements that mend a mistake when they are made together. They never overlap.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fix {
    /// What it does, in a few words.
    pub title: String,
    /// Each stretch, and the text that takes its place.
    pub edits: Vec<(Bytes, String)>,
    /// It has been tried, and nothing else is nearly as likely.
    pub is_sure: bool,
}

impl Mistake {
    /// All that is known of it, with its source, for drawing. It is `None` once the mistake has been serialised.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        self.diagnostic.as_deref()
    }

    pub(crate) fn all(diagnostics: &[Diagnostic]) -> Vec<Self> {
        diagnostics.iter().map(Self::from).collect()
    }

    /// For the answer to a command that gave the text `given`.
    pub(crate) fn all_in(given: &str, diagnostics: &[Diagnostic]) -> Vec<Self> {
        let placed = |diagnostic: &Diagnostic| {
            let source = &diagnostic.place.source;
            Self { is_elsewhere: source.used_at.is_none() && source.text != given, ..diagnostic.into() }
        };
        diagnostics.iter().map(placed).collect()
    }
}

impl From<&Diagnostic> for Mistake {
    fn from(diagnostic: &Diagnostic) -> Self {
        let is_in_a_used_file = diagnostic.place.source.used_at.is_some();
        let fixes = diagnostic.fixes.iter().filter(|_| !is_in_a_used_file).map(|fix| Fix {
            title: fix.title.clone(),
            edits: fix.edits.iter().map(|edit| (edit.span.into(), edit.text.clone())).collect(),
            is_sure: fix.is_sure,
        });
        Self {
            is_error: diagnostic.is_error(),
            code: diagnostic.code.to_string(),
            message: diagnostic.message_in_score(),
            help: diagnostic.help.clone(),
            bytes: diagnostic.place.span_in_score().into(),
            is_elsewhere: false,
            fixes: fixes.collect(),
            diagnostic: Some(Box::new(diagnostic.clone())),
        }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let severity = if self.is_error { "error" } else { "warning" };
        write!(formatter, "{severity} [{}]: {}", self.code, strd_lang::harmless(&self.message))
    }
}

impl From<Span> for Bytes {
    fn from(span: Span) -> Self {
        Self { start: span.start, end: span.end }
    }
}

impl From<Bytes> for Span {
    fn from(bytes: Bytes) -> Self {
        Self::new(bytes.start, bytes.end)
    }
}
