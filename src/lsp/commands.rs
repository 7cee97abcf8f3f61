//! The commands that an editor can send.

use std::sync::Arc;

use anyhow::{Context, Result, bail};
use strd_session::Command;

use super::document::Document;
use super::params::Execute;

const PLAY: &str = "strd.play";
const PLAY_STATEMENT: &str = "strd.playStatement";
const HUSH: &str = "strd.hush";
const UNDO: &str = "strd.undo";
const REDO: &str = "strd.redo";
const PAUSE: &str = "strd.pause";
const SEEK: &str = "strd.seek";

pub const ALL: [&str; 7] = [PLAY, PLAY_STATEMENT, HUSH, UNDO, REDO, PAUSE, SEEK];

/// Those that are offered as code actions, with their titles.
pub const OFFERED: [(&str, &str); 6] = [
    ("Play this statement", PLAY_STATEMENT),
    ("Play the whole score", PLAY),
    ("Hush", HUSH),
    ("Undo the last change to the music", UNDO),
    ("Redo that change", REDO),
    ("Pause or go on", PAUSE),
];

pub enum Request {
    /// A command that plays from a text.
    Play(Arc<Document>, Command),
    Apply(Command),
    /// Pauses, or goes on if it is paused.
    Pause,
}

/// `document` is the open text that the command names, or else the only one.
pub fn request(params: &Execute, document: Option<Arc<Document>>) -> Result<Request> {
    let name = params.command.as_str();
    let document = document.with_context(|| format!("`{name}` needs the address of an open score"));
    Ok(match name {
        PLAY => {
            let document = document?;
            Request::Play(document.clone(), Command::Play(document.for_session()))
        }
        PLAY_STATEMENT => {
            let position = params.position();
            let position = position.with_context(|| format!("`{name}` needs a position after the score's address"))?;
            let document = document?;
            let command = Command::PlayStatement { document: document.for_session(), at: document.offset(position) };
            Request::Play(document, command)
        }
        HUSH => Request::Apply(Command::Hush),
        UNDO => Request::Apply(Command::Undo),
        REDO => Request::Apply(Command::Redo),
        PAUSE => Request::Pause,
        SEEK if let Some(name) = params.section() => Request::Apply(Command::SeekSection { name: name.to_owned() }),
        SEEK => Request::Apply(Command::Seek { to: params.number().unwrap_or(0.0) }),
        _ => bail!("there is no command `{name}`"),
    })
}
