//! Which sounds are instruments, meant to be given notes.

use super::library::Sound;
use super::waves::Timbre;
use super::{Library, PLAIN_ROOT};
use crate::builtin::BuiltIn;

impl Library {
    /// A drum follows `note` too, but is not pitched in this sense.
    pub fn is_pitched(&self, name: &str) -> bool {
        self.find(name, None).is_some_and(|found| match found.sound {
            Sound::Wave(timbre) => !matches!(timbre, Timbre::Noise(_)),
            Sound::BuiltIn(sound) => matches!(sound, BuiltIn::Instrument(_)),
            Sound::Files(files) => files.keys.iter().any(|key| f64::from(key.root) != PLAIN_ROOT),
            Sound::GeneralMidi(_) => true,
        })
    }
}
