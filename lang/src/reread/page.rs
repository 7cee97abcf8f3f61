//! A text as the rules see it: lines, words and the values of functions. It needs only tokens, so it reads any text.

use std::collections::HashMap;

use strd_grammar::ast::{Statement, StatementKind};
use strd_grammar::{LINE_ENDS, Span, Token, TokenKind};
use strd_import::span_in;
use strd_vm::{Builtin, Library};

use crate::suggest::STATEMENTS;
use crate::{Diagnostic, Place, wording};

/// The functions that make a pattern out of nothing, and so can start a track.
const STARTERS: [&str; 9] = ["s", "note", "n", "chord", "freq", "stack", "cat", "seq", "arrange"];
/// The tokens of one value that are looked at.
const LONGEST_VALUE: usize = 400;

pub(super) struct Page<'a> {
    pub text: &'a str,
    pub library: &'static Library,
    pub tokens: Vec<Token>,
    pub statements: Vec<Statement>,
    /// All that is given to each standard function.
    pub values: Vec<Value<'a>>,
    /// The statement of the first `let` of each name.
    pub lets: HashMap<String, Span>,
    pub sounds: &'a [String],
    start: &'a Place,
    comments: Vec<Span>,
    drawn: Vec<&'a Diagnostic>,
}

/// What follows a standard function's name, up to the next `#`, comma or end.
pub(super) struct Value<'a> {
    pub function: &'static Builtin,
    pub name: &'a str,
    pub text: &'a str,
}

/// Empty spans overlap what they touch.
pub(super) fn overlap(a: Span, b: Span) -> bool {
    let is_empty = a.start == a.end || b.start == b.end;
    if is_empty { a.start <= b.end && b.start <= a.end } else { a.start < b.end && b.start < a.end }
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The name that a text starts with, which may be empty.
pub(super) fn first_name(text: &str) -> &str {
    &text[..text.find(|each| !is_in_name(each)).unwrap_or(text.len())]
}

impl<'a> Value<'a> {
    pub fn is_for(&self, names: &[&str]) -> bool {
        names.contains(&self.function.name())
    }

    /// Its steps, as parts of the text. Amounts such as the `2` of `bd*2`, and what is in round brackets, are left out.
    pub fn steps(&self) -> Vec<&'a str> {
        let is_sign = |each: char| each.is_whitespace() || "[]<>{}(),*/@!?|:%\"".contains(each);
        let words = self.text.split(is_sign).filter(|word| !word.is_empty());
        let is_step = |word: &&str| {
            let before = &self.text[..span_in(self.text, word).start];
            let is_in_code = before.matches('(').count() > before.matches(')').count();
            !is_in_code && !before.ends_with(['*', '/', '@', '!', '?', ':', '%'])
        };
        words.filter(is_step).collect()
    }

    pub fn has_brackets(&self) -> bool {
        self.text.starts_with(['[', '<', '{', '"'])
    }
}

impl<'a> Page<'a> {
    pub fn new(start: &'a Place, drawn: &'a [Diagnostic], library: &'static Library, sounds: &'a [String]) -> Self {
        let text = &start.source.text;
        let (tokens, comments) = strd_grammar::tokens_and_comments(text);
        let statements = strd_grammar::parse(text).statements;
        let mut lets = HashMap::new();
        for statement in &statements {
            if let StatementKind::Let { name, .. } = &statement.kind {
                lets.entry(name.text.clone()).or_insert(statement.span);
            }
        }
        let drawn = drawn.iter().filter(|each| each.place.source.used_at.is_none()).collect();
        let mut page =
            Self { text, library, tokens, statements, values: Vec::new(), lets, sounds, start, comments, drawn };
        page.values = (0..page.tokens.len()).filter_map(|index| page.value_after(index)).collect();
        page
    }

