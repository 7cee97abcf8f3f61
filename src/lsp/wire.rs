//! Messages to and from the editor.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use lsp_types::{MessageType, ShowMessageParams};
use serde::Serialize;

/// Room for the longest score with every letter escaped. The crate's own reader has no limit, and gives up at the
/// first bad message, which would stop the music.
const LONGEST_MESSAGE: u64 = 8 * strd_lang::MAX_SCORE_BYTES as u64;
const LONGEST_HEADER: u64 = 1024;

/// It ends when standard input does.
pub fn listen() -> io::Result<Receiver<Message>> {
    let (sender, messages) = mpsc::sync_channel(16);
    let read = move || {
        while let Some(body) = read_body(&mut io::stdin().lock()) {
            match serde_json::from_slice(&body) {
                Ok(message) => sender.send(message).ok()?,
                Err(error) => crate::messages::line(&format!("I can't read a message from the editor: {error}")),
            }
        }
        Some(())
    };
    std::thread::Builder::new().name("editor".into()).spawn(read).map(|_| messages)
}

fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        let line = String::from_utf8_lossy(&line).to_lowercase();
        match (line.trim().strip_prefix("content-length:"), length) {
            (Some(digits), _) => length = digits.trim().parse::<u64>().ok(),
            (None, Some(length)) if line.trim().is_empty() => {
                let mut body = Vec::new();
                input.take(length.min(LONGEST_MESSAGE)).read_to_end(&mut body).ok()?;
                io::copy(&mut input.take(length.saturating_sub(LONGEST_MESSAGE)), &mut io::sink()).ok()?;
                return Some(body);
            }
            _ => {}
        }
    }
}

fn send(message: impl Into<Message>) {
    // If the editor has gone, its input ends too, and that ends the server.
    message.into().write(&mut io::stdout().lock()).ok();
}

pub fn answer<T: Serialize>(id: RequestId, outcome: anyhow::Result<T>) {
    match outcome {
        Ok(result) => send(Response::new_ok(id, result)),
        Err(error) => refuse(id, ErrorCode::RequestFailed, &format!("{error:#}")),
    }
}

pub fn refuse(id: RequestId, code: ErrorCode, why: &str) {
    send(Response::new_err(id, code as i32, why.to_owned()));
}

pub fn refuse_method(id: RequestId, method: &str) {
    refuse(id, ErrorCode::MethodNotFound, &format!("strd has no `{method}`"));
}

pub fn notify(method: &str, params: impl Serialize) {
    send(Notification::new(method.to_owned(), params));
}

pub fn warn(message: &str) {
    notify(
        "window/showMessage",
        ShowMessageParams { typ: MessageType::WARNING, message: strd_lang::harmless(message) },
    );
}
