//! Every step that had a hand in an event, for a view that lights them.
//!
//! An event carries one number for this: the origin of its only step, or else a fork in a table that the context keeps.
//! Forks are made only while a context is tracing, so an ordinary query pays one untaken branch for each join.

use std::collections::HashSet;

use super::Hap;
use crate::{Context, Origin};

/// No origin is as high as this, so the numbers from here up are forks.
const FIRST_FORK: u32 = 3 << 30;
/// Beyond this many, events keep the steps that they have.
const MOST_FORKS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trail(u32);

impl From<Origin> for Trail {
    #[inline(always)]
    fn from(origin: Origin) -> Self {
        Self(origin.0)
    }
}

impl Context {
    /// Has the next queries note trails, and forgets earlier ones. Folding hides steps, so the score should have been
    /// evaluated [`Self::without_folding`].
    pub fn start_tracing(&mut self) {
        self.forks.get_or_insert_default().clear();
    }

    /// Gives an event the other's track and scale where it has none, and its steps.
    #[inline]
    pub(crate) fn inherit(&mut self, hap: &mut Hap, other: &Hap) {
        hap.track = if hap.track == 0 { other.track } else { hap.track };
        hap.scale = if hap.scale == 0 { other.scale } else { hap.scale };
        if let Some(forks) = &mut self.forks
            && forks.len() < MOST_FORKS
        {
            forks.push([hap.trail, other.trail]);
            hap.trail = Trail(FIRST_FORK + forks.len() as u32 - 1);
        }
    }

    /// The places of the steps and values that made these events.
    pub fn steps_of<'a>(&self, haps: impl IntoIterator<Item = &'a Hap>) -> HashSet<Origin> {
        let (mut waiting, mut seen) = (Vec::new(), HashSet::new());
        for hap in haps {
            let settings = hap.controls().into_iter().flat_map(|controls| controls.iter().map(|each| each.origin));
            waiting.extend(settings.chain([hap.origin]).map(Trail::from).chain([hap.trail]));
        }
        while let Some(Trail(number)) = waiting.pop() {
            let fork = number.checked_sub(FIRST_FORK).and_then(|index| self.forks.as_ref()?.get(index as usize));
            if seen.insert(Origin(number)) {
                waiting.extend(fork.into_iter().flatten());
            }
        }
        seen.retain(|origin| (1..FIRST_FORK).contains(&origin.0));
        seen
    }
}
