//! The language server. It turns the protocol into questions for `strd_lang`, and has no knowledge of its own.
//!
//! Texts are checked when the editor pauses. The music has its own thread, so neither waits for the other.

mod document;
mod hover;
mod mistakes;
mod names;
mod player;
mod typing;
mod wire;

use std::collections::HashMap;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use anyhow::{Result, anyhow};
use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};

use self::document::Document;
use self::mistakes::Checked;
use self::player::{Order, Player};
use crate::settings::PlayOptions;
use crate::signals;

const PAUSE: Duration = Duration::from_millis(40);

const PLAY: &str = "strd.play";
const PLAY_STATEMENT: &str = "strd.playStatement";
const HUSH: &str = "strd.hush";

struct Open {
    document: Arc<Document>,
    /// `None` since it changed.
    checked: Option<Checked>,
}

impl Open {
    fn checked(&mut self) -> &Checked {
        self.checked.get_or_insert_with(|| Checked::publish(&self.document))
    }
}

struct Server {
    open: HashMap<String, Open>,
    player: Player,
    is_shut_down: bool,
}

pub fn run(options: PlayOptions) -> Result<ExitCode> {
    let (stop, messages) = (signals::any_with_patience()?, wire::listen()?);
    let mut server = Server { open: HashMap::new(), player: Player::new(options)?, is_shut_down: false };
    while !signals::take(&stop) {
        match messages.recv_timeout(PAUSE) {
            Ok(Message::Request(request)) => server.answer(request),
            Ok(Message::Notification(notification)) if notification.method == "exit" => {
                return Ok(crate::report::status(!server.is_shut_down));
            }
            Ok(Message::Notification(notification)) => server.hear(notification),
            Ok(Message::Response(_)) => {}
            Err(RecvTimeoutError::Timeout) => {
                _ = server.open.values_mut().find(|open| open.checked.is_none()).map(Open::checked)
            }
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn capabilities() -> Value {
    json!({
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "completionProvider": {"triggerCharacters": [":", "."]},
        "hoverProvider": true,
        "signatureHelpProvider": {"triggerCharacters": [" "]},
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": {"prepareProvider": true},
        "documentSymbolProvider": true,
        "codeActionProvider": true,
        "documentFormattingProvider": true,
        "semanticTokensProvider": {"legend": typing::legend(), "full": true},
        "executeCommandProvider": {"commands": [PLAY, PLAY_STATEMENT, HUSH]},
    })
}

impl Server {
    fn hear(&mut self, Notification { method, params }: Notification) {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let document = match (method.as_str(), self.open.get(uri)) {
            ("textDocument/didOpen", _) => {
                Arc::new(Document::new(uri, params["textDocument"]["text"].as_str().unwrap_or_default().to_owned()))
            }
            ("textDocument/didChange", Some(open)) => {
                let changes = params["contentChanges"].as_array().into_iter().flatten();
                changes.fold(open.document.clone(), |document, change| Arc::new(document.changed(change)))
            }
            // Another may use the file that was saved.
            ("textDocument/didSave", _) => return self.open.values_mut().for_each(|open| open.checked = None),
            ("textDocument/didClose", Some(_)) => {
                self.open.remove(uri);
                return mistakes::clear(uri);
            }
            _ => return,
        };
        self.player.order(Order::Follow(document.clone()));
        self.open.insert(uri.to_owned(), Open { document, checked: None });
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        let outcome = match method.as_str() {
            _ if self.is_shut_down => return wire::refuse(id, ErrorCode::InvalidRequest, "the server has shut down"),
            "initialize" => {
                self.player.order(Order::Light(params["initializationOptions"]["lit"] != false));
                Ok(
                    json!({"capabilities": capabilities(), "serverInfo": {"name": "strd", "version": env!("CARGO_PKG_VERSION")}}),
                )
            }
            "shutdown" => {
                self.is_shut_down = true;
                self.player.close();
                Ok(Value::Null)
            }
            "workspace/executeCommand" => match self.order(&params) {
                Ok(order) => return self.player.order(Order::Reply(id, Box::new(order))),
                Err(error) => Err(error),
            },
            _ => match method.strip_prefix("textDocument/").and_then(|question| self.about_a_text(question, &params)) {
                Some(outcome) => outcome,
                None => return wire::refuse(id, ErrorCode::MethodNotFound, &format!("strd has no `{method}`")),
            },
        };
        wire::answer(id, outcome);
    }

    /// `None` for a question that the server does not know.
    fn about_a_text(&mut self, question: &str, params: &Value) -> Option<Result<Value>> {
        let Some(open) = self.open.get_mut(params["textDocument"]["uri"].as_str()?) else {
            return Some(Ok(Value::Null));
        };
        let document = &*open.document.clone();
        let at = document.offset(&params["position"]);
        if document.text.len() > strd_lang::MAX_SCORE_BYTES {
            return Some(Ok(Value::Null));
        }
        Some(Ok(match question {
            "completion" => typing::completions(document, at),
            "signatureHelp" => typing::signature(document, at),
            "semanticTokens/full" => typing::colours(document),
            "hover" => hover::hover(document, at),
            "definition" => names::definition(document, at),
            "references" => names::references(document, at, params["context"]["includeDeclaration"] != false),
            "documentSymbol" => names::symbols(document),
            "prepareRename" => return Some(names::renameable(document, at)),
            "rename" => return Some(names::rename(document, at, params["newName"].as_str().unwrap_or_default())),
            "codeAction" => open.checked().actions(document, params),
            "formatting" => open.checked().formatting(document),
            _ => return None,
        }))
    }

    /// A command's arguments are the text's address, and then a position. An object that has both will do too.
    fn order(&self, params: &Value) -> Result<Order> {
        let (command, first) = (params["command"].as_str().unwrap_or_default(), &params["arguments"][0]);
        let uri = [first, &first["uri"], &first["textDocument"]["uri"]].into_iter().find_map(Value::as_str);
        let only = self.open.values().next().filter(|_| self.open.len() == 1);
        let document = uri.map_or(only, |uri| self.open.get(uri)).map(|open| open.document.clone());
        let document = document.ok_or_else(|| anyhow!("`{command}` needs the address of an open score"));
        let position = [&params["arguments"][1], &first["position"]].into_iter().find(|it| it.is_object());
        match (command, position) {
            (HUSH, _) => Ok(Order::Hush),
            (PLAY, _) => Ok(Order::Play(document?)),
            (PLAY_STATEMENT, Some(position)) => {
                document.map(|document| Order::PlayAt(document.offset(position), document))
            }
            (PLAY_STATEMENT, None) => Err(anyhow!("`{command}` needs a position after the score's address")),
            _ => Err(anyhow!("there is no command `{command}`")),
        }
    }
}
