//! The part of a held sound that one event answers for, and the values that it has on the way.

use strd_controls::{Control, Values};
use strd_vm::{Context, Controls, Hap, Span, Value};

use crate::clock::Clock;
use crate::output::Event;

/// After its note is released, a value is followed for this long unless `release` is longer. The scheduler cannot know how
/// long a sample lasts, so a sound with no pitch is given more.
const PITCHED_TAIL: f64 = 1.0;
const UNPITCHED_TAIL: f64 = 8.0;
/// An insert is followed for this long after its track's last note, for the sake of its echoes.
const INSERT_TAIL: f64 = 16.0;

/// A stage, where 0 is the note itself, and a control of it.
pub type Target = (usize, Control);

/// Which of an event's controls a leg follows.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// The moving ones of the note and its `fx`.
    Note,
    /// Those, and all of the note's that could move, since the next note may set them otherwise.
    Glide,
    Insert,
}

pub struct Leg {
    pub cue: f64,
    pub seconds: f64,
    pub released: f64,
    /// When it is no longer followed.
    pub end: f64,
    pub whole: Span,
    /// How many events of its track with the same whole came before it.
    pub rank: usize,
    /// That of the score from which its values come.
    pub edition: u64,
    pub sound: Option<String>,
    pub values: Vec<(Target, Value)>,
    /// The pitches from which it slides, and the seconds that it takes.
    pub slide: (Vec<(Target, f64)>, f64),
    nudge: f64,
}

impl Leg {
    pub fn new(event: &Event, hap: &Hap, reach: Reach, rank: usize, edition: u64) -> Self {
        let released = event.seconds + event.hold();
        Self {
            cue: event.cue,
            seconds: event.seconds,
            released,
            end: released + tail(event.values, reach),
            whole: hap.whole_or_part().clone(),
            rank,
            edition,
            sound: event.values.word(Control::S).map(str::to_owned),
            values: followed(hap.controls().unwrap_or(event.controls), reach),
            slide: (Vec::new(), 0.0),
            nudge: event.nudge,
        }
    }

    /// Takes the values that an edit has given its event.
    pub fn rebind(&mut self, controls: &Controls, reach: Reach) {
        let fresh = followed(controls, if reach == Reach::Note { Reach::Glide } else { reach });
        for (target, value) in &mut self.values {
            if let Some((_, new)) = fresh.iter().find(|(own, _)| own == target) {
                value.clone_from(new);
            }
        }
    }

    /// One of its values at a second, or none in a rest. After a fault, that value stays as it was.
    pub fn read(&mut self, index: usize, seconds: f64, clock: &Clock, cx: &mut Context) -> Option<f64> {
        let (target, value) = &mut self.values[index];
        let number = match &*value {
            Value::Moving(moving) => {
                let cycles = clock.cycle_at(seconds - self.nudge) - self.whole.begin.to_f64();
                let share = (cycles / self.whole.length().to_f64()).max(0.0);
                moving.read(cx, share).unwrap_or_else(|fault| {
                    if fault.is_limit() {
                        *value = Value::word("");
                    }
                    cx.report(fault);
                    None
                })
            }
            still => still.as_f64(),
        }?;
        let (starts, length) = &self.slide;
        let Some((_, from)) = starts.iter().find(|(own, _)| own == target) else { return Some(number) };
        let left = (1.0 - (seconds - self.seconds) / length).clamp(0.0, 1.0);
        let is_ratio = target.1 == Control::FREQ && from * number > 0.0;
        Some(if is_ratio { number * (from / number).powf(left) } else { number + (from - number) * left })
    }
}

fn tail(values: &Values, reach: Reach) -> f64 {
    let usual = match reach {
        Reach::Insert => INSERT_TAIL,
        _ if values.has(Control::NOTE) || values.has(Control::FREQ) => PITCHED_TAIL,
        _ => UNPITCHED_TAIL,
    };
    usual.max(values.number(Control::RELEASE).unwrap_or(0.0))
}

fn followed(controls: &Controls, reach: Reach) -> Vec<(Target, Value)> {
    let own = (reach != Reach::Insert).then_some((0, controls));
    let list = if reach == Reach::Insert { Control::INSERTS } else { Control::STAGES };
    let mut values = Vec::new();
    for (stage, controls) in own.into_iter().chain((1..).zip(controls.stages(list))) {
        for setting in controls.iter() {
            let Some(control) = setting.key.control().filter(|control| control.row().moves) else { continue };
            if matches!(setting.value, Value::Moving(_)) || (reach == Reach::Glide && stage == 0) {
                values.push(((stage, control.row().same_as.unwrap_or(control)), setting.value.clone()));
            }
        }
    }
    values
}
