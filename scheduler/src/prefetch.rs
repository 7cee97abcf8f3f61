//! Reads ahead in music that is played in real time, so that its sounds are in memory before they are due.
//!
//! It makes queries of its own, so a host that has threads calls it on others than the scheduler's.

use std::collections::HashSet;

use strd_sound::{Library, Needed, Spawn};
use strd_vm::{Context, Destination, Hap, Ratio, Score, Span};

use crate::clock::tempo;
use crate::timeline::Timeline;
use crate::values::values_of;

/// The seconds of a new score whose files are loaded before it starts.
const OPENING: f64 = 1.0;
/// The same for built-in sounds, which are quick to make.
const BUILT_IN_OPENING: f64 = 0.1;
/// The seconds of music that are kept loaded ahead.
const AHEAD: f64 = 10.0;
/// The share of the limit on work that looking ahead may use, which bounds its memory and the wait for an edit.
const EFFORT: f64 = 0.02;
const TICKS_PER_CYCLE: i64 = 1 << 10;

/// What a stretch of music must have ready.
#[derive(Default)]
pub struct Upcoming {
    /// The sounds that are worth waiting for. They have been requested.
    pub sounds: Vec<Needed>,
    /// The ports and addresses that it sends to.
    pub destinations: HashSet<Destination>,
}

/// Has a library load the sounds that are about to be played.
#[derive(Clone)]
pub struct Prefetcher {
    library: Library,
    spawn: Spawn,
    usual: Vec<Destination>,
    timeline: Timeline,
    /// The cycle up to which the timeline has been read.
    reached: f64,
}

impl Prefetcher {
    /// `usual` is where the events go that name no output. With none, they go to the built-in sound.
    pub fn new(library: Library, spawn: Spawn, usual: Vec<Destination>) -> Self {
        Self { library, spawn, usual, timeline: Timeline::default(), reached: 0.0 }
    }

    /// Has the everyday drums made, so that the first edit that uses one need not wait for it.
    pub fn warm_up(&self, rate: u32) {
        for needed in Library::everyday_needs(rate) {
            self.library.request(&needed, self.spawn);
        }
    }

    /// Has the library use the folders of `score`, and load the sounds with which that opens at `cycle`.
    pub fn prepare(&self, score: &Score, cycle: f64, rate: u32) -> Upcoming {
        let mut upcoming = Upcoming::default();
        self.library.use_folders(&score.samples);
        for sound in score.synths.iter().flat_map(Library::recordings_as_notes) {
            for needed in self.library.needs(&sound, rate) {
                self.library.request(&needed, self.spawn);
                upcoming.sounds.push(needed);
            }
        }
        for (score, cycle) in score.once.iter().map(|once| (once, 0.0)).chain([(score, cycle)]) {
            let cps = tempo(score);
            let mut context = Context::for_score(score).trying_keys();
            context.effort = EFFORT;
            let mut haps = Vec::new();
            score.query(&span(cycle, cycle + (OPENING * cps).min(2.0)), &mut context, &mut haps);
            self.request(haps, rate, cycle + BUILT_IN_OPENING * cps, &mut upcoming);
        }
        upcoming
    }

    /// Whether any of its sounds has yet to arrive.
    pub fn is_loading(&self, upcoming: &Upcoming) -> bool {
        upcoming.sounds.iter().any(|needed| self.library.is_loading(needed))
    }

    /// Reads ahead in this from now on.
    pub fn follow(&mut self, timeline: Timeline) {
        self.timeline = timeline;
        self.reached = 0.0;
    }

    /// Reads a little further, unless it is far enough ahead of cycle `now`. To be called several times a second.
    pub fn advance(&mut self, now: f64, rate: u32) -> Upcoming {
        let mut upcoming = Upcoming::default();
        let ahead = AHEAD * self.timeline.tempo();
        self.reached = self.reached.max(now);
        if self.reached < now + ahead {
            let end = self.reached + (ahead / 4.0).min(4.0);
            let mut context = Context::default().trying_keys();
            context.effort = EFFORT;
            let mut haps = Vec::new();
            self.timeline.onsets(&span(self.reached, end), &mut context, &mut haps);
            self.request(haps, rate, now, &mut upcoming);
            self.reached = end;
        }
        upcoming
    }

    /// Asks for the sounds of these events, earliest first. A built-in one is worth waiting for before cycle `urgent`.
    fn request(&self, mut haps: Vec<Hap>, rate: u32, urgent: f64, upcoming: &mut Upcoming) {
        haps.retain(Hap::has_onset);
        haps.sort_by(|a, b| a.part.begin.cmp(&b.part.begin));
        let mut seen = HashSet::new();
        for hap in &haps {
            let destinations = hap.controls().map_or_else(Vec::new, |controls| Destination::all(controls, &self.usual));
            if !destinations.is_empty() {
                upcoming.destinations.extend(destinations.into_iter().map(|(destination, _)| destination));
                continue;
            }
            let needs = values_of(hap).map(|values| self.library.needs(&values, rate)).unwrap_or_default();
            for needed in needs.into_iter().filter(|needed| seen.insert(needed.clone())) {
                self.library.request(&needed, self.spawn);
                if !needed.is_built_in() || hap.part.begin.to_f64() < urgent {
                    upcoming.sounds.push(needed);
                }
            }
        }
    }
}

fn span(begin: f64, end: f64) -> Span {
    let tick = |cycle: f64| Ratio::new((cycle * TICKS_PER_CYCLE as f64) as i64, TICKS_PER_CYCLE);
    Span { begin: tick(begin), end: tick(end + 1.0 / TICKS_PER_CYCLE as f64) }
}
