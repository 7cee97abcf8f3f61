//! The language server. It turns the protocol into questions for `strd_lang` and commands for a session, and has no
//! knowledge of its own.
//!
//! Texts are checked when the editor pauses. The session has its own thread, so neither waits for the other.

mod commands;
mod document;
mod hover;
mod mistakes;
mod names;
mod params;
mod playing;
mod typing;
mod wire;

use std::collections::HashMap;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use anyhow::Result;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types as lsp;
use serde::de::DeserializeOwned;
use serde_json::Value;

use self::document::Document;
use self::mistakes::Checked;
use self::params::{AboutText, Execute, Initialize};
use self::playing::{Order, SessionThread};
use crate::app::App;
use crate::settings::PlayOptions;
use crate::{ending, messages, outlet, signals};

const PAUSE: Duration = Duration::from_millis(40);

struct Open {
    document: Arc<Document>,
    /// `None` since it changed.
    checked: Option<Checked>,
}

struct Server {
    app: App,
    open: HashMap<String, Open>,
    session: SessionThread,
    /// What the music has met, and the address of the text that it was played from.
    met_while_playing: playing::Findings,
    is_initialized: bool,
    is_shut_down: bool,
}

pub fn run(options: PlayOptions, app: &App) -> Result<ExitCode> {
    let stop = signals::any_with_patience()?;
    outlet::detach()?;
    let inbox = wire::listen()?;
    let mut server = Server {
        app: app.clone(),
        open: HashMap::new(),
        session: SessionThread::start(options, app.clone())?,
        met_while_playing: playing::Findings::default(),
        is_initialized: false,
        is_shut_down: false,
    };
    while !signals::take(&stop) && !ending::has_panicked() {
        match inbox.recv_timeout(PAUSE) {
            Ok(Message::Request(request)) => server.answer(request),
            Ok(Message::Notification(notification)) if notification.method == "exit" => {
                return Ok(messages::status(!server.is_shut_down));
            }
            Ok(Message::Notification(notification)) => server.hear(notification),
            Ok(Message::Response(_)) => {}
            Err(RecvTimeoutError::Timeout) => server.check_one(),
            Err(RecvTimeoutError::Disconnected) => break,
        }
        server.take_findings();
    }
    Ok(ExitCode::SUCCESS)
}

fn capabilities() -> lsp::ServerCapabilities {
    let strings = |all: &[&str]| Vec::from_iter(all.iter().map(ToString::to_string));
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::FULL),
        save: Some(lsp::TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let colours = lsp::SemanticTokensOptions {
        legend: typing::legend(),
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let rename = lsp::RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    lsp::ServerCapabilities {
        text_document_sync: Some(sync.into()),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters: Some(strings(&[":", "."])),
            ..Default::default()
        }),
        hover_provider: Some(true.into()),
        signature_help_provider: Some(lsp::SignatureHelpOptions {
            trigger_characters: Some(strings(&[" "])),
            ..Default::default()
        }),
        definition_provider: Some(lsp::OneOf::Left(true)),
        references_provider: Some(lsp::OneOf::Left(true)),
        rename_provider: Some(lsp::OneOf::Right(rename)),
        document_symbol_provider: Some(lsp::OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        document_formatting_provider: Some(lsp::OneOf::Left(true)),
        semantic_tokens_provider: Some(colours.into()),
        execute_command_provider: Some(lsp::ExecuteCommandOptions {
            commands: strings(&commands::ALL),
            ..Default::default()
        }),
        ..Default::default()
    }
}

/// Refuses the request if they are of the wrong shape.
fn read_params<T: DeserializeOwned + Default>(id: &RequestId, params: Value) -> Option<T> {
    let read = serde_json::from_value::<Option<T>>(params).map(Option::unwrap_or_default);
    read.inspect_err(|error| wire::refuse(id.clone(), ErrorCode::InvalidParams, &error.to_string())).ok()
}

impl Open {
    fn checked(&mut self, app: &App, met_while_playing: &playing::Findings) -> &Checked {
        self.checked.get_or_insert_with(|| {
            let checked = Checked::new(&self.document, app);
            checked.publish(&self.document, met_while_playing.of(&self.document.uri));
            checked
        })
    }
}

impl Server {
    fn check_one(&mut self) {
        if let Some(open) = self.open.values_mut().find(|open| open.checked.is_none()) {
            open.checked(&self.app, &self.met_while_playing);
        }
    }

