//! Carries out a performer's actions, and hands events to the outputs ahead of time, a window at a time.
//!
//! It is told the time and never reads it, so that real time, rendering and tests all drive it alike. The same actions
//! at the same seconds give the same events, which is what lets a journal be rendered.

use std::ops::Range;
use std::sync::Arc;

use strd_controls::{Fade, Voices};
use strd_vm::{Asked, Context, Score};

use crate::action::{Action, Beat, LATEST_CYCLE, Moment};
use crate::clock::tempo;
use crate::keyboard::Keyboard;
use crate::notice::{Notice, Notices};
use crate::output::Outputs;
use crate::pace::{Cost, Pace};
use crate::playhead::Playhead;
use crate::timeline::{Queried, Timeline};

/// The least share of a whole cycle's work that a track may spend on one window, since events may bunch up.
const LEAST_EFFORT: f64 = 0.1;
/// Events later than this are skipped, not played in a rush.
const LATEST_SECONDS: f64 = 0.04;
/// How many scores given to `once` can overlap.
const MOST_ONCE: usize = 64;
/// After an edit, the old events stand until the new ones reach this many seconds ahead.
const COVER: f64 = 0.25;
/// The seconds in which notes end when they are muted, paused or jumped away from.
const CUT: f64 = 0.02;
/// Seconds that keep an event at the very start of a window on its own side of an edit, whatever the rounding.
const BEFORE_WINDOW: f64 = 1e-7;

/// Further than this many seconds from a clock that it follows, it jumps and does not hurry.
const FURTHEST_BEHIND: f64 = 0.15;

enum Transport {
    /// No score has come yet. The first will start at this cycle.
    Waiting(f64),
    Playing(Box<Playhead>),
    Paused {
        cycle: f64,
        cps: f64,
        timeline: Timeline,
    },
}

/// Turns a performer's [`Action`]s into timed events for the [`Output`](crate::Output)s.
///
/// Call [`Self::step`] until it gives false, again and again, with the time.
pub struct Scheduler {
    transport: Transport,
    /// It was paused before the first score.
    is_held: bool,
    leader: Option<Beat>,
    once: Vec<Playhead>,
    keyboard: Keyboard,
    end: f64,
    /// How long after it is asked for the music starts, which gives its first query time to run.
    run_up: f64,
    /// When the last action took effect.
    last_mark: f64,
    /// While the outputs wait for the events that replace those they hold, the second that these must reach.
    cover: Option<f64>,
    context: Context,
    queried: Queried,
    pace: Pace,
    /// What the last step cost.
    cost: Cost,
    /// What there is to tell the musician.
    pub notices: Notices,
}

impl Scheduler {
    /// The music starts `run_up` seconds after it is asked for, which in real time lets its first query run.
    pub fn new(run_up: f64, pace: Pace) -> Self {
        Self {
            transport: Transport::Waiting(0.0),
            is_held: false,
            leader: None,
            once: Vec::new(),
            keyboard: Keyboard::default(),
            end: f64::INFINITY,
            run_up,
            last_mark: f64::NEG_INFINITY,
            cover: None,
            context: Context::default(),
            queried: Queried::default(),
            pace,
            cost: Cost::default(),
            notices: Notices::default(),
        }
    }

    /// Starts no event of the main score at or after `cycle`.
    pub fn end_at(&mut self, cycle: f64) {
        self.end = cycle;
        if let Transport::Playing(main) = &mut self.transport {
            main.end = cycle;
        }
    }

    /// Makes `score` the first, and plays the events that start within `cycles`, the first of which falls at `mark`.
    pub fn play_excerpt(&mut self, mut score: Score, cycles: Range<f64>, mark: f64, outputs: Outputs) {
        // After the start, its `once` is over.
        score.once.retain(|_| cycles.start == 0.0);
        self.end_at(cycles.end);
        self.perform_at(Action::Seek(cycles.start), mark, outputs);
        let picks_up = score.picks_up;
        self.perform_at(Action::Score(score), mark, outputs);
        if let Transport::Playing(main) = &mut self.transport {
            main.pick_up.take_if(|_| !picks_up);
        }
    }

    /// Ends the performance at `mark`, and lets what has started ring out.
    pub fn stop_at(&mut self, mark: f64, outputs: Outputs) {
        let cycle = self.rewind(mark, outputs);
        // Keys that are still down would otherwise be held for ever.
        self.keyboard.forget_notes();
        self.end_at(cycle);
    }

