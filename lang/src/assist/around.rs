//! The statement and the patterns that a place in a text lies in.

use strd_grammar::ast::{ExprKind, Statement, StatementKind};
use strd_grammar::{LINE_ENDS, Span, parse};

/// The statement at a place, or else the nearest on its line.
fn statement(text: &str, at: usize) -> Option<Statement> {
    let mut statements = parse(text).statements;
    let next = statements.partition_point(|statement| statement.span.end < at);
    let is_on_line = |index: &usize| {
        let gap = |span: Span| if span.end < at { span.end..at } else { at..span.start.max(at) };
        statements.get(*index).is_some_and(|statement| !text[gap(statement.span)].contains(LINE_ENDS))
    };
    [next, next.wrapping_sub(1)].into_iter().find(is_on_line).map(|index| statements.swap_remove(index))
}

pub fn statement_at(text: &str, at: usize) -> Option<Span> {
    statement(text, at).map(|statement| statement.span)
}

/// The statements that are tracks with no name.
pub fn nameless_tracks(text: &str) -> Vec<Span> {
    let is_nameless =
        |each: &Statement| matches!(each.kind, StatementKind::Expr(_) | StatementKind::Track { name: None, .. });
    parse(text).statements.into_iter().filter(is_nameless).map(|statement| statement.span).collect()
}

/// The code round a place that may be a pattern worth drawing, innermost first. A chain counts as far as that place.
pub fn patterns_at(text: &str, at: usize) -> Vec<Span> {
    let Some(statement) = statement(text, at).filter(|it| it.span.start <= at && at <= it.span.end) else {
        return Vec::new();
    };
    let (mut found, mut next, mut is_step) = (Vec::new(), statement.body(), false);
    while let Some(expr) = next {
        next = expr.children().into_iter().find(|child| child.span.start <= at && at <= child.span.end);
        match (&expr.kind, next) {
            (ExprKind::Number(_) | ExprKind::Word(_), _) => {}
            (ExprKind::Chain { first, .. }, Some(step)) => {
                found.push(first.span.to(step.span));
                is_step = step.span != first.span;
                continue;
            }
            (ExprKind::Call { .. }, _) if is_step => {}
            _ => found.push(expr.span),
        }
        is_step = false;
    }
    found.dedup();
    found.into_iter().rev().collect()
}
