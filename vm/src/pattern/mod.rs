//! Patterns: immutable graphs that answer queries.
//!
//! A query appends its events to one buffer, and each pattern on the way back edits its own tail of that buffer in
//! place. The shapes that brackets make are data, so they can be simplified as they are built; every other pattern is a
//! closure. Closures that only move events in time name their sources, so that a change of values can pass through them
//! and be made once, in the constants at the leaves (see [`fold`]).

mod bind;
mod bracket;
mod cache;
mod fold;
mod hap;
mod instant;
mod join;
mod named;
mod sequence;
mod signal;
mod trail;
mod traits;
mod warp;

use std::fmt;
use std::sync::Arc;

pub(crate) use cache::Cache;
pub use hap::{Hap, retain_events};
pub use join::Join;
use named::Named;
use sequence::Sequence;
use signal::Signal;
pub use trail::Trail;
pub use traits::{Flow, Holds, Traits};
use warp::Warp;

use crate::{Context, Fault, Limit, Origin, Ratio, Result, Span, Value};

#[derive(Clone)]
pub struct Pattern(Arc<Node>);

struct Node {
    shape: Shape,
    traits: Traits,
    /// How many constants it is made of, if they are few and nothing between them and here looks at values.
    constants: Option<u8>,
}

type Query = dyn Fn(&Span, &mut Context, &mut Vec<Hap>) -> Result<()> + Send + Sync;
type Rearrange = dyn Fn(&[Pattern], &Span, &mut Context, &mut Vec<Hap>) -> Result<()> + Send + Sync;

#[derive(Clone)]
enum Shape {
    Silence,
    /// One event in each cycle.
    Constant(Constant),
    Stack(Arc<[Pattern]>),
    Sequence(Arc<Sequence>),
    Warp(Arc<Warp>),
    /// Moves, repeats or drops the events of its sources, whatever their values.
    Retimed(Arc<[Pattern]>, Arc<Rearrange>),
    /// Gives plain values to a control. It is a shape so that setting that control can skip the naming.
    Named(Arc<Named>),
    Signal(Signal),
    Computed(Arc<Query>),
}

#[derive(Clone)]
struct Constant {
    value: Value,
    origin: Origin,
    scale: u16,
}

impl Constant {
    #[inline(always)]
    fn event(&self, whole: Option<Span>, part: Span) -> Hap {
        let Self { origin, scale, .. } = *self;
        Hap { whole, part, value: self.value.clone(), origin, track: 0, scale, trail: origin.into() }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !matches!(self.shape, Shape::Silence) {
            crate::depth::drop_flat(std::mem::replace(&mut self.shape, Shape::Silence));
        }
    }
}

impl Pattern {
    fn new(shape: Shape, traits: Traits) -> Self {
        Self(Arc::new(Node { constants: shape.count_constants(), shape, traits }))
    }

    /// No events, and one step.
    pub fn silence() -> Self {
        Self::gap(Some(Ratio::ONE))
    }

    /// No events, and this many steps.
    pub fn gap(steps: Option<Ratio>) -> Self {
        Self::new(Shape::Silence, Traits::SILENT.with_steps(steps))
    }

    /// The value, once in each cycle.
    pub fn pure(value: Value, origin: Origin) -> Self {
        let traits = Traits { holds: value.holds(), steps: Some(Ratio::ONE), ..Traits::SILENT };
        Self::new(Shape::Constant(Constant { value, origin, scale: 0 }), traits)
    }

    /// All of them at once. Its step count is the least that all of theirs go into.
    pub fn stack(layers: Vec<Pattern>) -> Self {
        let traits = Traits::of(&layers).with_steps(Self::common_steps(&layers));
        match &layers[..] {
            [only] => only.clone(),
            _ => Self::new(Shape::Stack(layers.into()), traits),
        }
    }

    /// A pattern that answers queries with this closure, which appends to the buffer and leaves its start alone.
    pub fn computed(
        traits: Traits,
        query: impl Fn(&Span, &mut Context, &mut Vec<Hap>) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self::new(Shape::Computed(Arc::new(query)), traits)
    }

    /// A pattern that moves, repeats or drops its sources' events, each on its own and whatever its value. The closure
    /// must use the sources that it is handed, since folding replaces them.
    pub fn retimed(
        sources: Vec<Pattern>,
        traits: Traits,
        query: impl Fn(&[Pattern], &Span, &mut Context, &mut Vec<Hap>) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self::new(Shape::Retimed(sources.into(), Arc::new(query)), traits)
    }

    /// [`Self::retimed`] for this one source, with its step count.
    pub fn retime(
        &self,
        query: impl Fn(&Pattern, &Span, &mut Context, &mut Vec<Hap>) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self::retimed(vec![self.clone()], Traits::like(self), move |sources, span, cx, out| {
            query(&sources[0], span, cx, out)
        })
    }

    /// Keeps the events that pass a test of their times.
    pub fn filter_times(&self, stays: impl Fn(&Context, &Hap) -> bool + Send + Sync + 'static) -> Self {
        self.retime(move |source, span, cx, out| {
            let start = out.len();
            source.query(span, cx, out)?;
            retain_events(cx, out, start, |cx, hap| Ok(stays(cx, hap)))
        })
    }

