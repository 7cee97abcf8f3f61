//! Tokens of mini-notation. In quotes they are split exactly where Strudel splits them.

use super::Scanner;
use crate::ast::Brackets;
use crate::lexer::{self, Steps};
use crate::text::{is_name_char, is_word_char, plain, run};
use crate::{SyntaxErrorKind as Error, TokenKind as Kind};

impl Scanner<'_> {
    pub(super) fn step_token(&mut self) {
        let rest = self.rest();
        let Some((lexeme, length)) = lexer::first::<Steps>(rest) else {
            return self.reject(Error::UnknownCharacter, rest.len());
        };
        let previous = self.previous();
        match lexeme {
            Steps::Open(brackets) => self.open(Kind::Open(brackets), length),
            Steps::OpenParen if self.nest.in_quotes() || self.touches_value() => self.open(Kind::OpenEuclid, length),
            Steps::OpenParen => self.open(Kind::OpenParen, length),
            Steps::Close(closer) => self.close(closer, length),
            Steps::Quote => self.quote(length),
            Steps::Scale(operator) => self.stretch(operator, length),
            Steps::Percent if previous == Kind::Close(Brackets::Curly) => self.emit(Kind::PerCycle, length),
            Steps::Percent => self.emit(Kind::Invalid, length),
            Steps::Colon => self.emit(Kind::Tail, length),
            Steps::Question => self.emit(Kind::Degrade, length),
            Steps::Bang => self.emit(Kind::Replicate, length),
            Steps::At => self.emit(Kind::Weight, length),
            Steps::Underscore if previous.ends_value() => self.emit(Kind::Weight, length),
            Steps::Dots if previous.ends_value() => self.emit(Kind::Range, length),
            Steps::Caret if self.starts_sequence() => self.emit(Kind::Mark, length),
            Steps::Comma => self.emit(Kind::Comma, length),
            Steps::Bar => self.separator(Kind::Choice, '|'),
            Steps::CodeOnly => self.meet_outsider(length),
            _ if rest.starts_with(is_word_char) => self.number_or_word(),
            _ if rest.starts_with(['+', '=', '\\', '\'']) => self.emit(Kind::Invalid, length),
            _ => self.reject(Error::UnknownCharacter, length),
        }
    }

    fn starts_sequence(&self) -> bool {
        self.nest.innermost() != Some(Kind::OpenEuclid)
            && matches!(self.previous(), Kind::Open(_) | Kind::Comma | Kind::Choice | Kind::Foot)
    }

    fn quote(&mut self, length: usize) {
        if !self.nest.in_quotes() {
            return self.emit(Kind::Invalid, length);
        }
        // In `"bd sd # n "0 1"` the second quote looks more like an opener.
        let opens = |c| is_name_char(c) || matches!(c, '[' | '<' | '{' | '~');
        let seems_to_open = self.gap_before().is_some() && self.after(length).starts_with(opens);
        if !(seems_to_open && self.reread()) {
            self.close('"', length);
        }
    }

    fn stretch(&mut self, operator: char, length: usize) {
        if !self.nest.in_quotes()
            && let Some(gap) = self.gap_after(length)
        {
            self.report(Error::SpaceAfterModifier { operator, gap }, self.ahead(length));
        }
        self.emit(if operator == '*' { Kind::Fast } else { Kind::Slow }, length);
    }

    fn separator(&mut self, kind: Kind, separator: char) {
        match self.nest.innermost() {
            Some(Kind::Open(brackets @ (Brackets::Angle | Brackets::Curly))) => {
                self.reject(Error::MisplacedSeparator { separator, brackets }, 1)
            }
            _ => self.emit(kind, 1),
        }
    }

    fn number_or_word(&mut self) {
        let previous = self.previous();
        let Some(length) = self.signed_decimal() else {
            return self.word();
        };
        if previous.takes_amount() && self.gap_before().is_none() {
            return self.emit(Kind::Amount, self.with_divisors(length, '%', ends_number));
        }
        let after = self.after(length);
        if ends_number(after) {
            let mut fraction = self.with_divisors(length, '%', ends_number);
            if fraction == length && !self.nest.in_quotes() && !previous.takes_operand() {
                fraction = self.with_divisors(length, '/', ends_number);
            }
            return self.emit(Kind::Number, fraction);
        }
        let is_whole = !self.rest()[..length].contains(['.', 'e', 'E']);
        if is_whole && after.strip_prefix('.').is_some_and(ends_number) {
            return self.emit(Kind::Number, length + 1);
        }
        self.word();
    }

    fn word(&mut self) {
        let rest = self.rest();
        let root = run(rest, is_word_char);
        let word = &rest[..root];
        match word {
            "." => return self.separator(Kind::Foot, '.'),
            "_" => return self.emit(Kind::Weight, root),
            "~" => return self.emit(Kind::Rest, root),
            "#" if !self.nest.in_quotes() || self.nest.is_wary() => return self.meet_outsider(root),
            _ => {}
        }
        if word.chars().all(|c| plain(c) == '-') {
            if word.chars().count() > 1 {
                self.report(Error::RunOfDashes, self.ahead(root));
            }
            return self.emit(Kind::Rest, root);
        }
        let mut length = root;
        while let Some(part) = rest[length..].strip_prefix(|c| plain(c) == '\'')
            && let width @ 1.. = run(part, |c| is_word_char(c) || c == '+')
        {
            length = rest.len() - part.len() + width;
        }
        self.emit(if length > root { Kind::Chord } else { Kind::Word }, length);
    }
}

/// Whether a decimal that is followed by `after` is a number, and not the start of a word.
fn ends_number(after: &str) -> bool {
    after.starts_with("..") || !after.starts_with(|c| is_word_char(c) || plain(c) == '\'')
}
