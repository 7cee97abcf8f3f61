//! What a whole performance has in it, as far as that must be known before it is rendered.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::action::Action;
use crate::pace::Pace;
use crate::scheduler::Scheduler;

/// The part of a performance to render, and its tracks.
#[derive(Clone, Debug)]
pub struct Selection {
    /// Counted from its first action. With no end, it goes on until the sound has died away.
    pub seconds: Range<f64>,
    /// The channel of every track that it ever has, with the track's name.
    pub tracks: BTreeMap<u32, Option<String>>,
}

/// The [`Selection::tracks`] of a performance.
pub fn tracks_of(actions: impl Iterator<Item = (f64, Action)>) -> BTreeMap<u32, Option<String>> {
    let mut scheduler = Scheduler::new(0.0, Pace::UNHURRIED);
    let mut tracks = BTreeMap::new();
    for (seconds, action) in actions.filter(|(_, action)| matches!(action, Action::Score(_) | Action::Hush)) {
        scheduler.perform_at(action, seconds, &mut []);
        // This lets it forget the scores that are over.
        scheduler.step(seconds, &mut []);
        let timeline = scheduler.timeline();
        for channel in timeline.channels() {
            tracks.entry(channel).or_insert_with(|| timeline.name_of(channel));
        }
    }
    tracks
}
