//! Ties the scheduler's seconds, which are the sound device's, to the moments at which they are heard.
//!
//! A sound card's crystal and the system's clock drift apart by seconds in a day, and callbacks come with jitter. So the
//! tie is the earliest of the recent readings, since delays only add, and it is moved towards them too slowly to hear.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// Readings are gathered for this many seconds.
const WINDOW: f64 = 0.5;
/// The seconds in which it would close a gap at its first pace.
const SETTLING: f64 = 4.0;
/// Seconds for each second. The worst crystals drift half as fast.
const FASTEST_SLEW: f64 = 190e-6;
/// A wider gap is a dropout, and is closed at once.
const WIDEST_GAP: f64 = 0.004;

/// Seconds on the system's steady clock.
pub fn wall() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64()
}

/// A float that threads share.
#[derive(Default)]
pub struct Number(AtomicU64);

impl Number {
    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }

    pub fn set(&self, value: f64) {
        self.0.store(value.to_bits(), Relaxed);
    }
}

/// The [`wall`] time at which the scheduler's second 0 is heard.
#[derive(Default)]
pub struct Timebase(Number);

impl Timebase {
    pub fn wall_at(&self, seconds: f64) -> f64 {
        self.0.get() + seconds
    }

    pub fn seconds_at(&self, wall: f64) -> f64 {
        wall - self.0.get()
    }
}

/// Keeps a timebase true to one device.
#[derive(Default)]
pub struct Tracker {
    /// When the window began, and its earliest reading.
    window: Option<(f64, f64)>,
    target: Option<f64>,
    last: f64,
}

impl Tracker {
    /// `reading` is what the latest callback makes the timebase.
    pub fn follow(&mut self, timebase: &Timebase, reading: f64, now: f64) {
        let elapsed = now - std::mem::replace(&mut self.last, now);
        // A reading that is far too early is as sure as a whole window, and a long sleep spoils the window.
        if self.target.is_none() || reading < timebase.0.get() - WIDEST_GAP || elapsed > WINDOW {
            timebase.0.set(reading);
            (self.target, self.window) = (Some(reading), None);
        }
        let (began, earliest) = self.window.get_or_insert((now, reading));
        *earliest = earliest.min(reading);
        if now - *began >= WINDOW {
            self.target = self.window.take().map(|(_, earliest)| earliest);
        }
        let gap = self.target.unwrap_or(reading) - timebase.0.get();
        let step =
            if gap.abs() > WIDEST_GAP { gap } else { (gap / SETTLING).clamp(-FASTEST_SLEW, FASTEST_SLEW) * elapsed };
        timebase.0.set(timebase.0.get() + step);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn over_hours_it_follows_a_drifting_card_through_jitter_and_a_dropout() {
        let (timebase, mut tracker) = (Timebase::default(), Tracker::default());
        let mut before = 0.0;
        for step in 0..4 * 360_000_u64 {
            let now = step as f64 / 100.0;
            let truth = now * 90e-6 + if now < 5000.0 { 0.0 } else { 0.03 };
            tracker.follow(&timebase, truth + (step * 7919 % 31) as f64 * 1e-4, now);
            let tie = timebase.wall_at(0.0);
            if now > 1.0 && !(5000.0..5002.0).contains(&now) {
                assert!((tie - truth).abs() < 5e-4 && (tie - before).abs() < 2e-6, "at {now}: {tie} for {truth}");
            }
            before = tie;
        }
    }
}
