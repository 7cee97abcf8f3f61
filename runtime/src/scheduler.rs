//! Queries scores a window at a time, and hands their events to the outputs ahead of time.
//!
//! It is told the time and never reads it, so that real time, rendering and tests all drive it alike.

use std::collections::HashMap;

use strd_vm::{Context, Hap, Ratio, Score, Span};

use crate::clock::Clock;
use crate::knobs;
use crate::notice::{Notice, Notices};
use crate::output::{Event, NO_TRACK, Output};
use crate::pace::{Cost, Pace};
use crate::sound::{Control, Params};

/// Windows begin and end on this grid, which keeps the fractions in a query small.
const TICKS_PER_CYCLE: i64 = 1 << 16;
/// A window is a power of two of ticks, and lasts from this long to twice as long, but a cycle at most.
const WINDOW_SECONDS: f64 = 0.03;
const MOST_EVENTS_PER_WINDOW: usize = 2048;
/// A track with more events than this in one window is a flood.
const FLOOD: usize = 64;
/// The least share of a whole cycle's work that a track may spend on one window, since events may bunch up.
const LEAST_EFFORT: f64 = 0.1;
/// Events later than this are skipped, not played in a rush.
const LATEST_SECONDS: f64 = 0.1;
/// How far `nudge` can pull an event forward. An output's lead should be longer.
pub const EARLIEST_NUDGE: f64 = 0.25;
const LATEST_NUDGE: f64 = 60.0;
/// How many scores given to `once` can overlap.
const MOST_ONCE: usize = 64;

static CPS: Control = Control::new("cps");
static NUDGE: Control = Control::new("nudge");
static DURATION: Control = Control::new("duration");

pub type Outputs<'a, 'b> = &'a mut [&'b mut dyn Output];

/// A score, its clock, and how far it has been queried.
struct Playhead {
    score: Score,
    clock: Clock,
    /// The tick at which the next window begins.
    cursor: i64,
    /// Events cued before this second are not sent: they either have been or are too late.
    resume: f64,
    /// The cycle at which it stops.
    end: f64,
}

impl Playhead {
    fn new(score: Score, seconds: f64, cps: f64, end: f64) -> Self {
        Self { score, clock: Clock::new(seconds, cps), cursor: 0, resume: f64::NEG_INFINITY, end }
    }

    fn cursor_cycle(&self) -> f64 {
        self.cursor as f64 / TICKS_PER_CYCLE as f64
    }

    fn is_over(&self, now: f64) -> bool {
        self.cursor_cycle() >= self.end && now >= self.clock.seconds_at(self.end)
    }

    /// Moves the cursor, either way, so that the next events sent are those from `seconds` on.
    fn seek(&mut self, seconds: f64) {
        self.clock.forget_after(seconds);
        self.cursor = ((self.clock.cycle_at(seconds) * TICKS_PER_CYCLE as f64) as i64 - 1).max(0);
        self.resume = seconds;
    }

    /// The next window, if it begins before `horizon`.
    fn next_window(&mut self, horizon: f64) -> Option<Span> {
        let cycle = self.cursor_cycle();
        if cycle >= self.end || self.clock.seconds_at(cycle) >= horizon {
            return None;
        }
        let shortest = (self.clock.cps_at(cycle) * WINDOW_SECONDS).min(1.0) * TICKS_PER_CYCLE as f64;
        let ticks = (shortest as u64).next_power_of_two() as i64;
        let begin = self.cursor;
        self.cursor = (begin / ticks + 1) * ticks;
        Some(Span { begin: Ratio::new(begin, TICKS_PER_CYCLE), end: Ratio::new(self.cursor, TICKS_PER_CYCLE) })
    }

