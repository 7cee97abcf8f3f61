//! A stretch of time.

use super::Ratio;
use crate::{Context, Result};

/// The time from `begin` up to, but not including, `end`. If they are equal it is that one instant.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub begin: Ratio,
    pub end: Ratio,
}

impl Span {
    #[inline(always)]
    pub fn new(begin: Ratio, end: Ratio) -> Self {
        Self { begin, end }
    }

    /// The one cycle that starts at `begin`.
    #[inline(always)]
    pub fn cycle(begin: Ratio) -> Self {
        Self { end: &begin + Ratio::ONE, begin }
    }

    #[inline(always)]
    pub fn length(&self) -> Ratio {
        &self.end - &self.begin
    }

    #[inline(always)]
    pub fn map(&self, moved: impl Fn(&Ratio) -> Ratio) -> Self {
        Self { begin: moved(&self.begin), end: moved(&self.end) }
    }

    /// Narrows this span to what it shares with another, and says whether there is any. An instant lies in the span
    /// that it begins, and not in the one that it ends.
    #[inline(always)]
    pub fn clip(&mut self, other: &Self) -> bool {
        if (self.begin >= other.end || other.begin >= self.end) && self.begin != other.begin {
            return false;
        }
        if other.begin > self.begin {
            self.begin = other.begin.clone();
        }
        if other.end < self.end {
            self.end = other.end.clone();
        }
        true
    }

    #[inline(always)]
    pub fn intersection(&self, other: &Self) -> Option<Self> {
        let mut shared = self.clone();
        shared.clip(other).then_some(shared)
    }

    /// Visits each cycle that the span touches, with the cycle's start and the span's piece of it.
    #[inline(always)]
    pub fn each_cycle(
        &self,
        cx: &mut Context,
        mut visit: impl FnMut(&mut Context, &Ratio, &Span) -> Result<()>,
    ) -> Result<()> {
        let mut cycle = self.begin.floor();
        let mut piece = self.clone();
        loop {
            let next = &cycle + Ratio::ONE;
            let is_last = self.end <= next;
            piece.end = if is_last { self.end.clone() } else { next.clone() };
            visit(cx, &cycle, &piece)?;
            if is_last {
                return Ok(());
            }
            cx.spend_on(&next)?;
            piece.begin = next.clone();
            cycle = next;
        }
    }
}
