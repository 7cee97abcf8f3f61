//! The sounds of a player, with a score's own synths and the shelf's.

use strd_controls::superdirt::stand_in;
use strd_vm::{Destination, Synths, Unreachable};

use super::{Absence, Sounds};
use crate::{SHELF, UnreadSound};

pub(super) struct WithSynths<'a> {
    pub sounds: &'a dyn Sounds,
    pub synths: &'a Synths,
    /// Those of every `synth` in the text. One that has a mistake is not blamed again where it is played.
    pub written: Vec<String>,
}

impl WithSynths<'_> {
    /// One that only stands in for a synth of SuperDirt's is still missing.
    fn is_synth(&self, name: &str) -> bool {
        let is_made = self.synths.get(name).is_some_and(|patch| !patch.is_shelved || stand_in(name).is_none());
        is_made || self.written.iter().any(|written| written == name)
    }
}

impl Sounds for WithSynths<'_> {
    fn names(&self) -> Vec<&str> {
        let own = self.synths.iter().filter(|patch| !patch.is_shelved).map(|patch| patch.name.as_str());
        let shelved = SHELF.iter().filter(|shelved| shelved.is_synth()).map(|shelved| shelved.name);
        own.chain(self.sounds.names()).chain(shelved).collect()
    }

    fn has(&self, name: &str, bank: Option<&str>) -> bool {
        self.is_synth(name) || self.sounds.has(name, bank)
    }

    fn is_in_bank(&self, name: &str, bank: &str) -> bool {
        self.is_synth(name) || self.sounds.is_in_bank(name, bank)
    }

    fn has_impulse(&self, name: &str) -> bool {
        self.sounds.has_impulse(name)
    }

    fn missing_sound(&self, name: &str) -> Absence {
        self.sounds.missing_sound(name)
    }

    fn missing_bank(&self, bank: &str) -> Absence {
        self.sounds.missing_bank(bank)
    }

    fn is_instrument(&self, name: &str) -> bool {
        match self.synths.get(name).filter(|patch| !patch.is_shelved || !self.sounds.has(name, None)) {
            Some(patch) => patch.is_pitched() && !patch.settings.iter().any(|setting| setting == "n"),
            None => self.sounds.is_instrument(name),
        }
    }

    fn unread(&self, name: &str, bank: Option<&str>) -> Option<UnreadSound> {
        self.sounds.unread(name, bank).filter(|_| !self.is_synth(name))
    }

    fn usual_destinations(&self) -> &[Destination] {
        self.sounds.usual_destinations()
    }

    fn reach(&self, destination: &Destination) -> Result<(), Unreachable> {
        self.sounds.reach(destination)
    }
}
