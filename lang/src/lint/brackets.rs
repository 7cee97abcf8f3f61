//! Steps that mean something other than what they look like.

use strd_grammar::ast::{AtomKind, Brackets, Expr, ExprKind, Group, ModifierKind, Step};
use strd_vm::Kind;

use super::tree::{all_steps, literal_atom, unwrapped, width};
use super::{Call, Linter};
use crate::wording::lint as words;

/// The largest number on either side of what is taken for a fraction.
const LARGEST_TERM: f64 = 64.0;

/// The functions for which any word means "play", so that a wrong one never shows in the events.
const TAKE_A_RHYTHM: [&str; 6] = ["struct", "structAll", "mask", "maskAll", "reset", "restart"];

impl<'a> Linter<'a> {
    pub(super) fn bracket_arguments(&mut self, call: &Call<'a>) {
        for (argument, parameter) in call.arguments.iter().zip(&call.builtin.parameters) {
            if let ExprKind::Pattern(group) = &unwrapped(argument).kind
                && group.brackets == Brackets::Quotes
                && parameter.kind == Kind::Number
                && !call.is(&["n"])
            {
                self.fractions_in_quotes(group);
            }
        }
        if let Some(rhythm) = call.arguments.first().filter(|_| call.is(&TAKE_A_RHYTHM)) {
            self.rhythm_of_words(unwrapped(rhythm));
        }
    }

    /// `fast "1/2"`
    fn fractions_in_quotes(&mut self, quotes: &Group) {
        let is_term = |term: Option<f64>| term.is_some_and(|t| t.fract() == 0.0 && (1.0..=LARGEST_TERM).contains(&t));
        for step in all_steps(quotes) {
            if let [only] = &step.modifiers[..]
                && let ModifierKind::Slow(divisor) = &only.kind
                && is_term(literal_atom(&step.atom))
                && is_term(literal_atom(divisor))
            {
                let is_alone = self.outline.text(quotes.span).trim_matches('"').trim() == self.outline.text(step.span);
                let (top, bottom) = (self.outline.text(step.atom.span), self.outline.text(divisor.span));
                let place = self.outline.place(step.span);
                self.found.push(words::fraction_in_quotes(&place, top, bottom, is_alone.then_some(quotes.span)));
            }
        }
    }

    /// `struct 'x ~ x'`, and `struct [groove]` after `let groove = …`.
    fn rhythm_of_words(&mut self, rhythm: &'a Expr) {
        match &rhythm.kind {
            ExprKind::Word(text) if words::looks_like_steps(text) => {
                self.found.push(words::pattern_in_single_quotes(&self.outline.place(rhythm.span), text));
            }
            ExprKind::Pattern(group) => {
                for Step { atom, .. } in all_steps(group) {
                    if let AtomKind::Word(word) = &atom.kind
                        && !matches!(word.as_str(), "x" | "t" | "f" | "true" | "false")
                        && let Some(definition) = self.outline.definition(word, atom.span)
                    {
                        let (place, name) = (self.outline.place(atom.span), self.outline.place(definition.name));
                        self.found.push(words::name_as_word(&place, name));
                    }
                }
            }
            _ => {}
        }
    }

    /// `<(verse)!4 (chorus)>`, where `verse` lasts four cycles.
    pub(super) fn repeated_phrases(&mut self, group: &'a Group) {
        if group.brackets != Brackets::Angle || group.steps().nth(1).is_none() {
            return;
        }
        for step in group.steps().filter(|step| width(step) > 1.0) {
            let AtomKind::Code(phrase) = &step.atom.kind else { continue };
            let is_only_longer = step
                .modifiers
                .iter()
                .all(|each| matches!(each.kind, ModifierKind::Replicate(_) | ModifierKind::Weight(_)));
            if is_only_longer
                && matches!(phrase.kind, ExprKind::Name(_))
                && self.may_measure(self.outline.resolved(phrase))
                && let Some(cycles) = self.outline.cycles(phrase).filter(|cycles| *cycles >= 2.0)
                && (width(step) % cycles == 0.0 || self.outline.leading_control(phrase).is_some())
            {
                let is_stretched = step.modifiers.iter().any(|each| matches!(each.kind, ModifierKind::Weight(_)));
                let (place, name) = (self.outline.place(step.span), self.outline.text(phrase.span));
                self.found.push(words::phrase_as_step(&place, name, cycles, width(step), is_stretched));
            }
        }
    }
}
