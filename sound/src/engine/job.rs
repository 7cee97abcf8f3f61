//! What waits in the engine for its frame: a voice, or a change to what is sounding.

use std::cmp::Ordering;
use std::sync::Arc;

use strd_controls::{Control, Voices};

use super::duck::Dip;
use super::path::Points;
use super::strip::Strip;
use super::voice::Voice;

/// Each is in a box, which goes back whole to be freed off the audio thread.
pub enum Job {
    Voice(Box<Voice>),
    Strip(Box<Strip>),
    Change(Box<(Timing, Change)>),
    Write(Box<Write>),
}

/// The next values of a moving control.
pub struct Write {
    pub timing: Timing,
    pub points: Arc<Points>,
    pub first: i64,
    pub values: Vec<f64>,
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
    /// Has a note released so many seconds after its start.
    Hold {
        note: u64,
        seconds: f64,
    },
    /// Has the strip with this id, and no other of its channel, take what is sent there until a frame.
    Open {
        channel: u32,
        strip: u64,
        until: u64,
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
            // It must be there before its first note, which need not be the one that it was made for.
            Self::Strip(strip) => Timing { start: 0, ..strip.timing },
            Self::Write(write) => write.timing,
        }
    }

    /// Whether it is worth doing even if it comes after its time, and after the job that it replaces.
    pub fn is_never_too_late(&self) -> bool {
        match self {
            Self::Voice(_) => false,
            Self::Change(change) => !matches!(change.1, Change::Duck { .. }),
            Self::Strip(_) | Self::Write(_) => true,
        }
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
