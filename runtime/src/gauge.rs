//! Where the music is, for any thread to read.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use strd_scheduler::{Moment, Scheduler};
use strd_sound::Meters;
use strd_vm::Asked;

use crate::timebase::Number;

/// Where the music is. Any thread may read it, and none can delay the sound by doing so.
#[derive(Default)]
pub struct Gauge {
    seconds: Number,
    cycle: Number,
    cps: Number,
    rate: AtomicU32,
    reads_knobs: AtomicBool,
    reads_names: AtomicBool,
    pub(crate) is_finished: AtomicBool,
    /// The levels of the mix and of each track.
    pub meters: Arc<Meters>,
}

impl Gauge {
    /// The second and the cycle.
    pub fn now(&self) -> Moment {
        Moment { seconds: self.seconds.get(), cycle: self.cycle.get() }
    }

    /// The tempo. None until the first score.
    pub fn cps(&self) -> Option<f64> {
        Some(self.cps.get()).filter(|cps| *cps > 0.0)
    }

    /// The device's frames a second.
    pub(crate) fn rate(&self) -> u32 {
        self.rate.load(Ordering::Relaxed)
    }

    /// The kinds of input that the music has read.
    pub(crate) fn asked(&self) -> Asked {
        Asked { knobs: self.reads_knobs.load(Ordering::Relaxed), names: self.reads_names.load(Ordering::Relaxed) }
    }

    pub(crate) fn update(&self, scheduler: &Scheduler, now: f64, rate: u32) {
        self.reads_knobs.store(scheduler.asked().knobs, Ordering::Relaxed);
        self.reads_names.store(scheduler.asked().names, Ordering::Relaxed);
        self.rate.store(rate, Ordering::Relaxed);
        self.seconds.set(now);
        self.cycle.set(scheduler.cycle_at(now));
        self.cps.set(scheduler.cps_at(now).unwrap_or(0.0));
    }
}
