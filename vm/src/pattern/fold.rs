//! Constant folding: a change of values is made once, in the constants that a pattern is built from.
//!
//! `s [bd sd] # gain 0.5 # rev # pan 1` ends as two constants with all their controls, so its queries allocate nothing.
//! The price is a copy of the pattern for each change, which is why only small patterns fold.

use std::sync::Arc;

use super::{Constant, Hap, Holds, Pattern, Shape, Traits};
use crate::{Context, Limit, Result, Span, cost};

const MOST_CONSTANTS: u8 = 128;
const DEEPEST: u32 = 48;

type Edit<'a> = dyn Fn(&mut Context, &mut Hap) -> Result<bool> + 'a;

impl Shape {
    /// The patterns that a change of values can pass through to.
    fn sources(&self) -> &[Pattern] {
        match self {
            Self::Silence | Self::Constant(_) | Self::Named(_) | Self::Signal(_) | Self::Computed(_) => &[],
            Self::Stack(sources) | Self::Retimed(sources, _) => sources,
            Self::Sequence(sequence) => &sequence.steps,
            Self::Warp(warp) => std::slice::from_ref(&warp.source),
        }
    }

    pub(super) fn count_constants(&self) -> Option<u8> {
        if matches!(self, Self::Named(_) | Self::Signal(_) | Self::Computed(_)) {
            return None;
        }
        let mut counts =
            self.sources().iter().map(|source| source.0.constants.filter(|_| source.traits().depth < DEEPEST));
        let sum = counts.try_fold(0_u8, |sum, count| sum.checked_add(count?))?;
        (sum <= MOST_CONSTANTS).then_some(sum.max(1))
    }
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
        if let Some(signal) = self.as_signal(cx) {
            return self.fused(signal.clone(), holds, move |source, time, cx, hap| {
                Ok(source(time, cx, hap)? && edit(cx, hap)?)
            });
        }
        self.try_fold(cx, holds, &edit).unwrap_or_else(|| self.map_events(holds, edit))
    }

    /// An edit with something to report is left for the query, so that it is reported only if it is played.
    pub(super) fn try_fold(&self, cx: &mut Context, holds: Holds, edit: &Edit) -> Option<Self> {
        self.worth_folding(cx)?;
        cx.faultless(|cx| self.edit_constants(cx, holds, edit))
    }

    /// Squeezes a row of constants into each event, by putting one in the place of each constant. That needs every event
    /// to be one cycle of a constant, running forwards.
    pub(super) fn try_fold_squeeze(
        &self,
        cx: &mut Context,
        row: &Pattern,
        holds: Holds,
        merge: impl Fn(&mut Context, &mut Hap, &mut Hap) -> Result<bool>,
    ) -> Option<Self> {
        let count = self.worth_folding(cx)?.checked_mul(row.0.constants?)?;
        let Shape::Sequence(steps) = &row.0.shape else { return None };
        if count > MOST_CONSTANTS || !self.is_brackets() || steps.steps.iter().any(|step| step.as_constant().is_none())
        {
            return None;
        }
        let squeezed = |cx: &mut Context, outer: Hap| {
            let merged = |cx: &mut Context, inner: &mut Hap| {
                let mut step = std::mem::replace(inner, outer.clone());
                merge(cx, inner, &mut step)
            };
            Ok(row.edit_constants(cx, holds, &merged)?.0.shape.clone())
        };
        cx.faultless(|cx| self.replace_constants(cx, holds, &squeezed))
    }

    /// How many constants it has, if it can fold. Folding is a luxury, so it never takes the second half of the fuel.
    fn worth_folding(&self, cx: &Context) -> Option<u8> {
        self.0.constants.filter(|_| cx.folding && cx.fuel > Limit::Work.most() as i64 / 2)
    }

    fn is_brackets(&self) -> bool {
        !matches!(self.0.shape, Shape::Retimed(..)) && self.0.shape.sources().iter().all(Self::is_brackets)
    }

    fn edit_constants(&self, cx: &mut Context, holds: Holds, edit: &Edit) -> Result<Self> {
        self.replace_constants(cx, holds, &|cx, mut hap| match edit(cx, &mut hap)? {
            true => Ok(Shape::Constant(Constant { value: hap.value, origin: hap.origin, scale: hap.scale })),
            false => Ok(Shape::Silence),
        })
    }

    fn replace_constants(
        &self,
        cx: &mut Context,
        holds: Holds,
        replace: &dyn Fn(&mut Context, Hap) -> Result<Shape>,
    ) -> Result<Self> {
        cx.spend(cost::BUILD)?;
        let sources = self.0.shape.sources().iter().map(|source| source.replace_constants(cx, holds, replace));
        let mut sources = sources.collect::<Result<Vec<_>>>()?;
        let shape = match &self.0.shape {
            Shape::Silence | Shape::Named(_) | Shape::Signal(_) | Shape::Computed(_) => self.0.shape.clone(),
            Shape::Stack(_) => Shape::Stack(sources.into()),
            Shape::Retimed(_, query) => Shape::Retimed(sources.into(), query.clone()),
            Shape::Sequence(sequence) => Shape::Sequence(Arc::new(sequence.of(sources))),
            Shape::Warp(warp) => Shape::Warp(Arc::new(warp.of(sources.remove(0)))),
            Shape::Constant(constant) => replace(cx, constant.event(None, Span::default()))?,
        };
        Ok(Self::new(shape, Traits { holds, ..self.traits().clone() }))
    }
}
