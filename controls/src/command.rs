//! All that passes from a scheduler to the sound, as plain data.
//!
//! A command has no pointer into a score, so it can be serialised and sent to another thread, process or computer. All
//! times are seconds on the scheduler's clock, and a scheduler sends only finite numbers.
//!
//! Commands are sent ahead of their time. Each has a *cue*, the second from which an edit no longer changes it. An edit
//! is a [`Command::Cancel`], then the commands that replace those from its second on, then a [`Command::Flush`].

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::{Control, Values};

/// The longest that a note is held, in seconds.
pub const LONGEST_HOLD: f64 = 3600.0;

/// A moving value is known at each multiple of this on the scheduler's clock, and goes straight from one to the next.
pub const POINT_SECONDS: f64 = 0.004;

/// One thing for the sound to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Command {
    /// Plays a note.
    Start(Note),
    /// Changes a control of the voices that are sounding at a time.
    Set {
        /// Which of them.
        voices: Voices,
        /// The control.
        control: Control,
        /// Its new value.
        value: f64,
        /// When. This is also its cue.
        seconds: f64,
    },
    /// Tells a note that has started, or a track's `insert`, how to go on.
    Steer(Steer),
    /// Turns an orbit down, and lets it swell back.
    Duck(Duck),
    /// Fades out notes that have started.
    Fade(Fade),
    /// Sets the level and filters of the whole mix, in place of whatever was set for that time or later.
    Master {
        /// With none, the mix stays as it is.
        values: Option<Values>,
        /// When.
        seconds: f64,
    },
    /// Has what is waiting replaced by the commands that follow, up to the next [`Self::Flush`].
    Cancel {
        /// The earliest cue that is replaced.
        from: f64,
    },
    /// Makes that exchange in one go. If it comes late, the old notes have played until then and the new ones play from
    /// then, so none that both have is lost, doubled or moved.
    Flush,
    /// Takes back everything, and ends what is sounding.
    Hush,
    /// Keeps a sample, a `strudel.json` or a SoundFont in memory, for notes to play from now on.
    Load {
        /// Its place gives a sample its name: `samples/kick/0.wav` plays as `kick`.
        path: PathBuf,
        /// The whole file.
        bytes: Vec<u8>,
    },
    /// Looks for samples in these folders before the usual ones, the last first.
    UseFolders(Vec<PathBuf>),
}

/// An event, with its times worked out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    /// The number by which [`Voices::Note`] finds it.
    pub id: u64,
    /// Its controls.
    pub values: Values,
    /// When it starts.
    pub seconds: f64,
    /// From when an edit no longer changes it. If that is after it starts, it is picked up there, in its middle.
    pub cue: f64,
    /// The seconds until it is released, up to [`LONGEST_HOLD`].
    pub hold: f64,
    /// The cycle at which the score places it.
    pub cycle: f64,
    /// The tempo as it starts, in cycles a second.
    pub cps: f64,
    /// The number that its track keeps through edits, counted from 1.
    pub channel: u32,
    /// How far a crossfade has its track up as it starts, from 0 to 1.
    pub level: f64,
    /// By how much that changes in a second.
    pub slope: f64,
    /// Whether its track has far more events than music needs, and must give way to the others.
    pub is_flood: bool,
}

/// A note at second 0 that sets no control, and lasts a cycle of one second.
impl Default for Note {
    fn default() -> Self {
        Self {
            id: 0,
            values: Values::default(),
            seconds: 0.0,
            cue: 0.0,
            hold: 1.0,
            cycle: 0.0,
            cps: 1.0,
            channel: 0,
            level: 1.0,
            slope: 0.0,
            is_flood: false,
        }
    }
}

/// Which sounding notes a command is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Voices {
    /// Those of every track.
    All,
    /// Those with this [`Note::channel`].
    Channel(u32),
    /// The one with this [`Note::id`].
    Note(u64),
}

impl Voices {
    /// Whether they include the note with this channel and id.
    pub fn include(self, channel: u32, id: u64) -> bool {
        match self {
            Self::All => true,
            Self::Channel(wanted) => wanted == channel,
            Self::Note(wanted) => wanted == id,
        }
    }
}

/// How a sound that has started goes on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Steer {
    /// One note, or a channel for its `insert`.
    pub voices: Voices,
    /// When it takes effect.
    pub seconds: f64,
    /// From when an edit no longer changes it.
    pub cue: f64,
    /// What it is told.
    pub steering: Steering,
}

/// What a sound that has started can be told.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Steering {
    /// The next values of a control that began as [`Datum::Moving`](crate::Datum::Moving). The last of them holds.
    Points {
        /// 0 for the note's own control, or else the place of its stage, from 1.
        stage: usize,
        /// The control.
        control: Control,
        /// The first is for this multiple of [`POINT_SECONDS`].
        first: i64,
        /// At most [`Steering::MOST_POINTS`].
        values: Vec<f64>,
    },
    /// It is released at this second, whether that is sooner or later than it was to be.
    Release(f64),
}

impl Steering {
    /// The most values that are sent at once.
    pub const MOST_POINTS: usize = 16;
}

/// One dip of one orbit, to make room for an event.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Duck {
    /// The orbit's number.
    pub orbit: i64,
    /// When the event starts.
    pub seconds: f64,
    /// The event's cue.
    pub cue: f64,
    /// From 0, no dip, to 1, nearly silence.
    pub depth: f64,
    /// The seconds that it takes to go down.
    pub onset: f64,
    /// The seconds that it takes to come back.
    pub attack: f64,
    /// As [`Note::is_flood`].
    pub is_flood: bool,
}

/// Fades out the notes whose cue is before a time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fade {
    /// Which of them.
    pub voices: Voices,
    /// When it begins. This is also its cue.
    pub seconds: f64,
    /// The seconds that it takes.
    pub length: f64,
}
