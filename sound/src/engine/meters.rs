//! Levels and load, written by the audio thread and read by a view.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Channels beyond this many share their meters with earlier ones.
pub const METERS: usize = 128;

/// The largest of the numbers, none negative, that it has been given since it was last read.
#[derive(Default)]
pub struct Peak(AtomicU32);

impl Peak {
    /// Makes it at least `value`.
    pub fn raise(&self, value: f32) {
        // The bits of such floats are in the order of their sizes.
        self.0.fetch_max(value.to_bits(), Relaxed);
    }

    /// Reads it, and starts again from 0.
    pub fn take(&self) -> f32 {
        f32::from_bits(self.0.swap(0, Relaxed))
    }
}

/// The levels of an engine, which any thread may read.
pub struct Meters {
    channels: [Peak; METERS],
    /// The largest sample of the mix, before the limiter.
    pub mix: Peak,
    /// The share of real time that making sound or scheduling took, whichever is more.
    pub load: Peak,
}

impl Default for Meters {
    fn default() -> Self {
        Self { channels: std::array::from_fn(|_| Peak::default()), mix: Peak::default(), load: Peak::default() }
    }
}

impl Meters {
    /// The peaks of a channel's voices, added as powers, before the effects of their orbits.
    pub fn channel(&self, channel: u32) -> &Peak {
        &self.channels[channel as usize % METERS]
    }
}
