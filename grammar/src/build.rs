//! The grammar's actions: they read tokens' text, make nodes, and report what parses but is wrong.

use crate::ast::*;
use crate::error::Errors;
use crate::text::{is_space, normalise, plain, unquote};
use crate::{Span, SyntaxErrorKind};

pub struct Builder<'text> {
    pub text: &'text str,
    pub max_nesting: usize,
    pub errors: Errors,
}

/// A chain that ends in an operator, and waits for its right side.
pub struct Pending {
    first: Expr,
    links: Vec<Link>,
    operator: Operator,
    operator_span: Span,
}

impl Pending {
    pub fn new(first: Expr, operator: Operator, operator_span: Span) -> Self {
        Self { first, links: Vec::new(), operator, operator_span }
    }

    pub fn then(mut self, operand: Expr, operator: Operator, operator_span: Span) -> Self {
        self.link(operand);
        Self { operator, operator_span, ..self }
    }

    fn link(&mut self, operand: Expr) {
        self.links.push(Link { operator: self.operator, operator_span: self.operator_span, operand });
    }
}

impl<'text> Builder<'text> {
    fn written(&self, span: Span) -> &'text str {
        &self.text[span.range()]
    }

    pub fn name(&self, span: Span) -> Name {
        Name { text: normalise(self.written(span)), span }
    }

    pub fn word(&self, span: Span) -> Expr {
        Expr { kind: ExprKind::Word(normalise(unquote(self.written(span)))), span }
    }

    pub fn path(&self, span: Span) -> Path {
        Path { text: unquote(self.written(span)).to_owned(), span }
    }

    pub fn number(&self, span: Span) -> Number {
        let written = self.written(span);
        let unsigned = written.strip_prefix(|c| plain(c) == '-');
        let parts = unsigned.unwrap_or(written).split(['/', '%']);
        // A decimal comma has been reported, and is read as it was meant.
        let parts = parts.map(|part| part.replace(',', ".")).collect();
        Number { negative: unsigned.is_some(), parts, span }
    }

    pub fn track(&self, name: Span, colon: Span, body: Expr) -> StatementKind {
        let written = self.written(name);
        let unmuted = written.strip_prefix('_');
        let bare = unmuted.unwrap_or(written);
        StatementKind::Track {
            name: (!matches!(bare, "$" | "")).then(|| self.name(Span::new(name.end - bare.len(), name.end))),
            muted: unmuted.is_some(),
            label: name.to(colon),
            body,
        }
    }

    pub fn chain(&mut self, mut pending: Pending, last: Expr) -> Expr {
        let span = pending.first.span.to(last.span);
        pending.link(last);
        for link in pending.links.iter_mut().filter(|link| link.operator == Operator::Then) {
            let operand = link.operand.span;
            if let ExprKind::Chain { first, links } = &link.operand.kind
                && let Some(arithmetic) = links.first()
            {
                let kind = SyntaxErrorKind::ArithmeticAfterThen { operand, left: first.span };
                self.errors.report(kind, arithmetic.operator_span);
                link.operand.kind = ExprKind::Error;
            }
        }
        Expr { kind: ExprKind::Chain { first: Box::new(pending.first), links: pending.links }, span }
    }

    pub fn empty_parentheses(&mut self, span: Span) -> Expr {
        // If the `)` is not written, the mistake is that it is missing, which has been reported.
        if self.written(span).ends_with(')') {
            self.errors.report(SyntaxErrorKind::EmptyParentheses, span);
        }
        Expr { kind: ExprKind::Error, span }
    }

    /// A word among steps. Strudel reads `0x1f`, `0o17` and `0b11` as numbers, so we do too.
    pub fn step_word(&self, span: Span) -> Atom {
        let written = self.written(span);
        let radix = match written.get(..2) {
            Some("0x" | "0X") => Some(16),
            Some("0o" | "0O") => Some(8),
            Some("0b" | "0B") => Some(2),
            _ => None,
        };
        let kind = match radix.and_then(|radix| u128::from_str_radix(&written[2..], radix).ok()) {
            Some(value) => AtomKind::Number(Number { negative: false, parts: vec![value.to_string()], span }),
            None => AtomKind::Word(normalise(written)),
        };
        Atom { kind, span }
    }

    pub fn chord(&self, span: Span) -> Atom {
        let mut parts = Vec::new();
        let mut start = span.start;
        for (offset, quote) in self.written(span).match_indices(|c| plain(c) == '\'') {
            parts.push(self.name(Span::new(start, span.start + offset)));
            start = span.start + offset + quote.len();
        }
        parts.push(self.name(Span::new(start, span.end)));
        Atom { kind: AtomKind::Chord { root: parts.remove(0), modifiers: parts }, span }
    }

    pub fn computed_step(&mut self, parentheses: Expr) -> Atom {
        let span = parentheses.span;
        let kind = match parentheses.kind {
            ExprKind::Paren(code) => AtomKind::Code(code),
            ExprKind::Error => AtomKind::Error,
            other => {
                let could_be_euclid = matches!(other, ExprKind::List(items) if matches!(items.len(), 2 | 3));
                let before = self.text[..span.start].trim_end_matches(is_space);
                let follows_step = before.len() < span.start && !before.ends_with(['[', '<', '{', '(', ',', '|', '.']);
                let gap = (could_be_euclid && follows_step).then_some(Span::new(before.len(), span.start));
                self.errors.report(SyntaxErrorKind::ListAsStep { gap }, span);
                AtomKind::Error
            }
        };
        Atom { kind, span }
    }

    pub fn euclid(&mut self, amounts: Vec<Step>, span: Span) -> Option<Modifier> {
        let found = amounts.len();
        let mut amounts = amounts.into_iter();
        if let (Some(pulses), Some(steps), rotation, None) =
            (amounts.next(), amounts.next(), amounts.next(), amounts.next())
        {
            let kind = ModifierKind::Euclid(Box::new(Euclid { pulses, steps, rotation }));
            return Some(Modifier { kind, span });
        }
        self.errors.report(SyntaxErrorKind::EuclidCount { found }, span);
        None
    }
}

