//! Joins: for each event of an outer pattern, play an inner pattern. Every alignment and every patterned parameter is
//! one of these.
//!
//! A signal is read where a query starts, so a careless join would make onsets depend on the caller's windows. Two rules
//! prevent that. An event reads a signal over its own whole span, whichever fragment of it was asked for. And a signal
//! that steers events is read on a fixed grid.

use std::borrow::Borrow;

use super::{Flow, Hap, Holds, Pattern, Traits, retain_events, with_scratch};
use crate::{Context, Moving, Ratio, Result, Span};

/// How many times in a cycle a signal is read when it steers events.
const GRID: i64 = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    /// The inner pattern keeps its own rhythm, and is heard while the outer event lasts.
    Inner,
    /// The outer event keeps its rhythm, and takes the inner pattern's values.
    Outer,
    /// An event for each overlap.
    Both,
    /// One cycle of the inner pattern fills the outer event.
    Squeeze,
    /// The inner pattern's current cycle starts with the outer event.
    Reset,
    /// The inner pattern's cycle 0 starts with the outer event.
    Restart,
}

impl Join {
    /// The traits of the result, given those of whatever the inner patterns will be.
    pub fn traits(self, outer: &Pattern, inner: &Traits) -> Traits {
        let flow = match (self, outer.flow(), inner.flow) {
            (Self::Outer, outer, _) => outer,
            (_, _, Flow::Signal) | (Self::Both, Flow::Signal, _) => Flow::Signal,
            (_, Flow::Steady, Flow::Steady) => Flow::Steady,
            _ => Flow::Mixed,
        };
        let steps = outer.steps().filter(|_| self == Self::Outer).cloned();
        Traits { holds: inner.holds, flow, steps, depth: outer.traits().depth.max(inner.depth).saturating_add(1) }
    }

    /// Answers a query of the joined pattern. `inner_for` gives each outer event's pattern, whose flow is `inner_flow`.
    /// `merge` finishes each inner event from the outer one, which is its to take apart if the flag says so.
    #[inline]
    pub fn query<P: Borrow<Pattern>>(
        self,
        (outer, inner_flow): (&Pattern, Flow),
        span: &Span,
        cx: &mut Context,
        out: &mut Vec<Hap>,
        inner_for: impl Fn(&mut Context, &Hap) -> Result<P>,
        merge: impl Fn(&mut Context, &mut Hap, bool, &mut Hap) -> Result<bool>,
    ) -> Result<()> {
        let steers_events = self == Self::Inner && inner_flow != Flow::Signal && !cx.pinned;
        let fill = |cx: &mut Context, events: &mut Vec<Hap>| match steers_events {
            true => query_on_grid(outer, span, cx, events),
            false => outer.query(span, cx, events),
        };
        with_scratch(cx, out, fill, |cx, events, out| {
            for event in events {
                if event.whole.is_none() && matches!(self, Self::Squeeze | Self::Reset | Self::Restart) {
                    continue;
                }
                let start = out.len();
                match inner_for(cx, event) {
                    Ok(inner) => self.play(event, inner.borrow(), span, cx, out)?,
                    Err(fault) => cx.survive(fault.at(event.origin))?,
                }
                let mut left = out.len() - start;
                retain_events(cx, out, start, |cx, hap| {
                    left -= 1;
                    if cx.has_moving {
                        self.hand_over(cx, event, hap)?;
                    }
                    Ok(self.fit(event, hap) && merge(cx, event, left == 0, hap)?)
                })?;
            }
            Ok(())
        })
    }

