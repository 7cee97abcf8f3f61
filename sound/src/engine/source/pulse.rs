//! A pulse wave: the difference between two cosines that feedback has bent into soft saws (Tomisawa's method).

use std::f32::consts::TAU;

use strd_controls::Control;

use crate::engine::block::BLOCK;
use crate::engine::lfo::{Lfo, Shape};
use crate::engine::math::{phase_of, sine};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const LEVEL: f32 = 0.15;
/// At 1 the two halves would cancel.
const THINNEST: f32 = 0.99;
/// The feedback, in radians, falls from this to nothing at `PLAIN_HZ`, which keeps high notes from aliasing.
const MOST_FEEDBACK: f32 = 2.3;
const PLAIN_HZ: f32 = 10_000.0;
/// The pitch follows its controls this many seconds behind, which softens fast FM.
const LAG: f32 = 0.000_198;

pub struct Pulse {
    phase: u32,
    /// In turns a frame.
    step: f32,
    /// What each half feeds back: a running mean of its output.
    memories: [f32; 2],
    pub width: Parameter,
    sweep: Parameter,
    age: u64,
    rate: f32,
}

impl Pulse {
    pub fn new(setup: &Setup) -> Self {
        Self {
            // A sine from here is a cosine from half a turn back.
            phase: phase_of(-0.25),
            step: 0.0,
            memories: [0.0; 2],
            width: setup.parameter_or_default(Control::PW),
            sweep: sweep(setup),
            age: 0,
            rate: setup.rate as f32,
        }
    }

    /// Takes the frequency of each frame, in turns a frame, and leaves the wave in its place.
    pub fn play(&mut self, signal: &mut [f32]) {
        let follow = 1.0 - (-1.0 / (LAG * self.rate)).exp();
        let widths = &mut [0.0; BLOCK][..signal.len()];
        self.width.fill(widths, self.age);
        self.sweep.add_to(widths, self.age);
        self.age += signal.len() as u64;
        for (sample, width) in signal.iter_mut().zip(widths) {
            let feedback = MOST_FEEDBACK / TAU * (1.0 - *sample * self.rate / PLAIN_HZ).clamp(0.0, 2.0);
            self.step += follow * (*sample - self.step);
            self.phase = self.phase.wrapping_add(phase_of(self.step.into()));
            let width = width.clamp(-THINNEST, THINNEST);
            let half = |memory: &mut f32, offset: f32| {
                let level = sine(self.phase.wrapping_add(phase_of((offset + feedback * *memory).into())));
                *memory = 0.5 * (*memory + level);
                level
            };
            let [first, second] = &mut self.memories;
            let level = half(first, 0.0) - half(second, (1.0 - width) / 2.0);
            *sample = if self.step.abs() < 0.5 { LEVEL * level } else { 0.0 };
        }
    }
}

/// What is added to the width, if either of the sweep's controls is set. It runs on from note to note.
fn sweep(setup: &Setup) -> Parameter {
    let values = setup.values;
    if values.number(Control::PWRATE).or(values.number(Control::PWSWEEP)).is_none() {
        return Parameter::Constant(0.0);
    }
    let hz = values.number_or_default(Control::PWRATE).min(f64::from(setup.rate) / 2.0);
    let wave = Lfo::new(Shape::CentredTriangle, hz, setup.seconds * hz, setup.rate);
    let speed = setup.path(Control::PWRATE).map(|path| (path, 1.0));
    wave.scaled(0.0, setup.factor_or_default(Control::PWSWEEP)).steered(speed, setup.path(Control::PWSWEEP))
}
