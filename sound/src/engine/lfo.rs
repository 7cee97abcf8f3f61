//! The slow waves of vibrato, tremolo, the phaser, the filters and the pulse's width.

use std::f32::consts::TAU;

use strd_controls::words::LfoShape;
use strd_controls::{Control, Values};

use super::math::{phase_of, sine, turns_of};
use super::parameter::Parameter;
use super::path::Path;
use crate::setup::Setup;

#[derive(Clone, Copy)]
pub enum Shape {
    /// From 0 to 1, with its peak after this share of a turn.
    Triangle(f32),
    /// From 0 to 1.
    Sine,
    /// At 1 for this share of a turn, and then at 0.
    Square(f32),
    /// From -1 to 1.
    CentredSine,
    /// From -0.5 up to 0.5 and back.
    CentredTriangle,
}

impl Shape {
    /// The shape that `control` names or numbers. `skew` is for the shapes that can lean.
    pub fn read(values: &Values, control: Control, skew: f64) -> Self {
        match values.numbered_choice(control).unwrap_or(LfoShape::Triangle) {
            LfoShape::Triangle => Self::Triangle(skew as f32),
            LfoShape::Sine => Self::Sine,
            LfoShape::Ramp => Self::Triangle(1.0),
            LfoShape::Saw => Self::Triangle(0.0),
            LfoShape::Square => Self::Square(skew as f32),
        }
    }

    /// Its lowest and highest points.
    fn extent(self) -> [f64; 2] {
        match self {
            Self::Triangle(_) | Self::Sine | Self::Square(_) => [0.0, 1.0],
            Self::CentredSine => [-1.0, 1.0],
            Self::CentredTriangle => [-0.5, 0.5],
        }
    }
}

/// The speed in Hz that `sync` sets in turns a cycle, or else the one that `rate` sets.
pub fn speed(setup: &Setup, rate: Control, sync: Control) -> Option<f64> {
    let synced = setup.values.number(sync).map(|turns| rate.row().limits.clamp(turns * setup.cps));
    synced.or_else(|| setup.values.number(rate))
}

/// The path of that speed, if it moves, and the Hz for each unit of the path.
pub fn moving_speed(setup: &Setup, rate: Control, sync: Control) -> Option<(Path, f64)> {
    match setup.values.number(sync) {
        Some(_) => Some((setup.path(sync)?, setup.cps)),
        None => Some((setup.path(rate)?, 1.0)),
    }
}

/// An LFO whose speed or depth follows a path. Its phase never jumps.
#[derive(Clone)]
pub struct Swing {
    wave: Lfo,
    speed: Option<(Path, f64)>,
    /// What the wave is multiplied by.
    depth: Option<Path>,
}

impl Swing {
    pub fn at(&self, age: u64) -> f64 {
        let value = match &self.speed {
            Some((path, hz)) => {
                Lfo { phase: (self.wave.phase + path.area(age) * hz).rem_euclid(1.0), ..self.wave }.at(0)
            }
            None => self.wave.at(age),
        };
        self.depth.as_ref().map_or(value, |depth| value * depth.at(age))
    }

    pub fn turning_points(&self) -> [f64; 2] {
        let deepest = self.depth.as_ref().map_or(1.0, |depth| depth.limits().most.min(f32::MAX.into()));
        self.wave.turning_points().map(|point| point * deepest)
    }
}

/// Its value is its shape's height, plus `offset`, times `depth`.
#[derive(Clone, Copy)]
pub struct Lfo {
    shape: Shape,
    /// In turns, at the voice's first frame.
    phase: f64,
    turns_per_frame: f64,
    offset: f64,
    depth: f64,
}

impl Lfo {
    /// A wave that has made so many turns when the voice starts. Counting those from the start of the piece lets it run on
    /// unbroken from one note to the next.
    pub fn new(shape: Shape, hz: f64, turns: f64, rate: u32) -> Self {
        Self { shape, phase: turns.rem_euclid(1.0), turns_per_frame: hz / f64::from(rate), offset: 0.0, depth: 1.0 }
    }

    pub fn scaled(self, offset: f64, depth: f64) -> Self {
        Self { offset, depth, ..self }
    }

    /// With a `speed` in place of its own, and multiplied by `depth`.
    pub fn steered(self, speed: Option<(Path, f64)>, depth: Option<Path>) -> Parameter {
        if speed.is_none() && depth.is_none() {
            return Parameter::Lfo(self);
        }
        Parameter::Swing(Box::new(Swing { wave: self, speed, depth }))
    }

    pub fn turning_points(&self) -> [f64; 2] {
        self.shape.extent().map(|height| (height + self.offset) * self.depth)
    }

    #[inline]
    pub fn at(&self, age: u64) -> f64 {
        (f64::from(self.height(age)) + self.offset) * self.depth
    }

    /// Fills `values` with what it is at each frame from `age` on.
    pub fn fill(&self, values: &mut [f32], age: u64) {
        // The shape is chosen outside the loop, so that the loop can be vectorised.
        match self.shape {
            Shape::CentredSine => self.fill_with(values, age, |age| sine(self.whole_phase(age))),
            Shape::CentredTriangle => self.fill_with(values, age, |age| centred_triangle(self.whole_phase(age))),
            _ => self.fill_with(values, age, |age| self.height(age)),
        }
    }

    #[inline]
    fn fill_with(&self, values: &mut [f32], age: u64, height: impl Fn(u64) -> f32) {
        let offset = self.offset as f32;
        let depth = self.depth as f32;
        for (value, age) in values.iter_mut().zip(age..) {
            *value = (height(age) + offset) * depth;
        }
    }

    #[inline]
    fn height(&self, age: u64) -> f32 {
        match self.shape {
            Shape::Triangle(peak) => match self.share_of_turn(age) {
                share if share < peak => share / peak,
                share => (1.0 - share) / (1.0 - peak),
            },
            Shape::Sine => 0.5 + 0.5 * (TAU * self.share_of_turn(age)).sin(),
            Shape::Square(width) => f32::from(self.share_of_turn(age) < width),
            Shape::CentredSine => sine(self.whole_phase(age)),
            Shape::CentredTriangle => centred_triangle(self.whole_phase(age)),
        }
    }

    #[inline]
    fn share_of_turn(&self, age: u64) -> f32 {
        let turns = self.phase + self.turns_per_frame * age as f64;
        // A cast, since `floor` is a call on processors without SSE4. Rounding to f32 must not reach a whole turn.
        let part = (turns - turns as i64 as f64) as f32;
        (if part < 0.0 { part + 1.0 } else { part }).min(1.0_f32.next_down())
    }

    /// The phase as an oscillator counts it, in a whole number that wraps.
    #[inline]
    fn whole_phase(&self, age: u64) -> u32 {
        phase_of(self.phase).wrapping_add(phase_of(self.turns_per_frame).wrapping_mul(age as u32))
    }
}

#[inline]
fn centred_triangle(phase: u32) -> f32 {
    2.0 * turns_of(phase).abs() - 0.5
}