    /// Carries out an action as soon as the outputs allow.
    pub fn perform(&mut self, action: Action, now: f64, outputs: Outputs) -> Moment {
        let committed = committed(now, outputs);
        let mark = match (&action, &self.transport) {
            (Action::Hush | Action::Key(_), _) => now,
            (Action::Once(_), _) => committed,
            _ if let Some(end) = self.end_of_what_stays(committed, outputs) => end,
            (Action::Seek(_), _) | (_, Transport::Waiting(_) | Transport::Paused { .. }) => committed + self.run_up,
            _ => self.between_events(committed),
        };
        self.perform_at(action, mark.max(self.last_mark), outputs)
    }

    /// If an output can take nothing back, the second just before the first event that it has not had.
    fn end_of_what_stays(&self, committed: f64, outputs: Outputs) -> Option<f64> {
        let Transport::Playing(main) = &self.transport else { return None };
        let stays = outputs.iter().any(|output| !output.can_cancel()) && main.reached() >= committed;
        stays.then(|| main.reached() - BEFORE_WINDOW)
    }

    /// A second near `seconds` on which no event falls, so that rounding cannot put one on both sides of it.
    fn between_events(&self, seconds: f64) -> f64 {
        ((seconds.max(self.last_mark + 1e-5) * 1e5 - 1e-3).ceil() * 10.0 - 1.0) / 1e6
    }

    /// Carries out an action at a second that the outputs have not committed.
    pub fn perform_at(&mut self, action: Action, mark: f64, outputs: Outputs) -> Moment {
        self.last_mark = mark;
        match action {
            Action::Score(mut score) => {
                let once = std::mem::take(&mut score.once);
                // The clock waits for the first track, so that it is heard from its beginning. `master` needs the clock.
                let needs_clock = !score.tracks().is_empty() || (score.master.is_some() && !once.is_empty());
                // An edit can wait for a cycle of another clock only if this one is running beside it.
                let needs_clock = needs_clock || (self.leader.is_some() && score.snap.to_f64() > 0.0);
                let cps = tempo(&score);
                if needs_clock || self.end.is_finite() || !matches!(self.transport, Transport::Waiting(_)) {
                    self.edit(score, mark, outputs);
                }
                once.into_iter().for_each(|score| self.play_once(score, mark, cps));
            }
            Action::Once(score) => {
                let cps = tempo(&score);
                self.play_once(score, mark, cps);
            }
            Action::Hush => {
                self.once.clear();
                self.keyboard.forget_notes();
                if let Some(timeline) = self.timeline_mut() {
                    timeline.hush();
                }
                outputs.iter_mut().for_each(|output| output.hush());
            }
            Action::Pause => {
                self.is_held = true;
                self.pause(mark, outputs);
            }
            Action::Resume => {
                self.is_held = false;
                self.resume(mark);
            }
            Action::Turn(turns) => {
                Arc::make_mut(self.context.inputs.get_or_insert_default()).extend(turns);
                if self.context.asked.get() != Asked::default() {
                    self.rewind(mark, outputs);
                }
            }
            Action::Key(message) => {
                let main = if let Transport::Playing(main) = &self.transport { Some(&**main) } else { None };
                self.context.effort = self.pace.effort.min(LEAST_EFFORT);
                self.keyboard.hear((&message, mark), main, &mut self.context, outputs, &mut self.notices);
            }
            Action::Follow(beat) => {
                self.leader = Some(beat);
                let cycle = self.rewind(mark, outputs);
                if matches!(self.transport, Transport::Playing(_)) && self.in_step(cycle, mark) != cycle {
                    self.jump(|from| from, mark, outputs);
                }
            }
            Action::Seek(cycle) => self.jump(|_| cycle, mark, outputs),
            Action::Skip(by) => self.jump(|from| (from + by).max((from + by).rem_euclid(1.0)), mark, outputs),
            Action::Silence(channels) => {
                let cycle = self.rewind(mark, outputs);
                if let Transport::Playing(main) = &mut self.transport {
                    let freed = main.timeline.silenced().iter().filter(|channel| !channels.contains(channel));
                    main.pick_up = Some((cycle, freed.map(|channel| Voices::Channel(*channel)).collect()));
                }
                let silenced = self.timeline_mut().map(|timeline| timeline.silence(channels));
                for channel in silenced.unwrap_or_default() {
                    cut(Voices::Channel(channel), mark, outputs);
                }
            }
        }
        Moment { seconds: mark, cycle: self.cycle_at(mark) }
    }

    fn edit(&mut self, score: Score, mark: f64, outputs: Outputs) {
        self.notices.begin_score();
        let cycle = self.rewind(mark, outputs);
        if let Some(timeline) = self.timeline_mut() {
            return timeline.edit(score, cycle);
        }
        let mut timeline = Timeline::default();
        timeline.edit(score, cycle);
        self.transport = Transport::Paused { cycle, cps: timeline.tempo(), timeline };
        if !self.is_held {
            self.resume(mark);
        }
    }

