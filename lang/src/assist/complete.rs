//! The names and words that could finish what has been typed.

use std::collections::HashSet;

use strd_grammar::{TokenKind, tokens, tokens_and_comments};
use strd_vm::{Builtin, Kind, Library};

use super::Hue;
use super::call::Calls;
use crate::rehearse::choices;
use crate::suggest::STATEMENTS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub text: String,
    pub hue: Hue,
}

/// Where the word at the end of `text` starts, and what it could be. `score` has the user's names and tracks.
/// `words_for` gives the words that a function takes, such as sounds and scales, and is told what has been typed.
pub fn complete(
    text: &str,
    score: &str,
    library: &'static Library,
    words_for: &dyn Fn(&Builtin, &str) -> Vec<String>,
) -> (usize, Vec<Completion>) {
    let in_comment = tokens_and_comments(text).1.last().is_some_and(|comment| comment.end == text.len());
    let is_part = |sign: char| sign.is_alphanumeric() || "_.#^:".contains(sign);
    let typed = text[text.trim_end_matches(is_part).len()..].trim_start_matches(['#', ':', '.']);
    let start = text.len() - typed.len();
    let calls = Calls::after(&text[..start], library);
    let call = calls.call(true).filter(|call| call.parameter().is_some());
    let takes_words = call.and_then(|call| call.parameter()).is_some_and(|parameter| parameter.kind == Kind::Word);
    let (lets, tracks) = names(score);
    let before = tokens(&text[..start]);
    // What stands before the names at the end of this line.
    let line_start = text[..start].rfind(['\n', '\r', ';']).map_or(0, |end| end + 1);
    let on_the_line = before.iter().filter(|token| token.span.start >= line_start && !token.span.range().is_empty());
    let keyword =
        on_the_line.map(|token| token.kind).rfind(|kind| !matches!(kind, TokenKind::Name | TokenKind::Number));

    let mut found = Vec::new();
    let mut offer = |hue, texts: Vec<String>| found.extend(texts.into_iter().map(|text| Completion { text, hue }));
    if let Some(call) = call.filter(|_| takes_words || calls.is_in_steps() || typed.contains(':')) {
        offer(Hue::Word, words_for(call.function, typed));
        if call.function.name() == "s" {
            offer(
                Hue::Word,
                super::synths(score).into_iter().map(|(name, _)| name.text).chain(shelved(true)).collect(),
            );
        }
        let key = call.function.control.as_ref().map(|control| &control.keys[0]);
        offer(Hue::Word, key.into_iter().flat_map(choices).map(String::from).collect());
    }
    if matches!(keyword, Some(TokenKind::Mute | TokenKind::Unmute | TokenKind::Solo | TokenKind::Unsolo)) {
        offer(Hue::Label, tracks);
    } else if !calls.is_in_steps() {
        offer(Hue::Variable, lets);
        offer(Hue::Function, shelved(false).filter(|_| !takes_words).collect());
        if text[..start].rsplit(['\n', ';']).next().is_some_and(|line| line.trim().is_empty()) {
            offer(Hue::Keyword, STATEMENTS.split(' ').chain(["synth"]).map(String::from).collect());
        }
        for builtin in library.iter().filter(|_| !takes_words) {
            // `add.squeeze` and its many kin would bury the rest, so they wait for their dot.
            let names = builtin.names.iter().filter(|name| !name.contains('.') || typed.contains('.'));
            let hue = if builtin.control.is_some() { Hue::Control } else { Hue::Function };
            offer(hue, names.map(|name| (*name).to_owned()).collect());
        }
    }
    let mut seen = HashSet::new();
    found.retain(|each| !in_comment && each.text.starts_with(typed) && seen.insert(each.text.clone()));
    (start, found)
}

/// The names of the shelf's synths, or of its effects.
fn shelved(are_synths: bool) -> impl Iterator<Item = String> {
    crate::SHELF.iter().filter(move |shelved| shelved.is_synth() == are_synths).map(|shelved| shelved.name.to_owned())
}

/// The names of a score's `let`s, and of its tracks.
fn names(score: &str) -> (Vec<String>, Vec<String>) {
    let (mut lets, mut tracks) = (Vec::new(), Vec::new());
    for statement in strd_grammar::parse(score).statements {
        match statement.kind {
            strd_grammar::ast::StatementKind::Let { name, .. } => lets.push(name.text),
            strd_grammar::ast::StatementKind::Track { name, .. } => tracks.extend(name.map(|name| name.text)),
            _ => {}
        }
    }
    (lets, tracks)
}
