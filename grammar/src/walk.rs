//! What lies inside each part of the tree.

use crate::ast::{Atom, AtomKind, Expr, ExprKind, Group, ModifierKind, Statement, StatementKind, Step, SuffixKind};

impl Statement {
    /// The expression that it holds, if it has one.
    pub fn body(&self) -> Option<&Expr> {
        match &self.kind {
            StatementKind::Let { value: body, .. }
            | StatementKind::Synth { wave: body, .. }
            | StatementKind::Track { body, .. }
            | StatementKind::Expr(body)
            | StatementKind::Tempo { value: body, .. }
            | StatementKind::Transition { cycles: body, .. }
            | StatementKind::Once(body)
            | StatementKind::Master(body)
            | StatementKind::All(body)
            | StatementKind::Each(body) => Some(body),
            _ => None,
        }
    }
}

impl Expr {
    /// The expressions directly inside it, with all the code in its brackets.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Paren(inner) | ExprKind::Negate(inner) | ExprKind::Lambda { body: inner, .. } => vec![inner],
            ExprKind::List(items) | ExprKind::Compose(items) => items.iter().collect(),
            ExprKind::Record(fields) => fields.iter().map(|field| &field.value).collect(),
            ExprKind::Touching { base, suffixes } => {
                let operands = suffixes.iter().filter_map(|suffix| match &suffix.kind {
                    SuffixKind::Fast(e) | SuffixKind::Slow(e) | SuffixKind::Tail(e) | SuffixKind::Arguments(e) => {
                        Some(e)
                    }
                    SuffixKind::Degrade(_) => None,
                });
                [&**base].into_iter().chain(operands).collect()
            }
            ExprKind::Call { function, arguments } => [&**function].into_iter().chain(arguments).collect(),
            ExprKind::Chain { first, links } => {
                [&**first].into_iter().chain(links.iter().map(|link| &link.operand)).collect()
            }
            ExprKind::Dollar { function, argument } => vec![function, argument],
            ExprKind::If { condition, then, otherwise } => vec![condition, then, otherwise],
            ExprKind::Pattern(group) => {
                let (mut atoms, mut code, mut next) = (Vec::from_iter(group.atoms()), Vec::new(), 0);
                while let Some(&atom) = atoms.get(next) {
                    match &atom.kind {
                        AtomKind::Code(inner) => code.push(&**inner),
                        AtomKind::Group(inner) => atoms.extend(inner.atoms()),
                        _ => {}
                    }
                    next += 1;
                }
                code
            }
            ExprKind::Number(_) | ExprKind::Name(_) | ExprKind::Word(_) | ExprKind::Hole | ExprKind::Error => {
                Vec::new()
            }
        }
    }

    /// Itself and all that is inside it, outermost first.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|expr| waiting.extend(expr.children().into_iter().rev())))
    }
}

impl Group {
    /// Its own steps, in all its layers.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.layers.iter().flat_map(|layer| &layer.choices).flat_map(|choice| &choice.feet).flat_map(|foot| &foot.steps)
    }

    /// Those of its steps, and of their modifiers.
    fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let of_steps = self.steps().flat_map(|step| {
            let operands = step.modifiers.iter().flat_map(|modifier| match &modifier.kind {
                ModifierKind::Fast(atom)
                | ModifierKind::Slow(atom)
                | ModifierKind::Tail(atom)
                | ModifierKind::Range(atom) => [Some(atom), None, None],
                ModifierKind::Euclid(euclid) => [Some(&euclid.pulses), Some(&euclid.steps), euclid.rotation.as_ref()]
                    .map(|number| Some(&number?.atom)),
                ModifierKind::Replicate(_) | ModifierKind::Weight(_) | ModifierKind::Degrade(_) => [None; 3],
            });
            [&step.atom].into_iter().chain(operands.flatten())
        });
        of_steps.chain(self.steps_per_cycle.as_deref())
    }
}
