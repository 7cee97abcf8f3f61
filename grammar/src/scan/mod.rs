//! Turns text into the parser's tokens.
//!
//! A stack of open brackets chooses the lexer. Spacing and line breaks become part of the tokens,
//! so the grammar needs no lookahead for them, and brackets always come out balanced.

mod brackets;
mod code;
mod layout;
mod steps;

use std::ops::Range;

use crate::ast::Transition;
use crate::error::Errors;
use crate::text::{is_space, plain};
use crate::{Span, SyntaxErrorKind, Token, TokenKind, lexer};

pub struct Scanned {
    pub tokens: Vec<Token>,
    pub statements: Vec<StatementTokens>,
    pub comments: Vec<Span>,
    pub errors: Errors,
}

pub struct StatementTokens {
    /// Never empty, and without the [`TokenKind::End`].
    pub range: Range<usize>,
    /// An error is known already, so one from the parser would most likely be its echo.
    pub has_error: bool,
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    at: usize,
    /// Where the spaces and comments before `at` begin.
    gap_start: usize,
    /// The gap holds a line break.
    new_line: bool,
    /// The width of the spaces that start the current line.
    indent: usize,
}

struct Scanner<'a> {
    text: &'a str,
    cursor: Cursor,
    out: Scanned,
    nest: brackets::Nest,
    /// The index of the current statement's first token, and the indent of its line.
    statement_start: usize,
    statement_indent: usize,
    has_error: bool,
    /// The keywords that a `let` has made ordinary names.
    defined: Vec<Transition>,
}

pub fn scan(text: &str, defined: &[Transition]) -> Scanned {
    let mut scanner = Scanner {
        text,
        cursor: Cursor::default(),
        out: Scanned { tokens: Vec::new(), statements: Vec::new(), comments: Vec::new(), errors: Errors::default() },
        nest: brackets::Nest::for_text(text),
        statement_start: 0,
        statement_indent: 0,
        has_error: false,
        defined: defined.to_vec(),
    };
    scanner.skip_file_header();
    loop {
        scanner.skip_gap();
        if scanner.rest().is_empty() {
            if scanner.nest.is_empty() {
                scanner.end_statement(0);
                return scanner.out;
            }
            scanner.close_missing();
        } else if scanner.line_leaves_bracket() {
            scanner.close_missing();
        } else if scanner.nest.in_steps() {
            scanner.step_token();
        } else {
            scanner.code_token();
        }
    }
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        self.after(0)
    }

    /// The text that follows the next `length` bytes.
    fn after(&self, length: usize) -> &'a str {
        &self.text[self.cursor.at + length..]
    }

    /// The span of the next `length` bytes.
    fn ahead(&self, length: usize) -> Span {
        Span::new(self.cursor.at, self.cursor.at + length)
    }

    fn previous(&self) -> TokenKind {
        self.out.tokens.last().map_or(TokenKind::End, |token| token.kind)
    }

    fn previous_end(&self) -> usize {
        self.out.tokens.last().map_or(0, |token| token.span.end)
    }

    fn gap_before(&self) -> Option<Span> {
        let Cursor { gap_start, at, .. } = self.cursor;
        (gap_start < at).then_some(Span::new(gap_start, at))
    }

    /// The spaces after the next `length` bytes; empty if a comment or the text's end comes first.
    fn gap_after(&self, length: usize) -> Option<Span> {
        let after = self.after(length);
        let width = crate::text::run(after, is_space);
        let start = self.cursor.at + length;
        let ends = after.is_empty() || after.starts_with("//") || after.starts_with("/*");
        (width > 0 || ends).then_some(Span::new(start, start + width))
    }

    fn touches_value(&self) -> bool {
        self.gap_before().is_none() && self.previous().ends_value()
    }

    /// The length of the number that comes next, with its sign.
    fn signed_decimal(&self) -> Option<usize> {
        let rest = self.rest();
        let digits = rest.strip_prefix(|c| plain(c) == '-').unwrap_or(rest);
        Some(rest.len() - digits.len() + lexer::decimal(digits)?)
    }

    /// Lengthens a number over each `separator` and decimal after it, while `ends` accepts the
    /// text that follows them.
    fn with_divisors(&self, mut length: usize, separator: char, ends: fn(&str) -> bool) -> usize {
        while let Some(divisor) = self.after(length).strip_prefix(separator)
            && let Some(digits) = lexer::decimal(divisor)
            && ends(&divisor[digits..])
        {
            length += 1 + digits;
        }
        length
    }

    fn advance(&mut self, length: usize) {
        self.cursor.at += length;
        self.cursor.gap_start = self.cursor.at;
        self.cursor.new_line = false;
    }

    fn push(&mut self, kind: TokenKind, span: Span) {
        if self.out.tokens.len() == self.statement_start {
            self.statement_indent = self.cursor.indent;
        }
        self.out.tokens.push(Token { kind, span });
    }

    /// Takes the next `length` bytes as a token.
    fn emit(&mut self, kind: TokenKind, length: usize) {
        let span = self.ahead(length);
        self.push(kind, span);
        self.advance(length);
        if !matches!(kind, TokenKind::Open(_) | TokenKind::Close(_) | TokenKind::Invalid) {
            self.warn_of_lookalikes(kind, span);
        }
    }

    fn warn_of_lookalikes(&mut self, kind: TokenKind, span: Span) {
        let written = &self.text[span.range()];
        let suspect = |c| plain(c) != c;
        let found = match kind {
            TokenKind::Quoted => written.starts_with(suspect) || written.ends_with(suspect),
            _ => !written.is_ascii() && written.contains(suspect),
        };
        if found {
            let plain = written.chars().map(plain).collect();
            self.out.errors.report(SyntaxErrorKind::Lookalike { plain }, span);
        }
    }

    fn report(&mut self, kind: SyntaxErrorKind, span: Span) {
        self.has_error = true;
        self.out.errors.report(kind, span);
    }

    /// Reports the next `length` bytes and gives up on their statement, since any guess at what
    /// they mean could bring errors of its own.
    fn reject(&mut self, kind: SyntaxErrorKind, length: usize) {
        self.report(kind, self.ahead(length));
        self.emit(TokenKind::Invalid, length);
    }

    /// Ends the statement, if one has begun, with the next `length` bytes.
    fn end_statement(&mut self, length: usize) {
        let range = self.statement_start..self.out.tokens.len();
        if !range.is_empty() {
            let span = if length == 0 { Span::at(self.previous_end()) } else { self.ahead(length) };
            self.push(TokenKind::End, span);
            self.out.statements.push(StatementTokens { range, has_error: self.has_error });
            self.statement_start = self.out.tokens.len();
        }
        self.has_error = false;
        if length > 0 {
            self.advance(length);
        }
    }
}
