//! A timeline, its clock, and how far it has been queried.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use strd_controls::{Control, Datum, Fade, Values, Voices};
use strd_vm::{Context, Controls, Hap, Key, Ratio, Span};

use crate::clock::Clock;
use crate::held::{self, Held};
use crate::master;
use crate::notice::{Notice, Notices};
use crate::output::{Event, NO_TRACK, Outputs, PULSES_A_CYCLE};
use crate::timeline::{Onset, Queried, Revision, Timeline};
use crate::values::values_of;

/// Windows begin and end on this grid, which keeps the fractions in a query small.
const TICKS_PER_CYCLE: i64 = 1 << 16;
/// A window is a power of two of ticks, and lasts from this long to twice as long, but a cycle at most.
const WINDOW_SECONDS: f64 = 0.03;
const MOST_EVENTS_PER_WINDOW: usize = 2048;
/// A track with more events than this in one window is a flood.
const FLOOD: usize = 64;

/// When the last window has been queried, the notes that outlast it are steered for this many more seconds.
const AFTER_THE_END: f64 = 20.0;

/// A note is picked up in its middle if it is held for this many seconds in all, and has a share of that left.
const LONG_NOTE: f64 = 1.0;
const LEAST_LEFT: f64 = 0.1 * LONG_NOTE;

/// An event that `nudge` pulled forward: the bits of its cycle, its channel, and the bits of its nudge.
type Early = (u64, u32, u64);

pub struct Playhead {
    pub timeline: Timeline,
    pub clock: Clock,
    /// The cycle at which it stops.
    pub end: f64,
    /// What `once` plays is sent for good, and belongs to no track.
    pub is_once: bool,
    /// The tick at which the next window begins.
    cursor: i64,
    /// The cycle and the second from which events are sent. Earlier ones either have been or are too late.
    resume: (f64, f64),
    /// The early events that have been sent, with their times.
    early: Vec<(Early, f64)>,
    /// Those that had sounded by the last rewind, though their cycles were still to come.
    played_early: HashSet<Early>,
    /// Channels whose tracks passed a limit, and the cycle at which each is tried again.
    resting: HashMap<u32, f64>,
    held: Held,
    /// The cycle at which long notes are picked up, and whose.
    pub pick_up: Option<(f64, Vec<Voices>)>,
}

impl Playhead {
    /// It plays from `cycle`, which falls at `seconds`.
    pub fn new(timeline: Timeline, cycle: f64, seconds: f64, cps: f64, end: f64) -> Self {
        Self {
            timeline,
            clock: Clock::new(cycle, seconds, cps),
            end,
            is_once: false,
            cursor: tick_before(cycle),
            resume: (cycle, seconds),
            early: Vec::new(),
            played_early: HashSet::new(),
            resting: HashMap::new(),
            held: Held::default(),
            pick_up: None,
        }
    }

    pub fn once(self) -> Self {
        Self { is_once: true, ..self }
    }

    fn cursor_cycle(&self) -> f64 {
        self.cursor as f64 / TICKS_PER_CYCLE as f64
    }

    /// The second up to which its events have been sent.
    pub fn reached(&self) -> f64 {
        self.clock.seconds_at(self.cursor_cycle()).max(self.resume.1)
    }

    pub fn is_all_sent(&self) -> bool {
        self.cursor_cycle() >= self.end
    }

    /// Goes back, so that the events from `seconds` on are sent again. Gives the cycle there.
    pub fn rewind(&mut self, seconds: f64) -> f64 {
        self.clock.forget_after(seconds);
        let cycle = self.clock.cycle_at(seconds);
        self.early.retain(|((bits, ..), at)| *at < seconds && f64::from_bits(*bits) >= cycle);
        self.played_early = self.early.iter().map(|(early, _)| *early).collect();
        self.resting.clear();
        self.held.rewind(seconds);
        self.cursor = tick_before(cycle);
        self.resume = (cycle, seconds);
        cycle
    }

    /// Leaves out the events before `seconds`, but not a tempo that an edit sets among them.
    pub fn skip_to(&mut self, seconds: f64) {
        let from = self.cursor_cycle().max(self.resume.0);
        for (revision, _) in self.timeline.revisions_within(from..f64::INFINITY) {
            if let Some(cps) =
                revision.tempo.filter(|_| revision.lands >= from && self.clock.seconds_at(revision.lands) < seconds)
            {
                self.clock.set_tempo(revision.lands, cps);
            }
        }
        self.rewind(seconds);
    }

    /// Lets go of what only mattered before `seconds`.
    pub fn forget_before(&mut self, seconds: f64) {
        self.clock.forget_before(seconds);
        self.timeline.forget_before(self.clock.cycle_at(seconds));
        self.early.retain(|(_, at)| *at >= seconds);
        self.held.forget_before(seconds);
    }

