//! One band-limited wave, at a steady frequency or a moving one.

use std::sync::Arc;

use super::math::{phase_of, sine};
use super::wavetable::{Rungs, Wavetable};

/// A moving sine fades out between this many turns a frame and half a turn, where it would fold back.
pub const HIGHEST_CLEAR_STEP: f32 = 0.45;

pub enum Shape {
    /// Keeps to its own step, in turns a frame.
    Steady(Arc<Wavetable>, f64),
    MovingSine,
    Moving(Arc<Rungs>),
}

pub struct Wave {
    pub shape: Shape,
    pub phase: u32,
    pub gain: f32,
}

impl Wave {
    /// Takes the frequency of each frame, in turns a frame, and leaves the wave in its place.
    /// A negative frequency runs backwards.
    pub fn play(&mut self, signal: &mut [f32]) {
        let (mut phase, gain) = (self.phase, self.gain);
        let mut advance = |by: u32| {
            let now = phase;
            phase = phase.wrapping_add(by);
            now
        };
        match &self.shape {
            Shape::Steady(table, step) => {
                let step = phase_of(*step);
                signal.iter_mut().for_each(|sample| *sample = gain * table.at(advance(step)));
            }
            Shape::MovingSine => {
                // Adding up the phase cannot be vectorised, so it has a loop to itself.
                let mut phases = [0; crate::engine::BLOCK];
                phases.iter_mut().zip(&*signal).for_each(|(now, &step)| *now = advance(phase_of(step.into())));
                for (sample, phase) in signal.iter_mut().zip(phases) {
                    let clear = ((0.5 - sample.abs()) * (0.5 - HIGHEST_CLEAR_STEP).recip()).clamp(0.0, 1.0);
                    *sample = gain * clear * sine(phase);
                }
            }
            Shape::Moving(rungs) => {
                for sample in signal {
                    *sample = gain * rungs.at(advance(phase_of((*sample).into())), *sample);
                }
            }
        }
        self.phase = phase;
    }
}
