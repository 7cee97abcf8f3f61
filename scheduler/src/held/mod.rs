//! The notes and inserts that are steered while they sound.
//!
//! Their values are read window by window, like events, so a knob or an edit reaches a note that is already held.

mod leg;
mod points;

use std::sync::atomic::{AtomicU64, Ordering};

use strd_controls::{Control, Datum, POINT_SECONDS, Steer, Steering, Values, Voices};
use strd_vm::{Context, Controls, Hap};

use crate::clock::Clock;
use crate::output::{Event, Holding, Outputs};
use crate::timeline::Revision;
use leg::{Leg, Reach, Target};

/// Beyond this many, the oldest keeps the values that it has.
const MOST_HELD: usize = 1024;
/// A note that starts within this many seconds of another's end is joined to it by `glide`.
const TOUCHING: f64 = 1e-3;
const PITCHES: [Control; 2] = [Control::NOTE, Control::FREQ];

/// Far above the ids that an output counts for itself, and shared so that no two playheads give out the same.
static NEXT_ID: AtomicU64 = AtomicU64::new(1 << 48);

struct Sound {
    voices: Voices,
    channel: u32,
    reach: Reach,
    /// In order, and never none.
    legs: Vec<Leg>,
    /// The first point that has not been sent.
    next: i64,
    /// The last value that was sent for each.
    sent: Vec<(Target, f64)>,
}

#[derive(Default)]
pub struct Held {
    sounds: Vec<Sound>,
}

pub fn new_id() -> u64 {
    NEXT_ID.fetch_add(1, Ordering::Relaxed)
}

/// Whether an event has anything to steer.
pub fn is_steered(values: &Values) -> bool {
    values.settings().iter().any(|setting| {
        matches!(setting.datum, Datum::Moving(_))
            || matches!(setting.control, Control::GLIDE | Control::STAGES | Control::INSERTS)
    })
}

/// Lets the next note of a `glide` take over every control that can move.
pub fn ready_to_glide(values: &mut Values) {
    for setting in values.settings_mut().iter_mut().filter(|setting| setting.control.row().moves) {
        if let Some(number) = setting.datum.number() {
            setting.datum = Datum::Moving(number);
        }
    }
}

/// The first point that is not before a second.
fn point_from(seconds: f64) -> i64 {
    (seconds / POINT_SECONDS).ceil() as i64
}

impl Held {
    /// Takes on an event that is about to be sent. Gives its note's id, unless only its track is steered.
    pub fn add(
        &mut self,
        (event, hap): (&Event, &Hap),
        edition: u64,
        clock: &Clock,
        cx: &mut Context,
        outputs: Outputs,
    ) -> Option<Holding> {
        if event.values.has(Control::INSERTS) {
            let leg = Leg::new(event, hap, Reach::Insert, 0, edition);
            match self.sounds.iter_mut().find(|sound| sound.voices == Voices::Channel(event.channel)) {
                Some(sound) => sound.legs.push(leg),
                None => self.begin(Voices::Channel(event.channel), event, Reach::Insert, leg),
            }
        }
        let glide = event.values.number(Control::GLIDE);
        let reach = if glide.is_some() { Reach::Glide } else { Reach::Note };
        let is_beside = |sound: &&Sound| {
            sound.channel == event.channel && sound.reach != Reach::Insert && sound.last().seconds == event.seconds
        };
        let mut leg = Leg::new(event, hap, reach, self.sounds.iter().filter(is_beside).count(), edition);
        let is_picked_up = event.cue > event.seconds;
        if leg.values.is_empty() && !is_picked_up {
            return None;
        }
        let is_held = |sound: &&mut Sound| {
            let last = sound.last();
            let touches = last.seconds < event.seconds && last.released + TOUCHING >= event.seconds;
            sound.reach == Reach::Glide && sound.channel == event.channel && touches
        };
        if let Some((seconds, sound)) = glide.filter(|_| !is_picked_up).zip(self.sounds.iter_mut().find(is_held)) {
            let is_tied = seconds > 0.0 && sound.last().sound == leg.sound;
            let released = if is_tied { leg.released } else { event.seconds };
            let steering = Steering::Release(released);
            let steer = Steer { voices: sound.voices, seconds: event.seconds, cue: event.cue.max(f64::MIN), steering };
            outputs.iter_mut().for_each(|output| output.steer(&steer));
            if let (Voices::Note(id), true) = (sound.voices, is_tied) {
                leg.slide = (sound.pitches_at(event.seconds, clock, cx), seconds);
                sound.legs.push(leg);
                return Some(Holding { id, is_tied, is_picked_up: false });
            }
            // A leg that is over as it starts keeps the old note from being joined to a later one.
            let mut ending = Leg::new(event, hap, Reach::Insert, 0, edition);
            (ending.released, ending.end, ending.values) = (f64::NEG_INFINITY, event.seconds, Vec::new());
            ending.seconds = event.seconds.next_down();
            sound.legs.push(ending);
        }
        let id = new_id();
        self.begin(Voices::Note(id), event, reach, leg);
        Some(Holding { id, is_tied: false, is_picked_up })
    }

