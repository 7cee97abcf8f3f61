//! The slow waves that move the tremolo, the phaser and the filters.
//!
//! A wave is a function of the voice's age. Its phase belongs to the piece and not to the note, so it runs on
//! unbroken from one note to the next.

use std::f32::consts::TAU;

use crate::sound::{Control, Params};

const FASTEST_HZ: f64 = 20_000.0;

#[derive(Clone, Copy)]
pub enum Shape {
    /// Peaks after this share of a turn.
    Triangle(f32),
    Sine,
    /// High for this share of a turn.
    Square(f32),
}

impl Shape {
    /// The shape that `control` names or numbers, with `skew` (a half) for the shapes that can lean.
    pub fn read(params: &Params, control: &Control, skew: Option<f64>) -> Self {
        let skew = skew.unwrap_or(0.5).clamp(0.0, 1.0) as f32;
        match params.choice(control, &["tri", "sine", "ramp", "saw", "square"]) {
            Some(1) => Self::Sine,
            Some(2) => Self::Triangle(1.0),
            Some(3) => Self::Triangle(0.0),
            Some(4) => Self::Square(skew),
            _ => Self::Triangle(skew),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Lfo {
    shape: Shape,
    /// In turns, at the voice's first frame.
    phase: f64,
    turns_per_frame: f64,
}

impl Lfo {
    /// A wave that has been running for `seconds` from `phase` when the voice starts.
    pub fn new(shape: Shape, hz: f64, seconds: f64, phase: f64, rate: u32) -> Self {
        let hz = hz.clamp(-FASTEST_HZ, FASTEST_HZ);
        Self { shape, phase: (seconds * hz + phase.fract()).rem_euclid(1.0), turns_per_frame: hz / f64::from(rate) }
    }

    /// Its height, from 0 to 1, `age` frames into the voice.
    #[inline]
    pub fn at(&self, age: u64) -> f32 {
        let turns = self.phase + self.turns_per_frame * age as f64;
        // A cast, since `floor` is a call on processors without SSE4. Rounding to f32 must not reach a whole turn.
        let part = (turns - turns as i64 as f64) as f32;
        let phase = (if part < 0.0 { part + 1.0 } else { part }).min(1.0_f32.next_down());
        match self.shape {
            Shape::Triangle(peak) if phase < peak => phase / peak,
            Shape::Triangle(peak) => (1.0 - phase) / (1.0 - peak),
            Shape::Sine => 0.5 + 0.5 * (TAU * phase).sin(),
            Shape::Square(width) => f32::from(phase < width),
        }
    }
}
