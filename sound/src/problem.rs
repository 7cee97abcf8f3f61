//! What can go wrong with a sound. The rest plays on.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use strd_controls::{Clamp, Control, Values};

/// Something to tell the musician, as plain data. Whoever drives the sound words it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Problem {
    /// A note names a sound that the library lacks. [`Missing`](crate::Missing) tells whether another stands in.
    UnknownSound {
        /// As the note has it.
        name: String,
        /// The [`origin`](strd_controls::Setting::origin) of its `s`.
        origin: u32,
    },
    /// A bank is missing or lacks a sound, so the default kit stands in.
    UnknownBank {
        /// As the note has it.
        bank: String,
    },
    /// A file of sound, or a list of them, cannot be read.
    BrokenFile {
        /// The file or folder.
        path: PathBuf,
        /// A few words that follow its name.
        reason: String,
    },
    /// A sound does not fit in memory beside those that are playing or loading.
    NoRoom {
        /// Its file.
        path: PathBuf,
    },
    /// A `strudel.json` lists sounds none of whose files are in its folder.
    SamplesAbsent {
        /// The `strudel.json`.
        map: PathBuf,
        /// Those sounds.
        names: Vec<String>,
    },
    /// No font has a General MIDI instrument, so a built-in sound stands in.
    NoSoundFont {
        /// The instrument, such as `gm_violin`.
        name: String,
    },
    /// A synth is given a control that only a sample follows, such as `speed`.
    NotForSynths {
        /// The control.
        control: Control,
        /// The [`origin`](strd_controls::Setting::origin) of its value.
        origin: u32,
    },
    /// `ir` names no recording, so the ordinary reverb plays.
    NoImpulse {
        /// As the note has it.
        name: String,
        /// The [`origin`](strd_controls::Setting::origin) of its `ir`.
        origin: u32,
    },
    /// A note of a score's own synth, or an effect of its own, has been stopped.
    PatchFailed {
        /// The synth's. An effect has none.
        name: String,
        /// The [`origin`](strd_controls::Setting::origin) of its wave.
        origin: u32,
        /// Why.
        failure: strd_controls::patch::Failure,
    },
    /// Every convolver is ringing, so the ordinary reverb plays.
    TooManyImpulses {
        /// How many there are.
        most: usize,
    },
    /// A sound is given any other control that only other kinds follow, such as `pw` on a saw.
    NotForSound {
        /// The control.
        control: Control,
        /// The [`origin`](strd_controls::Setting::origin) of its value.
        origin: u32,
    },
    /// A number lies beyond its control's limits.
    Clamped(Clamp),
    /// Every strip of the mixer is sounding, so a track plays without its `insert`.
    TooManyStrips {
        /// How many there are.
        most: usize,
    },
    /// `s mic` is played, and the engine is given no input.
    NoMicrophone,
    /// The engine is full, so a note has been left out.
    TooManyNotes,
    /// Every orbit is taken, so a note plays on the first.
    TooManyOrbits {
        /// How many there are.
        most: usize,
    },
}

impl Problem {
    /// Adds a problem for each control in `values` that is clamped, unless one is waiting for it already.
    pub(crate) fn note_clamps(values: &Values, cps: f64, problems: &mut Vec<Self>) {
        for clamp in values.clamps(cps) {
            if !problems.iter().any(|problem| matches!(problem, Self::Clamped(old) if old.control == clamp.control)) {
                problems.push(Self::Clamped(clamp));
            }
        }
    }
}
