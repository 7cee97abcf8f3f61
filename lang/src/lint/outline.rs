//! A score's tree, indexed so that a place found in the events can be traced back to what was written there.

use std::collections::HashMap;

use strd_grammar::Span;
use strd_grammar::ast::{AtomKind, Expr, ExprKind, Statement, StatementKind, SuffixKind};
use strd_vm::{Builtin, Library};

use super::tree::{self, stages, unwrapped};
use crate::Place;

/// How many names are followed from one `let` to the next.
const MOST_HOPS: usize = 8;

/// A `let`.
#[derive(Clone, Copy)]
pub(crate) struct Definition<'a> {
    pub name: Span,
    /// What it holds, unless it has parameters.
    pub value: Option<&'a Expr>,
    end: usize,
    is_meant_as_silence: bool,
}

/// A standard function or control as it is written, with whichever arguments it has there.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub builtin: &'static Builtin,
    pub name: Span,
    pub arguments: &'a [Expr],
    pub span: Span,
}

impl<'a> Call<'a> {
    pub fn is(&self, names: &[&str]) -> bool {
        names.contains(&self.builtin.name())
    }

    /// The value, if this is a control that has one.
    pub fn setting(&self) -> Option<&'a Expr> {
        self.arguments.first().filter(|_| self.builtin.control.is_some() && self.arguments.len() == 1)
    }
}

pub(crate) struct Outline<'a> {
    pub library: &'static Library,
    pub statements: &'a [Statement],
    start: &'a Place,
    definitions: HashMap<&'a str, Vec<Definition<'a>>>,
}

fn covers(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

impl<'a> Outline<'a> {
    /// `start` is any place in the text that `statements` were read from.
    pub fn new(start: &'a Place, statements: &'a [Statement], library: &'static Library) -> Self {
        let mut outline = Self { library, statements, start, definitions: HashMap::new() };
        for statement in statements {
            if let StatementKind::Let { name, parameters, value } = &statement.kind {
                let definition = Definition {
                    name: name.span,
                    value: parameters.is_empty().then_some(value),
                    end: statement.span.end,
                    is_meant_as_silence: outline.is_meant_as_silence(value),
                };
                outline.definitions.entry(&name.text).or_default().push(definition);
            }
        }
        outline
    }

    pub fn place(&self, span: Span) -> Place {
        self.start.moved(span)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.start.source.text[span.range()]
    }

    /// The span of a place, if it lies in this text and not in a used file.
    pub fn own(&self, place: &Place) -> Option<Span> {
        std::sync::Arc::ptr_eq(&place.source, &self.start.source).then_some(place.span)
    }

    /// The `let` that a name would mean at this span.
    pub fn definition(&self, name: &str, at: Span) -> Option<Definition<'a>> {
        let all = self.definitions.get(name)?;
        all[..all.partition_point(|each| each.end <= at.start)].last().copied()
    }

    /// An expression without its parentheses, or what it holds if it is the name of a `let`.
    pub fn resolved(&self, expr: &'a Expr) -> &'a Expr {
        let mut expr = unwrapped(expr);
        for _ in 0..MOST_HOPS {
            let ExprKind::Name(name) = &expr.kind else { break };
            let Some(value) = self.definition(name, expr.span).and_then(|found| found.value) else { break };
            expr = unwrapped(value);
        }
        expr
    }

    /// Reads `f`, `f a b` and `f(a)`, where `f` is a standard name that the score has not taken.
    pub fn call(&self, expr: &'a Expr) -> Option<Call<'a>> {
        let expr = unwrapped(expr);
        let (function, arguments) = match &expr.kind {
            ExprKind::Call { function, arguments } => (&**function, &arguments[..]),
            ExprKind::Touching { base, suffixes } => match suffixes.iter().map(|each| &each.kind).next() {
                Some(SuffixKind::Arguments(only)) if suffixes.len() == 1 => (&**base, std::slice::from_ref(only)),
                _ => return None,
            },
            _ => (expr, &[][..]),
        };
        let ExprKind::Name(name) = &function.kind else { return None };
        let builtin = self.library.get(name).filter(|_| self.definition(name, function.span).is_none())?;
        Some(Call { builtin, name: function.span, arguments, span: expr.span })
    }

    pub fn statement_index(&self, span: Span) -> Option<usize> {
        let index = self.statements.partition_point(|each| each.span.start <= span.start).checked_sub(1)?;
        covers(self.statements[index].span, span).then_some(index)
    }

    pub fn body_at(&self, place: &Place) -> Option<&'a Expr> {
        self.statements[self.statement_index(self.own(place)?)?].body()
    }

    /// The expressions that hold a place, outermost first.
    pub fn path(&self, place: &Place) -> Vec<&'a Expr> {
        let inner = |expr: &&'a Expr| expr.children().into_iter().find(|child| covers(child.span, place.span));
        std::iter::successors(self.body_at(place), inner).collect()
    }

    /// The innermost control whose value holds a place.
    pub fn control_at(&self, place: &Place) -> Option<Call<'a>> {
        self.path(place).into_iter().rev().filter_map(|expr| self.call(expr)).find(|call| call.setting().is_some())
    }

    /// Where a stage can be added to the statement that holds `call` as a stage: after it and any of `companions`.
    pub fn after_stage(&self, call: &Call, companions: &[&str]) -> Option<usize> {
        let stages = stages(self.body_at(&self.place(call.span))?);
        let from = stages.iter().position(|stage| stage.span == call.span)?;
        let belongs = |stage: &&&'a Expr| self.call(stage).is_some_and(|each| each.is(companions));
        Some(stages[from..].iter().rfind(belongs).map_or(call.span.end, |last| last.span.end))
    }

    /// Whether it says `silence`, or has a bracket of nothing but rests, itself or through a `let`.
    pub fn is_meant_as_silence(&self, expr: &'a Expr) -> bool {
        let mut found = false;
        expr.descendants().for_each(|expr| {
            found |= match &expr.kind {
                ExprKind::Name(name) => match self.definition(name, expr.span) {
                    Some(definition) => definition.is_meant_as_silence,
                    None => matches!(name.as_str(), "silence" | "gap" | "bypass"),
                },
                ExprKind::Pattern(group) => tree::all_steps(group)
                    .iter()
                    .all(|step| matches!(step.atom.kind, AtomKind::Rest | AtomKind::Group(_))),
                _ => false,
            }
        });
        found
    }

    /// Whether it names a standard signal, such as `sine` or `rand`.
    pub fn has_signal(&self, expr: &'a Expr) -> bool {
        let is_signal =
            |builtin: &Builtin| builtin.parameters.is_empty() && matches!(builtin.group, "signal" | "random");
        let mut found = false;
        self.resolved(expr)
            .descendants()
            .for_each(|expr| found |= self.call(expr).is_some_and(|call| is_signal(call.builtin)));
        found
    }

    /// The control that gives an expression its rhythm, as `s` does in `s [bd sd] # fast 2`.
    pub fn leading_control(&self, expr: &'a Expr) -> Option<Call<'a>> {
        let mut expr = self.resolved(expr);
        for _ in 0..MOST_HOPS {
            let ExprKind::Chain { first, .. } = &expr.kind else { break };
            expr = self.resolved(first);
        }
        self.call(expr).filter(|call| call.setting().is_some())
    }
}
