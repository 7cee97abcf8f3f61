//! Finds the values that stand side by side in code, such as `every 3 (fast 2)`. It needs only tokens, so it works on
//! statements that cannot be parsed.

use strd_grammar::{Span, Token, TokenKind};

pub(super) struct Phrase {
    pub span: Span,
    /// Each value with all that touches it. There is at least one.
    pub items: Vec<Span>,
}

/// The tokens of a part of `text`, with spans in the whole of it.
pub(super) fn tokens(text: &str, part: Span) -> Vec<Token> {
    let shifted =
        |token: Token| Token { span: Span::new(token.span.start + part.start, token.span.end + part.start), ..token };
    strd_grammar::tokens(&text[part.range()]).into_iter().map(shifted).collect()
}

pub(super) fn phrases(text: &str, statement: Span) -> Vec<Phrase> {
    use TokenKind::*;
    let mut all = Vec::new();
    let mut finish = |items: &mut Vec<Span>| {
        all.extend(items.iter().copied().reduce(Span::to).map(|span| Phrase { span, items: std::mem::take(items) }));
    };
    // The items so far at each depth, or `None` among steps.
    let mut levels = vec![Some(Vec::<Span>::new())];
    let mut previous = End;
    for Token { kind, span } in tokens(text, statement) {
        if matches!(kind, Close(_) | CloseParen) && levels.len() > 1 {
            levels.pop().flatten().iter_mut().for_each(&mut finish);
        }
        if let Some(Some(items)) = levels.last_mut() {
            let carries_on = matches!(
                kind,
                Close(_) | CloseParen | OpenArguments | Fast | Slow | Tail | Degrade | Amount | PerCycle
            ) || matches!(previous, Fast | Slow | Tail | Negate | PerCycle);
            match items.last_mut() {
                Some(last) if carries_on => *last = last.to(span),
                _ if matches!(kind, Name | Word | Quoted | Number | Negate | Open(_) | OpenParen) => items.push(span),
                _ if kind == Invalid && &text[span.range()] == "~" => items.push(span),
                _ => finish(items),
            }
        }
        match kind {
            OpenParen | OpenArguments => levels.push(Some(Vec::new())),
            Open(_) | OpenEuclid => levels.push(None),
            _ => {}
        }
        previous = kind;
    }
    levels.iter_mut().flatten().for_each(finish);
    all
}

/// The smallest phrase that holds the byte at `offset`.
pub(super) fn around(phrases: &[Phrase], offset: usize) -> Option<&Phrase> {
    phrases.iter().filter(|phrase| phrase.span.range().contains(&offset)).min_by_key(|phrase| phrase.span.range().len())
}

/// The name that `text` starts with, which may be empty.
pub(super) fn first_word(text: &str) -> &str {
    let is_part = |each: char| each.is_alphanumeric() || matches!(each, '_' | '.' | '#');
    &text[..text.find(|each| !is_part(each)).unwrap_or(text.len())]
}
