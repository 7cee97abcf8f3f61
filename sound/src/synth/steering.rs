//! Keeps the way to each moving value of what is sounding, and sends it its points.

use std::collections::BTreeMap;

use strd_controls::{Control, Datum, LONGEST_HOLD, POINT_SECONDS, Steer, Steering, Values, Voices};

use super::Synth;
use crate::engine::{BLOCK, Booking, Change, Job, Points, Timing, Write};
use crate::setup::Steered;

/// A note that is steered.
pub struct Held {
    pub steered: Vec<Steered>,
    pub seconds: f64,
    pub hold: f64,
    /// The frames by which it starts early.
    pub lead: u64,
    /// The frame after its last, if it is released after `hold`.
    pub end: u64,
    /// The latest that it may end, since an edit can take back what shortened it.
    pub latest_end: u64,
    pub strip: Option<Booking>,
}

pub type HeldNotes = BTreeMap<u64, Held>;

/// A path for each moving value of these stages, which are numbered from 0.
pub fn paths<'a>(stages: impl Iterator<Item = &'a Values>, seconds: f64) -> Vec<Steered> {
    let mut steered = Vec::new();
    for (stage, values) in stages.enumerate() {
        for setting in values.settings() {
            if let Datum::Moving(value) = setting.datum {
                let control = setting.control;
                steered.push(Steered { stage, control, points: Points::new(value, control.row().limits, seconds) });
            }
        }
    }
    steered
}

impl Synth {
    pub(super) fn steer(&mut self, steer: &Steer) {
        match (&steer.steering, steer.voices) {
            (Steering::Points { stage, control, first, values }, voices) => {
                self.write(voices, (*stage, *control), *first, values, steer.cue);
            }
            (&Steering::Release(released), Voices::Note(note)) => self.release(note, released, steer),
            (Steering::Release(_), _) => {}
        }
    }

    pub(super) fn write(&mut self, voices: Voices, target: (usize, Control), first: i64, values: &[f64], cue: f64) {
        let (steered, lead, end) = match voices {
            Voices::Note(id) if let Some(held) = self.held.get(&id) => (&held.steered[..], held.lead, held.latest_end),
            Voices::Channel(channel) => (self.strips.steered(channel), 0, u64::MAX),
            _ => return,
        };
        let Some(path) = steered.iter().find(|path| (path.stage, path.control) == target) else { return };
        // A value starts on its way to a point at the one before, and a filter looks a little ahead.
        let start = self.frame_at((first - 1) as f64 * POINT_SECONDS).saturating_sub(lead + BLOCK as u64);
        let Some(serial) = self.engine.next_serial(true).filter(|_| start < end) else { return };
        let values = values[..values.len().min(Steering::MOST_POINTS)].to_vec();
        let write = Write { timing: Timing { start, cue, serial }, points: path.points.clone(), first, values };
        self.engine.send(Job::Write(Box::new(write)));
    }

    fn release(&mut self, note: u64, released: f64, steer: &Steer) {
        let start = self.frame_at(steer.seconds);
        let Some((held, serial)) = self.held.get_mut(&note).zip(self.engine.next_serial(false)) else { return };
        let seconds = (released - held.seconds).clamp(0.0, f64::MAX).min(steer.seconds - held.seconds + LONGEST_HOLD);
        let end = held.end.saturating_add_signed(((seconds - held.hold) * f64::from(self.rate)) as i64);
        held.latest_end = held.latest_end.max(end);
        held.strip.iter().for_each(|booking| _ = booking.extend(end));
        let timing = Timing { start: start.saturating_sub(held.lead + BLOCK as u64), cue: steer.cue, serial };
        self.engine.send(Job::Change(Box::new((timing, Change::Hold { note, seconds }))));
    }
}
