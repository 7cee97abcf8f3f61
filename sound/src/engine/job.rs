//! What waits in the engine for its frame: a voice, or a change to what is sounding.

use std::cmp::Ordering;

use strd_controls::{Control, Voices};

use super::duck::Dip;
use super::voice::Voice;

/// Each is in a box, which goes back whole to be freed off the audio thread.
pub enum Job {
    Voice(Box<Voice>),
    Change(Box<(Timing, Change)>),
}

#[derive(Clone, Copy)]
pub struct Timing {
    /// The frame at which it starts.
    pub start: u64,
    /// The second by which an edit cancels it.
    pub cue: f64,
    /// How many jobs were sent before it.
    pub serial: u64,
}

#[derive(Clone, Copy)]
pub enum Change {
    /// Turns down the orbit at this index.
    Duck {
        orbit: usize,
        dip: Dip,
    },
    /// Fades out the voices with an earlier cue.
    Fade {
        voices: Voices,
        frames: f64,
    },
    Set {
        voices: Voices,
        control: Control,
        value: f64,
    },
}

impl Job {
    pub fn timing(&self) -> Timing {
        match self {
            Self::Voice(voice) => {
                let placement = &voice.placement;
                Timing { start: placement.start, cue: placement.cue, serial: placement.serial }
            }
            Self::Change(change) => change.0,
        }
    }

    /// Whether it is worth doing even if it comes after its time, and after the job that it replaces.
    pub fn is_never_too_late(&self) -> bool {
        matches!(self, Self::Change(change) if !matches!(change.1, Change::Duck { .. }))
    }

    fn order(&self) -> (u64, u64) {
        let Timing { start, serial, .. } = self.timing();
        (start, serial)
    }
}

/// The earliest is the greatest, which puts it on top of a heap.
impl Ord for Job {
    fn cmp(&self, other: &Self) -> Ordering {
        other.order().cmp(&self.order())
    }
}

impl PartialOrd for Job {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Job {}
