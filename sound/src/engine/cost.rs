//! Measures what a voice or an orbit costs. Nothing is modelled, so it holds for any source, effect and computer.

/// Gives seconds from any start. It is read on the audio thread, so it must not wait or allocate.
pub type Clock = Box<dyn FnMut() -> f64 + Send>;

/// Times one piece of work after another, if it has a clock.
pub struct Stopwatch<'a> {
    clock: Option<&'a mut Clock>,
    last: f64,
}

impl<'a> Stopwatch<'a> {
    pub fn start(mut clock: Option<&'a mut Clock>) -> Self {
        let last = clock.as_mut().map_or(0.0, |clock| clock());
        Self { clock, last }
    }

    pub fn is_running(&self) -> bool {
        self.clock.is_some()
    }

    /// The seconds since the last lap.
    #[inline]
    pub fn lap(&mut self) -> f64 {
        let Some(clock) = &mut self.clock else { return 0.0 };
        let now = clock();
        now - std::mem::replace(&mut self.last, now)
    }
}

/// A few frames cost little more than the preparation for them, which would pass for a high cost a frame.
const FEWEST_FRAMES: usize = 8;

/// The seconds that one frame takes to make.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// In the block that is being made.
    spent: f64,
    latest: f64,
    /// The last two readings of whole blocks, newest first.
    readings: [Option<f64>; 2],
}

impl Cost {
    #[inline]
    pub fn add(&mut self, seconds: f64) {
        self.spent += seconds;
    }

    /// Ends the reading of a block, of which it filled so many frames.
    pub fn close(&mut self, frames: usize, block: usize) {
        self.latest = std::mem::take(&mut self.spent) / frames.max(FEWEST_FRAMES) as f64;
        if frames == block {
            self.readings = [Some(self.latest), self.readings[0]];
        }
    }

    /// The lower of two readings, since the system may have interrupted one of them.
    pub fn known(&self) -> Option<f64> {
        Some(self.readings[0]?.min(self.readings[1]?))
    }

    /// The last reading, which may be far too high.
    pub fn latest(&self) -> f64 {
        self.latest
    }
}
