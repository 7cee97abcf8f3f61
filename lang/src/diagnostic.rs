//! The one form in which every mistake is reported.

use serde_json::json;
use strd_grammar::Span;

use crate::{MAX_DIAGNOSTICS, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The statement cannot play as written.
    Error,
    /// It plays, but surely not as was meant.
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A name for this kind of mistake that stays the same when the wording changes.
    pub code: &'static str,
    pub message: String,
    /// What is at fault.
    pub place: Place,
    /// A few words to stand under that place.
    pub label: String,
    /// Other places that help to explain it.
    pub related: Vec<Label>,
    pub help: Option<String>,
    /// Best first.
    pub fixes: Vec<Fix>,
    /// Whether [`crate::repair`] has tried its fixes.
    pub was_tried: bool,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub place: Place,
    pub text: String,
}

/// Edits to the diagnostic's source that mend the mistake when made together. They never overlap.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    /// It was tried, it mends the mistake, and nothing else that does is nearly as likely.
    pub is_sure: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::at(at), text)
    }

    pub fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }
}

impl Fix {
    /// The text with this fix made.
    pub fn apply(&self, text: &str) -> String {
        let mut edits: Vec<_> = self.edits.iter().collect();
        edits.sort_by_key(|edit| edit.span);
        let mut text = text.to_owned();
        for edit in edits.into_iter().rev() {
            text.replace_range(edit.span.range(), &edit.text);
        }
        text
    }
}

impl Diagnostic {
    pub(crate) fn error(code: &'static str, place: &Place, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            place: place.clone(),
            label: "here".to_owned(),
            related: Vec::new(),
            help: None,
            fixes: Vec::new(),
            was_tried: false,
        }
    }

    pub(crate) fn warning(code: &'static str, place: &Place, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, place, message) }
    }

    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub(crate) fn related(mut self, place: Place, text: impl Into<String>) -> Self {
        self.related.push(Label { place, text: text.into() });
        self
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn fix(mut self, title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.fixes.push(Fix { title: title.into(), edits: edits.into_iter().collect(), is_sure: false });
        self
    }

    /// Adds a fix that puts `text` in place of what is at fault.
    pub(crate) fn rewrite(self, text: impl Into<String>) -> Self {
        let edit = Edit::replace(self.place.span, text);
        self.fix(format!("Write {}", crate::wording::quoted(&edit.text)), [edit])
    }

    /// Marks its first fix as the only plausible one.
    pub(crate) fn sure(mut self) -> Self {
        if let Some(first) = self.fixes.first_mut() {
            first.is_sure = true;
        }
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether both report the same kind of mistake at the same place.
    pub fn repeats(&self, other: &Self) -> bool {
        let identity =
            |each: &Self| (each.code, each.place.span, each.place.source.revision, each.place.source.used_at);
        identity(self) == identity(other) && self.place.source.name == other.place.source.name
    }

    /// The message, for showing at [`Place::span_in_score`]. That of a mistake in a used file says where it is.
    pub fn message_in_score(&self) -> String {
        match self.place.source.used_at {
            Some(_) => {
                format!("In `{}`, line {}: {}", self.place.source.name, self.place.line_and_column().0, self.message)
            }
            None => self.message.clone(),
        }
    }

    /// All offsets are in the score itself. So a mistake in a used file lies at the `use`, and has no fixes.
    pub fn to_json(&self) -> serde_json::Value {
        let (span, message) = (self.place.span_in_score(), self.message_in_score());
        let fixes = if self.place.source.used_at.is_some() { &[][..] } else { &self.fixes };
        let edit = |edit: &Edit| json!({"start": edit.span.start, "end": edit.span.end, "text": edit.text});
        let fix = |fix: &Fix| json!({"title": fix.title, "edits": fix.edits.iter().map(edit).collect::<Vec<_>>()});
        json!({
            "severity": if self.is_error() { "error" } else { "warning" },
            "code": self.code,
            "message": message,
            "help": self.help,
            "start": span.start,
            "end": span.end,
            "fixes": fixes.iter().map(fix).collect::<Vec<_>>(),
        })
    }
}

/// Adds to `known` whatever in `found` it lacks, keeps it in the order of the text, and gives what was added.
pub fn merge(known: &mut Vec<Diagnostic>, found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let before = known.len();
    for each in found {
        // A flood of warnings must not hide the first error.
        let has_room = known.len() < MAX_DIAGNOSTICS || (each.is_error() && !known.iter().any(Diagnostic::is_error));
        if has_room && !known.iter().any(|other| other.repeats(&each)) {
            known.push(each);
        }
    }
    let added = known[before..].to_vec();
    known.sort_by_key(|each| (each.place.span_in_score().start, each.place.source.name.clone(), each.place.span.start));
    added
}
