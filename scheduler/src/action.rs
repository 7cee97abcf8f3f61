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
    /// A keyboard has been played.
    Key(KeyMessage),
    /// Keeps in step with another clock from now on, whatever tempo the score asks for.
    Follow(Beat),
}

/// A MIDI message from a keyboard, with the name of its port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyMessage {
    /// As `midikeys` looks for it.
    pub port: String,
    /// Its status and its two values.
    pub bytes: [u8; 3],
}

/// What a keyboard can say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Touch {
    /// A key goes down, with a velocity from 0 to 1.
    Down(u8, f64),
    /// It comes up.
    Up(u8),
    /// The sustain pedal is pressed, or let go.
    Pedal(bool),
    /// From -1 to 1.
    Bend(f64),
    /// Every key is up, and so is the pedal.
    AllUp,
}

impl KeyMessage {
    /// What a port that has been unplugged would have said.
    pub fn all_up(port: &str) -> Self {
        Self { port: port.to_owned(), bytes: [0xb0, 123, 0] }
    }

    /// Gives none for a message that is not about keys.
    pub fn read(port: &str, message: &[u8]) -> Option<Self> {
        Some(Self { port: port.to_owned(), bytes: message.try_into().ok()? }).filter(|it| it.touch().is_some())
    }

    /// What it says, on whichever channel.
    pub fn touch(&self) -> Option<Touch> {
        let [status, first, second] = self.bytes;
        Some(match (status >> 4, first, second) {
            (_, 128.., _) | (_, _, 128..) => return None,
            (0x9, key, velocity @ 1..) => Touch::Down(key, f64::from(velocity) / 127.0),
            (0x8 | 0x9, key, _) => Touch::Up(key),
            (0xb, 64, depth) => Touch::Pedal(depth >= 64),
            (0xb, 120 | 123, _) => Touch::AllUp,
            (0xe, low, high) => Touch::Bend((f64::from(high) * 128.0 + f64::from(low)) / 8192.0 - 1.0),
            _ => return None,
        })
    }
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
