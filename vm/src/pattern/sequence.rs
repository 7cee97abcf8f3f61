//! Steps that share a cycle. A sequence is one node that finds the steps in a query by search, so a long one costs no
//! more to query than a short one.

use std::sync::Arc;

use super::{Hap, Pattern, Shape, Traits};
use crate::{Context, Ratio, Result, Span, cost};

const LONG: usize = 32;

pub(super) struct Sequence {
    pub(super) steps: Vec<Pattern>,
    slots: Arc<[Slot]>,
}

/// The part of each cycle that one step fills with the same cycle of its own pattern.
struct Slot {
    span: Span,
    length: Ratio,
    /// The share of the cycle that the other steps fill.
    rest: Ratio,
}

impl Sequence {
    pub(super) fn of(&self, steps: Vec<Pattern>) -> Self {
        Self { steps, slots: self.slots.clone() }
    }

    /// Steps are mostly of one length, so in a long sequence a guess saves the search.
    #[inline]
    fn slot_at(&self, time: &Ratio) -> usize {
        let guess = (self.slots.len() > LONG).then(|| (time.to_f64() * self.slots.len() as f64 + 1e-9) as usize);
        let holds = |index: &usize| {
            self.slots.get(*index).is_some_and(|slot| slot.span.begin <= *time && *time < slot.span.end)
        };
        guess.filter(holds).unwrap_or_else(|| self.slots.partition_point(|slot| slot.span.end <= *time))
    }

    pub(super) fn query(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        span.each_cycle(cx, |cx, cycle, piece| {
            let within = piece.map(|time| time.minus_whole(cycle));
            let first = self.slot_at(&within.begin);
            for (index, (slot, step)) in self.slots.iter().zip(&self.steps).enumerate().skip(first) {
                let is_last = slot.span.end >= within.end;
                match &step.0.shape {
                    Shape::Silence => cx.spend(1)?,
                    Shape::Constant(constant) => {
                        let whole = slot.span.map(|time| time.plus_whole(cycle));
                        let begin = if index == first { &piece.begin } else { &whole.begin };
                        let part = Span::new(begin.clone(), if is_last { &piece.end } else { &whole.end }.clone());
                        cx.emit(out, || constant.event(Some(whole), part))?;
                    }
                    _ => {
                        let inward = |time: &Ratio| ((time - &slot.span.begin) / &slot.length).plus_whole(cycle);
                        let begin = if index == first { inward(&within.begin) } else { cycle.clone() };
                        let end = if is_last { inward(&within.end) } else { cycle + Ratio::ONE };
                        let start = out.len();
                        step.query(&Span::new(begin, end), cx, out)?;
                        let offset = &slot.rest * cycle + &slot.span.begin;
                        out[start..].iter_mut().for_each(|hap| hap.retime(|time| time * &slot.length + &offset));
                    }
                }
                if is_last {
                    break;
                }
            }
            Ok(())
        })
    }
}

impl Pattern {
    /// One after another in each cycle, each for a time in proportion to its weight. The step count is the sum of the
    /// weights. A step with no weight is left out.
    pub fn weighted(cx: &mut Context, mut steps: Vec<(Ratio, Pattern)>) -> Result<Self> {
        cx.spend(cost::BUILD + steps.len() * cost::ITEM)?;
        steps.retain(|(weight, _)| weight.is_positive());
        let mut edges = vec![Ratio::ZERO];
        for (weight, _) in &steps {
            let edge = (&edges[edges.len() - 1] + weight).reduced();
            cx.spend_on(&edge)?;
            edges.push(edge);
        }
        let total = edges[steps.len()].clone();
        let slot = |edges: &[Ratio]| {
            let span = Span::new(&edges[0] / &total, &edges[1] / &total);
            Slot { length: span.length(), rest: Ratio::ONE - span.length(), span }
        };
        let steps: Vec<_> = steps.into_iter().map(|(_, step)| step).collect();
        let traits = Traits::of(&steps);
        let pattern = match &steps[..] {
            [] => Self::silence(),
            [only] => only.clone(),
            _ => Self::new(
                Shape::Sequence(Arc::new(Sequence { slots: edges.windows(2).map(slot).collect(), steps })),
                traits,
            ),
        };
        Ok(pattern.with_steps(Some(total)))
    }

    /// One after another in each cycle, in equal steps. A lone pattern keeps its own step count.
    pub fn sequence(cx: &mut Context, steps: Vec<Pattern>) -> Result<Self> {
        match &steps[..] {
            [only] => Ok(only.clone()),
            _ => Self::weighted(cx, steps.into_iter().map(|step| (Ratio::ONE, step)).collect()),
        }
    }

    /// One after another, a cycle each. Each moves on by a cycle only when its turn comes.
    pub fn alternate(cx: &mut Context, cycles: Vec<Pattern>) -> Result<Self> {
        let (count, steps) = (cycles.len().into(), Self::common_steps(&cycles));
        Ok(Self::sequence(cx, cycles)?.slow(cx, &count).with_steps(steps))
    }

    /// Plays, in each cycle, that same cycle of the source that `choose` picks for it.
    pub fn by_cycle(sources: Vec<Pattern>, choose: impl Fn(&Ratio, &Context) -> usize + Send + Sync + 'static) -> Self {
        let traits = Traits::of(&sources);
        Self::retimed(sources, traits, move |sources, span, cx, out| {
            span.each_cycle(cx, |cx, cycle, piece| match sources.get(choose(cycle, cx)) {
                Some(source) => source.query(piece, cx, out),
                None => Ok(()),
            })
        })
    }
}
