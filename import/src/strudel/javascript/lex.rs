//! JavaScript's tokens and comments, as far as they are needed to find where statements end and how deep they nest.

use logos::{Lexer, Logos};
use strd_grammar::Span;

use crate::comment::{Comment, Comments, starts_line};
use crate::table::lists;

const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

/// Words that something must follow.
const LEADING_WORDS: &str = "async await case class const delete do export for function if import let new return \
    switch throw try typeof var void with yield";
/// Words that may carry on what stands before them.
const JOINING_WORDS: &str = "catch else extends finally in instanceof while";
/// Words whose parentheses a statement follows.
const HEADED_WORDS: &str = "for if while with";

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}]+")]
pub(super) enum Kind {
    #[regex(r"[#A-Za-z_$][A-Za-z0-9_$]*", rest_of_name)]
    Name,
    #[regex(r"([0-9][0-9A-Za-z_]*\.?|\.[0-9])[0-9A-Za-z_]*")]
    Number,
    #[regex(r#"["']"#)]
    String,
    #[token("`")]
    Template,
    #[regex(r"[-+*/%&|^<>!=]=?|[~?]|[=!]==|=>|\+\+|--|(\*\*|&&|\|\||\?\?|<<|>>>?)=?|\.\.\.")]
    Operator,
    #[regex(r"\??\.")]
    Dot,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[token("//")]
    LineComment,
    #[token("/*")]
    BlockComment,
    LeadingWord,
    JoiningWord,
    Regex,
    /// From the backtick to the first `${`.
    TemplateStart,
    /// From a `}` to the next `${`.
    TemplateMiddle,
    /// From the last `}` to the backtick.
    TemplateEnd,
    /// These two would start a comment in an old web page.
    #[token("<!--")]
    #[token("-->")]
    Invalid,
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '$' | '\u{300}'..='\u{36f}' | '\u{200c}' | '\u{200d}')
}

fn rest_of_name(lexer: &mut Lexer<Kind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len()));
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
    /// Whether a statement could end with it.
    pub ends_value: bool,
}

impl Token {
    pub fn text<'t>(&self, text: &'t str) -> &'t str {
        &text[self.span.range()]
    }

    pub fn opens(&self) -> bool {
        matches!(self.kind, Kind::Open | Kind::TemplateStart | Kind::TemplateMiddle)
    }

    pub fn closes(&self) -> bool {
        matches!(self.kind, Kind::Close | Kind::TemplateMiddle | Kind::TemplateEnd)
    }

    /// Whether it cannot carry on from `previous`, so that JavaScript puts a semicolon between them.
    pub fn starts_statement(&self, previous: &Self) -> bool {
        self.starts_line
            && previous.ends_value
            && matches!(self.kind, Kind::Name | Kind::LeadingWord | Kind::String | Kind::Number)
    }
}

/// What an open bracket began.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opened {
    Hole,
    /// The parentheses after `if` and the like.
    Head,
    Other,
}

