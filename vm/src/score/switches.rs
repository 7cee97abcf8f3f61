//! Which tracks are heard, after `mute`, `unmute`, `solo` and `unsolo`.
//!
//! A switch belongs to a name rather than to a pattern, so a track can be rewritten while it is muted.

use std::collections::HashMap;

use super::Track;
use crate::{Switch, Word};

#[derive(Default)]
pub(super) struct Switches {
    /// What `mute` and `unmute` last said of each name.
    muted: HashMap<Word, bool>,
    /// The soloed names, and whether each has been muted since.
    soloed: HashMap<Word, bool>,
}

impl Switches {
    pub fn flip(&mut self, switch: Switch, name: &Word) {
        match switch {
            Switch::Solo => _ = self.soloed.insert(name.clone(), false),
            Switch::Unsolo => _ = self.soloed.remove(name),
            Switch::Mute | Switch::Unmute => {
                let muted = switch == Switch::Mute;
                if let Some(muted_since) = self.soloed.get_mut(name) {
                    *muted_since = muted;
                }
                self.muted.insert(name.clone(), muted);
            }
        }
    }

    /// `_name:` overrules an earlier `unmute`.
    pub fn note_track(&mut self, name: &Word, muted: bool) {
        if muted && self.muted.get(name) == Some(&false) {
            self.muted.remove(name);
        }
    }

    pub fn unsolo(&mut self) {
        self.soloed.clear();
    }

    pub fn silences(&self, track: &Track) -> bool {
        let said = |of: &HashMap<Word, bool>| of.get(track.name.as_ref()?).copied();
        if self.soloed.is_empty() {
            said(&self.muted).unwrap_or(track.muted)
        } else {
            said(&self.soloed).unwrap_or(true)
        }
    }
}
