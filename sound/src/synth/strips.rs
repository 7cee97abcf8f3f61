//! Finds the strip that a note, a return or the mix asks for, or has one made.
//!
//! A strip is known by its track and by all of its settings that cannot move. So an edit that changes only a number keeps
//! the strip, and any other lets the old one ring out beside the new.

use strd_controls::{Control, Datum, LONGEST_HOLD, Note, POINT_SECONDS, Values, Voices};

use super::{Synth, steering};
use crate::engine::{Booking, Change, FIRST_BUS, Job, MASTER, MOST_STRIPS, Stage, Strip, Timing};
use crate::problem::Problem;
use crate::setup::{Setup, Steered};

/// The mix is told its settings far more often than this, so a strip of `master` that hears nothing for so long is done.
const MASTER_PATIENCE: f64 = 0.05;
/// The mix itself has these, after its strip.
const OF_THE_MIX: [Control; 5] =
    [Control::GAIN, Control::CUTOFF, Control::RESONANCE, Control::HCUTOFF, Control::HRESONANCE];

struct Lent {
    id: u64,
    channel: u32,
    orbit: usize,
    shape: Vec<(usize, Control, Datum)>,
    steered: Vec<Steered>,
    booking: Booking,
}

#[derive(Default)]
pub struct Strips {
    /// The last to be asked for comes last.
    lent: Vec<Lent>,
    /// The stages that `master` last had, for its rests.
    master: Vec<Values>,
    /// The tempo of the last note, for the effects of `master` that keep time.
    pub cps: Option<f64>,
}

impl Strips {
    /// The paths of the strip that a channel last asked for.
    pub fn steered(&self, channel: u32) -> &[Steered] {
        let lent = self.lent.iter().rfind(|lent| lent.channel == channel);
        lent.filter(|lent| !lent.booking.has_ended()).map_or(&[], |lent| &lent.steered)
    }

    pub fn forget(&mut self) {
        self.lent.clear();
    }
}

/// The effects that are set straight on `sent` or `master` as stage 0, and then the stages of `insert`.
fn stages_of(values: &Values, own: impl Fn(Control) -> bool) -> Vec<Values> {
    let mut first = Values::new();
    for setting in values.settings().iter().filter(|setting| setting.control.row().is_effect && own(setting.control)) {
        first.set(setting.control, setting.datum.clone(), setting.origin);
    }
    [first].into_iter().chain(values.stages(Control::INSERTS).cloned()).collect()
}

/// Lets every number that can move do so, so that a change of it needs no new strip.
fn loosen(stage: &mut Values) {
    for setting in stage.settings_mut().iter_mut().filter(|setting| setting.control.row().moves) {
        if let Some(number) = setting.datum.number() {
            setting.datum = Datum::Moving(number);
        }
    }
}

fn shape(stages: &[Values]) -> Vec<(usize, Control, Datum)> {
    let mut shape = Vec::new();
    for (stage, values) in stages.iter().enumerate() {
        shape.extend(values.settings().iter().map(|setting| match &setting.datum {
            Datum::Moving(_) => (stage, setting.control, Datum::Moving(0.0)),
            fixed => (stage, setting.control, fixed.clone()),
        }));
    }
    shape
}

impl Synth {
    /// The id and the booking of the strip for a note's `insert`, which is needed until a frame.
    pub(super) fn insert(&mut self, note: &Note, orbit: usize, until: u64) -> Option<(u64, Booking)> {
        self.strip(&stages_of(&note.values, |_| false), note, orbit, until)
    }

    /// Has a return take what is sent to its track, for as long as this event of `sent` lasts.
    pub(super) fn open_return(&mut self, note: &Note) {
        let mut stages = stages_of(&note.values, |control| control != Control::PATCH);
        loosen(&mut stages[0]);
        let orbit = self.orbit_of(note, self.frame_at(note.seconds));
        self.open(&stages, note, orbit);
        self.write_once(note, &stages[..1]);
    }

    /// Has the effects of a note of the sound `bus` take what is sent to bus `n`, for as long as the note lasts.
    pub(super) fn open_bus(&mut self, note: &Note) {
        if self.solo.is_some_and(|solo| solo != note.channel) {
            return;
        }
        let number = Control::BUS.row().limits.clamp(note.values.number(Control::N).unwrap_or(0.0));
        let mut values = note.values.clone();
        values.set(Control::GAIN, note.values.number_or_default(Control::GAIN).into(), 0);
        self.open_return(&Note { values, channel: FIRST_BUS + number as u32, ..*note });
    }