    /// Sends the events that start among `haps`.
    fn send(&mut self, haps: &[Hap], is_main: bool, outputs: Outputs, notices: &mut Notices) {
        let mut onsets: Vec<_> = haps.iter().filter_map(Onset::of).filter(|onset| onset.cycle < self.end).collect();
        onsets.sort_by(|a, b| a.cycle.total_cmp(&b.cycle));
        onsets.retain(|onset| self.clock.seconds_at(onset.cycle) >= self.resume);
        // All tempo changes first, so that events that start together agree on the tempo.
        for onset in &onsets {
            if let Some(cps) = onset.params.number(&CPS).filter(|cps| *cps > 0.0) {
                self.clock.set_tempo(onset.cycle, cps);
            }
        }
        let mut counts = HashMap::<u32, usize>::new();
        if onsets.len() > FLOOD {
            onsets.iter().for_each(|onset| *counts.entry(onset.track).or_default() += 1);
        }
        if onsets.len() > MOST_EVENTS_PER_WINDOW {
            notices.once(Notice::TooManyEvents);
            thin(&mut onsets, counts.len());
        }
        for Onset { cycle, cycles, params, track } in onsets {
            let is_flood = counts.get(&track).is_some_and(|count| *count > FLOOD);
            let track = if is_main { track } else { NO_TRACK };
            let (placed, cps) = (self.clock.seconds_at(cycle), self.clock.cps_at(cycle));
            let seconds = placed + params.within(&NUDGE, -EARLIEST_NUDGE, LATEST_NUDGE).unwrap_or(0.0);
            let length = params.number(&DURATION).unwrap_or(cycles) / cps;
            let event = Event {
                params,
                cue: placed.min(seconds),
                seconds,
                length,
                cycle,
                cps,
                track,
                is_flood,
                is_heard: true,
            };
            if event.cue >= self.resume {
                outputs.iter_mut().for_each(|output| output.send(&event, notices));
            }
        }
    }
}

/// An event with controls that starts in the window.
struct Onset<'a> {
    cycle: f64,
    cycles: f64,
    track: u32,
    params: Params<'a>,
}

impl<'a> Onset<'a> {
    fn of(hap: &'a Hap) -> Option<Self> {
        let (whole, controls) = (hap.whole.as_ref().filter(|_| hap.has_onset())?, hap.controls()?);
        let (cycle, cycles) = (whole.begin.to_f64(), (&whole.end - &whole.begin).to_f64());
        Some(Self { cycle, cycles, track: hap.track, params: Params::new(controls, hap.origin) })
    }
}

/// Cuts a window's events down to the limit. Tracks have equal shares, so that one runaway does not silence the rest.
fn thin(onsets: &mut Vec<Onset>, tracks: usize) {
    let mut taken = HashMap::<u32, usize>::new();
    let share = (MOST_EVENTS_PER_WINDOW / tracks).max(1);
    onsets.retain(|onset| {
        let count = taken.entry(onset.track).or_default();
        *count += 1;
        *count <= share
    });
    onsets.truncate(MOST_EVENTS_PER_WINDOW);
}

pub struct Scheduler {
    /// None until the first score, so that the music starts from cycle 0.
    main: Option<Playhead>,
    once: Vec<Playhead>,
    end: f64,
    /// How long after it is asked for a score starts, which gives its first query time to run.
    run_up: f64,
    context: Context,
    haps: Vec<Hap>,
    pace: Pace,
    /// What the last step cost.
    cost: Cost,
    pub notices: Notices,
}

impl Scheduler {
    pub fn new(run_up: f64, pace: Pace) -> Self {
        let (context, notices) = (Context::default(), Notices::default());
        let cost = Cost::default();
        Self {
            pace,
            cost,
            main: None,
            once: Vec::new(),
            end: f64::INFINITY,
            run_up,
            context,
            haps: Vec::new(),
            notices,
        }
    }

    /// Starts no event of the main score at or after `cycle`.
    pub fn end_at(&mut self, cycle: f64) {
        self.end = cycle;
        if let Some(main) = &mut self.main {
            main.end = cycle;
        }
    }

    /// Plays `score` in place of the last one, as soon as the outputs allow, and starts what it has for `once`.
    pub fn set_score(&mut self, mut score: Score, now: f64, outputs: Outputs) {
        let once = std::mem::take(&mut score.once);
        self.replace(score, now, outputs);
        once.into_iter().for_each(|score| self.once(score, now, outputs));
    }

    fn replace(&mut self, score: Score, now: f64, outputs: Outputs) {
        let mark = committed(now, outputs);
        self.notices.begin_score();
        let cps = tempo(&score);
        let Some(main) = &mut self.main else {
            self.main = Some(Playhead::new(score, mark + self.run_up, cps, self.end));
            return;
        };
        outputs.iter_mut().for_each(|output| output.cancel(mark));
        self.once.iter_mut().for_each(|once| once.seek(mark));
        main.seek(mark);
        // A tempo that the `cps` control set outlasts an edit elsewhere, but not the end of all tracks.
        if cps != tempo(&main.score) || main.score.tracks().is_empty() {
            main.clock.set_tempo(main.clock.cycle_at(mark), cps);
        }
        main.score = score;
    }

    /// Carries on from `now`, and sends again what was sent for later. An output that has started afresh needs that.
    pub fn resume(&mut self, now: f64, outputs: Outputs) {
        let mark = committed(now, outputs);
        outputs.iter_mut().for_each(|output| output.cancel(mark));
        self.main.iter_mut().chain(&mut self.once).for_each(|playhead| playhead.seek(mark));
    }

