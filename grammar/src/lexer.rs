//! The two lexers. They know nothing of spacing or context, which [`crate::scan`] adds.
//!
//! Both match only the first character of a name or word. Where one ends depends on what came
//! before it, and automata for Unicode's letters would be most of this crate's compile time.

use logos::Logos;

use crate::ast::{Alignment, Brackets, Operation, Operator};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Code {
    #[regex(r"([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    Number,
    /// The start of a name, or a character with no meaning.
    #[regex(r"[\s\S]", priority = 0)]
    Other,
    #[regex("['‘’]")]
    SingleQuote,
    #[token("[", |_| Brackets::Square)]
    #[token("<", |_| Brackets::Angle)]
    #[token("{", |_| Brackets::Curly)]
    #[regex("[\"“”„]", |_| Brackets::Quotes)]
    Open(Brackets),
    #[token("(")]
    OpenParen,
    #[token(")", |_| ')')]
    #[token("]", |_| ']')]
    #[token("}", |_| '}')]
    Close(char),
    #[token(">")]
    Greater,
    #[token("#")]
    Hash,
    #[regex(r"\|\|?[-+*/%<>]|[-+*/%<>]\|\|?|\|[-+*/%<>]\|", |lexer| bar_operator(lexer.slice()))]
    Bar(Operator),
    #[token("+")]
    Plus,
    #[regex("[-‐‑‒–—−]")]
    Minus,
    #[regex("--+")]
    Dashes,
    #[regex("[*×]", |_| '*')]
    #[token("/", |_| '/')]
    #[token("%", |_| '%')]
    Scale(char),
    #[token(".")]
    Dot,
    #[token(":")]
    Colon,
    #[token("?")]
    Question,
    #[token("$")]
    Dollar,
    #[regex(r"_?\$:")]
    NamelessLabel,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("=")]
    Equals,
    #[token("\\")]
    Backslash,
    #[token("->")]
    Arrow,
    #[token("=>")]
    FatArrow,
    #[token("~>")]
    ShiftLater,
    /// Signs from steps or from other languages, kept whole so that an error shows all of one.
    #[regex(r"[@!~|^&]|==+|!=|<=|>=|&&|\|\||\.\.+|\*\*|\+\+")]
    Foreign,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Steps {
    /// The start of a word or number, or a character with no meaning.
    #[regex(r"[\s\S]", priority = 0)]
    Other,
    #[token("[", |_| Brackets::Square)]
    #[token("<", |_| Brackets::Angle)]
    #[token("{", |_| Brackets::Curly)]
    Open(Brackets),
    #[token("(")]
    OpenParen,
    #[token(")", |_| ')')]
    #[token("]", |_| ']')]
    #[token("}", |_| '}')]
    #[token(">", |_| '>')]
    Close(char),
    #[regex("[\"“”„]")]
    Quote,
    #[regex("[*×]", |_| '*')]
    #[token("/", |_| '/')]
    Scale(char),
    #[token("%")]
    Percent,
    #[token(":")]
    Colon,
    #[token("?")]
    Question,
    #[token("!")]
    Bang,
    #[token("@")]
    At,
    #[token("_")]
    Underscore,
    #[token("..")]
    Dots,
    #[token("^")]
    Caret,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    /// Signs that suggest that the steps should have ended already.
    #[regex(r"[;$]|\|\+")]
    CodeOnly,
}

/// The lexeme at the start of `text`, and its length.
pub fn first<'a, L: Logos<'a, Source = str, Extras = ()>>(text: &'a str) -> Option<(L, usize)> {
    let mut lexer = L::lexer(text);
    let lexeme = lexer.next()?.ok()?;
    Some((lexeme, lexer.span().end))
}

/// The length of the unsigned decimal at the start of `text`.
pub fn decimal(text: &str) -> Option<usize> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    first(text).and_then(|(lexeme, length)| matches!(lexeme, Code::Number).then_some(length))
}

fn bar_operator(text: &str) -> Operator {
    if text == "|>" {
        return Operator::Then;
    }
    let operation = match text.trim_matches('|') {
        "+" => Operation::Add,
        "-" => Operation::Subtract,
        "*" => Operation::Multiply,
        "/" => Operation::Divide,
        "%" => Operation::Remainder,
        ">" => Operation::Set,
        _ => Operation::Keep,
    };
    let alignment = match text.as_bytes() {
        [b'|', b'|', _] => Alignment::Squeeze,
        [b'|', _, b'|'] => Alignment::Mix,
        [_, b'|', b'|'] => Alignment::SqueezeOut,
        [b'|', _] => Alignment::In,
        _ => Alignment::Out,
    };
    Operator::Bar(operation, alignment)
}
