//! What a session has to tell.

use serde::{Deserialize, Serialize};

use crate::journal::Entry;
use crate::mistake::{Bytes, Mistake};

/// One thing that has happened. In JSON it is an object such as `{"is": "value", "text": "7/12"}`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "is", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Update {
    /// A score has gone to the player. If it has changed, [`Self::Reviewed`] follows at the next tick.
    Played {
        /// The whole score.
        text: String,
        /// The cycle by which all of it has come in.
        cycle: f64,
        /// Why.
        cause: Cause,
    },
    /// A change has an error, so the music is as it was.
    Refused {
        /// Its errors, and any warnings that are new.
        mistakes: Vec<Mistake>,
        /// How many statements have a mistake, which may be more than are listed.
        faulty_statements: usize,
    },
    /// A command could not be carried out.
    Declined {
        /// A sentence without its full stop, such as `There is nothing to undo`.
        reason: String,
    },
    /// A line was nothing to play.
    Value {
        /// Its value, as it would be typed.
        text: String,
    },
    /// The answer to [`super::Command::Repair`], if there is one.
    Repaired {
        /// A line that would play.
        line: String,
        /// If it was translated from Strudel or Tidal, where it differs from the original.
        remarks: Vec<Mistake>,
    },
    /// The warnings of the score that was played last.
    Reviewed {
        /// Those that the score before did not have.
        new: Vec<Mistake>,
        /// The rest.
        standing: Vec<Mistake>,
    },
    /// The music has met a mistake as it plays. Each is told once.
    Mistake {
        /// It lies in the text that was played.
        mistake: Mistake,
    },
    /// News that has no place in the text, such as a sample that cannot be read.
    Notice {
        /// One line.
        text: String,
    },
    /// A capture of keys or of the microphone is under way.
    Capturing {
        /// The cycles at which it begins and ends.
        cycles: [f64; 2],
        /// The same in seconds.
        seconds: [f64; 2],
        /// For the microphone, the name under which the host is to keep what it records then.
        sample: Option<String>,
    },
    /// It is over.
    Captured {
        /// A pattern that plays it again, in the same place in the music.
        code: String,
    },
    /// The music has jumped.
    Moved {
        /// Where it goes on from.
        cycle: f64,
    },
    /// The tracks, their switches or the transport have changed.
    Status(Status),
    /// Other steps are sounding.
    Lit {
        /// In the text that [`super::Command::Light`] gave, in order.
        steps: Vec<Bytes>,
    },
    /// A line for the journal.
    Journal {
        /// It follows [`super::Session::journal_header`] and every earlier entry.
        entry: Entry,
    },
}

/// Why a score was played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// It was changed.
    Edit,
    /// A change was taken back.
    Undo,
    /// A change was made again.
    Redo,
    /// It is the same as before, after a stop or with new samples.
    Replay,
    /// One of its sliders was moved.
    Slide,
}

/// What a view of a session shows, apart from the text and the time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    /// In the order of the score.
    pub tracks: Vec<TrackStatus>,
    /// Whether the clock stands still.
    pub is_paused: bool,
    /// Whether [`super::Command::Stop`] has silenced the score.
    pub is_stopped: bool,
    /// Whether there is a change to take back.
    pub can_undo: bool,
    /// Whether there is one to make again.
    pub can_redo: bool,
}

/// One track of the score that is playing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TrackStatus {
    /// Its own, or else one such as `track 2`.
    pub name: String,
    /// The number that it keeps through edits, from 1. Its events carry it too.
    pub channel: u32,
    /// By `_`, by `mute`, or by the `solo` of another.
    pub is_muted_in_score: bool,
    /// By [`super::Command::Mute`].
    pub is_muted: bool,
    /// By [`super::Command::Solo`].
    pub is_soloed: bool,
    /// Whether all of these leave it playing.
    pub is_heard: bool,
}
