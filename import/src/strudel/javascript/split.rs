//! Cuts a song into statements before it is parsed, so that a mistake costs only the one that has it.

use super::lex::{Kind, Token};
use crate::table::lists;

/// Runs of tokens, each of which is a statement or a few. Correct JavaScript is never cut inside one.
pub(super) fn statements<'t>(text: &str, tokens: &'t [Token]) -> Vec<&'t [Token]> {
    let mut runs = Vec::new();
    for section in sections(text, tokens) {
        let is_closed = closed_brackets(section);
        // Whether each bracket that is open here will be closed.
        let mut open = Vec::new();
        let mut start = 0;
        let mut start_indent = indent(text, &section[0]);
        for (index, token) in section.iter().enumerate() {
            let is_boundary = index.checked_sub(1).map(|before| &section[before]).is_some_and(|previous| {
                let follows_semicolon = previous.kind == Kind::Semicolon && token.kind != Kind::JoiningWord;
                follows_semicolon || token.starts_statement(previous)
            });
            // A bracket that is never closed holds only the lines that are indented under it.
            let is_outside = || {
                open.last()
                    .is_none_or(|closed: &bool| !closed && token.starts_line && indent(text, token) <= start_indent)
            };
            if is_boundary && is_outside() {
                runs.push(&section[start..index]);
                start = index;
                start_indent = indent(text, token);
                open.clear();
            }
            if token.closes() {
                open.pop();
            }
            if token.opens() {
                open.push(is_closed[index]);
            }
        }
        runs.push(&section[start..]);
    }
    runs
}

/// Cuts before each line that starts a track or a declaration where none could stand, since what is above it is
/// unfinished.
fn sections<'t>(text: &str, tokens: &'t [Token]) -> Vec<&'t [Token]> {
    let mut sections = Vec::new();
    let mut open = Vec::new();
    let (mut start, mut questions) = (0, 0_usize);
    for (index, token) in tokens.iter().enumerate() {
        let written = token.text(text);
        let next = tokens.get(index + 1).map(|next| next.kind);
        if token.starts_line && index > start && open.last() != Some(&"{") {
            let previous = &tokens[index - 1];
            let is_label = token.kind == Kind::Name && next == Some(Kind::Colon) && questions == 0;
            let is_declaration = lists("const let var", written)
                && next == Some(Kind::Name)
                && (index < 2 || tokens[index - 2].text(text) != "for");
            let is_unfinished = !open.is_empty() || matches!(previous.kind, Kind::Dot | Kind::Comma | Kind::Operator);
            if is_unfinished && (is_label || is_declaration) {
                sections.push(&tokens[start..index]);
                start = index;
                open.clear();
            }
        }
        match written {
            "?" => questions += 1,
            ":" => questions = questions.saturating_sub(1),
            _ => {}
        }
        if token.closes() {
            open.pop();
        }
        if token.opens() {
            open.push(written);
        }
    }
    sections.extend((start < tokens.len()).then(|| &tokens[start..]));
    sections
}

/// For each token, whether it opens a bracket that a later one closes.
fn closed_brackets(tokens: &[Token]) -> Vec<bool> {
    let mut is_closed = vec![false; tokens.len()];
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if token.closes()
            && let Some(opener) = open.pop()
        {
            is_closed[opener] = true;
        }
        if token.opens() {
            open.push(index);
        }
    }
    is_closed
}

/// How many spaces and tabs stand right before a token.
fn indent(text: &str, token: &Token) -> usize {
    text[..token.span.start].bytes().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}
