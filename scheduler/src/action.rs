//! All that a performer can do. A list of these with their times is the whole performance.

use strd_vm::{Input, Score, Value};

/// Beyond this cycle, seconds are too coarse to place an event on its frame.
pub const LATEST_CYCLE: f64 = 1e9;

/// One thing that a performer does.
#[derive(Clone, Debug)]
pub enum Action {
    /// Plays a score in place of the last one, without resetting the clock. Notes that have started ring on. The first
    /// score with a track starts the clock. Anything in its `once` starts now.
    Score(Score),
    /// Plays one cycle of a score at the current tempo, over the rest.
    Once(Score),
    /// Drops every track, and fades out all notes and echoes. The clock runs on.
    Hush,
    /// Stops the clock and the notes. Before the first score, it has that wait.
    Pause,
    /// Goes on from where it was paused.
    Resume,
    /// Goes on from this cycle. Before the first score, it is where that will start.
    Seek(f64),
    /// Jumps by so many cycles, either way. A whole number keeps the beat.
    Skip(f64),
    /// Silences these channels at once, and lets all others play.
    Silence(Vec<u32>),
    /// Knobs have been turned.
    Turn(Vec<(Input, Value)>),
    /// Keeps in step with another clock from now on, whatever tempo the score asks for.
    Follow(Beat),
}

/// Where another clock is at some second, and how fast it goes. Only its place within the cycle counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beat {
    /// On the scheduler's clock.
    pub seconds: f64,
    /// Where the other clock is then.
    pub cycle: f64,
    /// Its cycles a second.
    pub cps: f64,
}

impl Beat {
    /// By how many cycles it is ahead of a clock that has `cycle` at `seconds`, from -0.5 to 0.5.
    pub fn lead_over(&self, cycle: f64, seconds: f64) -> f64 {
        (self.cycle + (seconds - self.seconds) * self.cps - cycle + 0.5).rem_euclid(1.0) - 0.5
    }
}

/// When an action took effect.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    /// On the scheduler's clock.
    pub seconds: f64,
    /// The cycle from which the music went on.
    pub cycle: f64,
}