pub fn pushed<T>(mut items: Vec<T>, item: T) -> Vec<T> {
    items.push(item);
    items
}

pub fn dollar(function: Expr, argument: Expr) -> Expr {
    let span = function.span.to(argument.span);
    Expr { kind: ExprKind::Dollar { function: Box::new(function), argument: Box::new(argument) }, span }
}

pub fn compose(before: Vec<Expr>, last: Expr) -> Expr {
    let span = before.first().map_or(last.span, |first| first.span.to(last.span));
    Expr { kind: ExprKind::Compose(pushed(before, last)), span }
}

pub fn call(function: Expr, arguments: Vec<Expr>) -> Expr {
    let span = arguments.last().map_or(function.span, |last| function.span.to(last.span));
    Expr { kind: ExprKind::Call { function: Box::new(function), arguments }, span }
}

pub fn negate(sign: Span, value: Expr) -> Expr {
    Expr { span: sign.to(value.span), kind: ExprKind::Negate(Box::new(value)) }
}

pub fn touching(base: Expr, suffixes: Vec<Suffix>) -> Expr {
    let span = suffixes.last().map_or(base.span, |last| base.span.to(last.span));
    Expr { kind: ExprKind::Touching { base: Box::new(base), suffixes }, span }
}

pub fn sequence(marked: bool, mut steps: Vec<Step>, span: Span) -> Sequence {
    // Most sequences are short, and steps are large enough for spare room to double a tree's size.
    steps.shrink_to_fit();
    Sequence { marked, steps, span }
}

pub fn pattern(group: Group) -> Expr {
    Expr { span: group.span, kind: ExprKind::Pattern(group) }
}

pub fn nested(group: Group) -> Atom {
    Atom { span: group.span, kind: AtomKind::Group(group) }
}

pub fn per_cycle(group: Group, steps: Atom) -> Group {
    Group { span: group.span.to(steps.span), steps_per_cycle: Some(Box::new(steps)), ..group }
}

/// The `4` of `{…}%4` in code, as it would be read among steps.
pub fn atom_of(expr: Expr) -> Atom {
    let span = expr.span;
    let kind = match expr.kind {
        ExprKind::Number(number) => AtomKind::Number(number),
        ExprKind::Pattern(group) if group.brackets != Brackets::Quotes => AtomKind::Group(group),
        ExprKind::Paren(code) => AtomKind::Code(code),
        kind => AtomKind::Code(Box::new(Expr { kind, span })),
    };
    Atom { kind, span }
}