    /// Queries the inner pattern for one outer event.
    fn play(self, event: &Hap, inner: &Pattern, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        let is_steady = inner.flow() == Flow::Steady;
        let asked = if is_steady { &event.part } else { span };
        match (self, &event.whole) {
            (Self::Outer, Some(whole)) => {
                let start = out.len();
                if is_steady {
                    inner.query(&event.part, cx, out)?;
                    if out[start..].iter().all(|hap| hap.whole.is_some()) {
                        return Ok(());
                    }
                    out.truncate(start);
                }
                cx.pinned(|cx| inner.query(whole, cx, out))
            }
            (Self::Squeeze, Some(whole)) => {
                let (cycle, length) = (whole.begin.floor(), whole.length());
                let start = out.len();
                let inward = |time: &Ratio| (time - &whole.begin) / &length + &cycle;
                let asked = if event.part == *whole { Span::cycle(cycle.clone()) } else { event.part.map(inward) };
                inner.query(&asked, cx, out)?;
                out[start..].iter_mut().for_each(|hap| hap.retime(|time| (time - &cycle) * &length + &whole.begin));
                Ok(())
            }
            (Self::Reset, Some(whole)) => inner.query_late(&whole.begin.fract(), asked, cx, out),
            (Self::Restart, Some(whole)) => inner.query_late(&whole.begin, asked, cx, out),
            (Self::Both, _) => inner.query(asked, cx, out),
            _ => inner.query(&event.part, cx, out),
        }
    }

    /// Readies the moving values of an inner event for the outer one's times.
    #[cold]
    fn hand_over(self, cx: &mut Context, event: &Hap, hap: &mut Hap) -> Result<()> {
        match (self, &hap.whole, &event.whole) {
            (Self::Outer, Some(inner), Some(outer)) if inner != outer => {
                Moving::hand_over(cx, &mut hap.value, inner, outer)
            }
            _ => Ok(()),
        }
    }

    /// Gives an inner event its times in the result, and says whether any of it is left.
    #[inline(always)]
    fn fit(self, event: &Hap, hap: &mut Hap) -> bool {
        match (self, &mut hap.whole, &event.whole) {
            (Self::Inner, ..) => return true,
            (Self::Outer, ..) | (_, _, None) => hap.whole.clone_from(&event.whole),
            (_, Some(inner), Some(outer)) => return inner.clip(outer) && hap.part.clip(&event.part),
            (_, None, _) => {}
        }
        hap.part.clip(&event.part)
    }
}

/// Queries a pattern, with any signal in it cut into events on the grid.
fn query_on_grid(pattern: &Pattern, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
    let start = out.len();
    if pattern.flow() != Flow::Signal {
        pattern.query(span, cx, out)?;
        if pattern.flow() == Flow::Steady && out[start..].iter().all(|hap| hap.whole.is_some()) {
            return Ok(());
        }
        retain_events(cx, out, start, |_, hap| Ok(hap.whole.is_some()))?;
    }
    let grid = Ratio::whole(GRID);
    span.map(|time| time * &grid).each_cycle(cx, |cx, number, _| {
        let (start, cell) = (out.len(), Span::cycle(number.clone()).map(|time| time / &grid));
        cx.pinned(|cx| pattern.query(&cell, cx, out))?;
        retain_events(cx, out, start, |_, hap| Ok(hap.whole.replace(cell.clone()).is_none() && hap.part.clip(span)))
    })
}