    /// The cycle to go on from in place of `cycle`, which is the same unless that is too far from the leader's.
    fn in_step(&self, cycle: f64, mark: f64) -> f64 {
        let lead = self.leader.map(|beat| (beat.lead_over(cycle, mark), beat.cps));
        let far = lead.filter(|(lead, cps)| lead.abs() > FURTHEST_BEHIND * cps);
        far.map_or(cycle, |(lead, _)| cycle + if cycle + lead < 0.0 { lead + 1.0 } else { lead })
    }

    /// Takes back what was sent for `mark` and later, to be sent again. Gives the cycle there.
    fn rewind(&mut self, mark: f64, outputs: Outputs) -> f64 {
        let Transport::Playing(main) = &mut self.transport else { return self.cycle_at(mark) };
        outputs.iter_mut().for_each(|output| output.cancel(mark));
        self.cover = Some(mark + COVER);
        let cycle = main.rewind(mark);
        if let Some(beat) = self.leader {
            main.clock.steer(beat, mark);
        }
        cycle
    }

    fn pause(&mut self, mark: f64, outputs: Outputs) {
        let cycle = self.rewind(mark, outputs);
        if let Transport::Playing(main) = &mut self.transport {
            let (cps, timeline) = (main.clock.cps_at(cycle), std::mem::take(&mut main.timeline));
            self.transport = Transport::Paused { cycle, cps, timeline };
            self.keyboard.forget_notes();
            cut(Voices::All, mark, outputs);
        }
    }

    fn resume(&mut self, mark: f64) {
        let cycle = self.in_step(self.cycle_at(mark), mark);
        if let Transport::Paused { cps, timeline, .. } = &mut self.transport {
            let mut main = Playhead::new(std::mem::take(timeline), cycle, mark, *cps, self.end);
            main.pick_up = Some((cycle, vec![Voices::All])).filter(|_| cycle > 0.0);
            if let Some(beat) = self.leader {
                main.clock.steer(beat, mark);
            }
            self.transport = Transport::Playing(Box::new(main));
        }
    }

    fn jump(&mut self, to: impl FnOnce(f64) -> f64, mark: f64, outputs: Outputs) {
        let (was_playing, from) = (matches!(self.transport, Transport::Playing(_)), self.cycle_at(mark));
        let to = to(from).clamp(0.0, LATEST_CYCLE);
        self.pause(mark, outputs);
        match &mut self.transport {
            Transport::Paused { cycle, cps, timeline } => {
                *cycle = to;
                *cps = timeline.settle(from, to).unwrap_or(*cps);
            }
            waiting => *waiting = Transport::Waiting(to),
        }
        if was_playing {
            self.resume(mark);
        }
    }

    /// `cps` is for when the clock has not started.
    fn play_once(&mut self, score: Score, mark: f64, cps: f64) {
        let cps = self.cps_at(mark).unwrap_or(cps);
        self.notices.begin_score();
        if self.once.len() == MOST_ONCE {
            self.once.remove(0);
        }
        let mut timeline = Timeline::default();
        timeline.edit(score, 0.0);
        self.once.push(Playhead::new(timeline, 0.0, mark, cps, self.end.min(1.0)).once());
    }

    /// Carries on from `now`, and sends again what was sent for later. An output that has started afresh needs that.
    pub fn send_again(&mut self, now: f64, outputs: Outputs) {
        let committed = committed(now, outputs);
        let mark = self.end_of_what_stays(committed, outputs).unwrap_or_else(|| self.between_events(committed));
        if let Transport::Playing(main) = &mut self.transport
            && main.reached() < mark
        {
            main.skip_to(mark);
        }
        self.rewind(mark, outputs);
    }

