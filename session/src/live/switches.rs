//! Which channels the player is to silence.
//!
//! Commands make mutes and solos that lie over those of the score. A track that the score itself mutes starts no more
//! notes, but would hold those that it has started. So it is silenced too, from when the edit lands until the next.

use std::collections::BTreeSet;

use strd_scheduler::Timeline;
use strd_vm::{Ratio, Score};

use super::update::TrackStatus;

struct Track {
    name: String,
    channel: u32,
    is_muted_in_score: bool,
}

#[derive(Default)]
pub(super) struct Switches {
    tracks: Vec<Track>,
    muted: BTreeSet<u32>,
    soloed: BTreeSet<u32>,
    /// Those that an edit has muted, while that edit waits to land.
    to_fade: BTreeSet<u32>,
    /// The same, once it has landed.
    faded: BTreeSet<u32>,
}

impl Switches {
    /// Takes in the tracks of a score that has just been put on the timeline.
    pub fn follow(&mut self, score: &Score, timeline: &Timeline) {
        let was_playing = self.tracks.iter().filter(|track| !track.is_muted_in_score).map(|track| track.channel);
        self.to_fade.extend(was_playing);
        let tracks = score.tracks().iter().zip(timeline.channels()).zip(1..).map(|((track, channel), number)| Track {
            name: track.name.as_ref().map_or_else(|| format!("track {number}"), ToString::to_string),
            channel,
            is_muted_in_score: track.muted,
        });
        self.tracks = tracks.collect();

        // A crossfade takes the held notes down by itself.
        let cuts = |track: &&Track| track.is_muted_in_score && score.crossfade == Ratio::ZERO;
        let cut = BTreeSet::from_iter(self.tracks.iter().filter(cuts).map(|track| track.channel));
        self.to_fade.retain(|channel| cut.contains(channel));

        // The solo of a track that has gone must not silence the rest for ever.
        let present = BTreeSet::from_iter(self.tracks.iter().map(|track| track.channel));
        self.muted.retain(|channel| present.contains(channel));
        self.soloed.retain(|channel| present.contains(channel));
    }

    pub fn has(&self, channel: u32) -> bool {
        self.tracks.iter().any(|track| track.channel == channel)
    }

    pub fn mute(&mut self, channel: u32, is_on: bool) {
        set(&mut self.muted, channel, is_on);
    }

    pub fn solo(&mut self, channel: u32, is_on: bool) {
        set(&mut self.soloed, channel, is_on);
    }

    /// Mutes just those of some channels that the score does not mute by itself.
    pub fn mute_only(&mut self, channels: &[u32]) {
        let playing = self.tracks.iter().filter(|track| !track.is_muted_in_score).map(|track| track.channel);
        self.muted = playing.filter(|channel| channels.contains(channel)).collect();
        self.soloed.clear();
    }

    /// Has statements that were just entered take over, so that `unmute drums` wakes the drums however they were muted.
    pub fn give_way(&mut self, tracks_switched: &[String], changed_solos: bool) {
        for track in self.tracks.iter().filter(|track| tracks_switched.contains(&track.name)) {
            self.muted.remove(&track.channel);
        }
        if changed_solos {
            self.soloed.clear();
        }
    }

    pub fn has_notes_to_fade(&self) -> bool {
        !self.to_fade.is_empty()
    }

    pub fn begin_fades(&mut self) {
        self.faded.append(&mut self.to_fade);
    }

    /// Tells whether there were any.
    pub fn end_fades(&mut self) -> bool {
        !std::mem::take(&mut self.faded).is_empty()
    }

    pub fn silenced(&self) -> Vec<u32> {
        let channels = self.tracks.iter().map(|track| track.channel);
        channels.filter(|channel| self.is_switched_off(*channel) || self.faded.contains(channel)).collect()
    }

    pub fn statuses(&self) -> Vec<TrackStatus> {
        let status = |track: &Track| TrackStatus {
            name: track.name.clone(),
            channel: track.channel,
            is_muted_in_score: track.is_muted_in_score,
            is_muted: self.muted.contains(&track.channel),
            is_soloed: self.soloed.contains(&track.channel),
            is_heard: !track.is_muted_in_score && !self.is_switched_off(track.channel),
        };
        self.tracks.iter().map(status).collect()
    }

    fn is_switched_off(&self, channel: u32) -> bool {
        if self.soloed.is_empty() { self.muted.contains(&channel) } else { !self.soloed.contains(&channel) }
    }
}

fn set(channels: &mut BTreeSet<u32>, channel: u32, is_on: bool) {
    if is_on {
        channels.insert(channel);
    } else {
        channels.remove(&channel);
    }
}
