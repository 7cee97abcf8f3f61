//! Keeps mixing within the time that there is, at the cost of the heaviest tracks alone.
//!
//! Loads are shares of real time. When they add up to more than the budget, every track may keep as much as a common
//! level, and those above it fade out their oldest voices. A light track lies below any such level, and loses nothing.

use rtrb::Producer;

use super::cost::{Clock, Cost};
use super::fade::Fade;
use super::orbit::Orbit;
use super::strip::Strip;
use super::voice::Voice;

/// The share of real time that voices, inserts and orbits may take.
const MOST_LOAD: f64 = 0.7;
/// While other programs leave too little of the processor for that, the budget shrinks, but no further than this.
const LEAST_BUDGET: f64 = 0.3;
/// Blocks that take this share of their own length, over some tenths of a second, are about to be late.
const NEARLY_LATE: f64 = 0.95;
const BUSY_SECONDS: f64 = 0.2;
/// By how much the budget changes in a second, down and up.
const SHRINKING: f64 = 1.5;
const GROWING: f64 = 1.0;
/// Fading voices may add this to the budget. Time beyond it is a debt, which heavy tracks repay by starting no voices.
const SLACK: f64 = 0.1;
const MOST_DEBT_SECONDS: f64 = 0.1;
/// The load that may start in one block, before any of it has been measured twice. Tracks that bring little always start.
const LARGEST_BURST: f64 = 1.0;
const SMALL_BURST: f64 = 0.05;
/// Above this load there is no time for a slow fade.
const URGENT_LOAD: f64 = 1.2;
/// Everything is timed afresh once in this many blocks.
const TIMED_EVERY: u64 = 16;
/// A track counts as heavy, and is not reported again, for this long after it last lost a voice.
const HEAVY_SECONDS: f64 = 10.0;
/// Further tracks are counted with the last of these.
const MOST_TRACKS: usize = 256;

/// A number for each of some channels, in a list that never grows its memory.
pub(super) struct Tally(pub Vec<(u32, f64)>);

impl Tally {
    pub fn new() -> Self {
        Self(Vec::with_capacity(MOST_TRACKS))
    }

    fn get(&self, channel: u32) -> f64 {
        self.0.iter().find(|(own, _)| *own == channel).map_or(0.0, |(_, number)| *number)
    }

    pub fn of(&mut self, channel: u32) -> &mut f64 {
        let known = self.0.iter().position(|(own, _)| *own == channel);
        if known.is_none() && self.0.len() < MOST_TRACKS {
            self.0.push((channel, 0.0));
        }
        let place = known.unwrap_or(self.0.len() - 1);
        &mut self.0[place].1
    }

    fn total(&self) -> f64 {
        self.0.iter().map(|(_, number)| number).sum()
    }

    /// The highest level at which the numbers, each cut down to it, add up to no more than `most`.
    pub fn level(&mut self, most: f64) -> f64 {
        self.0.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        let mut left = most;
        for (place, (_, number)) in self.0.iter().enumerate() {
            let equal_share = left / (self.0.len() - place) as f64;
            if *number > equal_share {
                return equal_share;
            }
            left -= number;
        }
        f64::INFINITY
    }
}

/// All that takes time.
pub type Sounding<'a> = (&'a mut [Box<Voice>], &'a mut [Box<Strip>], &'a mut [Box<Orbit>]);

pub struct Budget {
    pub clock: Clock,
    rate: f64,
    /// What a voice counts for at least, so that a flood of cheap ones is thinned before it takes every place.
    least_load: f64,
    most_load: f64,
    /// The share of real time that recent blocks took, interruptions and all.
    busy: f64,
    debt: f64,
    blocks: u64,
    block_began: f64,
    loads: Tally,
    /// The load of the voices that have started in this block. Each track's costliest is kept apart, since the system
    /// may have interrupted it.
    burst: Tally,
    costliest_in_burst: Tally,
    /// The seconds for which each track still counts as heavy.
    heavy: Tally,
    reports: Producer<u32>,
    fade: Fade,
    quick_fade: Fade,
}

impl Budget {
    /// `reports` is sent the channel of each track as it turns out to be too heavy.
    pub fn new(clock: Clock, rate: u32, most_voices: usize, reports: Producer<u32>) -> Self {
        Self {
            clock,
            rate: rate.into(),
            least_load: MOST_LOAD / (0.9 * most_voices as f64),
            most_load: MOST_LOAD,
            busy: 0.0,
            debt: 0.0,
            blocks: 0,
            block_began: 0.0,
            loads: Tally::new(),
            burst: Tally::new(),
            costliest_in_burst: Tally::new(),
            heavy: Tally::new(),
            reports,
            fade: Fade::new(rate),
            quick_fade: Fade::quick(rate),
        }
    }

    /// Tells whether everything is to be timed in this block.
    pub fn begin_block(&mut self) -> bool {
        self.block_began = (self.clock)();
        self.burst.0.clear();
        self.costliest_in_burst.0.clear();
        self.blocks += 1;
        self.blocks.is_multiple_of(TIMED_EVERY)
    }

    /// Whether a track may start more voices in this block.
    pub fn admits(&mut self, channel: u32) -> bool {
        let is_in_debt = self.debt > 0.0 && self.heavy.get(channel) > 0.0;
        let is_too_sudden = self.burst.get(channel) > SMALL_BURST && self.burst.total() > LARGEST_BURST;
        if is_too_sudden {
            self.note_heavy(channel);
        }
        !is_in_debt && !is_too_sudden
    }

