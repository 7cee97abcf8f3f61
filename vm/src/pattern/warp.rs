//! Changes of speed and shifts in time. Any run of them is one straight line from outer to inner time, so neighbours fuse.

use std::sync::Arc;

use super::{Constant, Hap, Pattern, Shape, Traits};
use crate::{Context, Fault, Origin, Ratio, Result, Span};

/// The source's time is `time * speed + offset`.
#[derive(Clone)]
pub(super) struct Warp {
    pub(super) source: Pattern,
    speed: Ratio,
    period: Ratio,
    offset: Ratio,
    /// What to blame if the speed makes too many events.
    origin: Origin,
}

impl Warp {
    pub(super) fn of(&self, source: Pattern) -> Self {
        Self { source, ..self.clone() }
    }

    #[inline]
    pub(super) fn query(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        match cx.speed {
            Some(_) => cx.at_speed(&self.speed, |cx| self.answer(span, cx, out)),
            None => self.answer(span, cx, out),
        }
    }

    fn answer(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        let result = match self.offset.is_zero() {
            true if let Shape::Constant(constant) = &self.source.0.shape => self.repeat(constant, span, cx, out),
            true => self.source.query_through(span, cx, out, |time| time * &self.speed, |time| time * &self.period),
            false => self.source.query_through(
                span,
                cx,
                out,
                |time| time * &self.speed + &self.offset,
                |time| (time - &self.offset) * &self.period,
            ),
        };
        result.map_err(|fault| self.blame(cx, fault))
    }

    /// One event in each period, as in `hh*16`. Each starts where the last one ended, so only its end is worked out.
    #[inline(always)]
    fn repeat(&self, constant: &Constant, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        let last = &span.end * &self.speed;
        let mut count = (&span.begin * &self.speed).floor();
        let mut onset = &count * &self.period;
        let mut begin = span.begin.clone();
        loop {
            count = count + Ratio::ONE;
            let end = &count * &self.period;
            let whole = Span::new(onset, end.clone());
            if last <= count {
                return cx.emit(out, || constant.event(Some(whole), Span::new(begin, span.end.clone())));
            }
            cx.emit(out, || constant.event(Some(whole), Span::new(begin, end.clone())))?;
            cx.spend_on(&count)?;
            onset = end.clone();
            begin = end;
        }
    }

    #[cold]
    fn blame(&self, cx: &mut Context, fault: Fault) -> Fault {
        let speed = self.speed.to_f64();
        if speed <= cx.worst_speedup || self.origin == Origin::NONE {
            return fault;
        }
        cx.worst_speedup = speed;
        fault.moved_to(self.origin)
    }
}

impl Pattern {
    /// Queries in another time: `inward` leads there and `outward` back, and both keep the order of times.
    #[inline]
    pub fn query_through(
        &self,
        span: &Span,
        cx: &mut Context,
        out: &mut Vec<Hap>,
        inward: impl Fn(&Ratio) -> Ratio,
        outward: impl Fn(&Ratio) -> Ratio,
    ) -> Result<()> {
        let start = out.len();
        self.query(&span.map(inward), cx, out)?;
        out[start..].iter_mut().for_each(|hap| hap.retime(&outward));
        Ok(())
    }

    /// Queries it as if it came `delay` cycles later.
    #[inline]
    pub fn query_late(&self, delay: &Ratio, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        self.query_through(span, cx, out, |time| time - delay, |time| time + delay)
    }

    /// Plays `factor` cycles in the time of one. A factor of zero or less gives silence.
    pub fn fast(&self, cx: &Context, factor: &Ratio) -> Self {
        match factor.is_positive() {
            true => self.warp(cx, factor, &Ratio::ZERO),
            false => Self::gap(self.steps().cloned()),
        }
    }

    pub fn slow(&self, cx: &Context, factor: &Ratio) -> Self {
        self.fast(cx, &factor.recip())
    }

    pub fn early(&self, cx: &Context, cycles: &Ratio) -> Self {
        self.warp(cx, &Ratio::ONE, cycles)
    }

    pub fn late(&self, cx: &Context, cycles: &Ratio) -> Self {
        self.early(cx, &-cycles)
    }

    fn warp(&self, cx: &Context, speed: &Ratio, offset: &Ratio) -> Self {
        if let Some(signal) = self.as_signal(cx).filter(|_| !speed.is_big() && !offset.is_big()) {
            let (speed, offset) = (speed.reduced(), offset.reduced());
            return self.fused(signal.clone(), self.holds(), move |source, time, cx, hap| {
                source(&(time * &speed + &offset), cx, hap)
            });
        }
        let (source, speed, offset, origin) = match &self.0.shape {
            Shape::Silence => return self.clone(),
            // Fusing stops short of the limit on fractions, which is for a query to find.
            Shape::Warp(inner) if cx.folding && inner.speed.bits().max(inner.offset.bits()) < 4_096 => {
                let origin = if inner.speed > *speed { inner.origin } else { Origin::NONE };
                (&inner.source, speed * &inner.speed, offset * &inner.speed + &inner.offset, origin)
            }
            _ => (self, speed.clone(), offset.clone(), Origin::NONE),
        };
        if speed == Ratio::ONE && offset.is_zero() {
            return source.clone().with_steps(self.steps().cloned());
        }
        let speed = speed.reduced();
        let warp = Warp { source: source.clone(), period: speed.recip(), speed, offset: offset.reduced(), origin };
        Self::new(
            Shape::Warp(Arc::new(warp)),
            Traits::of([source]).holding(self.holds()).with_steps(self.steps().cloned()),
        )
    }

    /// Notes the place that asked for a change of speed which has just been built.
    pub(crate) fn blame_speed_on(&mut self, origin: Origin) {
        if let Some(Shape::Warp(warp)) = Arc::get_mut(&mut self.0).map(|node| &mut node.shape)
            && let Some(warp) = Arc::get_mut(warp)
        {
            warp.origin = warp.origin.or(origin);
        }
    }

    /// Plays each cycle `times` times before going on to the next.
    pub fn repeat_cycles(&self, times: &Ratio) -> Self {
        let times = times.clone();
        self.retime(move |source, span, cx, out| {
            span.each_cycle(cx, |cx, cycle, piece| {
                source.query_late(&(cycle - (cycle / &times).floor()), piece, cx, out)
            })
        })
    }
}
