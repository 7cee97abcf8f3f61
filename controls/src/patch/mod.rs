//! A user's synth or effect, compiled: a flat list of steps, each of which fills one block of sound from earlier ones.

mod calculation;
mod part;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use calculation::{Calculation, saturate};
pub use part::{Colour, Form, Pace, Part, Pass};

use crate::Control;

/// The most steps in a patch, apart from its numbers.
pub const MOST_PARTS: usize = 1024;
/// The most controls that a patch can read.
pub const MOST_SETTINGS: usize = 16;
/// The most recordings that it can play.
pub const MOST_RECORDINGS: usize = 16;
/// The longest that one delay can be, in seconds.
pub const LONGEST_DELAY: f32 = 16.0;
/// The most seconds in all the delays of one note.
pub const MOST_DELAY: f32 = 64.0;
/// The natural logarithm of 1,000: a fall of 60 dB takes this many time constants.
pub const SIXTY_DB: f32 = 6.907_755;

/// A synth or an effect.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Patch {
    /// The name that `s` knows it by. An effect has none.
    pub name: String,
    /// Each comes after its inputs.
    pub steps: Vec<Step>,
    /// The steps that feed back on themselves, and so run one frame at a time.
    pub looped: Range<usize>,
    /// The step that is heard, or those for the left and the right.
    pub outputs: Vec<u16>,
    /// How many blocks its steps share.
    pub slots: u16,
    /// The key of each control that it reads. An event carries the values as [`Control::setting`].
    pub settings: Vec<String>,
    /// The standard controls among those that are now its alone, so that the engine does not apply them again.
    pub taken: Vec<Control>,
    /// The name and the `n` of each sound that it plays.
    pub recordings: Vec<(String, u32)>,
    /// Whether it falls silent with its own envelopes, and so needs no other.
    pub shapes_level: bool,
    /// Whether an effect treats both sides alike, so that a mono sound stays mono.
    pub keeps_mono: bool,
    /// Whether it is from the built-in shelf, and so gives way to a sample of its name.
    pub is_shelved: bool,
}

/// One part, with its connections.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// What it does.
    pub part: Part,
    /// The places of earlier steps.
    pub inputs: Vec<u16>,
    /// The block that it fills. No other step has that until this one's last reader has run.
    pub slot: u16,
}

/// Why a patch makes no sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Failure {
    /// It divided by zero, or its feedback grew without end.
    BlewUp,
    /// It has a delay beyond [`LONGEST_DELAY`], or more than [`MOST_DELAY`] in all.
    LongDelay,
    /// The delays of the notes that are sounding have all the memory that there is for them.
    NoRoom,
}

impl Failure {
    /// What happened, to follow "it".
    pub fn what(self) -> String {
        match self {
            Self::BlewUp => "blows up".to_owned(),
            Self::LongDelay => "has too long a delay".to_owned(),
            Self::NoRoom => "has no room for its delays".to_owned(),
        }
    }

    /// A sentence on what to do.
    pub fn advice(self) -> String {
        match self {
            Self::BlewUp => "Look for a division by zero, feedback of 1 or more, or a wave far beyond 1.".to_owned(),
            Self::LongDelay => format!("A delay can be {LONGEST_DELAY} seconds long, and all together {MOST_DELAY}."),
            Self::NoRoom => "Shorten them, play fewer notes, or put them in an `insert`.".to_owned(),
        }
    }
}

impl Patch {
    /// Whether it follows its note's pitch.
    pub fn is_pitched(&self) -> bool {
        self.steps.iter().any(|step| step.part == Part::Hz)
    }

    /// How often each step is worked out, if no control of the note moves.
    pub fn paces(&self) -> Vec<Pace> {
        let mut paces = Vec::<Pace>::with_capacity(self.steps.len());
        for step in &self.steps {
            paces.push(step.inputs.iter().map(|input| paces[usize::from(*input)]).fold(step.part.pace(), Pace::max));
        }
        paces
    }
}
