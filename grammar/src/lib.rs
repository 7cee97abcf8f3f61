//! Reads a score's text into tokens, comments and a tree with spans.
//!
//! # Invariants
//! - Every text yields a tree. A mistake costs at most its own statement, and a broken `let` or
//!   track keeps its name, so that one slip is one error.
//! - Errors are data. Nothing here words them, or knows which names exist or what they mean.
//! - Spans count bytes of the text as it was handed in, so that fixes can be applied to it.
//! - Numbers stay text, since exact arithmetic lives elsewhere.
//! - Time and memory are linear in the text, and the depth of the tree is bounded by a small
//!   multiple of [`MAX_NESTING`], so that later passes may recurse over it.

pub mod ast;
mod build;
mod error;
mod lexer;
mod recover;
mod scan;
mod span;
mod text;
mod token;
mod walk;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

use lalrpop_util::ParseError;

use ast::{Statement, StatementKind, Transition};
use build::Builder;
pub use error::{Found, Reading, SyntaxError, SyntaxErrorKind};
pub use span::Span;
pub use text::{LINE_ENDS, TAB_WIDTH};
pub use token::{Token, TokenKind};

/// How deep brackets, parentheses, `\`, `if` and `$` may nest, all counted together, unless the host says otherwise.
/// WebAssembly's stack is small and cannot grow.
pub const MAX_NESTING: usize = if cfg!(target_arch = "wasm32") { 128 } else { 512 };

/// How many errors and warnings are kept for one text. Reading goes on past them.
pub const MAX_ERRORS: usize = 1000;

/// All that reading a text yields.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parsed {
    pub statements: Vec<Statement>,
    /// Errors and warnings, in the order of the text.
    pub errors: Vec<SyntaxError>,
    /// Each comment with its marks, in the order of the text.
    pub comments: Vec<Span>,
}

/// Reads a score.
pub fn parse(text: &str) -> Parsed {
    parse_after(text, &[])
}

/// Reads a text that follows `let`s, elsewhere, of these keywords.
pub fn parse_after(text: &str, defined: &[Transition]) -> Parsed {
    parse_within(text, defined, MAX_NESTING)
}

/// As [`parse_after`], with another limit than [`MAX_NESTING`]. The caller's stack must have room for the tree.
pub fn parse_within(text: &str, defined: &[Transition], max_nesting: usize) -> Parsed {
    let scanned = scan::scan(text, defined);
    let mut builder = Builder { text, max_nesting, errors: scanned.errors };
    let statements = scanned
        .statements
        .into_iter()
        .map(|found| statement(&mut builder, &scanned.tokens[found.range], found.has_error))
        .collect();
    Parsed { statements, errors: builder.errors.into_sorted(), comments: scanned.comments }
}

/// The tokens of a text, in order and with balanced brackets, even if it has mistakes.
pub fn tokens(text: &str) -> Vec<Token> {
    tokens_and_comments(text).0
}

pub fn tokens_and_comments(text: &str) -> (Vec<Token>, Vec<Span>) {
    let scanned = scan::scan(text, &[]);
    (scanned.tokens, scanned.comments)
}

fn statement(builder: &mut Builder, tokens: &[Token], has_error: bool) -> Statement {
    let span = tokens.iter().map(|token| token.span).reduce(Span::to).unwrap_or_default();
    let kind = statement_kind(builder, tokens, has_error).unwrap_or_else(|| recover::salvage(builder, tokens, span));
    Statement { kind, span }
}

fn statement_kind(builder: &mut Builder, tokens: &[Token], has_error: bool) -> Option<StatementKind> {
    if let Some(span) = recover::too_deep(tokens, builder.max_nesting) {
        builder.errors.report(SyntaxErrorKind::TooDeep, span);
        return None;
    }
    let mut taken = 0;
    let input = tokens.iter().map(|token| {
        taken += 1;
        (token.span.start, token.kind, token.span.end)
    });
    let stop = match grammar::StatementParser::new().parse(builder, input) {
        Ok(kind) => return Some(kind),
        Err(ParseError::UnrecognizedEof { .. }) => tokens.len(),
        Err(_) => taken - 1,
    };
    if !has_error {
        let error = recover::explain(builder.text, &tokens[..stop], tokens.get(stop).copied());
        builder.errors.report(error.kind, error.span);
    }
    None
}