    /// Plays the first cycle of `score` at the current tempo, over whatever else is playing.
    pub fn once(&mut self, score: Score, now: f64, outputs: Outputs) {
        let start = committed(now, outputs) + self.run_up;
        let cps = self.main.as_ref().map_or(tempo(&score), |main| main.clock.cps_at(main.clock.cycle_at(start)));
        self.notices.begin_score();
        if self.once.len() == MOST_ONCE {
            self.once.remove(0);
        }
        self.once.push(Playhead::new(score, start, cps, self.end.min(1.0)));
    }

    /// Drops every track and silences the outputs. The clock runs on, and the mix keeps its level.
    pub fn hush(&mut self, outputs: Outputs) {
        self.once.clear();
        if let Some(main) = &mut self.main {
            let master = std::mem::take(&mut main.score).master;
            main.score.master = master;
        }
        outputs.iter_mut().for_each(|output| output.hush());
    }

    /// Queries the next window of each score that the outputs are ready for. Gives false if there was none.
    pub fn step(&mut self, now: f64, outputs: Outputs) -> bool {
        let horizon = now + outputs.iter().map(|output| output.lead()).fold(0.0, f64::max);
        self.once.retain(|once| !once.is_over(now));
        let (mut queried, spent) = (false, self.context.spent());
        self.cost = Cost::default();
        let main = self.main.iter_mut().map(|main| (main, true));
        for (playhead, is_main) in main.chain(self.once.iter_mut().map(|once| (once, false))) {
            playhead.clock.forget_before(now - 1.0);
            let reached = playhead.clock.seconds_at(playhead.cursor_cycle()).max(playhead.resume);
            if reached < now - LATEST_SECONDS && playhead.cursor_cycle() < playhead.end {
                self.notices.once(Notice::FellBehind);
                playhead.seek(now);
            }
            let Some(window) = playhead.next_window(horizon) else { continue };
            let (begin, end) = (window.begin.to_f64(), window.end.to_f64());
            self.context.effort = (end - begin).max(LEAST_EFFORT).min(self.pace.effort);
            if !queried {
                let length = playhead.clock.seconds_at(end) - playhead.clock.seconds_at(begin);
                self.cost = Cost { length, in_hand: reached - now, effort: self.context.effort, steps: 0 };
            }
            self.context.tempo = Ratio::from_f64(playhead.clock.cps_at(begin)).unwrap_or_else(Context::default_tempo);
            playhead.score.query(&window, &mut self.context, &mut self.haps);
            playhead.send(&self.haps, is_main, outputs, &mut self.notices);
            if is_main {
                let Playhead { score, clock, resume, .. } = playhead;
                knobs::read(score.master.as_deref(), &window, clock, &mut self.context, |seconds, setting| {
                    outputs.iter_mut().for_each(|output| output.set_master(seconds.max(*resume), setting));
                });
            }
            for fault in self.context.take_faults() {
                self.notices.once(Notice::Fault(fault));
            }
            self.haps.clear();
            queried = true;
        }
        self.cost.steps = self.context.spent() - spent;
        queried
    }

    /// Tells how many seconds the last step that queried took, so that slow tracks can be reined in. A render has all
    /// the time that it needs, and never calls this.
    pub fn took(&mut self, seconds: f64) {
        self.pace.learn(self.cost, seconds);
    }

    /// The second at which the main score reaches `cycle`, as far as its tempo is known.
    pub fn seconds_at(&self, cycle: f64) -> f64 {
        self.main.as_ref().map_or(0.0, |main| main.clock.seconds_at(cycle))
    }

    pub fn cycle_at(&self, now: f64) -> f64 {
        self.main.as_ref().map_or(0.0, |main| main.clock.cycle_at(now).max(0.0))
    }

    /// The second at which the main score ends, once all of it has been queried.
    pub fn end_seconds(&self) -> Option<f64> {
        let main = self.main.as_ref().filter(|main| main.cursor_cycle() >= main.end)?;
        Some(main.clock.seconds_at(main.end))
    }
}

/// The earliest time at which every output can still change what it plays.
fn committed(now: f64, outputs: Outputs) -> f64 {
    outputs.iter().map(|output| output.committed(now)).fold(now, f64::max)
}

/// The tempo that `score` starts at, in cycles a second.
pub fn tempo(score: &Score) -> f64 {
    score.tempo.clone().unwrap_or_else(Context::default_tempo).to_f64()
}
