//! Tokens of code, where spacing decides what an operator means.

use super::Scanner;
use crate::ast::{Brackets, Operation, Operator, TempoUnit, Transition};
use crate::lexer::{self, Code};
use crate::text::{is_line_end, is_name_char, is_space, plain, run};
use crate::{Span, SyntaxErrorKind as Error, TokenKind as Kind};

impl Scanner<'_> {
    pub(super) fn code_token(&mut self) {
        let rest = self.rest();
        let Some((lexeme, length)) = lexer::first::<Code>(rest) else {
            return self.reject(Error::UnknownCharacter, rest.len());
        };
        if self.cursor.new_line && self.nest.is_empty() && !self.line_continues(lexeme, length, self.statement_indent) {
            self.end_statement(0);
        }
        match lexeme {
            Code::Number => self.number(length),
            Code::Other if rest.starts_with(is_name_char) => self.name(name_length(rest, 0)),
            Code::Other => self.reject(Error::UnknownCharacter, length),
            Code::SingleQuote => self.quoted(length),
            Code::Open(brackets) => self.open(Kind::Open(brackets), length),
            Code::OpenParen if self.touches_value() => self.open(Kind::OpenArguments, length),
            Code::OpenParen => self.open(Kind::OpenParen, length),
            Code::Close(closer) => self.close(closer, length),
            Code::Greater if self.touches_value() => self.close('>', length),
            Code::Hash => self.hash(),
            Code::Bar(operator) => self.operator(Kind::Pipe(operator), length),
            Code::Plus => self.operator(Kind::Sum(Operator::Arithmetic(Operation::Add)), length),
            Code::Minus => self.minus(length),
            Code::Dashes if length == 2 && self.touches_value() && self.gap_after(2).is_none() => self.minus(1),
            Code::Scale(sign) => self.scale(sign, length),
            Code::Dot => self.dot(),
            Code::Colon => self.colon(),
            Code::Question if self.touches_value() => self.emit(Kind::Degrade, length),
            Code::Dollar => self.emit(Kind::Dollar, length),
            Code::NamelessLabel => {
                self.emit(Kind::Nameless, length - 1);
                self.emit(Kind::Label, 1);
            }
            Code::Comma => self.emit(Kind::Comma, length),
            Code::Semicolon if self.nest.is_empty() => self.end_statement(length),
            Code::Semicolon => self.meet_outsider(length),
            Code::Equals => self.equals(),
            Code::Backslash => self.emit(Kind::Backslash, length),
            Code::Arrow => self.emit(Kind::Arrow, length),
            Code::FatArrow => self.reject(Error::ArrowFunction, length),
            Code::ShiftLater => self.reject(Error::TimeShift { earlier: false }, length),
            Code::Greater | Code::Dashes | Code::Question | Code::Foreign => self.emit(Kind::Invalid, length),
        }
    }

    /// Takes what starts with the decimal in the next `length` bytes: a number, or `808bd`.
    fn number(&mut self, length: usize) {
        let name = name_length(self.rest(), length);
        if name > length {
            return self.name(name);
        }
        if self.previous() == Kind::Degrade && self.gap_before().is_none() {
            return self.emit(Kind::Amount, length);
        }
        if self.previous().takes_operand() {
            return self.emit(Kind::Number, length);
        }
        let decimals = self.after(length).strip_prefix(',').map_or(0, |after| run(after, |c| c.is_ascii_digit()));
        let is_whole = !self.rest()[..length].contains(['.', 'e', 'E']);
        if decimals > 0 && is_whole && self.nest.is_empty() {
            let comma = self.cursor.at + length;
            self.report(Error::DecimalComma, Span::new(comma, comma + 1));
            return self.emit(Kind::Number, length + 1 + decimals);
        }
        let fraction = self.with_divisors(length, '/', |after| !after.starts_with(is_name_char));
        self.emit(Kind::Number, fraction);
    }

    fn name(&mut self, length: usize) {
        let name = &self.rest()[..length];
        let starts_statement = self.previous() == Kind::End;
        if self.previous() == Kind::Tail {
            return self.emit(Kind::Word, length);
        }
        if self.at_label_colon(length) {
            return self.emit(Kind::Name, length);
        }
        if starts_statement && let Some(spaces) = self.numbered_track_dollar(length) {
            self.emit(Kind::Name, length);
            self.advance(spaces);
            return self.emit(Kind::Label, 1);
        }
        let transition = Transition::named(name).filter(|each| !self.defined.contains(each));
        if self.previous() == Kind::Let {
            self.defined.extend(transition);
        }
        let kind = match name {
            "if" => Kind::If,
            "then" => Kind::Then,
            "else" => Kind::Else,
            _ if starts_statement => statement_keyword(name).or(transition.map(Kind::Transition)).unwrap_or(Kind::Name),
            _ => Kind::Name,
        };
        self.emit(kind, length);
    }

    /// Takes `=`, and reads `const x =` and `x =` as the `let` that they were meant to be.
    fn equals(&mut self) {
        let start = self.statement_start;
        let head = &self.out.tokens[start..];
        // Searching from the end stops at the last `=`, so a line full of them stays linear.
        if let [first, name] = head
            && first.kind == Kind::Name
            && matches!(name.kind, Kind::Name | Kind::Number)
            && &self.text[first.span.range()] == "synth"
        {
            self.out.tokens[start].kind = Kind::Synth;
        } else if let [first, others @ ..] = head
            && head.iter().rev().all(|token| token.kind == Kind::Name)
        {
            let (span, mut keyword) = (first.span, *first);
            keyword.kind = Kind::Let;
            if !others.is_empty() && matches!(&self.text[span.range()], "const" | "var") {
                self.out.tokens[start] = keyword;
                self.report(Error::ForeignLet, span);
            } else {
                keyword.span = Span::at(span.start);
                self.out.tokens.insert(start, keyword);
                self.report(Error::MissingLet, span);
            }
        }
        self.emit(Kind::Equals, 1);
    }

    fn quoted(&mut self, opener: usize) {
        let after = self.after(opener);
        let inner = run(after, |c| plain(c) != '\'' && !is_line_end(c));
        if let Some(closer) = after[inner..].chars().next().filter(|&c| !is_line_end(c)) {
            return self.emit(Kind::Quoted, opener + inner + closer.len_utf8());
        }
        let line = &after[..inner];
        let ends = [" #", " //", ")", ";"].into_iter().filter_map(|mark| line.find(mark));
        let length = opener + line[..ends.min().unwrap_or(inner)].trim_end_matches(is_space).len();
        let close_at = self.cursor.at + length;
        self.report(Error::UnclosedQuote { quote: '\'', close_at }, self.ahead(opener));
        self.emit(Kind::Quoted, length);
    }

    fn operator(&mut self, kind: Kind, length: usize) {
        if self.previous().precedes_expression() {
            self.push(Kind::Hole, self.ahead(0));
        }
        self.emit(kind, length);
    }

    fn hash(&mut self) {
        // The sharp of a scale's name, as in `C:dorian:#4`.
        if self.previous() == Kind::Tail {
            return self.emit(Kind::Word, name_length(self.rest(), 1));
        }
        if self.touches_value() {
            self.report(Error::TouchingHash, self.ahead(1));
        }
        self.operator(Kind::Pipe(Operator::Then), 1);
    }

    fn minus(&mut self, length: usize) {
        if self.touches_value() || self.gap_after(length).is_some() {
            self.operator(Kind::Sum(Operator::Arithmetic(Operation::Subtract)), length);
        } else if let Some(number) = self.signed_decimal() {
            self.number(number);
        } else {
            self.emit(Kind::Negate, length);
        }
    }

    fn scale(&mut self, operator: char, length: usize) {
        let operation = match operator {
            '*' => Operation::Multiply,
            '/' => Operation::Divide,
            _ => Operation::Remainder,
        };
        let arithmetic = Kind::Product(Operator::Arithmetic(operation));
        let previous = self.previous();
        let after = self.gap_after(length);
        if !previous.ends_value() {
            let is_section = previous.precedes_expression() && !self.after(length).starts_with(')');
            return match after {
                None if is_section && operator != '%' => self.reject(Error::TouchingSection { operator }, length),
                _ => self.operator(arithmetic, length),
            };
        }
        match (self.gap_before(), after, operator) {
            (Some(_), Some(_), _) => self.emit(arithmetic, length),
            (None, None, '*') => self.emit(Kind::Fast, length),
            (None, None, '/') => self.emit(Kind::Slow, length),
            (None, None, _) if previous == Kind::Close(Brackets::Curly) => self.emit(Kind::PerCycle, length),
            (None, None, _) => self.reject(Error::TouchingRemainder, length),
            // Nothing follows, so the mistake is the missing operand and not the spacing.
            _ if self.lacks_operand(length) => self.emit(arithmetic, length),
            (Some(gap), ..) | (_, Some(gap), _) => self.reject(Error::MixedSpacing { operator, gap }, length),
        }
    }

    fn lacks_operand(&self, length: usize) -> bool {
        let after = self.after(length).trim_start_matches(is_space);
        after.is_empty() || after.starts_with([')', ',', ';', '#'])
    }

    fn dot(&mut self) {
        let method = run(self.after(1), is_name_char);
        let is_chained = self.touches_value() || self.cursor.new_line || self.after(1 + method).starts_with('(');
        if method > 0 && is_chained {
            self.report(Error::MethodCall, self.ahead(1 + method));
            return self.operator(Kind::Pipe(Operator::Then), 1);
        }
        match (self.gap_before(), self.gap_after(1)) {
            (Some(_), Some(_)) => self.emit(Kind::Compose, 1),
            (Some(gap), None) | (None, Some(gap)) if !self.lacks_operand(1) => {
                self.reject(Error::MixedSpacing { operator: '.', gap }, 1)
            }
            _ => self.emit(Kind::Invalid, 1),
        }
    }

    fn colon(&mut self) {
        match (self.gap_before(), self.gap_after(1)) {
            (None, None) => self.emit(Kind::Tail, 1),
            (None, Some(_)) => self.emit(Kind::Label, 1),
            (Some(gap), None) => self.reject(Error::MixedSpacing { operator: ':', gap }, 1),
            (Some(_), Some(_)) => self.emit(Kind::Invalid, 1),
        }
    }
}

