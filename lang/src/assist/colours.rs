//! The colour of each token, and the bracket that matches another.

use std::collections::HashSet;

use strd_grammar::{Span, Token, TokenKind, tokens, tokens_and_comments};
use strd_vm::Library;

use super::call::Calls;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hue {
    Keyword,
    Function,
    Control,
    /// One of the user's own names.
    Variable,
    /// A track's name, or a record's key.
    Label,
    Number,
    Word,
    Rest,
    Operator,
    Bracket,
    Comment,
}

/// In the order of the text. No two overlap.
pub fn colours(text: &str, library: &'static Library) -> Vec<(Span, Hue)> {
    use TokenKind::*;
    let (tokens, comments) = tokens_and_comments(text);
    let (mut calls, mut defined, mut is_defining) = (Calls::new(library), HashSet::new(), false);
    let mut coloured: Vec<_> = comments.into_iter().map(|span| (span, Hue::Comment)).collect();
    for (index, token) in tokens.iter().enumerate() {
        let written = &text[token.span.range()];
        calls.read(token.kind, written);
        is_defining = matches!(token.kind, Let | Backslash) || (is_defining && token.kind == Name);
        if is_defining {
            defined.insert(written);
        }
        let hue = match token.kind {
            _ if written.trim().is_empty() => continue,
            Name | Nameless if tokens.get(index + 1).is_some_and(|next| next.kind == Label) => Hue::Label,
            Name if defined.contains(written) => Hue::Variable,
            Name if calls.is_bare_word() => Hue::Word,
            Name => match library.get(written) {
                Some(builtin) if builtin.control.is_some() => Hue::Control,
                Some(_) => Hue::Function,
                None => Hue::Variable,
            },
            Word | Quoted | Chord => Hue::Word,
            Number | Amount => Hue::Number,
            Rest => Hue::Rest,
            Open(_) | Close(_) | OpenParen | OpenArguments | OpenEuclid | CloseParen => Hue::Bracket,
            Invalid => continue,
            _ if written.starts_with(char::is_alphabetic) => Hue::Keyword,
            _ => Hue::Operator,
        };
        coloured.push((token.span, hue));
    }
    coloured.sort_by_key(|(span, _)| *span);
    coloured.dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
    coloured
}

/// The names that stand where a lone name may be a word.
pub(super) fn bare_words(text: &str, library: &'static Library) -> HashSet<Span> {
    let mut calls = Calls::new(library);
    let is_bare = |token: &Token| {
        let is_operand = calls.is_touching();
        calls.read(token.kind, &text[token.span.range()]);
        token.kind == TokenKind::Name && !is_operand && calls.is_bare_word()
    };
    tokens(text).into_iter().filter(is_bare).map(|token| token.span).collect()
}

/// The partner of the bracket that ends at `cursor`, or else of the one that starts there.
pub fn matching_bracket(text: &str, cursor: usize) -> Option<Span> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for token in tokens(text) {
        if token.kind.opens() {
            open.push(token.span);
        } else if token.kind.closes() {
            let written = open.pop().filter(|_| !token.span.range().is_empty());
            pairs.extend(written.into_iter().flat_map(|opener| [(opener, token.span), (token.span, opener)]));
        }
    }
    let before = pairs.iter().find(|(bracket, _)| bracket.end == cursor);
    before.or_else(|| pairs.iter().find(|(bracket, _)| bracket.start == cursor)).map(|(_, partner)| *partner)
}
