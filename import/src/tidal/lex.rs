//! Haskell's tokens and comments.

use logos::{Lexer, Logos};
use strd_grammar::Span;

use crate::comment::{Comment, Comments, starts_line};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\u{a0}\u{feff}]+|:\{|:\}")]
pub(super) enum Kind {
    #[regex(r"[A-Za-z_\u{c0}-\u{1fff}\u{3040}-\u{d7ff}][A-Za-z0-9_'\u{c0}-\u{1fff}\u{3040}-\u{d7ff}]*")]
    #[regex(r"Scales\.[a-z][A-Za-z0-9]*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[regex(r#""([^"\\]|\\[\s\S])*""#)]
    Text,
    #[regex(r"[-!#$%&*+./<=>?@\\^|~:]+|`[A-Za-z0-9_']+`")]
    Operator,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[regex("[,;]")]
    Separator,
    #[token("{-", block_comment)]
    BlockComment,
    Invalid,
}

fn block_comment(lexer: &mut Lexer<Kind>) {
    let (rest, mut depth, mut at) = (lexer.remainder().as_bytes(), 1, 0);
    while depth > 0 && at < rest.len() {
        let change = i32::from(rest[at..].starts_with(b"{-")) - i32::from(rest[at..].starts_with(b"-}"));
        (depth, at) = (depth + change, at + if change == 0 { 1 } else { 2 });
    }
    lexer.bump(at);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub column: usize,
    pub starts_line: bool,
    pub follows_empty_line: bool,
}

pub(super) fn lex(text: &str) -> (Vec<Token<'_>>, Comments) {
    let (mut lexer, mut tokens, mut comments) = (Kind::lexer(text), Vec::new(), Comments::default());
    let (mut end, mut column, mut is_first, mut is_after_gap) = (0, 0, true, false);
    while let Some(kind) = lexer.next() {
        let (kind, start) = (kind.unwrap_or(Kind::Invalid), lexer.span().start);
        let gap = &text[end..start];
        is_first |= gap.contains(['\n', '\r']);
        is_after_gap |= gap.matches('\n').count().max(gap.matches('\r').count()) > 1;
        // Any run of signs after two dashes is taken for a comment, as people mean it.
        if kind == Kind::Operator && lexer.slice().starts_with("--") {
            lexer.bump(lexer.remainder().find(['\n', '\r']).unwrap_or(lexer.remainder().len()));
        }
        let (written, span) = (lexer.slice(), Span::new(start, lexer.span().end));
        column = column_after(column, gap);
        match (written.strip_prefix("--"), written.strip_prefix("{-")) {
            (Some(words), _) => comments.0.push((span, Comment::line(words, starts_line(text, start)))),
            (_, Some(words)) => {
                let words = words.strip_suffix("-}").unwrap_or(words);
                comments.0.push((span, Comment::block(words, starts_line(text, start))));
            }
            _ => {
                let (starts_line, follows_empty_line) =
                    (std::mem::take(&mut is_first), std::mem::take(&mut is_after_gap));
                tokens.push(Token { kind, text: written, span, column, starts_line, follows_empty_line });
            }
        }
        (end, column) = (span.end, column_after(column, written));
    }
    (tokens, comments)
}

/// Haskell's tab stops are eight apart.
fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, letter| match letter {
        '\n' | '\r' => 0,
        '\t' => column / 8 * 8 + 8,
        _ => column + 1,
    })
}