    /// Sets the stages of the mix from a second on. A stem is taken before them.
    pub(super) fn set_master_stages(&mut self, values: Option<&Values>, seconds: f64) {
        if let Some(values) = values {
            self.strips.master = stages_of(values, |control| !OF_THE_MIX.contains(&control));
            loosen(&mut self.strips.master[0]);
        }
        if self.solo.is_some() || self.strips.master.iter().all(|stage| stage.settings().is_empty()) {
            return;
        }
        let cps = self.strips.cps.unwrap_or(0.5);
        let note = Note {
            seconds,
            cue: seconds,
            hold: MASTER_PATIENCE,
            cps,
            cycle: seconds * cps,
            channel: MASTER,
            ..Note::default()
        };
        let stages = self.strips.master.clone();
        self.open(&stages, &note, 0);
        self.write_once(&note, &stages);
    }

    /// Has the strip of a channel go to the values that these stages have.
    fn write_once(&mut self, note: &Note, stages: &[Values]) {
        let point = (note.seconds / POINT_SECONDS).ceil() as i64;
        for (stage, values) in stages.iter().enumerate() {
            for setting in values.settings() {
                if let Datum::Moving(value) = setting.datum {
                    self.write(Voices::Channel(note.channel), (stage, setting.control), point, &[value], note.cue);
                }
            }
        }
    }

    fn open(&mut self, stages: &[Values], note: &Note, orbit: usize) {
        // A little over, so that no block falls between two events.
        let until = self.frame_at(note.seconds + note.hold + POINT_SECONDS);
        let Some((strip, _)) = self.strip(stages, note, orbit, until) else { return };
        let Some(serial) = self.engine.next_serial(false) else { return };
        let timing = Timing { start: self.frame_at(note.seconds), cue: note.cue, serial };
        self.engine.send(Job::Change(Box::new((timing, Change::Open { channel: note.channel, strip, until }))));
    }

    fn strip(&mut self, stages: &[Values], note: &Note, orbit: usize, until: u64) -> Option<(u64, Booking)> {
        let (shape, lent) = (shape(stages), &mut self.strips.lent);
        lent.retain(|lent| !lent.booking.has_ended());
        let is_it = |lent: &Lent| lent.channel == note.channel && lent.orbit == orbit && lent.shape == shape;
        let found = match lent.iter().position(|lent| is_it(lent) && lent.booking.extend(until)) {
            Some(index) => lent.remove(index),
            None => self.build_strip(stages, note, orbit, until)?,
        };
        let handles = (found.id, found.booking.clone());
        self.strips.lent.push(found);
        Some(handles)
    }

    fn build_strip(&mut self, stages: &[Values], note: &Note, orbit: usize, until: u64) -> Option<Lent> {
        if self.strips.lent.len() >= MOST_STRIPS {
            self.problems.push(Problem::TooManyStrips { most: MOST_STRIPS });
            return None;
        }
        stages.iter().for_each(|stage| Problem::note_clamps(stage, note.cps, &mut self.problems));
        let Note { cps, cycle, seconds, channel, .. } = *note;
        let steered = steering::paths(stages.iter(), seconds);
        let setup = Setup {
            values: &note.values,
            rate: self.rate,
            hold: LONGEST_HOLD,
            cps,
            cycle,
            seconds,
            stage: 0,
            steered: &steered,
        };
        // No edit takes it back, since later notes may count on it.
        let timing =
            Timing { start: self.frame_at(seconds), cue: f64::NEG_INFINITY, serial: self.engine.next_serial(false)? };
        let (booking, is_heard) =
            (Booking::new(until), channel >= FIRST_BUS || self.solo.is_none_or(|solo| solo == channel));
        let chain = Stage::chain(&setup, 0, stages.iter(), &mut self.shop);
        self.engine.send(Job::Strip(Strip::new(chain, timing, channel, orbit, is_heard, booking.clone())));
        Some(Lent { id: timing.serial, channel, orbit, shape: shape(stages), steered, booking })
    }
}