    /// Queries the next window of each score that the outputs are ready for. Gives false if there was none.
    pub fn step(&mut self, now: f64, outputs: Outputs) -> bool {
        let horizon = now + outputs.iter().map(|output| output.lead()).fold(0.0, f64::max);
        self.once.retain(|once| !once.is_all_sent());
        let spent = self.context.spent();
        let mut has_queried = false;
        self.cost = Cost::default();
        let mut main = if let Transport::Playing(main) = &mut self.transport { Some(&mut **main) } else { None };
        if let Some(main) = &main {
            self.keyboard.sustain(now, main, &mut self.context, outputs);
        }
        for playhead in main.as_deref_mut().into_iter().chain(&mut self.once) {
            let reached = playhead.reached();
            if reached < now - LATEST_SECONDS && !playhead.is_all_sent() {
                // Until it is covered, an edit that is slow to start has cost nothing: the old events have played.
                if self.cover.is_none_or(|cover| now > cover) {
                    self.notices.once(Notice::FellBehind);
                }
                playhead.skip_to(now);
                if let Some(beat) = self.leader.filter(|_| !playhead.is_once) {
                    playhead.clock.steer(beat, now);
                }
            }
            playhead.forget_before(now - 1.0);
            let Some(window) = playhead.next_window(horizon) else { continue };
            let (begin, end) = (window.begin.to_f64(), window.end.to_f64());
            self.context.effort = (end - begin).max(LEAST_EFFORT).min(self.pace.effort);
            if !has_queried {
                let length = playhead.clock.seconds_at(end) - playhead.clock.seconds_at(begin);
                self.cost = Cost { length, in_hand: reached - now, effort: self.context.effort, steps: 0 };
            }
            playhead.play(&window, &mut self.context, &mut self.queried, outputs, &mut self.notices);
            for fault in self.context.take_faults() {
                self.notices.once(Notice::Fault(fault));
            }
            has_queried = true;
        }
        let reached = main.filter(|main| !main.is_all_sent()).map_or(f64::INFINITY, |main| main.reached());
        if self.cover.take_if(|cover| reached >= cover.min(horizon)).is_some() {
            outputs.iter_mut().for_each(|output| output.flush());
        }
        outputs.iter_mut().for_each(|output| output.report(&mut self.notices));
        self.cost.steps = self.context.spent() - spent;
        has_queried
    }

    /// Tells how many seconds the last step that queried took, so that slow tracks can be reined in. A render has all
    /// the time that it needs, and never calls this. Gives the share of real time that the step took.
    pub fn took(&mut self, seconds: f64) -> f64 {
        self.pace.learn(self.cost, seconds);
        seconds / self.cost.length
    }

    /// Gives the notice for a track that the sound has had to [thin out](strd_sound::Engine::keep_up).
    pub fn tell_of_heavy_track(&mut self, channel: u32) {
        let timeline = self.timeline();
        let place = timeline.channels().position(|own| own == channel);
        let track = match (timeline.name_of(channel), place) {
            (Some(name), _) => format!("The track `{name:.40}`"),
            (None, Some(place)) => format!("Track {}", place + 1),
            (None, None) => "A pattern".to_owned(),
        };
        self.notices.once(Notice::Remark(format!(
            "{track} is too heavy for this computer, so its oldest notes are faded out early. \
             Give it fewer notes, a shorter `release` or less `unison`."
        )));
    }

    /// What plays from the last action on. The copy is cheap, and any thread may query it.
    pub fn timeline(&self) -> Timeline {
        let mut timeline = match &self.transport {
            Transport::Waiting(_) => Timeline::default(),
            Transport::Playing(main) => main.timeline.clone(),
            Transport::Paused { timeline, .. } => timeline.clone(),
        };
        timeline.inputs.clone_from(&self.context.inputs);
        timeline
    }

    /// The kinds of input that the music has read.
    pub fn asked(&self) -> Asked {
        self.context.asked.get()
    }

    fn timeline_mut(&mut self) -> Option<&mut Timeline> {
        match &mut self.transport {
            Transport::Waiting(_) => None,
            Transport::Playing(main) => Some(&mut main.timeline),
            Transport::Paused { timeline, .. } => Some(timeline),
        }
    }

    /// Where the music is at a second.
    pub fn cycle_at(&self, seconds: f64) -> f64 {
        match &self.transport {
            Transport::Playing(main) => main.clock.cycle_at(seconds.max(main.clock.began())),
            Transport::Waiting(cycle) | Transport::Paused { cycle, .. } => *cycle,
        }
    }

    /// The tempo at a second. None until the first score.
    pub fn cps_at(&self, seconds: f64) -> Option<f64> {
        match &self.transport {
            Transport::Waiting(_) => None,
            Transport::Playing(main) => Some(main.clock.cps_at(main.clock.cycle_at(seconds))),
            Transport::Paused { cps, .. } => Some(*cps),
        }
    }

    /// The second at which the main score ends, once all of it has been queried.
    pub fn end_seconds(&self) -> Option<f64> {
        match &self.transport {
            Transport::Playing(main) if main.is_all_sent() => Some(main.clock.seconds_at(main.end)),
            _ => None,
        }
    }
}

/// The earliest time at which every output can still change what it plays.
fn committed(now: f64, outputs: Outputs) -> f64 {
    outputs.iter().map(|output| output.committed(now)).fold(now, f64::max)
}

/// Ends notes that are sounding.
fn cut(voices: Voices, seconds: f64, outputs: Outputs) {
    outputs.iter_mut().for_each(|output| output.fade(Fade { voices, seconds, length: CUT }));
}

#[cfg(test)]
mod tests;
