//! Slips that happen to be valid code, with a meaning that nobody would want.

use strd_grammar::ast::{Expr, ExprKind, Name, Statement, StatementKind, SuffixKind};

use super::{Linter, tree};
use crate::wording::lint as words;

/// No Euclid rhythm has this many steps, but many a range has such a top.
const MOST_STEPS: f64 = 100.0;

impl<'a> Linter<'a> {
    /// `sine(0,1)`, which is read as a Euclid rhythm.
    pub(super) fn range_as_rhythm(&mut self, expr: &'a Expr) {
        if let ExprKind::Touching { base, suffixes } = &expr.kind
            && let (ExprKind::Name(_), [suffix]) = (&base.kind, &suffixes[..])
            && let SuffixKind::Arguments(Expr { kind: ExprKind::List(items), .. }) = &suffix.kind
            && let [low, high] = &items[..]
            && let (Some(from), Some(to)) = (tree::literal(low), tree::literal(high))
            && (from == 0.0 || from.fract() != 0.0 || to.fract() != 0.0 || to <= 1.0 || to >= MOST_STEPS)
            && self.outline.call(base).is_some()
            && self.outline.has_signal(base)
        {
            let [signal, low, high] = [base.span, low.span, high.span].map(|span| self.outline.text(span));
            self.found.push(words::range_as_rhythm(&self.outline.place(expr.span), signal, low, high));
        }
    }

    /// `gain: 0.5`, which is read as a track called `gain`.
    pub(super) fn setting_as_track(&mut self, statement: &Statement) {
        if let StatementKind::Track { name: Some(name), muted: false, body, .. } = &statement.kind
            && tree::literal(body).is_some()
        {
            let is_control = self.outline.library.get(&name.text).is_some_and(|builtin| builtin.control.is_some());
            let meant = match name.text.as_str() {
                "bpm" | "tempo" => "setbpm",
                control if is_control => control,
                _ => return,
            };
            self.found.push(words::setting_as_track(
                &self.outline.place(statement.span),
                meant,
                self.outline.text(body.span),
            ));
        }
    }

    /// `let my beat = …`, which is read as a function `my` that ignores its `beat`.
    pub(super) fn spaced_name(&mut self, name: &Name, parameters: &[Name], value: &Expr) {
        let Some(last) = parameters.last() else { return };
        let mut used = self.outline.text(value.span).split(|each: char| !each.is_alphanumeric() && each != '_');
        if !used.any(|word| parameters.iter().any(|parameter| parameter.text == word)) {
            let parts: Vec<_> = [name].into_iter().chain(parameters).map(|part| part.text.as_str()).collect();
            self.found.push(words::spaced_name(&self.outline.place(name.span.to(last.span)), &parts.join("_")));
        }
    }
}