    /// Edits each event as it is queried, and keeps those that `edit` says stay.
    pub fn map_events(
        &self,
        holds: Holds,
        edit: impl Fn(&mut Context, &mut Hap) -> Result<bool> + Send + Sync + 'static,
    ) -> Self {
        let source = self.clone();
        Self::computed(Traits::like(self).holding(holds), move |span, cx, out| {
            let start = out.len();
            source.query(span, cx, out)?;
            retain_events(cx, out, start, &edit)
        })
    }

    /// Whether the two are one and the same, and not only alike.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub fn traits(&self) -> &Traits {
        &self.0.traits
    }

    pub fn holds(&self) -> Holds {
        self.0.traits.holds
    }

    #[inline]
    pub fn flow(&self) -> Flow {
        self.0.traits.flow
    }

    pub fn steps(&self) -> Option<&Ratio> {
        self.0.traits.steps.as_ref()
    }

    pub fn steps_or_one(&self) -> Ratio {
        self.steps().cloned().unwrap_or(Ratio::ONE)
    }

    /// The least step count that those of these patterns go into, if any has one and it is within the limit.
    pub fn common_steps<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Option<Ratio> {
        let mut counts = patterns.into_iter().filter_map(Self::steps);
        let first = counts.next()?.clone();
        counts.try_fold(first, |common, steps| common.lcm(steps).checked().ok())
    }

    pub fn with_steps(self, steps: Option<Ratio>) -> Self {
        if self.steps() == steps.as_ref() {
            return self;
        }
        let traits = self.traits().clone().with_steps(steps.and_then(|steps| steps.checked().ok()));
        self.with_traits(traits)
    }

    pub fn with_traits(mut self, traits: Traits) -> Self {
        match Arc::get_mut(&mut self.0) {
            Some(node) => node.traits = traits,
            None => self.0 = Arc::new(Node { shape: self.0.shape.clone(), traits, constants: self.0.constants }),
        }
        self
    }

    /// Its one event without the times, if it is the same value in every cycle.
    pub fn as_constant(&self) -> Option<Hap> {
        if let Shape::Constant(constant) = &self.0.shape { Some(constant.event(None, Span::default())) } else { None }
    }

    /// Appends the events that touch the span, in no particular order. After a fault, the end of the buffer is rubbish.
    #[inline]
    pub fn query(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        /// The stack is checked only every so many levels.
        const LEVELS_UNCHECKED: usize = 32;
        let start = out.len();
        cx.pattern_depth += 1;
        let result = match cx.pattern_depth.is_multiple_of(LEVELS_UNCHECKED) || span.begin.is_big() || span.end.is_big()
        {
            true => self.answer_carefully(span, cx, out),
            false => self.answer(span, cx, out),
        };
        cx.pattern_depth -= 1;
        result?;
        cx.spend(1 + out.len() - start)
    }

    #[cold]
    #[inline(never)]
    fn answer_carefully(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        if cx.pattern_depth > cx.depths.layers {
            return Err(Fault::too_deep(Limit::PatternDepth, cx.depths.layers));
        }
        cx.spend_on(&span.begin)?;
        cx.spend_on(&span.end)?;
        let start = out.len();
        crate::with_stack(|| self.answer(span, cx, out))?;
        out[start..].iter().try_for_each(|hap| cx.spend_on(&hap.part.end))
    }

    fn answer(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        match &self.0.shape {
            Shape::Silence => Ok(()),
            Shape::Constant(constant) => span.each_cycle(cx, |cx, cycle, piece| {
                cx.emit(out, || constant.event(Some(Span::cycle(cycle.clone())), piece.clone()))
            }),
            Shape::Stack(layers) => layers.iter().try_for_each(|layer| layer.query(span, cx, out)),
            Shape::Sequence(sequence) => sequence.query(span, cx, out),
            Shape::Warp(warp) => warp.query(span, cx, out),
            Shape::Retimed(sources, query) => query(sources, span, cx, out),
            Shape::Named(named) => named.query(span, cx, out),
            Shape::Signal(signal) => signal.query(span, cx, out),
            Shape::Computed(query) => query(span, cx, out),
        }
    }

    /// Queries into a scratch buffer, and hands that to `consume`, which appends to `out`.
    #[inline]
    pub fn with_events(
        &self,
        span: &Span,
        cx: &mut Context,
        out: &mut Vec<Hap>,
        consume: impl FnOnce(&mut Context, &mut Vec<Hap>, &mut Vec<Hap>) -> Result<()>,
    ) -> Result<()> {
        with_scratch(cx, out, |cx, events| self.query(span, cx, events), consume)
    }
}

/// Fills a scratch buffer and consumes it. Its events count towards the limit for as long as they are held.
#[inline]
fn with_scratch(
    cx: &mut Context,
    out: &mut Vec<Hap>,
    fill: impl FnOnce(&mut Context, &mut Vec<Hap>) -> Result<()>,
    consume: impl FnOnce(&mut Context, &mut Vec<Hap>, &mut Vec<Hap>) -> Result<()>,
) -> Result<()> {
    let (mut events, room) = (cx.take_buffer(), cx.room);
    cx.room = room.saturating_sub(out.len());
    let result = fill(cx, &mut events).and_then(|()| {
        cx.room = room.saturating_sub(events.len());
        consume(cx, &mut events, out)
    });
    cx.room = room;
    cx.return_buffer(events);
    result
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(self.traits()).finish()
    }
}