impl Pattern {
    /// Joins one fixed inner pattern. `merge` changes the outer event's value by the inner's, without looking at their
    /// times, and says whether the event stays.
    pub fn pair(
        &self,
        cx: &mut Context,
        join: Join,
        inner: &Pattern,
        holds: Holds,
        merge: impl Fn(&mut Context, &mut Hap, &mut Hap) -> Result<bool> + Send + Sync + 'static,
    ) -> Self {
        let merge = move |cx: &mut Context, outer: &mut Hap, inner: &mut Hap| {
            let stays = merge(cx, outer, inner)?;
            cx.inherit(outer, inner);
            Ok(stays)
        };
        if let Some(constant) = inner.as_constant().filter(|_| join == Join::Outer && cx.folding) {
            return self.map_values(cx, holds, move |cx, hap| merge(cx, hap, &mut constant.clone()));
        }
        if let Some(folded) = (join == Join::Squeeze).then(|| self.try_fold_squeeze(cx, inner, holds, &merge)).flatten()
        {
            return folded.with_steps(None);
        }
        let mut traits = join.traits(self, inner.traits()).holding(holds);
        if join == Join::Both {
            traits.steps = Self::common_steps([self, inner]);
        }
        if let Some(signal) = inner.as_signal(cx).filter(|_| join == Join::Outer).cloned() {
            let read = move |cx: &mut Context, hap: &mut Hap| {
                let mut value = Hap::default();
                Ok(signal.at(&hap.whole_or_part().begin, cx, &mut value)? && merge(cx, hap, &mut value)?)
            };
            return self.map_events(holds, read).with_traits(traits);
        }
        let (outer, inner) = (self.clone(), inner.clone());
        Self::computed(traits, move |span, cx, out| {
            let finish = |cx: &mut Context, event: &mut Hap, is_last: bool, hap: &mut Hap| {
                let mut copy;
                let spare = if is_last {
                    event
                } else {
                    copy = Hap {
                        track: event.track,
                        scale: event.scale,
                        trail: event.trail,
                        ..Hap::timeless(event.value.clone(), event.origin)
                    };
                    &mut copy
                };
                hap.swap_contents(spare);
                merge(cx, hap, spare)
            };
            join.query((&outer, inner.flow()), span, cx, out, |_, _| Ok(&inner), finish)
        })
    }

    /// Joins this pattern as the inner one of a rhythm's true events.
    pub(crate) fn in_rhythm(&self, join: Join, rhythm: Pattern) -> Self {
        Self::retimed(vec![self.clone()], join.traits(&rhythm, self.traits()), move |sources, span, cx, out| {
            let source = &sources[0];
            let finish = |cx: &mut Context, event: &mut Hap, _, hap: &mut Hap| {
                cx.inherit(hap, event);
                Ok(event.value.is_true())
            };
            join.query((&rhythm, source.flow()), span, cx, out, |_, _| Ok(source), finish)
        })
    }

    /// Fills each event with one cycle of a rhythm, whose own values are ignored.
    pub fn subdivide(&self, rhythm: Pattern) -> Self {
        let traits = Join::Squeeze.traits(self, rhythm.traits()).holding(self.holds());
        Self::retimed(vec![self.clone()], traits, move |sources, span, cx, out| {
            let finish = |cx: &mut Context, event: &mut Hap, _, hap: &mut Hap| {
                (hap.value, hap.origin) = (event.value.clone(), event.origin);
                cx.inherit(hap, event);
                Ok(true)
            };
            Join::Squeeze.query((&sources[0], Flow::Steady), span, cx, out, |_, _| Ok(&rhythm), finish)
        })
    }

    /// Moves each event later by what a signal reads at its onset, times `direction`, and by a cycle at most.
    pub(crate) fn shift_by_signal(&self, signal: Pattern, direction: Ratio) -> Self {
        let traits = Traits::of([self, &signal]).holding(self.holds()).flowing(Flow::Mixed);
        Self::retimed(vec![self.clone()], traits.with_steps(self.steps().cloned()), move |sources, span, cx, out| {
            let reach = Span::new(&span.begin - Ratio::ONE, &span.end + Ratio::ONE);
            let finish = |_: &mut Context, event: &mut Hap, _, hap: &mut Hap| {
                let delay = (hap.value.to_ratio()? * &direction).clamp(-Ratio::ONE, Ratio::ONE);
                *hap = event.clone();
                hap.retime(|time| time + &delay);
                Ok(hap.part.clip(span))
            };
            sources[0].with_events(&reach, cx, out, |cx, events, out| {
                events.iter_mut().try_for_each(|event| {
                    let (start, onset) = (out.len(), &event.whole_or_part().begin);
                    let instant = Span::new(onset.clone(), onset.clone());
                    cx.pinned(|cx| signal.query(&instant, cx, out))?;
                    retain_events(cx, out, start, |cx, hap| finish(cx, event, false, hap))
                })
            })
        })
    }
}
