//! What the text alone tells about the rhythm of a value. Each answer is `None` unless it is sure.

use strd_grammar::ast::{AtomKind, Brackets, Expr, ExprKind, Group, ModifierKind, Step, SuffixKind};
use strd_vm::with_stack;

use super::Outline;
use super::tree::{literal, literal_atom, stages, unwrapped, width};

impl<'a> Outline<'a> {
    /// The most events that start one after another in a cycle of a control's value.
    pub(super) fn density(&self, value: &'a Expr) -> Option<f64> {
        let value = unwrapped(value);
        let (base, suffixes) = match &value.kind {
            ExprKind::Touching { base, suffixes } => (&**base, &suffixes[..]),
            _ => (value, &[][..]),
        };
        let density = match &self.resolved(base).kind {
            ExprKind::Pattern(group) => group_density(group)?,
            ExprKind::Number(_) | ExprKind::Word(_) => 1.0,
            _ if matches!(base.kind, ExprKind::Name(_)) => 1.0,
            _ => return None,
        };
        // A name may hold any rhythm, unless it holds controls and so is a word here.
        if let ExprKind::Name(name) = &base.kind
            && self.definition(name, base.span).is_some()
            && !matches!(self.resolved(base).kind, ExprKind::Pattern(_) | ExprKind::Number(_) | ExprKind::Word(_))
        {
            return None;
        }
        suffixes.iter().try_fold(density, |density, suffix| match &suffix.kind {
            SuffixKind::Fast(factor) => Some(density * literal(factor)?),
            SuffixKind::Slow(factor) => Some(density / literal(factor)?),
            SuffixKind::Tail(_) | SuffixKind::Degrade(_) => Some(density),
            SuffixKind::Arguments(_) => None,
        })
    }

    /// How many cycles a phrase takes to go round once.
    pub(super) fn cycles(&self, phrase: &'a Expr) -> Option<f64> {
        let stages = stages(self.resolved(phrase));
        let first = self.call(stages[0]).and_then(|call| call.setting()).unwrap_or(stages[0]);
        let cycles = match &self.resolved(first).kind {
            ExprKind::Pattern(group) => group_cycles(group),
            ExprKind::Touching { base, suffixes } => {
                let ExprKind::Pattern(group) = &base.kind else { return None };
                suffixes.iter().try_fold(group_cycles(group), |cycles, suffix| match &suffix.kind {
                    SuffixKind::Slow(factor) => Some(cycles * literal(factor)?),
                    SuffixKind::Fast(factor) => Some(cycles / literal(factor)?),
                    _ => None,
                })?
            }
            _ => self.call(first).filter(|call| call.is(&["cat"])).and_then(|call| {
                let ExprKind::List(items) = &call.arguments.first()?.kind else { return None };
                Some(items.len() as f64)
            })?,
        };
        stages[1..].iter().try_fold(cycles, |cycles, stage| match self.call(stage)? {
            call if call.is(&["slow"]) => Some(cycles * literal(call.arguments.first()?)?),
            call if call.is(&["fast"]) => Some(cycles / literal(call.arguments.first()?)?),
            _ => Some(cycles),
        })
    }
}

fn group_cycles(group: &Group) -> f64 {
    match group.brackets {
        Brackets::Angle => group.steps().map(width).sum::<f64>() / group.layers.len().max(1) as f64,
        _ => 1.0,
    }
}

fn group_density(group: &Group) -> Option<f64> {
    if group.brackets == Brackets::Curly {
        return None;
    }
    let mut most = 0.0_f64;
    for choice in group.layers.iter().flat_map(|layer| &layer.choices) {
        let mut total = 0.0_f64;
        for step in choice.feet.iter().flat_map(|foot| &foot.steps) {
            let density = with_stack(|| step_density(step))?;
            let is_repeated = step.modifiers.iter().any(|each| matches!(each.kind, ModifierKind::Replicate(_)));
            total = match group.brackets {
                Brackets::Angle => total.max(density / if is_repeated { 1.0 } else { width(step) }),
                _ => total + density * if is_repeated { width(step) } else { 1.0 },
            };
        }
        most = most.max(total);
    }
    Some(most)
}

fn step_density(step: &Step) -> Option<f64> {
    let density = match &step.atom.kind {
        AtomKind::Rest => 0.0,
        AtomKind::Group(group) => group_density(group)?,
        AtomKind::Code(_) | AtomKind::Error => return None,
        AtomKind::Word(_) | AtomKind::Number(_) | AtomKind::Chord { .. } => 1.0,
    };
    step.modifiers.iter().try_fold(density, |density, modifier| match &modifier.kind {
        ModifierKind::Fast(factor) => Some(density * literal_atom(factor)?),
        ModifierKind::Slow(factor) => Some(density / literal_atom(factor)?),
        ModifierKind::Range(last) => Some((literal_atom(last)? - literal_atom(&step.atom)?).abs() + 1.0),
        ModifierKind::Euclid(euclid) => Some(density * literal_atom(&euclid.pulses.atom)?),
        _ => Some(density),
    })
}