pub(super) fn lex(text: &str) -> (Vec<Token>, Comments) {
    let mut lexer = Kind::lexer(text);
    let (mut tokens, mut comments) = (Vec::<Token>::new(), Comments::default());
    let mut open = Vec::new();
    let last_backtick = text.rfind('`');
    while let Some(found) = lexer.next() {
        let (start, rest) = (lexer.span().start, lexer.remainder());
        let previous = tokens.last();
        let follows_value = previous.is_some_and(|token| token.ends_value);
        let line = || rest.find(LINE_ENDS).unwrap_or(rest.len());
        let may_close = last_backtick.is_some_and(|last| last > start);
        let whole = match (found, lexer.slice()) {
            (Ok(Kind::LineComment), _) => Some((Kind::LineComment, line())),
            (Ok(Kind::BlockComment), _) => {
                Some(rest.find("*/").map_or((Kind::Invalid, rest.len()), |end| (Kind::BlockComment, end + 2)))
            }
            (Ok(Kind::String), quote) => string_length(rest, quote.as_bytes()[0]).map(|length| (Kind::String, length)),
            (Ok(Kind::Template), _) => may_close.then(|| template(rest, Kind::Template, Kind::TemplateStart)),
            (_, "}") if open.last() == Some(&Opened::Hole) => {
                may_close.then(|| template(rest, Kind::TemplateEnd, Kind::TemplateMiddle))
            }
            (_, "/" | "/=") if !follows_value => regex_length(rest).map(|length| (Kind::Regex, length)),
            (Ok(Kind::Name), word) if previous.is_none_or(|token| token.kind != Kind::Dot) => {
                Some((word_kind(word), 0))
            }
            (Ok(kind), _) => Some((kind, 0)),
            (Err(()), letter) if letter.chars().all(char::is_alphabetic) => {
                rest_of_name(&mut lexer);
                Some((Kind::Name, 0))
            }
            (Err(()), _) => Some((Kind::Invalid, 0)),
        };
        // What is never closed takes the rest of its line.
        let (kind, more) = whole.unwrap_or_else(|| (Kind::Invalid, line()));
        lexer.bump(more);
        let (written, span) = (lexer.slice(), Span::new(start, lexer.span().end));
        if matches!(kind, Kind::LineComment | Kind::BlockComment) {
            comments.0.push((span, Comment::written(written, starts_line(text, start))));
            continue;
        }
        let gap = &text[previous.map_or(0, |token| token.span.end)..start];
        let mut token = Token { kind, span, starts_line: gap.contains(LINE_ENDS), ends_value: false };
        let closed = if token.closes() { open.pop() } else { None };
        token.ends_value = match kind {
            Kind::Close => closed != Some(Opened::Head),
            Kind::Operator => follows_value && !token.starts_line && matches!(written, "++" | "--"),
            Kind::Name | Kind::Number | Kind::String | Kind::Regex | Kind::Template | Kind::TemplateEnd => true,
            _ => kind == Kind::Invalid,
        };
        let is_headed = |word: &Token| word.kind != Kind::Name && lists(HEADED_WORDS, word.text(text));
        open.extend(token.opens().then(|| match kind {
            Kind::Open if previous.is_some_and(is_headed) => Opened::Head,
            Kind::Open => Opened::Other,
            _ => Opened::Hole,
        }));
        tokens.push(token);
    }
    (tokens, comments)
}

fn word_kind(word: &str) -> Kind {
    if lists(LEADING_WORDS, word) {
        Kind::LeadingWord
    } else if lists(JOINING_WORDS, word) {
        Kind::JoiningWord
    } else {
        Kind::Name
    }
}

/// The bytes that no backslash escapes, with their places.
fn unescaped(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut bytes = text.bytes().enumerate();
    std::iter::from_fn(move || {
        loop {
            let (at, byte) = bytes.next()?;
            if byte != b'\\' {
                return Some((at, byte));
            }
            let escaped = if text[at + 1..].starts_with("\r\n") { 2 } else { 1 };
            bytes.nth(escaped - 1);
        }
    })
}

/// How much of `rest` belongs to the string that it follows the first quote of.
fn string_length(rest: &str, quote: u8) -> Option<usize> {
    let (at, byte) = unescaped(rest).find(|(_, byte)| [quote, b'\n', b'\r'].contains(byte))?;
    (byte == quote).then_some(at + 1)
}

fn regex_length(rest: &str) -> Option<usize> {
    let mut is_in_class = false;
    for (at, byte) in unescaped(rest) {
        match byte {
            b'[' | b']' => is_in_class = byte == b'[',
            b'/' if !is_in_class => {
                return Some(at + 1 + rest[at + 1..].bytes().take_while(u8::is_ascii_alphabetic).count());
            }
            b'\n' | b'\r' => break,
            _ => {}
        }
    }
    None
}

/// The kind and the length of the part of a template that goes on in `rest`.
fn template(rest: &str, if_last: Kind, if_hole_follows: Kind) -> (Kind, usize) {
    let end = unescaped(rest).find_map(|(at, byte)| match byte {
        b'`' => Some((if_last, at + 1)),
        b'$' if rest[at + 1..].starts_with('{') => Some((if_hole_follows, at + 2)),
        _ => None,
    });
    end.unwrap_or((Kind::Invalid, rest.len()))
}
