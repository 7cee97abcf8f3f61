//! The sound in two halves that share no memory, as a page's worker and its AudioWorklet do not.
//!
//! A [`Sender`] has the library. It looks up each note, loads or synthesises its recordings, and sends those once. A
//! [`Receiver`] has the engine. It holds what it is sent until it is nearly due, so the sender can be seconds ahead.
//!
//! # Invariants
//! - The two give the same frames as a [`Synth`](crate::Synth) and its engine, followed by the limiter.
//! - The receiver never decodes, synthesises or lists anything, and does a bounded amount of work for each packet.

mod receiver;
mod sender;

pub use receiver::{Receiver, Report};
pub use sender::Sender;
use serde::{Deserialize, Serialize};
use strd_controls::{Command, Note};

use crate::library::Material;

/// The high bits of a recording's id are the generation of its sender.
const GENERATION_SHIFT: u32 = 32;

/// What a sender gives to be carried to its receiver.
#[derive(Serialize, Deserialize)]
pub struct Packet(Contents);

impl Packet {
    /// Whether it is part of a recording. Such packets keep their order, as the others do, but the others may overtake them.
    pub fn is_bulk(&self) -> bool {
        !matches!(self.0, Contents::Messages(_))
    }
}

#[derive(Serialize, Deserialize)]
enum Contents {
    Messages(Vec<Message>),
    /// A recording begins to arrive.
    Sample {
        id: u64,
        frames: usize,
        is_stereo: bool,
        rate: u32,
    },
    /// Its next samples. All of the left side comes before the right.
    Samples(Vec<f32>),
    /// No further note will use a recording.
    Forget(u64),
}

#[derive(Serialize, Deserialize)]
enum Message {
    /// With the id of the recording of each zone.
    Note(Box<(Note, Material, Vec<u64>)>),
    Other(Command),
}

impl Message {
    /// Its second and its cue, unless it takes effect as soon as it arrives.
    fn timing(&self) -> Option<(f64, f64)> {
        match self {
            Self::Note(note) => Some((note.0.seconds.max(note.0.cue), note.0.cue)),
            Self::Other(Command::Duck(duck)) => Some((duck.seconds, duck.cue)),
            Self::Other(Command::Steer(steer)) => Some((steer.seconds, steer.cue)),
            Self::Other(Command::Fade(fade)) => Some((fade.seconds, fade.seconds)),
            Self::Other(Command::Set { seconds, .. } | Command::Master { seconds, .. }) => Some((*seconds, *seconds)),
            Self::Other(_) => None,
        }
    }
}
