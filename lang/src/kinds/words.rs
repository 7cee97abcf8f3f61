//! Brackets and the words in them, and words that lack their brackets.

use strd_grammar::Span;
use strd_grammar::ast::{Atom, AtomKind, Expr, ExprKind, Group, ModifierKind, Sequence, Step, SuffixKind};
use strd_vm::{Kind, Word, with_stack};

use super::joins::is_harmony;
use super::{Checker, Item, Mix, Need, Reading, Role, Shape, Slip, Vacancy};

/// The words in which a rhythm of hits and gaps is written.
const HITS: [&str; 5] = ["x", "t", "f", "true", "false"];

impl<'a> Checker<'a> {
    pub(super) fn bracket(&mut self, group: &'a Group) -> Shape {
        self.group(group).map_or(Shape::Unknown, Mix::shape)
    }

    /// What the steps hold, unless all are rests.
    fn group(&mut self, group: &'a Group) -> Option<Mix> {
        if let Some(rate) = &group.steps_per_cycle {
            self.atom(rate);
        }
        sequences(group).flat_map(|sequence| &sequence.steps).filter_map(|step| self.step(step)).reduce(Mix::or)
    }

    fn step(&mut self, step: &'a Step) -> Option<Mix> {
        let mix = self.atom(&step.atom);
        for modifier in &step.modifiers {
            match &modifier.kind {
                ModifierKind::Fast(atom) | ModifierKind::Slow(atom) => _ = self.atom(atom),
                ModifierKind::Tail(atom) | ModifierKind::Range(atom) => _ = self.atom(atom),
                ModifierKind::Euclid(euclid) => {
                    for number in [&euclid.pulses, &euclid.steps].into_iter().chain(&euclid.rotation) {
                        self.atom(&number.atom);
                    }
                }
                ModifierKind::Replicate(_) | ModifierKind::Weight(_) | ModifierKind::Degrade(_) => {}
            }
        }
        mix
    }

    fn atom(&mut self, atom: &'a Atom) -> Option<Mix> {
        Some(match &atom.kind {
            AtomKind::Rest => return None,
            AtomKind::Group(group) => return with_stack(|| self.group(group)),
            AtomKind::Word(_) | AtomKind::Number(_) | AtomKind::Chord { .. } => Mix::Plain,
            AtomKind::Code(code) => match self.infer(code, Role::Free) {
                Shape::List | Shape::Record => self.report(Slip::ListAsStep, atom.span).mix(),
                shape => shape.mix(),
            },
            AtomKind::Error => Mix::Unknown,
        })
    }

    /// Checks the words that are written out in an argument.
    pub(super) fn check_words(&mut self, owner: Span, need: Need, argument: Item<'a>) {
        let (expr, base) = (argument.expr, untouched(argument.expr));
        let is_undefined = matches!(self.reading(base), Some(Reading::Undefined { .. }));
        if is_undefined {
            self.findings.vacancies.insert(base.span.start, Vacancy::Argument { owner, need });
        }
        match (&base.kind, need.kind()) {
            (ExprKind::Pattern(_), Kind::Function | Kind::Functions) => _ = self.names_in_brackets(expr),
            (ExprKind::Pattern(group), Kind::Number | Kind::Count) => {
                for_each_word(group, &mut |word, steps| self.check_number(owner, need, word, steps[0].atom.span));
            }
            (ExprKind::Word(word), Kind::Number | Kind::Count) => self.check_number(owner, need, word, base.span),
            (ExprKind::Name(word), Kind::Number | Kind::Count) if matches!(self.name(base), Shape::Word) => {
                self.check_number(owner, need, word, base.span);
            }
            (ExprKind::Name(word), Kind::Condition) if is_undefined && HITS.contains(&word.as_str()) => {
                self.excuse_words(&[argument]);
                self.report(Slip::MissingBrackets { steps: expr.span }, expr.span);
            }
            // The compiler read this as code only because of a slip before it, which has been reported.
            (ExprKind::Name(_), Kind::Word) if is_undefined && !self.findings.slips.is_empty() => {
                self.excuse_words(&[argument]);
            }
            (ExprKind::Pattern(group), Kind::Word) if need.builtin.name() == "scale" => self.check_scale(group),
            (ExprKind::Pattern(group), _) if matches!(need.builtin.name(), "note" | "chord") => {
                self.check_harmony(group, need.builtin.name() == "chord");
            }
            _ => {}
        }
    }

