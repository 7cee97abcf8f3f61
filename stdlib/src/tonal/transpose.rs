//! Moving notes by semitones, by intervals and along their scale.

use strd_vm::{Context, Hap, Key, Operation, Pattern, Problem, Result, Value, Vocabulary};

use super::interval::{Interval, Note};
use super::scale::Scale;
use super::{met_by, no_note, unknown, within_reach};
use crate::parameter::{At, Name};

static INTERVAL_NAMES: Vocabulary = Vocabulary {
    noun: "interval",
    words: || {
        let upwards = "3M 3m 5P 4P 8P 2M 2m 6M 6m 7M 7m 4A 5d 5A 1P 9M 9m 10M 10m 11P 12P 13M 13m 15P".split(' ');
        upwards.clone().map(str::to_owned).chain(upwards.map(|name| format!("-{name}"))).collect()
    },
};

builtins! {
    group "tonal";

    /// Moves notes up by a number of semitones, or down if it is negative. 12 is an octave.
    ///
    /// It also takes an interval: a number and `M` (major), `m` (minor), `P` (perfect), `A` (augmented) or `d`
    /// (diminished), in either order. `3M` goes up a major third and `-5P` down a fifth.
    ///
    /// example: note [c3 e3] # transpose 7 => note [G3 B3]
    /// example: note [c e] # transpose [3m -2M] => note [Eb3 D3]
    /// example: freq 220 # transpose 12 => freq 440
    /// example: note [60 c4] # transpose 0.5 => note [60.5 60.5]
    fn transpose | trans(cx, distance: At<Name> = "how many semitones, or an interval such as `3M`", pat: Pattern) -> Pattern {
        let distance = Distance::read(&distance.0).map_err(|fault| distance.place.blame(fault))?;
        pat.map_values(cx, pat.holds(), move |cx, hap| {
            if distance.move_frequency(hap)? && hap.controls().is_some_and(|controls| controls.get(Key::NOTE).is_none()) {
                return Ok(true);
            }
            change_note(cx, "transpose", hap, |note| distance.above(note))
        })
    }

    /// Moves notes up by steps of the scale that `scale` put them in, or down if negative, so they stay in key.
    ///
    /// example: n [0 2 4] # scale C:major # scaleTranspose 1 => note [D3 F3 A3]
    /// example: n [0 0 0] # scale A:minor # scaleTranspose [-2 2 7] => note [F3 C4 A4]
    fn scaleTranspose | scaleTrans | strans(cx, steps: At<f64> = "how many steps of the scale", pat: Pattern) -> Pattern {
        let size = within_reach(&Value::Float(*steps)).map_err(|fault| steps.place.blame(fault))?;
        let steps = size.abs().ceil().copysign(size) as i64;
        pat.map_values(cx, pat.holds(), move |cx, hap| {
            let scale = Scale::from_id(hap.scale);
            change_note(cx, "scaleTranspose", hap, |note| along_scale(scale, note, steps))
        })
    }
}

struct Distance {
    semitones: Value,
    /// A fraction of a semitone has no spelling.
    spelt: Option<Interval>,
}

impl Distance {
    fn read(value: &Value) -> Result<Self> {
        if let Value::Word(word) = value {
            // `A4` and `d5` are intervals here, and no other pitch is a distance.
            if let Some(interval) = Interval::parse(word.as_str()) {
                return Ok(Self { semitones: interval.semitones.into(), spelt: Some(interval) });
            }
        }
        if value.as_f64().is_none() || matches!(value, Value::Word(word) if word.pitch().is_some()) {
            return Err(unknown(&INTERVAL_NAMES, &value.to_string()));
        }
        Ok(Self { semitones: value.clone(), spelt: whole(value).map(Interval::of_semitones) })
    }

    /// Tells whether the event has a `freq`.
    fn move_frequency(&self, hap: &mut Hap) -> Result<bool> {
        let Value::Controls(controls) = &mut hap.value else { return Ok(false) };
        let Some(hz) = controls.get_mut(Key::FREQ) else { return Ok(false) };
        let ratio = super::xen::changed(&self.semitones, |semitones| (semitones / 12.0).exp2())?;
        hz.value = Operation::Mul.apply(&hz.value, &ratio).map_err(|fault| fault.at(hz.origin))?;
        Ok(true)
    }

    fn above(&self, note: &Value) -> Result<Value> {
        match (spelt(note), self.spelt) {
            (Some(note), Some(interval)) => Ok((note + interval).to_value()),
            _ => Operation::Add.apply(note, &self.semitones),
        }
    }
}

fn spelt(note: &Value) -> Option<Note> {
    if let Value::Word(word) = note { word.pitch().map(Note::from) } else { None }
}

fn whole(number: &Value) -> Option<i64> {
    within_reach(number).ok().filter(|number| number.fract() == 0.0).map(|number| number as i64)
}

fn along_scale(scale: Option<Scale>, note: &Value, steps: i64) -> Result<Value> {
    let start = spelt(note).or_else(|| whole(note).map(Note::of_midi));
    let moved = scale.zip(start).and_then(|(scale, start)| scale.step_from(start, steps));
    let off_scale = || Problem::OffScale { note: note.clone(), has_scale: scale.is_some() };
    moved.map(Note::to_value).ok_or_else(|| off_scale().into())
}

/// Changes an event's `note`, or its plain value. One that has no note plays on, with a warning.
fn change_note(
    cx: &mut Context,
    function: &str,
    hap: &mut Hap,
    change: impl Fn(&Value) -> Result<Value>,
) -> Result<bool> {
    let found = match &mut hap.value {
        Value::Controls(controls) => controls.get_mut(Key::NOTE).map(|setting| (&mut setting.value, setting.origin)),
        plain => Some((plain, hap.origin)),
    };
    match found {
        Some((note, origin)) if note.as_f64().is_some() => {
            *note = change(note).map_err(|fault| met_by(function, fault).at(origin))?;
        }
        Some((other, origin)) => cx.report(no_note(function, other).at(origin)),
        None => cx.report(no_note(function, &hap.value).at(hap.origin)),
    }
    Ok(true)
}
