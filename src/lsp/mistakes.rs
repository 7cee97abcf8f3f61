//! Diagnostics, their fixes, and whatever else needs a checked text.

use serde_json::{Value, json};
use strd_lang::{Diagnostic, Edit, Purpose, Span, assist};

use super::document::Document;
use super::{HUSH, PLAY, PLAY_STATEMENT, wire};
use crate::load::Loaded;

const PUBLISH: &str = "textDocument/publishDiagnostics";

pub struct Checked(Vec<Diagnostic>);

pub fn clear(uri: &str) {
    wire::notify(PUBLISH, json!({"uri": uri, "diagnostics": []}));
}

fn published(diagnostic: &Diagnostic, document: &Document) -> Value {
    let help = diagnostic.help.as_ref().map(|help| format!("\n{help}")).unwrap_or_default();
    let related = diagnostic.related.iter().filter(|label| label.place.source.used_at.is_none());
    let related = related.map(|label| json!({"location": document.location(label.place.span), "message": label.text}));
    json!({
        "range": document.range(diagnostic.place.span_in_score()),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code,
        "source": "strd",
        "message": strd_lang::harmless(&(diagnostic.message_in_score() + &help)),
        "relatedInformation": Vec::from_iter(related),
    })
}

impl Checked {
    /// Checks a text as `strd check` does, and tells the editor.
    pub fn publish(document: &Document) -> Self {
        let mut loaded = Loaded::among(document.files(), &document.name(), &document.text);
        loaded.rehearse(Purpose::Inspect);
        let diagnostics = Vec::from_iter(loaded.diagnostics.iter().map(|each| published(each, document)));
        wire::notify(PUBLISH, json!({"uri": document.uri, "diagnostics": diagnostics}));
        Self(loaded.diagnostics)
    }

    /// The fixes for the lines of a range. The commands follow, for editors that have no other way to give a position.
    pub fn actions(&self, document: &Document, params: &Value) -> Value {
        let (asked, line) = (document.span(&params["range"]), |at| document.position(at).0);
        let is_near = |span: Span| line(span.start) <= line(asked.end) && line(asked.start) <= line(span.end);
        let mut near = Vec::from_iter(
            self.0.iter().filter(|each| each.place.source.used_at.is_none() && is_near(each.place.span)),
        );
        near.sort_by_key(|each| each.place.span.end < asked.start || asked.end < each.place.span.start);
        let fixes = near.iter().flat_map(|diagnostic| {
            diagnostic.fixes.iter().map(|fix| {
                json!({
                    "title": strd_lang::harmless(&fix.title),
                    "kind": "quickfix",
                    "isPreferred": fix.is_sure,
                    "diagnostics": [published(diagnostic, document)],
                    "edit": document.workspace_edit(&fix.edits),
                })
            })
        });
        let arguments = json!([document.uri, params["range"]["start"]]);
        let can_play = near.iter().all(|each| !each.is_error())
            && params["context"]["only"].as_array().is_none_or(Vec::is_empty)
            && assist::statement_at(&document.text, asked.start).is_some();
        let commands = [("Play this statement", PLAY_STATEMENT), ("Play the whole score", PLAY), ("Hush", HUSH)];
        let commands =
            commands.map(|(title, command)| json!({"title": title, "command": command, "arguments": arguments}));
        fixes.chain(commands.into_iter().filter(|_| can_play)).collect()
    }

    pub fn formatting(&self, document: &Document) -> Value {
        let formatted = strd_lang::format(&document.text).filter(|_| !self.0.iter().any(Diagnostic::is_error));
        let whole = Span::new(0, document.text.len());
        formatted
            .filter(|new| *new != document.text)
            .into_iter()
            .map(|new| document.edit(&Edit::replace(whole, new)))
            .collect()
    }
}
