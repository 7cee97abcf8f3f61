//! Ways to walk the syntax tree and to read its common forms.

use strd_grammar::ast::{
    Atom, AtomKind, Expr, ExprKind, Group, ModifierKind, Number, Operator, Statement, StatementKind, Step, SuffixKind,
};

use crate::compile::descend;

/// The expression that a statement holds, if it has one.
pub(crate) fn body(statement: &Statement) -> Option<&Expr> {
    match &statement.kind {
        StatementKind::Let { value: body, .. }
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

/// The expressions directly inside one, with the computed steps of its brackets.
pub(crate) fn children(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Paren(inner) | ExprKind::Negate(inner) | ExprKind::Lambda { body: inner, .. } => vec![inner],
        ExprKind::List(items) | ExprKind::Compose(items) => items.iter().collect(),
        ExprKind::Record(fields) => fields.iter().map(|field| &field.value).collect(),
        ExprKind::Touching { base, suffixes } => {
            let operands = suffixes.iter().filter_map(|suffix| match &suffix.kind {
                SuffixKind::Fast(e) | SuffixKind::Slow(e) | SuffixKind::Tail(e) | SuffixKind::Arguments(e) => Some(e),
                SuffixKind::Degrade(_) => None,
            });
            [&**base].into_iter().chain(operands).collect()
        }
        ExprKind::Call { function, arguments } => [&**function].into_iter().chain(arguments).collect(),
        ExprKind::Chain { first, links } => [&**first].into_iter().chain(links.iter().map(|l| &l.operand)).collect(),
        ExprKind::Dollar { function, argument } => vec![function, argument],
        ExprKind::If { condition, then, otherwise } => vec![condition, then, otherwise],
        ExprKind::Pattern(group) => {
            let code = all_steps(group).into_iter().filter_map(|step| match &step.atom.kind {
                AtomKind::Code(code) => Some(&**code),
                _ => None,
            });
            code.collect()
        }
        ExprKind::Number(_) | ExprKind::Name(_) | ExprKind::Word(_) | ExprKind::Hole | ExprKind::Error => Vec::new(),
    }
}

/// Visits an expression and all that is inside it, outermost first.
pub(crate) fn walk<'a>(expr: &'a Expr, visit: &mut impl FnMut(&'a Expr)) {
    visit(expr);
    descend(|| children(expr).into_iter().for_each(|child| walk(child, visit)));
}

/// The steps of one bracket, in all its layers.
pub(crate) fn steps(group: &Group) -> impl Iterator<Item = &Step> {
    group.layers.iter().flat_map(|layer| &layer.choices).flat_map(|choice| &choice.feet).flat_map(|foot| &foot.steps)
}

/// The steps of a bracket and of those nested in it.
pub(crate) fn all_steps(group: &Group) -> Vec<&Step> {
    let mut found: Vec<_> = steps(group).collect();
    let mut next = 0;
    while let Some(&step) = found.get(next) {
        if let AtomKind::Group(inner) = &step.atom.kind {
            found.extend(steps(inner));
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
            children(unwrapped(expr))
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
