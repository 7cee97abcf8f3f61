//! Diagnostics, their fixes, and whatever else needs a checked text.

use lsp_types as lsp;
use serde_json::json;
use strd_lang::{Diagnostic, Edit, Fix, Purpose, Span, assist};
use strd_session::LoadedScore;

use super::document::Document;
use super::params::AboutText;
use super::{commands, wire};
use crate::app::App;

pub struct Checked(Vec<Diagnostic>);

pub fn clear(document: &Document) {
    send(document, Vec::new());
}

fn send(document: &Document, diagnostics: Vec<lsp::Diagnostic>) {
    let params = lsp::PublishDiagnosticsParams::new(document.address(), diagnostics, None);
    wire::notify("textDocument/publishDiagnostics", params);
}

fn published(diagnostic: &Diagnostic, document: &Document) -> lsp::Diagnostic {
    let help = diagnostic.help.as_ref().map(|help| format!("\n{help}")).unwrap_or_default();
    let related = diagnostic.related.iter().filter(|label| label.place.source.used_at.is_none());
    let related = related.map(|label| lsp::DiagnosticRelatedInformation {
        location: document.location(label.place.span),
        message: label.text.clone(),
    });
    lsp::Diagnostic {
        range: document.range(diagnostic.place.span_in_score()),
        severity: Some(if diagnostic.is_error() {
            lsp::DiagnosticSeverity::ERROR
        } else {
            lsp::DiagnosticSeverity::WARNING
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.to_string())),
        source: Some("strd".to_owned()),
        message: strd_lang::harmless(&(diagnostic.message_in_score() + &help)),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}

fn quick_fix(fix: &Fix, diagnostic: &Diagnostic, document: &Document) -> lsp::CodeActionOrCommand {
    lsp::CodeActionOrCommand::CodeAction(lsp::CodeAction {
        title: strd_lang::harmless(&fix.title),
        kind: Some(lsp::CodeActionKind::QUICKFIX),
        is_preferred: Some(fix.is_sure),
        diagnostics: Some(vec![published(diagnostic, document)]),
        edit: Some(document.workspace_edit(&fix.edits)),
        ..Default::default()
    })
}

impl Checked {
    /// Checks a text as `strd check` does.
    pub fn new(document: &Document, app: &App) -> Self {
        let files = document.files();
        let environment = app.environment(files.folder());
        let mut loaded = LoadedScore::open(&document.name(), &document.text, files, &environment);
        loaded.rehearse(Purpose::Inspect);
        Self(loaded.diagnostics)
    }

    /// Tells the editor. What the music has met is shown too, for as long as its statement stands as it was played.
    pub fn publish(&self, document: &Document, met_while_playing: &[Diagnostic]) {
        let mut met = met_while_playing.to_vec();
        if !met.is_empty() {
            strd_lang::point_into(&document.text, &mut met);
        }
        let is_known = |each: &Diagnostic| {
            self.0.iter().any(|known| known.code == each.code && known.place.span_in_score() == each.place.span)
        };
        met.retain(|each| each.place.source.text == document.text && !is_known(each));
        send(document, self.0.iter().chain(&met).map(|each| published(each, document)).collect());
    }

    /// The fixes for the lines of a range. The commands follow, for editors that have no other way to give a position.
    pub fn actions(&self, document: &Document, params: &AboutText) -> Vec<lsp::CodeActionOrCommand> {
        let range = params.range.unwrap_or_default();
        let asked = document.span(range);
        let line = |at| document.position(at).line;
        let is_near = |span: Span| line(span.start) <= line(asked.end) && line(asked.start) <= line(span.end);
        let mut near = Vec::from_iter(
            self.0.iter().filter(|each| each.place.source.used_at.is_none() && is_near(each.place.span)),
        );
        near.sort_by_key(|each| each.place.span.end < asked.start || asked.end < each.place.span.start);
        let fixes = near.iter().flat_map(|each| each.fixes.iter().map(|fix| quick_fix(fix, each, document)));

        let kinds_wanted = params.context.as_ref().and_then(|context| context.only.as_ref());
        let can_play = near.iter().all(|each| !each.is_error())
            && kinds_wanted.is_none_or(Vec::is_empty)
            && assist::statement_at(&document.text, asked.start).is_some();
        let commands = commands::OFFERED.iter().filter(|_| can_play).map(|(title, command)| {
            let arguments = vec![json!(document.uri), json!(range.start)];
            lsp::Command::new(title.to_string(), command.to_string(), Some(arguments)).into()
        });
        fixes.chain(commands).collect()
    }

    pub fn formatting(&self, document: &Document) -> Vec<lsp::TextEdit> {
        let formatted = strd_lang::format(&document.text).filter(|_| !self.0.iter().any(Diagnostic::is_error));
        let whole = Span::new(0, document.text.len());
        let changed = formatted.filter(|new| *new != document.text);
        Vec::from_iter(changed.map(|new| document.edit(&Edit::replace(whole, new))))
    }
}