    /// The next window, if it begins before `horizon`.
    pub fn next_window(&mut self, horizon: f64) -> Option<Span> {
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

    /// Queries a window, and sends all that starts in it.
    pub fn play(
        &mut self,
        window: &Span,
        cx: &mut Context,
        queried: &mut Queried,
        outputs: Outputs,
        notices: &mut Notices,
    ) {
        let cycles = window.begin.to_f64().max(self.resume.0)..window.end.to_f64();
        self.resting.retain(|_, until| *until > cycles.start);
        let (timeline, effort) = (std::mem::take(&mut self.timeline), cx.effort);
        for (revision, share) in timeline.revisions_within(cycles) {
            if let Some(cps) = revision.tempo.filter(|_| revision.lands == share.start) {
                self.clock.set_tempo(revision.lands, cps);
            }
            cx.effort = effort;
            cx.tempo = Ratio::from_f64(self.clock.cps_at(share.start)).unwrap_or_else(Context::default_tempo);
            let is_skipped = |channel| timeline.is_silenced(channel) || self.resting.contains_key(&channel);
            revision.query(window, &(share.start..share.end.min(self.end)), &is_skipped, cx, queried);
            self.resting.extend(queried.overspent.drain(..).map(|channel| (channel, share.start.floor() + 1.0)));
            if outputs.iter().any(|output| output.takes_plain_values()) {
                queried.onsets.iter_mut().for_each(|onset| _ = onset.hap.controls_mut());
            }
            self.follow_tempo(&mut queried.onsets);
            for lane in revision.falling().filter(|lane| share.contains(&lane.fader.at)) {
                let seconds = self.seconds_at(lane.fader.at);
                let length = (lane.leaves - lane.fader.at) / self.clock.cps_at(lane.fader.at);
                outputs
                    .iter_mut()
                    .for_each(|output| output.fade(Fade { voices: Voices::Channel(lane.channel), seconds, length }));
            }
            let unmuted = if revision.lands == share.start { &revision.unmuted[..] } else { &[] };
            let asked =
                self.pick_up.as_ref().filter(|(cycle, _)| *cycle == share.start).map_or(&[][..], |(_, whose)| whose);
            if !unmuted.is_empty() || !asked.is_empty() {
                let is_asked = |channel| asked.iter().any(|voices| voices.include(channel, 0));
                let is_wanted =
                    |channel| (unmuted.contains(&channel) || is_asked(channel)) && !timeline.is_silenced(channel);
                let mut under_way = Vec::new();
                revision.under_way(share.start, &is_wanted, cx, &mut under_way);
                self.send_middles(under_way, share.start, (&timeline, revision), cx, outputs);
            }
            self.held.rebind(revision, self.seconds_at(share.start), cx);
            self.send(&mut queried.onsets, (&timeline, revision), cx, outputs, notices);
            let beyond = if share.end >= self.end { AFTER_THE_END } else { 0.0 };
            self.held.steer(self.seconds_at(share.end) + beyond, self.is_once, &self.clock, cx, outputs);
            if !self.is_once {
                self.send_master(revision.score(), window, &share, cx, outputs);
                self.pulse(share.start..share.end.min(self.end), outputs);
            }
        }
        self.timeline = timeline;
    }

    fn seconds_at(&self, cycle: f64) -> f64 {
        self.clock.seconds_at(cycle).max(self.resume.1)
    }

    /// Puts the events in order and makes all their tempo changes, so that those that start together agree on it.
    fn follow_tempo(&mut self, onsets: &mut Vec<Onset>) {
        onsets.retain(|onset| onset.hap.controls().is_some());
        onsets.sort_by(|a, b| a.cycle.total_cmp(&b.cycle));
        for onset in onsets.iter().filter(|onset| onset.lane.fader.slope(onset.cycle) >= 0.0) {
            let cps = onset.hap.controls().and_then(|controls| controls.get(Key::CPS)?.as_f64());
            if let Some(cps) = cps.filter(|cps| cps.is_finite() && *cps > 0.0) {
                self.clock.set_tempo(onset.cycle, cps);
            }
        }
    }

    fn send(
        &mut self,
        onsets: &mut Vec<Onset>,
        (timeline, revision): (&Timeline, &Revision),
        cx: &mut Context,
        outputs: Outputs,
        notices: &mut Notices,
    ) {
        let mut counts = HashMap::<u32, usize>::new();
        if onsets.len() > FLOOD {
            onsets.iter().for_each(|onset| *counts.entry(onset.lane.channel).or_default() += 1);
        }
        if onsets.len() > MOST_EVENTS_PER_WINDOW {
            notices.once(Notice::TooManyEvents);
            thin(onsets, counts.len());
        }
        for Onset { cycle, mut hap, lane } in onsets.drain(..) {
            let Some((ref controls, mut values)) = equipped(&mut hap, revision, cx) else { continue };
            let is_steered = ready_to_steer(&mut values, timeline);
            let (placed, cps) = (self.seconds_at(cycle), self.clock.cps_at(cycle));
            let nudge = values.number_or_default(Control::NUDGE);
            let seconds = (placed + nudge).max(self.resume.1);
            if nudge < 0.0 {
                let early = (cycle.to_bits(), lane.channel, nudge.to_bits());
                if self.played_early.contains(&early) {
                    continue;
                }
                self.early.push((early, seconds));
            }
            let cycles = values.number(Control::DURATION).unwrap_or_else(|| hap.whole_or_part().length().to_f64());
            let event = Event {
                controls,
                values: &values,
                cue: if self.is_once { f64::NEG_INFINITY } else { placed.min(seconds) },
                seconds,
                nudge: seconds - placed,
                length: cycles / cps,
                cycle,
                cps,
                channel: if self.is_once { NO_TRACK } else { lane.channel },
                level: lane.fader.level(cycle),
                slope: lane.fader.slope(cycle) * cps,
                is_flood: counts.get(&lane.channel).is_some_and(|count| *count > FLOOD),
            };
            match is_steered
                .then(|| self.held.add((&event, &hap), revision.edition, &self.clock, cx, outputs))
                .flatten()
            {
                Some(holding) => outputs.iter_mut().for_each(|output| output.send_held(&event, holding, notices)),
                None => outputs.iter_mut().for_each(|output| output.send(&event, notices)),
            }
        }
    }

    /// Sends those of the events that began before a cycle that are long enough to be picked up there.
    fn send_middles(
        &mut self,
        events: Vec<Onset>,
        at: f64,
        (timeline, revision): (&Timeline, &Revision),
        cx: &mut Context,
        outputs: Outputs,
    ) {
        // Whatever is wrong with one is told of where it starts.
        let notices = &mut Notices::default();
        let (cue, cps) = (self.seconds_at(at), self.clock.cps_at(at));
        for Onset { cycle, mut hap, lane } in events {
            let Some((ref controls, mut values)) = equipped(&mut hap, revision, cx) else { continue };
            ready_to_steer(&mut values, timeline);
            let cycles = values.number(Control::DURATION).unwrap_or_else(|| hap.whole_or_part().length().to_f64());
            let event = Event {
                controls,
                values: &values,
                cue,
                seconds: cue - (at - cycle) / cps,
                nudge: 0.0,
                length: cycles / cps,
                cycle,
                cps,
                channel: lane.channel,
                level: lane.fader.level(at),
                slope: lane.fader.slope(at) * cps,
                is_flood: false,
            };
            let is_long = event.hold() >= LONG_NOTE && event.seconds + event.hold() >= cue + LEAST_LEFT;
            if let Some(holding) =
                is_long.then(|| self.held.add((&event, &hap), revision.edition, &self.clock, cx, outputs)).flatten()
            {
                outputs.iter_mut().for_each(|output| output.send_held(&event, holding, notices));
            }
        }
    }

    fn pulse(&self, cycles: Range<f64>, outputs: Outputs) {
        let [first, end] = [cycles.start, cycles.end].map(|cycle| (cycle * PULSES_A_CYCLE).ceil() as u64);
        for output in outputs.iter_mut().filter(|output| output.keeps_time()) {
            (first..end).for_each(|number| output.pulse(number, self.seconds_at(number as f64 / PULSES_A_CYCLE)));
        }
    }

    fn send_master(
        &self,
        score: &strd_vm::Score,
        window: &Span,
        share: &Range<f64>,
        cx: &mut Context,
        outputs: Outputs,
    ) {
        let (first, last) = (self.seconds_at(share.start), self.seconds_at(share.end));
        master::read(score.master.as_deref(), window, &self.clock, cx, |seconds, values| {
            if seconds < last {
                outputs.iter_mut().for_each(|output| output.set_master(seconds.max(first), values));
            }
        });
    }
}

/// Gives an event its synth. Other outputs want the controls as the score wrote them, so those come beside its values.
pub fn equipped(hap: &mut Hap, revision: &Revision, cx: &mut Context) -> Option<(Controls, Values)> {
    let written = hap.controls()?.clone();
    revision.score().synths.equip(hap, cx);
    Some((written, values_of(hap)?))
}

/// Tells whether an event has anything to steer. If so, each name that it sends to becomes the channel of that track.
pub fn ready_to_steer(values: &mut Values, timeline: &Timeline) -> bool {
    if !held::is_steered(values) {
        return false;
    }
    if values.has(Control::GLIDE) {
        held::ready_to_glide(values);
    }
    let settings = values.stages_mut(Control::INSERTS).flat_map(Values::settings_mut);
    for setting in settings.filter(|setting| setting.control == Control::SENDTO) {
        let channel = setting.datum.word().and_then(|name| timeline.channel_called(name));
        setting.datum = channel.map_or(Datum::Parts(Vec::new()), |channel| Datum::Number(channel.into()));
    }
    true
}

fn tick_before(cycle: f64) -> i64 {
    ((cycle * TICKS_PER_CYCLE as f64) as i64).max(0)
}

/// Cuts a window's events down to the limit. Tracks have equal shares, so that one runaway does not silence the rest.
fn thin(onsets: &mut Vec<Onset>, tracks: usize) {
    let mut taken = HashMap::<u32, usize>::new();
    let share = (MOST_EVENTS_PER_WINDOW / tracks).max(1);
    onsets.retain(|onset| {
        let count = taken.entry(onset.lane.channel).or_default();
        *count += 1;
        *count <= share
    });
    onsets.truncate(MOST_EVENTS_PER_WINDOW);
}
