//! Messages to and from the editor.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use lsp_types::{MessageType, ShowMessageParams};
use serde::Serialize;
use serde_json::{Value, json};

use crate::messages;

/// Room for the longest score with every letter escaped. The crate's own reader has no limit, and gives up at the
/// first bad message, which would stop the music.
const LONGEST_MESSAGE: u64 = 8 * strd_lang::MAX_SCORE_BYTES as u64;
const LONGEST_HEADER: u64 = 1024;

/// It ends when standard input does.
pub fn listen() -> io::Result<Receiver<Message>> {
    let (sender, messages) = mpsc::sync_channel(16);
    let read = move || {
        while let Some(body) = read_body(&mut io::stdin().lock()) {
            match parse(&body) {
                Ok(message) => sender.send(message).ok()?,
                Err((code, error)) => {
                    let error = json!({"code": code as i32, "message": error.to_string()});
                    send_json(json!({"id": null, "error": error}));
                }
            }
        }
        Some(())
    };
    std::thread::Builder::new().name("editor".into()).spawn(read).map(|_| messages)
}

fn parse(body: &[u8]) -> Result<Message, (ErrorCode, serde_json::Error)> {
    let text = without_lone_surrogates(&String::from_utf8_lossy(body));
    let value: Value = serde_json::from_str(&text).map_err(|error| (ErrorCode::ParseError, error))?;
    serde_json::from_value(value).map_err(|error| (ErrorCode::InvalidRequest, error))
}

/// An editor's text may hold half of a UTF-16 pair, which serde_json refuses. U+FFFD takes its place and its one column.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |text: &str| u16::from_str_radix(text.get(..ESCAPE)?.strip_prefix(r"\u")?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (length, replacement) = match (unit(escape), escape.get(ESCAPE..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (2 * ESCAPE, None),
            (Some(0xD800..=0xDFFF), _) => (ESCAPE, Some("\u{fffd}")),
            _ => (if escape.starts_with(r"\\") { 2 } else { 1 }, None),
        };
        mended += before;
        mended += replacement.unwrap_or(&escape[..length]);
        rest = &escape[length..];
    }
    mended + rest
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
    send_json(json!(message.into()));
}

fn send_json(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    messages::print(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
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
