//! What a performance says about each track, beyond what the score does: whether to play it, and when it began.

use crate::{Context, Pattern, Ratio, Result, retain_events};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cue {
    /// It is not queried at all.
    pub is_skipped: bool,
    /// The cycle at which `fresh` starts its pattern.
    pub start: Ratio,
}

impl Context {
    /// Runs a track's query as its cue says.
    #[inline]
    pub(super) fn on_cue(&mut self, track: u32, query: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let start = match self.cues.get(track as usize) {
            Some(cue) if cue.is_skipped => return Ok(()),
            Some(cue) => self.speed.as_ref().map(|_| cue.start.clone()),
            None => None,
        };
        self.start = start;
        let result = query(self);
        self.start = None;
        result
    }

    /// Runs a query whose time passes `factor` times as fast as its caller's.
    #[cold]
    pub(crate) fn at_speed(&mut self, factor: &Ratio, query: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let inner = self.speed.as_ref().map(|speed| speed * factor);
        let outer = std::mem::replace(&mut self.speed, inner);
        let result = query(self);
        self.speed = outer;
        result
    }
}

impl Pattern {
    /// Starts from its own cycle 0 at its track's [`Cue::start`], whatever changes of speed lie between the two.
    pub fn fresh(&self) -> Self {
        self.retime(|source, span, cx, out| {
            let delay = cx.start.as_ref().zip(cx.speed.as_ref()).map(|(start, speed)| start * speed);
            let Some(delay) = delay.filter(Ratio::is_positive) else { return source.query(span, cx, out) };
            // Its time has begun afresh, so another `fresh` inside it has nothing to add.
            let (first, start) = (out.len(), cx.start.take());
            let result = source.query_late(&delay, span, cx, out);
            cx.start = start;
            result?;
            retain_events(cx, out, first, |_, hap| Ok(hap.whole.as_ref().is_none_or(|whole| whole.end > delay)))
        })
    }
}
