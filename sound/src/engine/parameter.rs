//! The one type for a number in a voice that may move while the voice sounds.
//!
//! A parameter is a function of its voice's age, in frames, and has no other state. So a voice sounds the same wherever
//! blocks fall. Most parameters are constants, and whatever reads one asks for that first, and then does no work to follow it.

use strd_controls::Range;

use super::block::{BLOCK, Block, ramp};
use super::envelope::Envelope;
use super::lfo::{Lfo, Swing};
use super::path::Path;

#[derive(Clone)]
pub enum Parameter {
    Constant(f64),
    Curve(Curve),
    Lfo(Lfo),
    Envelope(Envelope),
    /// What a pattern steers.
    Path(Path),
    /// An LFO whose rate or depth is steered.
    Swing(Box<Swing>),
}

/// A straight line from one value to another, at which it then stays.
#[derive(Clone, Copy)]
pub struct Curve {
    from: f64,
    to: f64,
    start: u64,
    frames: u64,
}

impl Curve {
    fn at(&self, age: u64) -> f64 {
        let gone = age.saturating_sub(self.start);
        if gone >= self.frames { self.to } else { self.from + (self.to - self.from) * gone as f64 / self.frames as f64 }
    }
}

impl Parameter {
    /// Its value, unless it moves.
    #[inline]
    pub fn constant(&self) -> Option<f64> {
        match self {
            Self::Constant(value) => Some(*value),
            _ => None,
        }
    }

    #[inline]
    pub fn at(&self, age: u64) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Curve(curve) => curve.at(age),
            Self::Lfo(lfo) => lfo.at(age),
            Self::Envelope(envelope) => envelope.at(age as f64),
            Self::Path(path) => path.at(age),
            Self::Swing(swing) => swing.at(age),
        }
    }

    /// The least and the most that it ever is.
    pub fn extent(&self) -> Range {
        let spanning = |values: &[f64]| Range {
            least: values.iter().copied().fold(f64::INFINITY, f64::min),
            most: values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        };
        match self {
            Self::Constant(value) => spanning(&[*value]),
            Self::Curve(curve) => spanning(&[curve.from, curve.to]),
            Self::Lfo(lfo) => spanning(&lfo.turning_points()),
            Self::Envelope(envelope) => spanning(&envelope.levels()),
            Self::Path(path) => path.limits(),
            Self::Swing(swing) => spanning(&swing.turning_points()),
        }
    }

    /// Leaves whatever it was doing at `age`, and reaches `target` after so many frames. One that is steered stays so.
    pub fn glide_to(&mut self, target: f64, age: u64, frames: u64) {
        if !matches!(self, Self::Path(_) | Self::Swing(_)) {
            *self = Self::Curve(Curve { from: self.at(age), to: target, start: age, frames });
        }
    }

    /// Fills `values` with what it is at each frame from `age` on.
    pub fn fill(&self, values: &mut [f32], age: u64) {
        match self {
            Self::Constant(value) => values.fill(*value as f32),
            Self::Lfo(lfo) => lfo.fill(values, age),
            Self::Envelope(envelope) => {
                values.fill(1.0);
                envelope.multiply(values, age);
            }
            Self::Path(path) => path.fill(values, age),
            Self::Curve(_) | Self::Swing(_) => {
                for (value, age) in values.iter_mut().zip(age..) {
                    *value = self.at(age) as f32;
                }
            }
        }
    }

    /// Multiplies each of at most a block of samples, from `age` on, by what it is then.
    #[inline]
    pub fn multiply(&self, samples: &mut [f32], age: u64) {
        match self {
            Self::Constant(1.0) => {}
            Self::Constant(value) => ramp(samples, *value as f32, 0.0),
            Self::Envelope(envelope) => envelope.multiply(samples, age),
            _ => self.combine(samples, age, |sample, value| sample * value),
        }
    }

    /// As [`Self::multiply`], for each channel.
    #[inline(always)]
    pub fn scale(&self, block: &mut Block, age: u64) {
        if self.constant() == Some(1.0) {
            return;
        }
        for channel in block.channels_mut() {
            self.multiply(channel, age);
        }
    }

    /// Adds what it is at each frame from `age` on to at most a block of values.
    #[inline]
    pub fn add_to(&self, values: &mut [f32], age: u64) {
        if self.constant() != Some(0.0) {
            self.combine(values, age, |value, added| value + added);
        }
    }

    fn combine(&self, samples: &mut [f32], age: u64, operation: impl Fn(f32, f32) -> f32) {
        let values = &mut [0.0; BLOCK][..samples.len()];
        self.fill(values, age);
        for (sample, value) in samples.iter_mut().zip(values) {
            *sample = operation(*sample, *value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::envelope::{Adsr, Slope};
    use crate::engine::lfo::Shape;

    const RATE: u32 = 1000;

    fn one_of_each() -> Vec<Parameter> {
        let adsr = Adsr { attack: 0.02, decay: 0.03, sustain: 0.5, release: 0.02 };
        let envelope = Envelope::new(adsr, 0.08, 0.25, 2.0, RATE);
        let mut curve = Parameter::Constant(3.0);
        curve.glide_to(-1.0, 10, 50);
        let lfos = [Shape::Triangle(0.3), Shape::Sine, Shape::CentredSine, Shape::CentredTriangle]
            .map(|shape| Parameter::Lfo(Lfo::new(shape, 21.0, 0.1, RATE).scaled(0.0, -2.0)));
        let envelopes = [Slope::Straight, Slope::Ratio].map(|slope| Parameter::Envelope(envelope.sloped(slope)));
        [Parameter::Constant(0.7), curve].into_iter().chain(lfos).chain(envelopes).collect()
    }

    #[test]
    fn a_block_of_values_is_the_value_at_each_frame() {
        for (kind, parameter) in one_of_each().into_iter().enumerate() {
            let mut values = [0.0; 120];
            for (run, age) in values.chunks_mut(37).zip((0..).step_by(37)) {
                parameter.fill(run, age);
            }
            for (value, age) in values.into_iter().zip(0..) {
                assert!((f64::from(value) - parameter.at(age)).abs() < 1e-5, "kind {kind} at {age}");
                assert!(
                    (parameter.extent().clamp(parameter.at(age)) - parameter.at(age)).abs() < 1e-6,
                    "kind {kind} at {age}"
                );
            }
        }
    }

    #[test]
    fn a_glide_starts_where_any_parameter_is_and_stays_at_its_target() {
        for mut parameter in one_of_each() {
            let before = parameter.at(30);
            parameter.glide_to(9.0, 30, 10);
            assert_eq!([30, 40, 4000].map(|age| parameter.at(age)), [before, 9.0, 9.0]);
            assert!((parameter.at(35) - (before + 9.0) / 2.0).abs() < 1e-12);
        }
    }
}