    /// Shows what the music has met since it was last asked, and takes away what no longer holds.
    fn take_findings(&mut self) {
        let Some(findings) = self.session.take_findings() else { return };
        let before = std::mem::replace(&mut self.met_while_playing, findings);
        for (uri, open) in &self.open {
            let now = self.met_while_playing.of(uri);
            if let Some(checked) = open.checked.as_ref().filter(|_| !now.is_empty() || !before.of(uri).is_empty()) {
                checked.publish(&open.document, now);
            }
        }
    }

    fn hear(&mut self, Notification { method, params }: Notification) {
        let Ok(AboutText { text_document, content_changes, .. }) = serde_json::from_value(params) else { return };
        let uri = text_document.uri;
        let document = match (method.as_str(), self.open.get(&uri)) {
            ("textDocument/didOpen", _) => Arc::new(Document::new(&uri, text_document.text)),
            ("textDocument/didChange", Some(open)) => content_changes
                .iter()
                .fold(open.document.clone(), |document, change| Arc::new(document.changed(change))),
            ("textDocument/didSave", _) => {
                // Another may use the file that was saved.
                for open in self.open.values_mut() {
                    open.checked = None;
                }
                return;
            }
            ("textDocument/didClose", Some(open)) => {
                mistakes::clear(&open.document);
                self.open.remove(&uri);
                return;
            }
            _ => return,
        };
        self.session.order(Order::Follow(document.clone()));
        self.open.insert(uri, Open { document, checked: None });
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        match method.as_str() {
            _ if self.is_shut_down => wire::refuse(id, ErrorCode::InvalidRequest, "the server has shut down"),
            "initialize" => {
                self.is_initialized = true;
                // An editor with odd options of its own is still served.
                let options = serde_json::from_value::<Initialize>(params).unwrap_or_default().initialization_options;
                self.session.order(Order::Light(options.and_then(|options| options.lit) != Some(false)));
                let about = lsp::ServerInfo { name: "strd".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
                wire::answer(id, Ok(lsp::InitializeResult { capabilities: capabilities(), server_info: Some(about) }));
            }
            _ if !self.is_initialized => wire::refuse(id, ErrorCode::ServerNotInitialized, "`initialize` comes first"),
            "shutdown" => {
                self.is_shut_down = true;
                self.session.close();
                wire::answer(id, Ok(()));
            }
            "workspace/executeCommand" => {
                let Some(params) = read_params::<Execute>(&id, params) else { return };
                let only = self.open.values().next().filter(|_| self.open.len() == 1);
                let open = params.uri().map_or(only, |uri| self.open.get(uri));
                match commands::request(&params, open.map(|open| open.document.clone())) {
                    Ok(request) => self.session.order(Order::Request(id, request)),
                    Err(error) => wire::answer::<()>(id, Err(error)),
                }
            }
            _ => match method.strip_prefix("textDocument/") {
                Some(question) => {
                    let Some(params) = read_params(&id, params) else { return };
                    self.answer_about_a_text(id, question, &params);
                }
                None => wire::refuse_method(id, &method),
            },
        }
    }

    fn answer_about_a_text(&mut self, id: RequestId, question: &str, params: &AboutText) {
        let open = self.open.get_mut(&params.text_document.uri);
        let Some(open) = open.filter(|open| open.document.text.len() <= strd_lang::MAX_SCORE_BYTES) else {
            return wire::answer(id, Ok(()));
        };
        let document = &*open.document.clone();
        let at = document.offset(params.position.unwrap_or_default());
        let with_definition = params.context.as_ref().and_then(|context| context.include_declaration) != Some(false);
        match question {
            "completion" => wire::answer(id, Ok(typing::completions(document, at, &self.app))),
            "signatureHelp" => wire::answer(id, Ok(typing::signature(document, at))),
            "semanticTokens/full" => wire::answer(id, Ok(typing::colours(document))),
            "hover" => wire::answer(id, Ok(hover::hover(document, at))),
            "definition" => wire::answer(id, Ok(names::definition(document, at))),
            "references" => wire::answer(id, Ok(names::references(document, at, with_definition))),
            "documentSymbol" => wire::answer(id, Ok(names::symbols(document))),
            "prepareRename" => wire::answer(id, names::renameable(document, at)),
            "rename" => wire::answer(id, names::rename(document, at, &params.new_name)),
            "codeAction" => {
                wire::answer(id, Ok(open.checked(&self.app, &self.met_while_playing).actions(document, params)));
            }
            "formatting" => wire::answer(id, Ok(open.checked(&self.app, &self.met_while_playing).formatting(document))),
            _ => wire::refuse_method(id, &format!("textDocument/{question}")),
        }
    }
}
