//! The parameters of the editor's messages.
//!
//! These ask only for what the server uses, since not every client sends all that the protocol's own types require.

use lsp_types::{CodeActionKind, Position, Range, TextDocumentContentChangeEvent};
use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Initialize {
    pub initialization_options: Option<Options>,
}

#[derive(Default, Deserialize)]
pub struct Options {
    /// Whether the editor wants to hear of lit steps.
    pub lit: Option<bool>,
}

/// Any message that starts with `textDocument/`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct AboutText {
    pub text_document: Text,
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
    pub position: Option<Position>,
    pub range: Option<Range>,
    pub new_name: String,
    pub context: Option<Context>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Text {
    pub uri: String,
    pub text: String,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Context {
    pub include_declaration: Option<bool>,
    pub only: Option<Vec<CodeActionKind>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Execute {
    pub command: String,
    pub arguments: Option<Vec<Argument>>,
}

/// A command takes the text's address and then a position, or one object that has both.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Argument {
    Uri(String),
    Number(f64),
    Position(Position),
    #[serde(rename_all = "camelCase")]
    Place {
        uri: Option<String>,
        text_document: Option<Text>,
        position: Option<Position>,
    },
    Other(IgnoredAny),
}

impl Execute {
    pub fn uri(&self) -> Option<&str> {
        self.arguments.iter().flatten().find_map(|argument| match argument {
            Argument::Uri(uri) | Argument::Place { uri: Some(uri), .. } => Some(uri.as_str()),
            Argument::Place { text_document: Some(text), .. } => Some(text.uri.as_str()),
            _ => None,
        })
    }

    pub fn position(&self) -> Option<Position> {
        self.arguments.iter().flatten().find_map(|argument| match argument {
            Argument::Position(position) | Argument::Place { position: Some(position), .. } => Some(*position),
            _ => None,
        })
    }

    /// A word with no colon, which therefore is no address.
    pub fn section(&self) -> Option<&str> {
        self.arguments.iter().flatten().find_map(|argument| match argument {
            Argument::Uri(word) if !word.contains(':') => Some(word.as_str()),
            _ => None,
        })
    }

    pub fn number(&self) -> Option<f64> {
        self.arguments.iter().flatten().find_map(|argument| match argument {
            Argument::Number(number) => Some(*number),
            _ => None,
        })
    }
}
