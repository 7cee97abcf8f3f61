//! Finds the smallest part of a statement that can go, so that the rest plays.

use strd_grammar::ast::{AtomKind, Expr, ExprKind, Group};
use strd_grammar::{Span, parse};

use crate::Edit;

/// What takes a mistake out of a statement: a rest for its step, or a comment for its link of a chain or its layer.
pub(super) fn least_cut(statement: &str, mistake: Span) -> Option<Edit> {
    let parsed = parse(statement);
    let holds = |span: Span| span.start <= mistake.start && mistake.end <= span.end;
    let comment = |span: Span| format!("/* {} */", statement[span.range()].replace("*/", "* /"));
    let mut cut = None;
    // The outermost come first, so the last cut is the smallest.
    for expr in parsed.statements.first()?.body()?.descendants().filter(|expr| holds(expr.span)) {
        match &expr.kind {
            ExprKind::Chain { first, links } if !first.starts_with_hole() || links.len() > 1 => {
                let link = links.iter().map(|link| link.operator_span.to(link.operand.span)).find(|span| holds(*span));
                cut = link.map(|span| Edit::replace(span, comment(span))).or(cut);
            }
            ExprKind::Call { function, arguments } if is_stack(function) => {
                let ExprKind::List(layers) = &arguments.first()?.kind else { continue };
                let layer = layers.iter().map(|layer| layer.span).find(|span| holds(*span));
                cut = layer.map(|span| Edit::replace(span, format!("silence {}", comment(span)))).or(cut);
            }
            ExprKind::Pattern(group) => cut = step_at(group, mistake).map(|span| Edit::replace(span, "~")).or(cut),
            _ => {}
        }
    }
    cut
}

fn is_stack(function: &Expr) -> bool {
    matches!(&function.kind, ExprKind::Name(name) if name == "stack")
}

/// The word or number that has the mistake in it, unless it is all that the pattern has.
fn step_at(group: &Group, mistake: Span) -> Option<Span> {
    let (mut groups, mut values) = (vec![group], Vec::new());
    while let Some(group) = groups.pop() {
        for step in group.steps() {
            match &step.atom.kind {
                AtomKind::Group(inner) => groups.push(inner),
                AtomKind::Rest => {}
                _ => values.push(step),
            }
        }
    }
    let step = values.iter().find(|step| step.atom.span.start <= mistake.start && mistake.end <= step.atom.span.end)?;
    (values.len() > 1).then_some(step.atom.span)
}
