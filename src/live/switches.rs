//! The mutes and solos that keys make, which lie over those that the score has.

use std::collections::BTreeSet;

#[derive(Clone, Default)]
pub struct Switches {
    pub muted: BTreeSet<u32>,
    pub soloed: BTreeSet<u32>,
}

impl Switches {
    pub fn flip(set: &mut BTreeSet<u32>, channel: u32) {
        if !set.remove(&channel) {
            set.insert(channel);
        }
    }

    /// Forgets the tracks that have gone, so that the solo of one cannot silence the rest for ever. Gives those that
    /// are to be silent.
    pub fn silenced_among(&mut self, channels: &[u32]) -> Vec<u32> {
        [&mut self.muted, &mut self.soloed]
            .into_iter()
            .for_each(|set| set.retain(|channel| channels.contains(channel)));
        let is_silent = |channel: &u32| match self.soloed.is_empty() {
            true => self.muted.contains(channel),
            false => !self.soloed.contains(channel),
        };
        channels.iter().copied().filter(is_silent).collect()
    }
}
