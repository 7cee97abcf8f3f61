//! What an editor shows as you type: completions, the signature, and colours.

use serde_json::{Value, json};
use strd_lang::assist::{self, Completion, Hue};
use strd_lang::{Edit, Frontend, Span};
use strd_stdlib::library;
use strd_vm::{Builtin, Score};

use super::document::Document;
use crate::sounds;
use strd_session::help;

/// Each hue, with the protocol's names for it as a token and its number for it as a completion.
const HUES: [(Hue, &str, u8); 10] = [
    (Hue::Keyword, "keyword", 14),
    (Hue::Function, "function", 3),
    (Hue::Control, "property", 10),
    (Hue::Variable, "variable", 6),
    (Hue::Label, "class", 7),
    (Hue::Number, "number", 12),
    (Hue::Word, "string", 12),
    (Hue::Rest, "enumMember", 24),
    (Hue::Operator, "operator", 24),
    (Hue::Comment, "comment", 1),
];

pub fn legend() -> Value {
    json!({"tokenTypes": HUES.map(|(_, name, _)| name), "tokenModifiers": []})
}

pub fn colours(document: &Document) -> Value {
    let (mut data, mut last) = (Vec::new(), (0, 0));
    for (span, hue) in assist::colours(&document.text, library()) {
        let Some(kind) = HUES.iter().position(|(each, ..)| *each == hue) else { continue };
        let mut at = span.start;
        // Not every editor takes a token of several lines.
        for part in document.text[span.range()].split(['\n', '\r']) {
            if !part.is_empty() {
                let (line, character) = document.position(at);
                let step = if line == last.0 { character - last.1 } else { character };
                data.extend([line - last.0, step, part.encode_utf16().count() as u64, kind as u64, 0]);
                last = (line, character);
            }
            at += part.len() + 1;
        }
    }
    json!({"data": data})
}

pub fn completions(document: &Document, at: usize) -> Value {
    let words_for = |function: &Builtin, typed: &str| {
        let (mut files, mut score) = (document.files(), Score::default());
        score.samples = Frontend::new(library()).compile_with("", &document.text, &mut files).program.samples;
        sounds::words_for(function, typed, sounds::Known::new(&sounds::library(files.folder()), &score).list())
    };
    let (start, found) = assist::complete(&document.text[..at], &document.text, library(), &words_for);
    let item = |(index, Completion { text, hue }): (usize, Completion)| {
        let is_standard = matches!(hue, Hue::Function | Hue::Control | Hue::Keyword);
        json!({
            "label": text,
            "kind": HUES.iter().find(|(each, ..)| *each == hue).map(|(.., kind)| kind),
            "detail": help::summary(&text).filter(|_| is_standard).unwrap_or_default(),
            "sortText": format!("{index:05}"),
            "textEdit": document.edit(&Edit::replace(Span::new(start, at), &text)),
        })
    };
    // Some names wait for their dot or colon, so the editor must ask again as the word grows.
    json!({"isIncomplete": true, "items": Vec::from_iter(found.into_iter().enumerate().map(item))})
}

pub fn signature(document: &Document, at: usize) -> Value {
    let call = assist::call_at(&document.text[..at], library()).filter(|call| call.parameter().is_some());
    let Some(call) = call else { return Value::Null };
    let mut label = help::usual_name(call.function).to_owned();
    let parameters = Vec::from_iter(call.parameters().iter().map(|parameter| {
        label += &format!(" {}", parameter.name);
        json!({"label": [label.len() - parameter.name.len(), label.len()], "documentation": help::parameter_hint(call.function, parameter)})
    }));
    let signature = json!({"label": label, "documentation": call.function.summary(), "parameters": parameters});
    json!({"signatures": [signature], "activeSignature": 0, "activeParameter": call.argument})
}
