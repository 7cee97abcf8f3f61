//! What is said, and what is kept, of a statement that the parser cannot take.

use crate::ast::{Expr, ExprKind, StatementKind};
use crate::build::Builder;
use crate::text::{is_line_end, is_space, run};
use crate::{Found, Reading, Span, SyntaxError, SyntaxErrorKind, Token, TokenKind as Kind};

/// The first token that nests deeper than `max_nesting`.
pub fn too_deep(tokens: &[Token], max_nesting: usize) -> Option<Span> {
    // The depths outside and inside each open bracket.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let (mut depth, mut last_inside, mut previous) = (0, 0, Kind::End);
    for token in tokens {
        match token.kind {
            kind if kind.opens() => {
                // The second group of `{…}%{…}` is a child of the first.
                let inside = 1 + if previous == Kind::PerCycle { last_inside } else { depth };
                open.push((depth, inside));
                depth = inside;
            }
            kind if kind.closes() => (depth, last_inside) = open.pop().unwrap_or_default(),
            Kind::Comma => depth = open.last().map_or(0, |&(_, inside)| inside),
            Kind::Backslash | Kind::If | Kind::Dollar => depth += 1,
            _ => {}
        }
        if depth > max_nesting {
            return Some(token.span);
        }
        previous = token.kind;
    }
    None
}

/// Keeps the name of a broken `let` or track, so that its uses are not reported as well.
pub fn salvage(builder: &Builder, tokens: &[Token], span: Span) -> StatementKind {
    let broken = |head: Span| Expr { kind: ExprKind::Error, span: Span::new(head.end, span.end) };
    let [first, second, ..] = *tokens else {
        return StatementKind::Error;
    };
    match (first.kind, second.kind) {
        (Kind::Let, Kind::Name) => {
            StatementKind::Let { name: builder.name(second.span), parameters: Vec::new(), value: broken(second.span) }
        }
        (Kind::Synth, _) => StatementKind::Synth { name: builder.name(second.span), wave: broken(second.span) },
        (Kind::Name | Kind::Number | Kind::Nameless, Kind::Label) => {
            builder.track(first.span, second.span, broken(second.span))
        }
        _ => StatementKind::Error,
    }
}

/// Explains why the parser stopped after `read`, at `next` or at the end of the statement.
pub fn explain(text: &str, read: &[Token], next: Option<Token>) -> SyntaxError {
    let previous = read.last().copied();
    let reading = reading(read, next.map(|token| token.kind));
    if let Some(error) = next.and_then(|next| known_slip(text, previous?, next, reading)) {
        return error;
    }
    let found = match next.map(|token| token.kind) {
        None => Found::End,
        Some(kind) if kind.closes() => Found::Closer,
        Some(Kind::Name | Kind::Word | Kind::Quoted | Kind::Number | Kind::Rest | Kind::Chord) => Found::Value,
        Some(kind) if kind.opens() => Found::Value,
        Some(Kind::If | Kind::Then | Kind::Else) => Found::Keyword,
        Some(_) => Found::Symbol,
    };
    let after = previous.map(|token| token.span);
    let span = next.map(|token| token.span).or(after).unwrap_or_default();
    SyntaxError::new(SyntaxErrorKind::Unexpected { found, after, reading }, span)
}

fn known_slip(text: &str, previous: Token, next: Token, reading: Reading) -> Option<SyntaxError> {
    let empty_part = |token: Token| {
        let separator = match token.kind {
            Kind::Comma => ',',
            Kind::Choice => '|',
            Kind::Foot => '.',
            _ => return None,
        };
        Some(SyntaxError::new(SyntaxErrorKind::EmptyPart { separator }, token.span))
    };
    match (reading, next.kind) {
        (Reading::Steps, Kind::Close(_)) => empty_part(previous),
        (Reading::Steps, _) => empty_part(next),
        (Reading::Statement, Kind::OpenParen) => {
            let inside = text[next.span.end..].trim_start_matches(is_space);
            let end = text.len() - inside.strip_prefix(')')?.len();
            Some(SyntaxError::new(SyntaxErrorKind::EmptyParentheses, Span::new(next.span.start, end)))
        }
        (Reading::Expression, Kind::Label) => {
            let width = run(&text[next.span.end..], |c| is_space(c) && !is_line_end(c));
            let gap = Span::new(next.span.end, next.span.end + width);
            // A name that starts its line is a track that was indented, not half of `bd: 3`.
            let before = text[..previous.span.start].trim_end_matches(|c| is_space(c) && !is_line_end(c));
            let kind = SyntaxErrorKind::MixedSpacing { operator: ':', gap };
            (width > 0 && !before.ends_with(is_line_end)).then_some(SyntaxError::new(kind, next.span))
        }
        _ => None,
    }
}

/// The innermost construct that `read` leaves unfinished.
fn reading(read: &[Token], next: Option<Kind>) -> Reading {
    let (Some(first), Some(last)) = (read.first(), read.last()) else {
        return Reading::Statement;
    };
    let mut open = Vec::new();
    match first.kind {
        Kind::Let => open.push(Reading::Let),
        Kind::Mute | Kind::Unmute | Kind::Solo if read.len() == 1 => return Reading::TrackName,
        Kind::Samples | Kind::Use if last.kind != Kind::Quoted => return Reading::Path,
        Kind::Mute | Kind::Unmute | Kind::Solo | Kind::Unsolo | Kind::Hush | Kind::Samples | Kind::Use => {
            return Reading::Statement;
        }
        _ => {}
    }
    let mut previous = Kind::End;
    for token in read {
        match token.kind {
            Kind::Open(_) => open.push(Reading::Steps),
            Kind::OpenEuclid => open.push(Reading::Euclid),
            Kind::OpenParen | Kind::OpenArguments => open.push(Reading::Expression),
            Kind::Backslash => open.push(Reading::Lambda),
            Kind::If => open.push(Reading::Then),
            Kind::Then | Kind::Label if open.pop().is_some() => {
                open.push(if token.kind == Kind::Then { Reading::Else } else { Reading::Record });
            }
            Kind::Equals | Kind::Arrow | Kind::Else | Kind::Close(_) | Kind::CloseParen => {
                open.pop();
            }
            _ => {}
        }
        if !std::ptr::eq(token, last) {
            previous = token.kind;
        }
    }
    let starts_item = last.kind == Kind::Comma || previous == Kind::Comma;
    let leaves = next.is_none_or(|kind| kind.closes() || matches!(kind, Kind::Comma | Kind::Then | Kind::Else));
    match open.pop() {
        Some(Reading::Steps | Reading::Euclid) if last.kind.takes_operand() => Reading::Amount,
        Some(inner @ (Reading::Steps | Reading::Euclid | Reading::Let | Reading::Lambda)) => inner,
        Some(Reading::Record) if starts_item => Reading::Record,
        Some(Reading::Expression) if starts_item && next == Some(Kind::Label) => Reading::Record,
        _ if !last.kind.ends_value() => Reading::Value,
        Some(inner @ (Reading::Then | Reading::Else)) if leaves => inner,
        _ => Reading::Expression,
    }
}