    fn check_number(&mut self, owner: Span, need: Need, word: &str, span: Span) {
        let is_control = need.builtin.control.is_some();
        let is_sharpened_degree = word.trim_end_matches(['#', 'b', 's', 'f']).parse::<i64>().is_ok();
        let is_switch = is_control && matches!(word, "true" | "false");
        if Word::new(word).number().is_some() || is_switch || (is_control && is_sharpened_degree) {
            return;
        }
        let slip = match self.meaning(word) {
            Shape::Number | Shape::Plain => Slip::NameInBrackets { is_function: false },
            _ => Slip::WordForNumber { owner, need },
        };
        self.report(slip, span);
    }

    /// What a word would be if it were code.
    fn meaning(&self, word: &str) -> Shape {
        match (self.around.slot_of)(word) {
            Some(slot) => self.knowledge.global(slot),
            None => self.around.library.get(word).map_or(Shape::Unknown, Shape::of),
        }
    }

    /// Reports the names of functions in brackets that stand where functions are wanted, and tells if there are any.
    pub(super) fn names_in_brackets(&mut self, expr: &'a Expr) -> bool {
        let ExprKind::Pattern(group) = &untouched(expr).kind else { return false };
        let (before, mut reported_to) = (self.findings.slips.len(), 0);
        for_each_word(group, &mut |word, steps| {
            let Shape::Function(function) = self.meaning(word) else { return };
            let arguments = if function.builtin().is_some() { function.missing_after_hash() } else { 0 };
            let span = steps[0].atom.span.to(steps[arguments.min(steps.len() - 1)].atom.span);
            if span.start >= reported_to {
                reported_to = span.end;
                self.report(Slip::NameInBrackets { is_function: true }, span);
            }
        });
        self.findings.slips.len() > before
    }

    /// `[C minor]` is two steps, of which the first is a root with no scale.
    fn check_scale(&mut self, group: &'a Group) {
        let is_root = |step: &Step| bare_word(step).is_some_and(|word| Word::new(word).pitch().is_some());
        for_each_word(group, &mut |_, steps| {
            if is_root(&steps[0]) {
                let name = steps[1..].iter().take_while(|step| bare_word(step).is_some() && !is_root(step));
                let parts: Vec<_> = steps[..1].iter().chain(name).map(|step| step.span).collect();
                if let [root, .., last] = parts[..] {
                    self.report(Slip::SplitScale { parts }, root.to(last));
                }
            }
        });
    }

    /// `[A minor]` is two steps, of which the second is neither a note nor a chord.
    fn check_harmony(&mut self, group: &'a Group, is_chord: bool) {
        for_each_word(group, &mut |_, steps| {
            if let [root, quality, ..] = steps
                && bare_word(root).zip(bare_word(quality)).is_some_and(|(root, quality)| is_harmony(root, quality))
            {
                let (root, quality) = (root.span, quality.span);
                self.report(Slip::SplitChord { root, quality, is_chord }, root.to(quality));
            }
        });
    }

    /// Whether this is the `minor` of `scale C minor`.
    pub(super) fn continues_a_scale(&self, callee: Item<'a>, argument: Item<'a>) -> bool {
        matches!(self.reading(callee.expr), Some(Reading::Standard(builtin)) if builtin.name() == "scale")
            && matches!(self.reading(argument.expr), Some(Reading::Undefined { is_misspelt: false } | Reading::Word))
    }