    fn begin(&mut self, voices: Voices, event: &Event, reach: Reach, leg: Leg) {
        if self.sounds.len() >= MOST_HELD {
            let oldest_note = self.sounds.iter().position(|sound| sound.reach != Reach::Insert);
            self.sounds.remove(oldest_note.unwrap_or(0));
        }
        let next = point_from(event.seconds.max(event.cue).next_up());
        self.sounds.push(Sound { voices, channel: event.channel, reach, legs: vec![leg], next, sent: Vec::new() });
    }

    /// Has what is sounding take its values from a new score, where that has the same event.
    pub fn rebind(&mut self, revision: &Revision, from: f64, cx: &mut Context) {
        for sound in &mut self.sounds {
            let Some(leg) = sound.legs.last_mut().filter(|leg| leg.edition != revision.edition && leg.end > from)
            else {
                continue;
            };
            leg.edition = revision.edition;
            let mut events = revision.events_filling(&leg.whole, sound.channel, cx);
            events.iter_mut().for_each(|hap| revision.score().synths.equip(hap, cx));
            let controls: Option<&Controls> = events.get(leg.rank).and_then(Hap::controls);
            controls.into_iter().for_each(|controls| leg.rebind(controls, sound.reach));
        }
    }

    /// Sends the points before `until`. What `once` plays is sent for good.
    pub fn steer(&mut self, until: f64, is_once: bool, clock: &Clock, cx: &mut Context, outputs: Outputs) {
        for sound in &mut self.sounds {
            sound.steer(until, clock, cx, &mut |mut steer| {
                if is_once {
                    steer.cue = f64::MIN;
                }
                outputs.iter_mut().for_each(|output| output.steer(&steer));
            });
        }
    }

    /// Takes note that a note is released at another second than its event said.
    pub fn release(&mut self, id: u64, released: f64) {
        let Some(channel) = self.sounds.iter().find(|sound| sound.voices == Voices::Note(id)).map(|it| it.channel)
        else {
            return;
        };
        let own = self.sounds.iter_mut().filter(|sound| sound.voices.include(channel, id));
        for leg in own.filter_map(|sound| sound.legs.last_mut()).filter(|leg| leg.released.is_finite()) {
            leg.end += released - leg.released;
            leg.released = released;
        }
    }

    /// Goes back, so that all from `seconds` on is sent again.
    pub fn rewind(&mut self, seconds: f64) {
        self.sounds.retain_mut(|sound| {
            sound.legs.retain(|leg| leg.cue < seconds);
            sound.next = sound.next.min(point_from(seconds));
            sound.sent.clear();
            !sound.legs.is_empty()
        });
    }

    /// Lets go of what only mattered before `seconds`.
    pub fn forget_before(&mut self, seconds: f64) {
        self.sounds.retain_mut(|sound| {
            let begun = sound.legs.iter().take_while(|leg| leg.seconds < seconds).count();
            sound.legs.drain(..begun.saturating_sub(1));
            sound.last().end > seconds
        });
    }
}

impl Sound {
    fn last(&self) -> &Leg {
        &self.legs[self.legs.len() - 1]
    }

    fn pitches_at(&mut self, seconds: f64, clock: &Clock, cx: &mut Context) -> Vec<(Target, f64)> {
        let Some(leg) = self.legs.last_mut() else { return Vec::new() };
        Vec::from_iter((0..leg.values.len()).filter_map(|index| {
            let target = Some(leg.values[index].0).filter(|(_, control)| PITCHES.contains(control))?;
            Some((target, leg.read(index, seconds, clock, cx)?))
        }))
    }

    fn steer(&mut self, until: f64, clock: &Clock, cx: &mut Context, send: &mut dyn FnMut(Steer)) {
        for place in 0..self.legs.len() {
            let taken_over = self.legs.get(place + 1).map_or(f64::INFINITY, |next| next.seconds);
            let leg = &mut self.legs[place];
            let end = point_from(until.min(taken_over).min(leg.end));
            if leg.seconds < until {
                self.next = self.next.max(point_from(leg.seconds));
            }
            while self.next < end {
                let (first, count) = (self.next, ((end - self.next) as usize).min(Steering::MOST_POINTS));
                let second_of = |point: usize| (first + point as i64) as f64 * POINT_SECONDS;
                for index in 0..leg.values.len() {
                    let (target @ (stage, control), value) = &leg.values[index];
                    let (target, stage, control, onset) = (*target, *stage, *control, value.as_f64());
                    let sent = self.sent.iter().position(|(own, _)| *own == target);
                    let before =
                        sent.map(|sent| self.sent[sent].1).or_else(|| leg.read(index, second_of(0), clock, cx));
                    let Some(before) = before.or(onset) else { continue };
                    let values = points::read(count, before, |point| leg.read(index, second_of(point), clock, cx));
                    match sent {
                        Some(sent) => self.sent[sent].1 = values[count - 1],
                        None => self.sent.push((target, values[count - 1])),
                    }
                    let steering = Steering::Points { stage, control, first, values };
                    send(Steer { voices: self.voices, seconds: second_of(0), cue: second_of(0), steering });
                }
                self.next += count as i64;
            }
        }
    }
}
