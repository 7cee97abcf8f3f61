//! What an editor shows as you type: completions, the signature, and colours.

use lsp_types::{self as lsp, CompletionItemKind as Item, SemanticTokenType as Token};
use strd_lang::assist::{self, Completion, Hue};
use strd_lang::{Edit, Span};
use strd_session::help;
use strd_stdlib::library;
use strd_vm::Builtin;

use super::document::Document;
use crate::app::App;

/// Each hue, with what the protocol calls it as a token and as a completion.
const HUES: [(Hue, Token, Item); 10] = [
    (Hue::Keyword, Token::KEYWORD, Item::KEYWORD),
    (Hue::Function, Token::FUNCTION, Item::FUNCTION),
    (Hue::Control, Token::PROPERTY, Item::PROPERTY),
    (Hue::Variable, Token::VARIABLE, Item::VARIABLE),
    (Hue::Label, Token::CLASS, Item::CLASS),
    (Hue::Number, Token::NUMBER, Item::VALUE),
    (Hue::Word, Token::STRING, Item::VALUE),
    (Hue::Rest, Token::ENUM_MEMBER, Item::OPERATOR),
    (Hue::Operator, Token::OPERATOR, Item::OPERATOR),
    (Hue::Comment, Token::COMMENT, Item::TEXT),
];

pub fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend { token_types: HUES.map(|(_, token, _)| token).into(), token_modifiers: Vec::new() }
}

pub fn colours(document: &Document) -> lsp::SemanticTokens {
    let mut data = Vec::new();
    let mut last = lsp::Position::default();
    for (span, hue) in assist::colours(&document.text, library()) {
        let Some(kind) = HUES.iter().position(|(each, ..)| *each == hue) else { continue };
        let mut at = span.start;
        // Not every editor takes a token of several lines.
        for part in document.text[span.range()].split(['\n', '\r']) {
            if !part.is_empty() {
                let here = document.position(at);
                data.push(lsp::SemanticToken {
                    delta_line: here.line - last.line,
                    delta_start: if here.line == last.line { here.character - last.character } else { here.character },
                    length: part.encode_utf16().count() as u32,
                    token_type: kind as u32,
                    token_modifiers_bitset: 0,
                });
                last = here;
            }
            at += part.len() + 1;
        }
    }
    lsp::SemanticTokens { result_id: None, data }
}

pub fn completions(document: &Document, at: usize, app: &App) -> lsp::CompletionList {
    let words_for = |function: &Builtin, typed: &str| {
        let files = document.files();
        app.environment(files.folder()).sounds_of(&document.text, files).words_for(function, typed)
    };
    let (start, found) = assist::complete(&document.text[..at], &document.text, library(), &words_for);
    let item = |(index, completion): (usize, Completion)| {
        let about = help::about(&completion);
        let Completion { text, hue } = completion;
        lsp::CompletionItem {
            kind: HUES.iter().find(|(each, ..)| *each == hue).map(|(.., kind)| *kind),
            detail: Some(about.unwrap_or_default().to_owned()),
            sort_text: Some(format!("{index:05}")),
            text_edit: Some(document.edit(&Edit::replace(Span::new(start, at), &text)).into()),
            label: text,
            ..Default::default()
        }
    };
    // Some names wait for their dot or colon, so the editor must ask again as the word grows.
    lsp::CompletionList { is_incomplete: true, items: found.into_iter().enumerate().map(item).collect() }
}

pub fn signature(document: &Document, at: usize) -> Option<lsp::SignatureHelp> {
    let call = assist::call_at(&document.text[..at], library()).filter(|call| call.parameter().is_some())?;
    let mut label = help::usual_name(call.function).to_owned();
    let mut parameters = Vec::new();
    for parameter in call.parameters() {
        label.push(' ');
        let start = label.len() as u32;
        label += parameter.name;
        parameters.push(lsp::ParameterInformation {
            label: lsp::ParameterLabel::LabelOffsets([start, label.len() as u32]),
            documentation: Some(lsp::Documentation::String(help::parameter_hint(call.function, parameter))),
        });
    }
    let signature = lsp::SignatureInformation {
        label,
        documentation: Some(lsp::Documentation::String(call.function.summary().to_string())),
        parameters: Some(parameters),
        active_parameter: None,
    };
    Some(lsp::SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(call.argument as u32),
    })
}