    /// Whether it would mean the same as a step in brackets, or is a name that means nothing outside them.
    pub(super) fn is_step(&self, expr: &Expr) -> bool {
        let base = untouched(expr);
        match self.reading(base) {
            Some(Reading::Word | Reading::Undefined { .. }) => true,
            Some(Reading::Standard(builtin)) => builtin.parameters.is_empty(),
            Some(_) => false,
            None => matches!(base.kind, ExprKind::Number(_)),
        }
    }

    pub(super) fn excuse_words(&mut self, items: &[Item<'a>]) {
        self.findings.excused.extend(items.iter().map(|item| item.span.start));
    }

    /// Reports `(bd sd)` where `[bd sd]` was meant, and tells whether it did.
    pub(super) fn steps_in_parentheses(&mut self, need: Need, argument: &'a Expr) -> bool {
        let ExprKind::Paren(inner) = &argument.kind else { return false };
        let (first, others) = match &inner.kind {
            ExprKind::Call { function, arguments } => (&**function, &arguments[..]),
            _ => (&**inner, &[][..]),
        };
        let is_number = |expr: &Expr| matches!(untouched(expr).kind, ExprKind::Number(_));
        let starts_a_row = match (&untouched(first).kind, self.reading(untouched(first))) {
            (ExprKind::Number(_), _) => !others.is_empty() && !need.is_function(),
            (ExprKind::Name(word), Some(Reading::Undefined { is_misspelt })) => match need.kind() {
                Kind::Word if others.is_empty() => !is_misspelt,
                Kind::Word => !others.iter().all(is_number) || Word::new(word).pitch().is_some(),
                Kind::Condition => HITS.contains(&word.as_str()),
                _ => false,
            },
            _ => false,
        };
        let is_row = starts_a_row && others.iter().all(|other| self.is_step(other));
        if is_row {
            self.findings.excused.extend(others.iter().chain([first]).map(|step| step.span.start));
            self.report(Slip::MissingBrackets { steps: inner.span }, argument.span);
        }
        is_row
    }

    /// Reports `dict ireal-ext`, where `before` is all up to the dash, and tells whether it did.
    pub(super) fn dashed_word(&mut self, before: &'a Expr, after: &'a Expr) -> bool {
        let ExprKind::Call { arguments, .. } = &before.kind else { return false };
        let word = &arguments[arguments.len() - 1];
        let is_dashed = matches!(self.reading(word), Some(Reading::Word))
            && matches!(self.reading(after), Some(Reading::Undefined { .. }))
            && self.around.text.get(word.span.end..after.span.start) == Some("-");
        if is_dashed {
            self.findings.excused.insert(after.span.start);
            self.report(Slip::DashedWord, word.span.to(after.span));
        }
        is_dashed
    }
}

/// An expression without the rhythm that touches it.
fn untouched(expr: &Expr) -> &Expr {
    let is_call =
        |kind: &SuffixKind| matches!(kind, SuffixKind::Arguments(it) if !matches!(it.kind, ExprKind::List(_)));
    match &expr.kind {
        ExprKind::Touching { base, suffixes } if !suffixes.iter().any(|suffix| is_call(&suffix.kind)) => base,
        _ => expr,
    }
}

fn bare_word(step: &Step) -> Option<&str> {
    match &step.atom.kind {
        AtomKind::Word(word) if step.modifiers.is_empty() => Some(word),
        _ => None,
    }
}

fn sequences(group: &Group) -> impl Iterator<Item = &Sequence> {
    group.layers.iter().flat_map(|layer| &layer.choices).flat_map(|choice| &choice.feet)
}

/// Visits each word that is a step, with the steps of its sequence from there on.
fn for_each_word(group: &Group, visit: &mut dyn FnMut(&str, &[Step])) {
    for Sequence { steps, .. } in sequences(group) {
        for (at, step) in steps.iter().enumerate() {
            match &step.atom.kind {
                AtomKind::Word(word) => visit(word, &steps[at..]),
                AtomKind::Group(inner) => with_stack(|| for_each_word(inner, visit)),
                _ => {}
            }
        }
    }
}
