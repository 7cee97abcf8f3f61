//! Mini-notation: from a string to brackets, and to a bare word where that says the same.

use strd_grammar::ast::{Brackets, Expr, ExprKind, Group, Statement, StatementKind};
use strd_grammar::{LINE_ENDS, Span, TokenKind, parse, tokens, tokens_and_comments};

use crate::code::Code;
use crate::remark::{Obstacle, Result};

/// The tree of a text that is one bracket or string and nothing else.
pub(crate) fn group(text: &str) -> Option<Group> {
    let mut parsed = parse(text);
    match parsed.statements.pop() {
        Some(Statement { kind: StatementKind::Expr(Expr { kind: ExprKind::Pattern(group), .. }), .. })
            if parsed.statements.is_empty() && parsed.errors.is_empty() && parsed.comments.is_empty() =>
        {
            Some(group)
        }
        _ => None,
    }
}

fn spelling(text: &str) -> Vec<(TokenKind, &str)> {
    let written = tokens(text).into_iter().filter(|token| token.kind != TokenKind::End);
    written.map(|token| (token.kind, &text[token.span.range()])).collect()
}

pub(crate) fn quoted(notation: &str) -> String {
    format!("\"{}\"", Vec::from_iter(notation.split_whitespace()).join(" "))
}

/// The pattern of a string, in brackets wherever they are read as its quotes are. Outer brackets count as one step,
/// so if the song `counts_steps`, they cannot stand in for the quotes.
pub(crate) fn steps(notation: &str, counts_steps: bool, span: Span) -> Result<Code> {
    let quoted = quoted(notation);
    group(&quoted).ok_or(Obstacle::Notation.at(span))?;
    let notation = notation.replace("\r\n", "\n");
    let notation = if notation.trim().contains('\n') { &notation } else { notation.trim() };
    let bracketed = format!("[{notation}]");
    let (inner, ours) = (spelling(&quoted), spelling(&bracketed));
    let inner = &inner[1..inner.len() - 1];
    if group(&bracketed).is_none() || ours[1..ours.len() - 1] != *inner {
        return Ok(Code::Steps(quoted));
    }
    let body = match inner {
        [body @ .., (TokenKind::Fast | TokenKind::Slow, _), (TokenKind::Number, _)] if !counts_steps => body,
        _ => inner,
    };
    let mut depths = body.iter().scan(0, |depth, (kind, _)| {
        *depth += i32::from(kind.opens()) - i32::from(kind.closes());
        Some(*depth)
    });
    let is_one_group = depths.position(|depth| depth == 0).map(|last| last + 1) == Some(body.len())
        && matches!(body[0].0, TokenKind::Open(brackets) if brackets == Brackets::Angle || !counts_steps);
    let alone = notation.trim();
    Ok(Code::Steps(if is_one_group && spelling(alone) == inner { alone.to_owned() } else { bracketed }))
}

/// Brackets that have computed steps in them already.
pub(crate) fn computed(notation: &str, span: Span) -> Result<Code> {
    let text = format!("[{}]", notation.trim());
    group(&text).map(|_| Code::Steps(text)).ok_or(Obstacle::Notation.at(span))
}

pub(crate) fn word(text: &str, span: Span) -> Result<Code> {
    let is_unfit = text.contains(['\'', '‘', '’']) || text.contains(LINE_ENDS);
    if is_unfit { Err(Obstacle::Word.at(span)) } else { Ok(Code::Word(text.to_owned())) }
}

/// `0,2` is one token too, so that a decimal comma can be explained, but it is an error.
pub(crate) fn is_number(text: &str) -> bool {
    matches!(spelling(text)[..], [(TokenKind::Number, whole)] if whole == text) && parse(text).errors.is_empty()
}

pub(crate) fn is_name(text: &str) -> bool {
    matches!(spelling(text)[..], [(TokenKind::Name, whole)] if whole == text)
}

/// The first name of notation such as `bd:3*4` or `bd(3,8)`, which code reads as brackets do.
pub(crate) fn bare_word(text: &str) -> Option<&str> {
    use TokenKind::*;
    let spelt = spelling(text);
    let [(Name, name), rest @ ..] = &spelt[..] else { return None };
    let is_plain = |kind| matches!(kind, Tail | Word | Number | Fast | OpenArguments | Comma | CloseParen);
    let is_bare = rest.iter().all(|(kind, _)| is_plain(*kind)) && !text.contains([' ', '\n', '/', '.', '-']);
    let is_stack = text.split('(').next().is_some_and(|start| start.contains(',')) || text.contains("),");
    (is_bare && !is_stack && parse(text).errors.is_empty() && tokens_and_comments(text).1.is_empty()).then_some(name)
}