fn statement_keyword(name: &str) -> Option<Kind> {
    Some(match name {
        "let" => Kind::Let,
        "setcps" => Kind::Tempo(TempoUnit::CyclesPerSecond),
        "setcpm" => Kind::Tempo(TempoUnit::CyclesPerMinute),
        "setbpm" => Kind::Tempo(TempoUnit::BeatsPerMinute),
        "hush" => Kind::Hush,
        "mute" => Kind::Mute,
        "unmute" => Kind::Unmute,
        "solo" => Kind::Solo,
        "unsolo" => Kind::Unsolo,
        "once" => Kind::Once,
        "all" => Kind::All,
        "each" => Kind::Each,
        "master" => Kind::Master,
        "samples" => Kind::Samples,
        "use" => Kind::Use,
        _ => return None,
    })
}

/// The length of the name that starts `text`, whose first `length` bytes are known to be in it.
///
/// A `#` belongs to a name only as a sharp (`f#`, `F#m`, `C7#9`, `2#`), so `bd#fast` is not one.
fn name_length(text: &str, mut length: usize) -> usize {
    let is_degree = length > 0 && !text[..length].contains('.');
    let is_pitch = length == 0 && text.starts_with(|c| matches!(c, 'a'..='g' | 'A'..='G'));
    // Where a sharp may stand without a digit after it.
    let mut sharp_at = if is_pitch { 1 } else { length };
    let mut chars = text[length..].chars().peekable();
    while let Some(c) = chars.next() {
        let next = chars.peek().copied().unwrap_or(' ');
        let belongs = match c {
            '#' if length == sharp_at && (is_pitch || (is_degree && !next.is_alphabetic())) => {
                sharp_at += 1;
                true
            }
            '#' => next.is_ascii_digit(),
            '.' => next.is_alphabetic(),
            _ => c == '^' || is_name_char(c),
        };
        if !belongs {
            break;
        }
        length += c.len_utf8();
    }
    length
}
