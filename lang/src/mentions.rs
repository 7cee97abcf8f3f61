//! Finds the names that an expression mentions.

use std::collections::HashSet;

use strd_grammar::ast::{Atom, AtomKind, Expr, ExprKind, Group, ModifierKind, Step, SuffixKind};

use crate::compile::descend;

/// Adds each name that the expression may take from the statements above it.
pub(crate) fn names_in(expr: &Expr, names: &mut HashSet<String>) {
    let mut visit = |expr: &Expr| descend(|| names_in(expr, names));
    match &expr.kind {
        ExprKind::Name(name) => {
            names.insert(name.clone());
        }
        ExprKind::Pattern(group) => code_in_group(group, &mut visit),
        ExprKind::Paren(inner) | ExprKind::Negate(inner) | ExprKind::Lambda { body: inner, .. } => visit(inner),
        ExprKind::List(items) | ExprKind::Compose(items) => items.iter().for_each(visit),
        ExprKind::Record(fields) => fields.iter().map(|field| &field.value).for_each(visit),
        ExprKind::Touching { base, suffixes } => {
            visit(base);
            for suffix in suffixes {
                match &suffix.kind {
                    SuffixKind::Fast(e) | SuffixKind::Slow(e) | SuffixKind::Tail(e) | SuffixKind::Arguments(e) => {
                        visit(e)
                    }
                    SuffixKind::Degrade(_) => {}
                }
            }
        }
        ExprKind::Call { function, arguments } => arguments.iter().chain([&**function]).for_each(visit),
        ExprKind::Chain { first, links } => links.iter().map(|link| &link.operand).chain([&**first]).for_each(visit),
        ExprKind::Dollar { function, argument } => [&**function, argument].into_iter().for_each(visit),
        ExprKind::If { condition, then, otherwise } => [&**condition, then, otherwise].into_iter().for_each(visit),
        ExprKind::Number(_) | ExprKind::Word(_) | ExprKind::Hole | ExprKind::Error => {}
    }
}

fn code_in_group(group: &Group, visit: &mut dyn FnMut(&Expr)) {
    let feet = group.layers.iter().flat_map(|layer| &layer.choices).flat_map(|choice| &choice.feet);
    feet.flat_map(|foot| &foot.steps).for_each(|step| code_in_step(step, visit));
    group.steps_per_cycle.iter().for_each(|rate| code_in_atom(rate, visit));
}

fn code_in_step(step: &Step, visit: &mut dyn FnMut(&Expr)) {
    code_in_atom(&step.atom, visit);
    for modifier in &step.modifiers {
        match &modifier.kind {
            ModifierKind::Fast(atom)
            | ModifierKind::Slow(atom)
            | ModifierKind::Tail(atom)
            | ModifierKind::Range(atom) => {
                code_in_atom(atom, visit);
            }
            ModifierKind::Euclid(euclid) => {
                let numbers = [&euclid.pulses, &euclid.steps].into_iter().chain(&euclid.rotation);
                numbers.for_each(|number| code_in_atom(&number.atom, visit));
            }
            ModifierKind::Replicate(_) | ModifierKind::Weight(_) | ModifierKind::Degrade(_) => {}
        }
    }
}

fn code_in_atom(atom: &Atom, visit: &mut dyn FnMut(&Expr)) {
    match &atom.kind {
        AtomKind::Code(code) => visit(code),
        AtomKind::Group(group) => descend(|| code_in_group(group, visit)),
        _ => {}
    }
}
