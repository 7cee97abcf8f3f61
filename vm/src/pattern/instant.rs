//! Reading a pattern at one instant.

use super::{Hap, Pattern, with_scratch};
use crate::{Context, Ratio, Result, Span};

/// A share of a span is rounded to so many parts, which keeps the fractions in a query small.
const PARTS: i64 = 1 << 24;

impl Span {
    /// The time that lies this share of its length after its start.
    pub fn after(&self, share: f64) -> Ratio {
        &self.begin + self.length() * Ratio::new((share * PARTS as f64).clamp(-1e18, 1e18) as i64, PARTS)
    }
}

impl Pattern {
    /// The first event that is under way at a time.
    pub fn at(&self, cx: &mut Context, time: &Ratio) -> Result<Option<Hap>> {
        self.pick(cx, &Span::new(time.clone(), time.clone()), |haps| haps.drain(..).next())
    }

    /// As [`Self::at`], but in a rest, the last event of the cycle's length before.
    pub fn latest_at(&self, cx: &mut Context, time: &Ratio) -> Result<Option<Hap>> {
        if let Some(hap) = self.at(cx, time)? {
            return Ok(Some(hap));
        }
        let before = Span::new(time - Ratio::ONE, time.clone());
        self.pick(cx, &before, |haps| haps.drain(..).max_by(|a, b| a.part.end.cmp(&b.part.end)))
    }

    fn pick(
        &self,
        cx: &mut Context,
        span: &Span,
        choose: impl FnOnce(&mut Vec<Hap>) -> Option<Hap>,
    ) -> Result<Option<Hap>> {
        let mut chosen = None;
        let fill = |cx: &mut Context, haps: &mut Vec<Hap>| cx.pinned(|cx| self.query(span, cx, haps));
        with_scratch(cx, &mut Vec::new(), fill, |_, haps, _| {
            chosen = choose(haps);
            Ok(())
        })?;
        Ok(chosen)
    }
}
