//! One version of one track: when it is heard, and how loud.

use strd_vm::{Cue, Identity, Ratio};

/// A level that holds until cycle `at`, and then moves in a straight line until it is 0 or 1.
///
/// The line is straight in amplitude, so whatever two versions of a track share stays level through their crossfade.
#[derive(Clone, Copy)]
pub struct Fader {
    pub at: f64,
    from: f64,
    /// For each cycle.
    slope: f64,
}

impl Fader {
    const UP: Self = Self { at: 0.0, from: 1.0, slope: 0.0 };

    pub fn level(&self, cycle: f64) -> f64 {
        (self.from + self.slope * (cycle - self.at).max(0.0)).clamp(0.0, 1.0)
    }

    pub fn slope(&self, cycle: f64) -> f64 {
        if cycle < self.at || (self.slope > 0.0 && self.level(cycle) == 1.0) { 0.0 } else { self.slope }
    }

    pub fn is_falling(&self) -> bool {
        self.slope < 0.0
    }
}

#[derive(Clone, Copy)]
pub struct Lane {
    pub channel: u32,
    pub identity: Identity,
    /// The first whole cycle after its code last changed.
    pub start: f64,
    /// It plays the events that start from `enters` until `leaves`.
    pub enters: f64,
    pub leaves: f64,
    pub fader: Fader,
}

impl Lane {
    /// One that has been playing from the beginning.
    pub fn new(channel: u32, identity: Identity, is_muted: bool) -> Self {
        let leaves = if is_muted { f64::NEG_INFINITY } else { f64::INFINITY };
        Self { channel, identity, start: 0.0, enters: f64::NEG_INFINITY, leaves, fader: Fader::UP }
    }

    pub fn is_muted(&self) -> bool {
        self.leaves == f64::NEG_INFINITY
    }

    pub fn plays_at(&self, cycle: f64) -> bool {
        (self.enters..self.leaves).contains(&cycle)
    }

    pub fn entering(self, at: f64, fade: f64) -> Self {
        let fader = if fade > 0.0 { Fader { at, from: 0.0, slope: 1.0 / fade } } else { Fader::UP };
        Self { enters: at, fader, ..self }
    }

    /// None if it has not been heard by then.
    pub fn leaving(self, at: f64, fade: f64) -> Option<Self> {
        let from = self.fader.level(at);
        let fader = if fade > 0.0 { Fader { at, from, slope: -from / fade } } else { self.fader };
        (self.enters < at && !self.is_muted()).then_some(Self { leaves: at + fade, fader, ..self })
    }

    /// As it is after a jump to `cycle`: fully in, and not waiting for a start that now lies far ahead.
    pub fn settled(self, cycle: f64) -> Self {
        Self { start: self.start.min(cycle.floor()), ..Self::new(self.channel, self.identity, self.is_muted()) }
    }

    pub fn cue(&self, is_skipped: bool) -> Cue {
        Cue { is_skipped, start: Ratio::whole(if self.identity.uses_fresh { self.start as i64 } else { 0 }) }
    }
}
