//! Gives each track a number that it keeps through edits, for its meter, its stem and its mute key.

use std::collections::{HashMap, HashSet};

use strd_vm::{Score, Word};

use crate::output::NO_TRACK;

/// How many names of tracks that have gone are remembered, in case they come back.
const MOST_ABSENT_NAMES: usize = 1_024;

#[derive(Clone, Default)]
pub struct Channels {
    named: HashMap<Word, u32>,
    /// The channel and code of each track with no name in the last score.
    nameless: Vec<(u32, u64)>,
    /// Channels that such tracks have given up.
    spare: Vec<u32>,
    highest: u32,
}

impl Channels {
    /// The name of the track that has or had a channel.
    pub fn name(&self, channel: u32) -> Option<&Word> {
        self.named.iter().find(|(_, own)| **own == channel).map(|(name, _)| name)
    }

    /// The channel of the track that has or had a name.
    pub fn called(&self, name: &str) -> Option<u32> {
        self.named.get(&Word::new(name)).copied()
    }

    /// The channel of each of the score's track numbers. In the first score they are the same.
    ///
    /// A track with no name is known by its code, or if that has changed, by its order among the others that have.
    pub fn assign(&mut self, score: &Score) -> Vec<u32> {
        let mut by_code = HashMap::<u64, Vec<u32>>::new();
        self.nameless.iter().rev().for_each(|(channel, code)| by_code.entry(*code).or_default().push(*channel));
        let known = score.tracks().iter().map(|track| match &track.name {
            Some(name) => self.named.get(name).copied(),
            None => by_code.get_mut(&track.identity.code)?.pop(),
        });
        let known: Vec<_> = known.collect();
        let left = self.nameless.drain(..).rev().filter(|(_, code)| by_code.get_mut(code).and_then(Vec::pop).is_some());
        self.spare.extend(left.map(|(channel, _)| channel));

        let mut channels = vec![NO_TRACK];
        for (track, known) in score.tracks().iter().zip(known) {
            let reused = known.or_else(|| self.spare.pop_if(|_| track.name.is_none()));
            let channel = reused.unwrap_or(self.highest + 1);
            self.highest = self.highest.max(channel);
            match &track.name {
                Some(name) => _ = self.named.insert(name.clone(), channel),
                None => self.nameless.push((channel, track.identity.code)),
            }
            channels.push(channel);
        }
        if self.named.len() > score.tracks().len() + MOST_ABSENT_NAMES {
            let present: HashSet<_> = score.tracks().iter().filter_map(|track| track.name.as_ref()).collect();
            self.named.retain(|name, _| present.contains(name));
        }
        channels
    }
}