    /// Takes note of a voice that has made its first frames, and gives its load.
    pub fn note_start(&mut self, voice: &Voice) -> f64 {
        let load = voice.cost.latest() * self.rate;
        let costliest = self.costliest_in_burst.of(voice.placement.channel);
        let lesser = load.min(*costliest);
        *costliest = load.max(*costliest);
        *self.burst.of(voice.placement.channel) += lesser;
        load
    }

    /// Fades out what there is no time for. `voices` are oldest first.
    pub fn end_block(&mut self, (voices, strips, orbits): Sounding, frames: usize) {
        let seconds = frames as f64 / self.rate;
        self.follow_busyness(seconds);
        let of_orbits: f64 = orbits.iter().map(|orbit| self.load_of(&orbit.cost)).sum();
        let of_strips: f64 = strips.iter().map(|strip| self.load_of_strip(strip)).sum();
        let mut lasting = of_orbits + of_strips;
        let mut passing = 0.0;
        for voice in voices.iter() {
            match voice.cost.known() {
                Some(_) if !voice.is_stopping() => lasting += self.load_of_voice(voice),
                Some(cost) => passing += cost * self.rate,
                None if self.heavy.get(voice.placement.channel) > 0.0 => passing += voice.cost.latest() * self.rate,
                None => {}
            }
        }
        let excess = lasting + passing - self.most_load - SLACK;
        self.debt = (self.debt + excess * seconds).clamp(0.0, MOST_DEBT_SECONDS);
        self.heavy.0.retain_mut(|(_, left)| {
            *left -= seconds;
            *left > 0.0
        });
        if lasting > self.most_load {
            let fade = if lasting + passing > URGENT_LOAD { self.quick_fade } else { self.fade };
            self.shed((voices, strips, orbits), fade);
        }
    }

    fn follow_busyness(&mut self, seconds: f64) {
        let took = (self.clock)() - self.block_began;
        // One long interruption, as when the computer sleeps, says nothing of the next blocks.
        let took = took.min(BUSY_SECONDS / 4.0);
        self.busy += (took - self.busy * seconds) / BUSY_SECONDS;
        let change = if self.busy > NEARLY_LATE { -SHRINKING } else { GROWING };
        self.most_load = (self.most_load + change * seconds).clamp(LEAST_BUDGET, MOST_LOAD);
    }

    fn load_of(&self, cost: &Cost) -> f64 {
        cost.known().unwrap_or(0.0) * self.rate
    }

    fn load_of_voice(&self, voice: &Voice) -> f64 {
        self.load_of(&voice.cost).max(self.least_load)
    }

    fn load_of_strip(&self, strip: &Strip) -> f64 {
        if strip.is_stopping() { 0.0 } else { self.load_of(&strip.cost) }
    }

    fn shed(&mut self, (voices, strips, orbits): Sounding, fade: Fade) {
        let is_lasting = |voice: &Voice| !voice.is_stopping() && voice.cost.known().is_some();
        self.loads.0.clear();
        for voice in voices.iter().filter(|voice| is_lasting(voice)) {
            *self.loads.of(voice.placement.channel) += self.load_of_voice(voice);
        }
        for orbit in orbits.iter() {
            *self.loads.of(orbit.user) += self.load_of(&orbit.cost);
        }
        for strip in strips.iter() {
            *self.loads.of(strip.channel) += self.load_of_strip(strip);
        }
        let level = self.loads.level(self.most_load);
        // Tails go first. An orbit in which a voice still sounds stays, since another track may be heard through it.
        for (index, orbit) in orbits.iter_mut().enumerate() {
            let load = self.load_of(&orbit.cost);
            let is_empty = || voices.iter().all(|voice| voice.placement.orbit != index || voice.is_stopping());
            if orbit.is_ringing() && load > 0.0 && is_empty() && self.take_off(orbit.user, load, level) {
                orbit.hush(fade);
            }
        }
        for voice in voices.iter_mut().filter(|voice| is_lasting(voice)) {
            if self.take_off(voice.placement.channel, self.load_of_voice(voice), level) {
                voice.stop(fade);
            }
        }
        // Inserts go last, when they are too much even with no voices.
        for strip in strips {
            let load = self.load_of_strip(strip);
            if load > 0.0 && self.take_off(strip.channel, load, level) {
                strip.stop(fade);
            }
        }
    }

    /// Takes a load off a track if that is above the level, and tells whether it was.
    fn take_off(&mut self, channel: u32, load: f64, level: f64) -> bool {
        let left = self.loads.of(channel);
        let is_above = *left > level;
        if is_above {
            *left -= load;
            self.note_heavy(channel);
        }
        is_above
    }

    fn note_heavy(&mut self, channel: u32) {
        if std::mem::replace(self.heavy.of(channel), HEAVY_SECONDS) == 0.0 {
            self.reports.push(channel).ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_tracks_keep_all_and_heavy_ones_share_the_rest() {
        let level = |loads: &[f64]| Tally((0..).zip(loads.iter().copied()).collect()).level(1.0);
        assert_eq!(level(&[5.0, 0.25]), 0.75);
        assert_eq!(level(&[5.0, 0.25, 2.0, 0.25]), 0.25);
        assert_eq!(level(&[0.5, 0.25]), f64::INFINITY);
    }
}
