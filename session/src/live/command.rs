//! What a session can be asked to do.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use strd_vm::{Input, Value};

use super::capture::Capture;
use crate::journal::{InputName, InputValue, written_turn};
use crate::room::RoomMusic;

/// The text of a whole score, as a file or an editor holds it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Document {
    /// What messages call it.
    pub name: String,
    /// The score.
    pub text: String,
    /// Its file, beside which its paths start and its `samples` folder lies. It need not have been saved yet.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub path: Option<PathBuf>,
}

impl Document {
    /// A score that has no file.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), path: None }
    }
}

/// One thing that a performer does. In JSON it is an object such as `{"do": "enter", "line": "s bd*4"}`.
///
/// A command that changes the score is all or nothing: if the result has an error, the old music goes on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Command {
    /// Plays a whole score in place of what is playing. A `once` in it plays if it is new or has changed.
    Play(Document),
    /// Changes the score as a line at the prompt does, or gives its value if it is a number, a word or a list.
    Enter {
        /// One or more statements.
        line: String,
    },
    /// Enters one statement of a document, after any new or changed `let`s that it needs.
    PlayStatement {
        /// The text that it stands in.
        document: Document,
        /// A byte on one of its lines.
        at: usize,
    },
    /// Starts again with a whole score, as if it were entered in an empty session in the present folder.
    Load {
        /// What messages call it.
        name: String,
        /// The score.
        text: String,
    },
    /// Asks for the line that was refused last, with its errors mended.
    Repair,
    /// Takes back the last change to the score.
    Undo,
    /// Makes that change again.
    Redo,
    /// Drops every track, and silences their tails too. It is a change, so it can be undone.
    Hush,
    /// Silences everything in the same way, but keeps the score.
    Stop,
    /// Plays the score again after [`Self::Stop`].
    Replay,
    /// Mutes a track over whatever the score says, or ends that. It lasts through edits.
    Mute {
        /// As [`super::TrackStatus::channel`].
        channel: u32,
        /// False to let it play.
        is_on: bool,
    },
    /// The same for a solo.
    Solo {
        /// As [`super::TrackStatus::channel`].
        channel: u32,
        /// False to end its solo.
        is_on: bool,
    },
    /// Stops the clock and the notes.
    Pause,
    /// Starts them again.
    Resume,
    /// Goes on from another cycle.
    Seek {
        /// That cycle.
        to: f64,
    },
    /// Goes on from where a section of the song first starts.
    SeekSection {
        /// As the score's form names it.
        name: String,
    },
    /// Jumps from where the music is.
    Skip {
        /// In cycles, either way.
        by: f64,
    },
    /// Sets what `knob` and `input` read.
    Turn {
        /// Each with its new value.
        inputs: Vec<(InputName, InputValue)>,
    },
    /// Plays a message from a keyboard, for `midikeys`.
    Key {
        /// The name of its MIDI port.
        port: String,
        /// A note, the pedal or a bend.
        bytes: [u8; 3],
    },
    /// Turns what is played into code. [`super::Update::Captured`] brings it.
    Capture(Capture),
    /// Plays the music of a room, in step with it. From now on the session's own scores are only checked, for its host to
    /// pass on. Give it again whenever anything in it changes.
    Room(RoomMusic),
    /// Moves a `slider` of the score that is playing, by rewriting its first number. It is no change for undo.
    Slide {
        /// As [`strd_lang::assist::Slider::id`].
        slider: String,
        /// It is kept within the slider's ends.
        to: f64,
        /// Whether later documents get it too, until their own number changes. That suits a host that cannot rewrite them.
        #[serde(default)]
        outlasts_edits: bool,
    },
    /// Keeps in step with another clock from now on.
    Follow {
        /// A second, where in its cycle that clock is then, and its cycles a second.
        beat: [f64; 3],
    },
    /// Has the score that is playing take up any samples that have changed. Every edit does that by itself.
    RefreshSamples,
    /// Has ticks tell which steps of a text are sounding, or with `None` ends that.
    Light {
        /// The text as it is now shown, which may have been edited since it was played.
        text: Option<String>,
    },
    /// Notes the end of the performance in the journal.
    End,
}

impl Command {
    /// The [`Self::Turn`] for values as the VM has them.
    pub fn turning(turns: &[(Input, Value)]) -> Self {
        Self::Turn { inputs: turns.iter().map(written_turn).collect() }
    }
}