    fn value_after(&self, index: usize) -> Option<Value<'a>> {
        let token = self.tokens[index];
        let name = self.read(token.span);
        let is_first = index.checked_sub(1).is_none_or(|before| self.tokens[before].kind != TokenKind::Name);
        let function = self.function(name).filter(|_| token.kind == TokenKind::Name && is_first)?;
        let mut depth = 0;
        let inside = self.tokens[index + 1..].iter().take(LONGEST_VALUE).take_while(|next| {
            let ends = matches!(next.kind, TokenKind::Pipe(_) | TokenKind::Comma) || next.kind.closes();
            let is_over = next.kind == TokenKind::End || (depth == 0 && ends);
            depth += i32::from(next.kind.opens()) - i32::from(next.kind.closes());
            !is_over
        });
        let span = inside.map(|next| next.span).reduce(Span::to).unwrap_or(Span::at(token.span.end));
        let is_foreign = self.is_foreign(self.statements_over(token.span));
        (!is_foreign).then(|| Value { function, name, text: self.read(span) })
    }

    pub fn read(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// Where a slice of the text lies.
    pub fn span(&self, part: &str) -> Span {
        span_in(self.text, part)
    }

    pub fn place(&self, span: Span) -> Place {
        self.start.moved(span)
    }

    /// The text from the start of one slice to the end of a later one.
    pub fn joined(&self, first: &str, last: &str) -> &'a str {
        self.read(self.span(first).to(self.span(last)))
    }

    /// Each line that has code, without its indent or its comment.
    pub fn lines(&self) -> impl Iterator<Item = &'a str> {
        let without_comment = |line: &'a str| {
            let span = self.span(line);
            let next = self.comments.get(self.comments.partition_point(|comment| comment.end <= span.start));
            let end = next.map_or(span.end, |comment| comment.start.clamp(span.start, span.end));
            self.text[span.start..end].trim()
        };
        self.text.split(LINE_ENDS).map(without_comment).filter(|line| !line.is_empty())
    }

    /// A span, widened to the statements that it touches.
    pub fn statements_over(&self, span: Span) -> Span {
        let first = self.statements.partition_point(|each| each.span.end < span.start);
        let touched = self.statements[first..].iter().take_while(|each| each.span.start <= span.end);
        touched.filter(|each| overlap(each.span, span)).fold(span, |all, each| all.to(each.span))
    }

    /// The standard function, unless the score has taken its name.
    pub fn function(&self, name: &str) -> Option<&'static Builtin> {
        self.library.get(name).filter(|_| !self.lets.contains_key(name))
    }

    pub fn is_known(&self, name: &str) -> bool {
        self.library.get(name).is_some() || self.lets.contains_key(name) || STATEMENTS.split(' ').any(|it| it == name)
    }

    /// Where the track of this name has its label.
    pub fn track(&self, wanted: &str) -> Option<Span> {
        self.statements.iter().find_map(|statement| match &statement.kind {
            StatementKind::Track { name: Some(name), label, .. } if name.text == wanted => Some(*label),
            _ => None,
        })
    }

    pub fn is_sound(&self, name: &str) -> bool {
        self.sounds.iter().any(|sound| sound.eq_ignore_ascii_case(name))
    }

    /// Whether it starts as a pattern of sounds or notes does.
    pub fn starts_pattern(&self, text: &str) -> bool {
        let name = first_name(text);
        let is_starter = self.function(name).is_some_and(|function| STARTERS.contains(&function.name()));
        self.lets.contains_key(name) || (is_starter && text[name.len()..].starts_with([' ', '(', '[']))
    }

    /// Whether it starts as a line of strd does.
    pub fn starts_statement(&self, text: &str) -> bool {
        let name = first_name(text);
        let labelled = text[name.len()..].trim_start_matches('$').strip_prefix(':');
        let is_keyword = name.starts_with("set") || name == "let" || name == "hush";
        self.starts_pattern(text)
            || labelled.is_some_and(|body| self.starts_pattern(body.trim_start()))
            || (is_keyword && self.is_known(name))
    }

    /// Whether the statement round a part of the text has set this control, other than there.
    pub fn statement_sets(&self, control: &str, part: &str) -> bool {
        let (own, statement) = (self.span(part), self.statements_over(self.span(part)));
        let mut places = self.values.iter().filter(|value| value.is_for(&[control])).map(|value| self.span(value.name));
        places.any(|name| overlap(name, statement) && !overlap(name, own))
    }

    /// The diagnostics that the text has drawn.
    pub fn drawn(&self) -> impl Iterator<Item = &'a Diagnostic> {
        self.drawn.iter().copied()
    }

    /// Whether anything has been said of a part of the text.
    pub fn is_flagged(&self, part: &str) -> bool {
        self.drawn().any(|each| overlap(each.place.span, self.span(part)))
    }

    /// Whether something has been said of just this part.
    pub fn is_blamed(&self, part: &str) -> bool {
        self.drawn().any(|each| each.place.span == self.span(part))
    }

    pub fn has_error_at(&self, part: &str) -> bool {
        self.drawn().any(|each| each.is_error() && overlap(each.place.span, self.span(part)))
    }

    /// Whether the statement round a part of the text has an error, and is not just another language's.
    pub fn is_broken(&self, part: &str) -> bool {
        let statement = self.statements_over(self.span(part));
        self.has_error_at(self.read(statement)) && !self.is_foreign(statement)
    }

    /// Whether there is reason to doubt a part of the text.
    pub fn is_suspect(&self, part: &str) -> bool {
        self.is_flagged(part) || self.is_broken(part)
    }

    /// Such a statement has been offered its translation.
    fn is_foreign(&self, statement: Span) -> bool {
        let has_translation = |each: &Diagnostic| wording::language_of(each.code).is_some() && !each.fixes.is_empty();
        let is_quoted = self.read(statement).contains(['"', '`', '$']) || self.read(statement).contains(").");
        is_quoted && self.drawn().any(|each| has_translation(each) && overlap(each.place.span, statement))
    }
}
