//! Constant folding: a change of values is made once, in the constants that a pattern is built from.
//!
//! `s [bd sd] # gain 0.5 # rev # pan 1` ends as two constants with all their controls, so its queries allocate nothing.
//! The price is a copy of the pattern for each change, which is why only small patterns fold.

use std::sync::Arc;

use super::{Constant, Hap, Holds, Pattern, Shape, Traits};
use crate::{Context, Limit, Result, Span, cost};

const MOST_CONSTANTS: u8 = 128;
const DEEPEST: u32 = 48;

pub(super) fn count_constants(shape: &Shape) -> Option<u8> {
    let sources = match shape {
        Shape::Silence | Shape::Constant(_) => return Some(1),
        Shape::Computed(_) => return None,
        Shape::Stack(sources) | Shape::Retimed(sources, _) => sources,
        Shape::Sequence(sequence) => &sequence.steps[..],
        Shape::Warp(warp) => std::slice::from_ref(&warp.source),
    };
    let mut counts = sources.iter().map(|source| source.0.constants.filter(|_| source.traits().depth < DEEPEST));
    counts
        .try_fold(0_u8, |sum, count| sum.checked_add(count?))
        .filter(|sum| *sum <= MOST_CONSTANTS)
        .map(|sum| sum.max(1))
}

impl Pattern {
    /// Edits each event's value, and keeps those that `edit` says stay. It must not look at the event's times, the
    /// tempo or the seed, since it may run before any is known.
    pub fn map_values(
        &self,
        cx: &mut Context,
        holds: Holds,
        edit: impl Fn(&mut Context, &mut Hap) -> Result<bool> + Send + Sync + 'static,
    ) -> Self {
        // Folding is a luxury, so it never takes the second half of the fuel. An edit with something to report is left
        // for the query, so that it is reported only if it is played.
        let affordable = cx.folding && cx.fuel > Limit::Work.most() as i64 / 2;
        let folded = self.0.constants.filter(|_| affordable).and_then(|_| {
            cx.trial(|cx| self.fold(cx, holds, &edit).map(|folded| (!cx.has_faults()).then_some(folded))).flatten()
        });
        folded.unwrap_or_else(|| self.map_events(holds, edit))
    }

    fn fold(
        &self,
        cx: &mut Context,
        holds: Holds,
        edit: &dyn Fn(&mut Context, &mut Hap) -> Result<bool>,
    ) -> Result<Self> {
        cx.spend(cost::BUILD)?;
        let mut all =
            |sources: &[Pattern]| sources.iter().map(|each| each.fold(cx, holds, edit)).collect::<Result<Vec<_>>>();
        let shape = match &self.0.shape {
            Shape::Silence | Shape::Computed(_) => self.0.shape.clone(),
            Shape::Stack(layers) => Shape::Stack(all(layers)?.into()),
            Shape::Retimed(sources, query) => Shape::Retimed(all(sources)?.into(), query.clone()),
            Shape::Sequence(sequence) => Shape::Sequence(Arc::new(sequence.of(all(&sequence.steps)?))),
            Shape::Warp(warp) => Shape::Warp(Arc::new(warp.of(warp.source.fold(cx, holds, edit)?))),
            Shape::Constant(constant) => {
                let mut hap = constant.event(None, Span::default());
                match edit(cx, &mut hap)? {
                    true => Shape::Constant(Constant { value: hap.value, origin: hap.origin, scale: hap.scale }),
                    false => Shape::Silence,
                }
            }
        };
        Ok(Self::new(shape, Traits { holds, ..self.traits().clone() }))
    }
}
