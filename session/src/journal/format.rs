//! The lines of a journal, in format 1.

use serde::{Deserialize, Serialize};
use strd_scheduler::{Action, Beat, KeyMessage, LATEST_CYCLE};
use strd_vm::{Input, Value};

/// The first line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    /// The number of the format.
    #[serde(rename = "strd-journal")]
    pub format: u64,
    /// When the performance began, in UTC.
    #[serde(default)]
    pub started: String,
    /// Where the score's paths start from.
    #[serde(default)]
    pub folder: String,
    /// The folders of samples that the score has without naming them, nearest first.
    #[serde(default)]
    pub samples: Vec<String>,
    /// The SoundFont that the performer chose.
    pub soundfont: Option<String>,
}

impl Header {
    /// The format that is written, and the latest that can be read.
    pub const FORMAT: u64 = 1;
}

/// Any later line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// The second at which it took effect.
    pub at: f64,
    /// The cycle from which the music went on.
    pub cycle: f64,
    /// What happened.
    #[serde(flatten)]
    pub event: Event,
}

/// What an entry records.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "do", rename_all = "lowercase")]
pub enum Event {
    /// A score was played.
    Score(Box<Change>),
    /// Everything was silenced.
    Hush,
    /// The clock was stopped.
    Pause,
    /// The clock was started again.
    Resume,
    /// The music went on from another cycle.
    Seek {
        /// That cycle.
        to: f64,
    },
    /// The music jumped.
    Skip {
        /// In cycles, either way.
        by: f64,
    },
    /// Some tracks were silenced, and all others let play.
    Silence {
        /// Their channels.
        #[serde(default)]
        tracks: Vec<u32>,
    },
    /// Knobs were turned.
    Turn {
        /// Each with its new value.
        inputs: Vec<(InputName, InputValue)>,
    },
    /// A keyboard was played.
    Key {
        /// The name of its MIDI port.
        port: String,
        /// The message.
        bytes: [u8; 3],
    },
    /// The music fell in step with another clock.
    Follow {
        /// A second, where in its cycle that clock is then, and its cycles a second.
        beat: [f64; 3],
    },
    /// Only time has passed.
    Wait,
    /// The performance ended.
    End,
}

/// How a score differs from the one before. A part that is `None` has not changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Change {
    /// How many lines stay at the top and at the bottom of the last text.
    pub keep: [usize; 2],
    /// What goes between them.
    pub text: String,
    /// Which of its `once` statements played, from 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub once: Vec<usize>,
    /// Whether only a slider was moved, so that it took over with no wait, fade or fresh start.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub slid: bool,
    /// The files that it uses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uses: Option<Vec<Used>>,
    /// The folders of samples that it names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub folders: Option<Vec<Link>>,
    /// As [`Header::folder`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub folder: Option<String>,
    /// As [`Header::samples`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<Vec<String>>,
}

/// Where a path that a score writes led.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    /// The used file that it is written in, or `None` for the score.
    #[serde(rename = "in")]
    pub written_in: Option<String>,
    /// As it is written.
    pub path: String,
    /// Where it led.
    pub is: String,
}

/// A file that a score uses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Used {
    /// Its path.
    #[serde(flatten)]
    pub link: Link,
    /// What it held.
    pub text: String,
}

/// What a `knob` or an `input` follows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum InputName {
    /// The number of a MIDI controller.
    Knob(u8),
    /// The name in an OSC message.
    Named(String),
}

/// What an input is set to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum InputValue {
    /// A knob's is from 0 to 1.
    Number(f64),
    /// Such as the name of a sound.
    Word(String),
}

impl Event {
    /// The event for an action that carries no score.
    pub(crate) fn of(action: &Action) -> Self {
        match action {
            Action::Score(_) | Action::Once(_) => Self::Wait,
            Action::Hush => Self::Hush,
            Action::Pause => Self::Pause,
            Action::Resume => Self::Resume,
            Action::Seek(cycle) => Self::Seek { to: *cycle },
            Action::Skip(cycles) => Self::Skip { by: *cycles },
            Action::Silence(channels) => Self::Silence { tracks: channels.clone() },
            Action::Follow(beat) => Self::Follow { beat: [beat.seconds, beat.cycle, beat.cps] },
            Action::Key(KeyMessage { port, bytes }) => Self::Key { port: port.clone(), bytes: *bytes },
            Action::Turn(turns) => Self::Turn { inputs: turns.iter().map(written_turn).collect() },
        }
    }

    /// The way back. It is `None` if the event is no such action, or has a number that is out of range.
    pub(crate) fn action(&self) -> Option<Action> {
        let in_range = |number: f64| Some(number).filter(|number| number.abs() <= LATEST_CYCLE);
        Some(match self {
            Self::Score(_) | Self::Wait | Self::End => return None,
            Self::Hush => Action::Hush,
            Self::Pause => Action::Pause,
            Self::Resume => Action::Resume,
            Self::Seek { to } => Action::Seek(in_range(*to)?),
            Self::Skip { by } => Action::Skip(in_range(*by)?),
            Self::Silence { tracks } => Action::Silence(tracks.clone()),
            Self::Follow { beat } => {
                let [seconds, cycle, cps] = beat.map(in_range);
                Action::Follow(Beat { seconds: seconds?, cycle: cycle?, cps: cps.filter(|cps| *cps > 0.0)? })
            }
            Self::Key { port, bytes } => Action::Key(KeyMessage { port: port.clone(), bytes: *bytes }),
            Self::Turn { inputs } => Action::Turn(inputs.iter().map(read_turn).collect::<Option<_>>()?),
        })
    }
}

pub(crate) fn written_turn((input, value): &(Input, Value)) -> (InputName, InputValue) {
    let name = match input {
        Input::Knob(number) => InputName::Knob(*number),
        Input::Named(name) => InputName::Named(name.clone()),
    };
    let value = match value.as_f64().filter(|_| value.is_number()) {
        Some(number) => InputValue::Number(number),
        None => InputValue::Word(value.to_string()),
    };
    (name, value)
}

fn read_turn((name, value): &(InputName, InputValue)) -> Option<(Input, Value)> {
    let input = match name {
        InputName::Knob(number) => Input::Knob(*number),
        InputName::Named(name) => Input::Named(name.clone()),
    };
    let value = match value {
        InputValue::Number(number) => Value::float(*number).ok()?,
        InputValue::Word(word) => Value::word(word),
    };
    Some((input, value))
}
