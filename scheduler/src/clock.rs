//! Converts between cycles and seconds.
//!
//! Each tempo has an anchor: a cycle and the second at which it falls. A time is always worked out from its
//! anchor in one step, so rounding errors do not add up however long the music plays.

use strd_vm::{Context, Score};

use crate::action::Beat;

const CATCH_UP_SECONDS: f64 = 0.25;
const SLOWEST_CPS: f64 = 0.001;
const FASTEST_CPS: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
struct Anchor {
    cycle: f64,
    seconds: f64,
    cps: f64,
}

#[derive(Debug)]
pub struct Clock {
    /// In order of time, and never empty. The first also covers all time before it.
    anchors: Vec<Anchor>,
    /// It follows another clock, and only [`Self::steer`] changes its tempo.
    is_led: bool,
}

impl Clock {
    /// A clock on which `cycle` falls at `seconds`.
    pub fn new(cycle: f64, seconds: f64, cps: f64) -> Self {
        Self { anchors: vec![Anchor { cycle, seconds, cps: playable(cps) }], is_led: false }
    }

    /// The earliest second that it still knows of.
    pub fn began(&self) -> f64 {
        self.anchors[0].seconds
    }

    /// The index of the last anchor that `has_passed`, or else of the first.
    fn last(&self, has_passed: impl Fn(&Anchor) -> bool) -> usize {
        self.anchors.partition_point(has_passed).saturating_sub(1)
    }

    fn anchor_for(&self, cycle: f64) -> Anchor {
        self.anchors[self.last(|anchor| anchor.cycle <= cycle)]
    }

    pub fn seconds_at(&self, cycle: f64) -> f64 {
        let anchor = self.anchor_for(cycle);
        anchor.seconds + (cycle - anchor.cycle) / anchor.cps
    }

    pub fn cycle_at(&self, seconds: f64) -> f64 {
        let anchor = self.anchors[self.last(|anchor| anchor.seconds <= seconds)];
        anchor.cycle + (seconds - anchor.seconds) * anchor.cps
    }

    pub fn cps_at(&self, cycle: f64) -> f64 {
        self.anchor_for(cycle).cps
    }

    /// Plays at `cps` from `cycle` on, in place of any later changes.
    pub fn set_tempo(&mut self, cycle: f64, cps: f64) {
        if !self.is_led {
            self.anchor(cycle, cps);
        }
    }

    /// Makes up any distance to `beat` in a short while from `seconds`, and then keeps its tempo.
    pub fn steer(&mut self, beat: Beat, seconds: f64) {
        let (cycle, cps) = (self.cycle_at(seconds), playable(beat.cps));
        let lead = beat.lead_over(cycle, seconds);
        // It never goes at less than half speed, or more than one and a half.
        let length = CATCH_UP_SECONDS.max(2.0 * lead.abs() / cps);
        self.anchor(cycle, cps + lead / length);
        self.anchor(cycle + cps * length + lead, cps);
        self.is_led = true;
    }

    fn anchor(&mut self, cycle: f64, cps: f64) {
        let cycle = cycle.max(self.anchors[0].cycle);
        let anchor = Anchor { cycle, seconds: self.seconds_at(cycle), cps: playable(cps) };
        self.anchors.truncate(self.anchors.partition_point(|old| old.cycle < cycle));
        if self.anchors.last().is_none_or(|last| last.cps != anchor.cps) {
            self.anchors.push(anchor);
        }
    }

    /// Drops the tempo changes that were planned for after `seconds`.
    pub fn forget_after(&mut self, seconds: f64) {
        self.anchors.truncate(self.last(|anchor| anchor.seconds <= seconds) + 1);
    }

    /// Drops the anchors that only matter before `seconds`.
    pub fn forget_before(&mut self, seconds: f64) {
        self.anchors.drain(..self.last(|anchor| anchor.seconds <= seconds));
    }
}

/// The tempo that `score` starts at, in cycles a second.
pub fn tempo(score: &Score) -> f64 {
    score.tempo.clone().unwrap_or_else(Context::default_tempo).to_f64()
}

fn playable(cps: f64) -> f64 {
    if cps.is_nan() { SLOWEST_CPS } else { cps.clamp(SLOWEST_CPS, FASTEST_CPS) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tempo_change_moves_only_what_follows_it() {
        let mut clock = Clock::new(0.0, 1.0, 0.5);
        clock.set_tempo(2.0, 2.0);
        assert_eq!([1.0, 2.0, 4.0].map(|cycle| clock.seconds_at(cycle)), [3.0, 5.0, 6.0]);
        assert_eq!([3.0, 5.0, 6.0].map(|seconds| clock.cycle_at(seconds)), [1.0, 2.0, 4.0]);
        clock.forget_after(4.0);
        assert_eq!(clock.seconds_at(4.0), 9.0);
    }

    #[test]
    fn restating_the_tempo_never_drifts() {
        let mut clock = Clock::new(0.0, 0.0, 0.7);
        for step in 0..100_000 {
            clock.set_tempo(f64::from(step) / 3.0, 0.7);
        }
        assert_eq!(clock.seconds_at(1e6), 1e6 / 0.7);
    }

    #[test]
    fn no_tempo_stops_time() {
        for cps in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            let seconds = Clock::new(0.0, 0.0, cps).seconds_at(1.0);
            assert!(seconds.is_finite() && seconds > 0.0, "{cps}");
        }
    }
}
