//! A scale that is given as a list of intervals.

use strd_vm::{Fault, Kind, Result, Value};

use super::degrees::degree_and_sharps;
use super::interval::Interval;
use super::tuning::Tuning;
use super::within_reach;

/// C3, as for a scale with a name.
const USUAL_ROOT: f64 = 48.0;

pub struct OwnScale {
    root: f64,
    tuning: Tuning,
}

/// The MIDI note that the first of several parts names, or else `usual`, and the other parts.
pub fn with_root(parts: &[Value], usual: f64) -> (f64, &[Value]) {
    match parts {
        [Value::Word(root), rest @ ..] if let Some(pitch) = root.pitch().filter(|_| !rest.is_empty()) => {
            (pitch.midi() as f64, rest)
        }
        _ => (usual, parts),
    }
}

impl OwnScale {
    /// Gives none unless there are two or more intervals, since one number names a scale by its set of semitones.
    pub fn read(written: &Value) -> Option<Result<Self>> {
        let (root, parts) = with_root(written.parts(), USUAL_ROOT);
        let size = |part: &Value| match part {
            Value::Word(word) => Interval::parse(word.as_str()).map(|interval| interval.semitones as f64),
            number => number.as_f64(),
        };
        let steps: Vec<_> = parts.iter().map(size).collect::<Option<_>>()?;
        (steps.len() > 1).then(|| Ok(Self { root, tuning: Tuning::of_steps(steps)? }))
    }

    /// The MIDI note of a degree, or the one nearest to a note that has a name.
    pub fn note_for(&self, value: &Value) -> Result<Value> {
        let height = match value {
            Value::Word(word) if word.pitch().is_some() => self.tuning.in_place_of(within_reach(value)? - self.root),
            _ => {
                let (degree, sharps) = degree_and_sharps(value)?;
                self.tuning.height(degree as f64) + sharps as f64
            }
        };
        Value::float(self.root + height).map_err(|_| Fault::wrong_kind(Kind::Note, value))
    }
}
