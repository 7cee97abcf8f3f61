//! Reads a score's text into tokens, comments and a tree with spans.

pub mod ast;
mod error;
mod span;

pub use error::{Found, Reading, SyntaxError, SyntaxErrorKind};
pub use span::Span;

/// How deep brackets, parentheses, `\`, `if` and `$` may nest, all counted together.
pub const MAX_NESTING: usize = 512;

/// All that reading a text yields.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parsed {
    pub statements: Vec<ast::Statement>,
    /// Errors and warnings, in the order of the text.
    pub errors: Vec<SyntaxError>,
    /// Each comment with its marks, in the order of the text.
    pub comments: Vec<Span>,
}

/// Reads a score.
pub fn parse(_text: &str) -> Parsed {
    Parsed::default()
}
