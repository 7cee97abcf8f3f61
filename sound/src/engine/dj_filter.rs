//! `djf`: one knob for a whole orbit, a low-pass below the middle and a high-pass above it.

use std::f64::consts::PI;

use strd_controls::Control;

use super::block::Block;
use crate::denormals::flushed;
use crate::setup::Setup;

/// Within this of the middle, the sound is untouched.
const DEAD_ZONE: f64 = 0.01;
/// The cutoff at the end of each half of the knob's travel. It rises with the fourth power.
const HIGHEST_HZ: f64 = 14_641.0;
/// Beyond this the integrators would be unstable.
const MOST_PACE: f64 = 1.14;
/// The least pace lets a closed filter drain, where it would otherwise hold its last value for ever.
const LEAST_PACE: f64 = 1e-3;
/// How much each integrator leaks, which leaves a mild resonance.
const LEAK: f32 = 0.287;
const GLIDE_SECONDS: f32 = 0.002;

/// A position of the knob.
#[derive(Clone, Copy, PartialEq)]
pub struct Knob {
    /// How far the integrators move in a frame.
    pace: f32,
    /// How much of the input and of the low-pass is heard.
    direct: f32,
    low: f32,
}

impl Knob {
    const OPEN: Self = Self { pace: 0.5, direct: 1.0, low: 0.0 };

    pub fn new(setup: &Setup) -> Option<Self> {
        Some(Self::at(setup.values.number(Control::DJF)?, setup.rate))
    }

    pub fn at(place: f64, rate: u32) -> Self {
        if (place - 0.5).abs() <= DEAD_ZONE {
            return Self::OPEN;
        }
        let (travel, direct, low) = if place < 0.5 { (2.0 * place, 0.0, 1.0) } else { (2.0 * place - 1.0, 1.0, -1.0) };
        let share_of_rate = (HIGHEST_HZ * travel.powi(4) / f64::from(rate)).min(0.5);
        Self { pace: (2.0 * (PI * share_of_rate).sin()).clamp(LEAST_PACE, MOST_PACE) as f32, direct, low }
    }
}

pub struct DjFilter {
    /// Where the knob is and where it is going, once an event has touched it.
    knob: Option<(Knob, Knob)>,
    glide_share: f32,
    /// Each side's band-pass and low-pass.
    states: [[f32; 2]; 2],
}

impl DjFilter {
    pub fn new(rate: u32) -> Self {
        Self { knob: None, glide_share: 1.0 / (GLIDE_SECONDS * rate as f32), states: [[0.0; 2]; 2] }
    }

    pub fn set(&mut self, goal: Knob) {
        self.knob.get_or_insert((Knob { pace: goal.pace, ..Knob::OPEN }, goal)).1 = goal;
    }

    pub fn is_in_use(&self) -> bool {
        self.knob.is_some()
    }

    pub fn reset(&mut self) {
        (self.knob, self.states) = (None, [[0.0; 2]; 2]);
    }

    pub fn process(&mut self, block: &mut Block) {
        let Some((knob, goal)) = &mut self.knob else { return };
        let [left, right] = block.sides_mut();
        for (left, right) in left.iter_mut().zip(right) {
            knob.pace += (goal.pace - knob.pace) * self.glide_share;
            knob.direct += (goal.direct - knob.direct) * self.glide_share;
            knob.low += (goal.low - knob.low) * self.glide_share;
            for (sample, [band, low]) in [left, right].into_iter().zip(&mut self.states) {
                *band += knob.pace * (*sample - *low - LEAK * *band);
                *low += knob.pace * (*band - LEAK * *low);
                *sample = knob.direct * *sample + knob.low * *low;
            }
        }
        knob.direct = flushed(knob.direct);
        knob.low = flushed(knob.low);
        self.states = self.states.map(|side| side.map(flushed));
        if *goal == Knob::OPEN && knob.low.abs() < 1e-5 && knob.direct > 0.999 {
            self.reset();
        }
    }
}
