//! Things that are joined as they would be in speech: two patterns, a step and its count, a root and its chord.

use strd_grammar::Span;
use strd_grammar::ast::{Expr, ExprKind, SuffixKind};
use strd_vm::{Kind, Word};

use super::call::TUNES;
use super::{Checker, Item, Need, Reading, Role, Shape, Slip};
use crate::synonyms::{CHORD_QUALITIES, meant_by};

const CONJUNCTIONS: [&str; 4] = ["and", "with", "plus", "also"];

impl<'a> Checker<'a> {
    fn read(&self, span: Span) -> &'a str {
        &self.around.text[span.range()]
    }

    /// The name of the control that this is, if a track usually starts with it.
    fn opener(&self, expr: &Expr) -> Option<&'static str> {
        let Some(Reading::Standard(builtin)) = self.reading(expr) else { return None };
        Some(builtin.name()).filter(|name| *name == "s" || TUNES.contains(name))
    }

    /// Reports `stack s bd s hh`, and tells whether it did.
    pub(super) fn loose_patterns(&mut self, callee: Item<'a>, arguments: &'a [Expr]) -> bool {
        let Shape::Function(function) = callee.shape else { return false };
        let is_pattern = |pair: &[Expr]| pair.len() == 2 && self.opener(&pair[0]).is_some();
        let is_loose = self.need(function, 0).is_some_and(|need| need.kind() == Kind::Patterns)
            && arguments.len() > 2
            && arguments.chunks(2).all(is_pattern);
        if is_loose {
            let items: Vec<_> = arguments.chunks(2).map(|pair| pair[0].span.to(pair[1].span)).collect();
            let whole = items[0].to(items[items.len() - 1]);
            self.findings.excused.extend(arguments.iter().map(|argument| argument.span.start));
            self.report(Slip::LoosePatterns { owner: callee.span, items }, whole);
        }
        is_loose
    }

    /// Reports what follows a control's value in `s bd and s hh`, `s bd x 4` or `chord A minor`, and tells if it did.
    pub(super) fn spoken_join(&mut self, callee: Item<'a>, arguments: &[Item<'a>], role: Role) -> bool {
        let (Some(opener), [value, rest @ ..]) = (self.opener(callee.expr), arguments) else { return false };
        let (Some(next), Some(last)) = (rest.first(), rest.last()) else { return false };
        let (whole, word) = (next.span.to(last.span), self.read(next.span));
        if self.read(value.span.to(whole)).contains(['\n', '\r']) {
            return false;
        }
        let count = ["times", "x"].iter().find_map(|sign| self.read(whole).strip_prefix(sign)).map(str::trim_start);
        let is_undefined = matches!(self.reading(next.expr), Some(Reading::Undefined { .. }));
        let (slip, span) = if let Some(count) = count.filter(|count| is_undefined && count.parse::<u32>().is_ok()) {
            (Slip::SpokenRepeat { step: value.span, count: Span::new(whole.end - count.len(), whole.end) }, whole)
        } else if opener == "chord" && rest.len() == 1 && is_harmony(self.read(value.span), word) {
            (Slip::SplitChord { root: value.span, quality: whole, is_chord: true }, value.span.to(whole))
        } else if let Some(others) = self.further_patterns(opener, rest).filter(|_| role != Role::Change) {
            (Slip::SeveralPatterns { first: callee.span.to(value.span), others }, whole)
        } else {
            return false;
        };
        self.excuse_words(rest);
        self.report(slip, span);
        true
    }

    /// The patterns that make up `rest`, if each follows a conjunction or starts just as the first one did.
    fn further_patterns(&self, opener: &str, mut rest: &[Item<'a>]) -> Option<Vec<Span>> {
        let mut patterns = Vec::new();
        while let Some(next) = rest.first() {
            let is_joined = CONJUNCTIONS.contains(&self.read(next.span));
            let [control, value, others @ ..] = &rest[usize::from(is_joined)..] else { return None };
            self.opener(control.expr).filter(|name| is_joined || *name == opener)?;
            patterns.push(control.span.to(value.span));
            rest = others;
        }
        Some(patterns)
    }

    /// Reports `s bd + s hh`, and tells whether it did.
    pub(super) fn added_sounds(&mut self, before: &'a Expr, after: &'a Expr) -> bool {
        let is_sounds = |expr: &Expr| {
            let ExprKind::Call { function, arguments } = &expr.kind else { return false };
            let name = self.read(arguments[0].span).trim_start_matches(['[', '<', '~', ' ']);
            self.opener(function) == Some("s") && arguments.len() == 1 && name.starts_with(char::is_alphabetic)
        };
        let is_added = is_sounds(before)
            && is_sounds(after)
            && self.around.text.get(before.span.end..after.span.start).is_some_and(|sign| sign.trim() == "+");
        if is_added {
            self.report(Slip::SeveralPatterns { first: before.span, others: vec![after.span] }, after.span);
        }
        is_added
    }

    /// Reports `note (c, d, e)`, and tells whether it did.
    pub(super) fn list_of_steps(&mut self, need: Need, argument: &'a Expr) -> bool {
        let ExprKind::List(items) = &argument.kind else { return false };
        let takes_steps = need.builtin.control.is_some() && (!need.is_numeric() || need.builtin.name() == "n");
        // `s (bd, 3)` is `s bd:3`.
        let is_number = |item: &Expr| matches!(item.kind, ExprKind::Number(_));
        let is_numbered = !need.refuses(Shape::List) && !is_number(&items[0]) && items[1..].iter().all(is_number);
        let is_steps = takes_steps && !is_numbered && items.len() > 1 && items.iter().all(|item| self.is_step(item));
        if is_steps {
            self.findings.excused.extend(items.iter().map(|item| item.span.start));
            self.report(Slip::ListOfSteps { steps: items.iter().map(|item| item.span).collect() }, argument.span);
        }
        is_steps
    }

    /// Reports `s bd(3/8)`, and tells whether it did.
    pub(super) fn euclid_without_comma(&mut self, need: Need, argument: &'a Expr) -> bool {
        let ExprKind::Touching { base, suffixes } = &argument.kind else { return false };
        let Some(SuffixKind::Arguments(inside)) = suffixes.first().map(|suffix| &suffix.kind) else { return false };
        let parts = self.read(inside.span).split(['(', ')', '/', ':', ' ']).filter(|part| !part.is_empty());
        let numbers: Vec<u32> = parts.map(|part| part.parse().ok()).collect::<Option<_>>().unwrap_or_default();
        let is_euclid = need.kind() == Kind::Word
            && matches!(self.reading(base), Some(Reading::Undefined { .. }))
            && matches!(numbers.len(), 2 | 3);
        if is_euclid {
            self.findings.excused.insert(base.span.start);
            self.report(Slip::EuclidWithoutComma { numbers }, inside.span);
        }
        is_euclid
    }
}

/// Whether two words name a chord or a key as people say it, as in `A minor`.
pub(super) fn is_harmony(root: &str, quality: &str) -> bool {
    meant_by(CHORD_QUALITIES, quality).next().is_some() && Word::new(root).pitch().is_some()
}
