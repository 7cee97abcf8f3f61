//! Ways to read the common forms of the syntax tree.

use strd_grammar::ast::{Atom, AtomKind, Expr, ExprKind, Group, ModifierKind, Number, Operator, Step};

/// The steps of a bracket and of those nested in it.
pub(crate) fn all_steps(group: &Group) -> Vec<&Step> {
    let mut found: Vec<_> = group.steps().collect();
    let mut next = 0;
    while let Some(&step) = found.get(next) {
        if let AtomKind::Group(inner) = &step.atom.kind {
            found.extend(inner.steps());
        }
        next += 1;
    }
    found
}

pub(crate) fn unwrapped(mut expr: &Expr) -> &Expr {
    while let ExprKind::Paren(inner) = &expr.kind {
        expr = inner;
    }
    expr
}

/// The `a`, `b` and `c` of `a # b # c`. Any other expression, a chain with a bar operator too, is its own only stage.
pub(crate) fn stages(expr: &Expr) -> Vec<&Expr> {
    match &unwrapped(expr).kind {
        ExprKind::Chain { links, .. } if links.iter().all(|link| link.operator == Operator::Then) => {
            unwrapped(expr).children()
        }
        _ => vec![unwrapped(expr)],
    }
}

pub(crate) fn value(number: &Number) -> Option<f64> {
    let mut parts = number.parts.iter().map(|part| part.parse::<f64>().ok());
    let first = parts.next()??;
    let size = parts.try_fold(first, |so_far, part| Some(so_far / part?))?;
    Some(if number.negative { -size } else { size }).filter(|value| value.is_finite())
}

pub(crate) fn literal(expr: &Expr) -> Option<f64> {
    if let ExprKind::Number(number) = &unwrapped(expr).kind { value(number) } else { None }
}

pub(crate) fn literal_atom(atom: &Atom) -> Option<f64> {
    if let AtomKind::Number(number) = &atom.kind { value(number) } else { None }
}

/// How many steps' time a step takes, by its `!` and `@`.
pub(crate) fn width(step: &Step) -> f64 {
    step.modifiers.iter().fold(1.0, |width, modifier| match &modifier.kind {
        ModifierKind::Replicate(amount) | ModifierKind::Weight(amount) => {
            width + amount.as_ref().and_then(value).map_or(1.0, |amount| amount - 1.0)
        }
        _ => width,
    })
}
