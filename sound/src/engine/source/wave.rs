//! One band-limited wave, at a steady frequency or a moving one.

use std::sync::Arc;

use super::wavetable::{Rungs, Wavetable, fill};
use crate::engine::math::{phase_of, sine};

/// A moving sine fades out between this many turns a frame and half a turn, where it would fold back.
pub const HIGHEST_CLEAR_STEP: f32 = 0.45;

/// What an oversampled wave remembers of its fastest step after a frame: about 20 ms in all.
pub const PEAK_MEMORY: f32 = 0.9997;
/// An oversampled wave may reach this many times half its rate, since what folds back is filtered out with the rest.
const SPARE_ROOM: f32 = 1.4;

pub enum Shape {
    /// Keeps to its own step, in turns a frame.
    Steady(Arc<Wavetable>, f64),
    MovingSine,
    Moving(Arc<Rungs>),
    /// Has the harmonics that fit at its fastest recent step.
    Oversampled(Arc<Rungs>, f32),
}

pub struct Wave {
    pub shape: Shape,
    pub phase: u32,
    pub gain: f32,
}

impl Wave {
    /// Prepares it for FM at a multiple of the sample rate. Changing rung within each swing of the frequency would
    /// make sidebands of its own, so it stays on the rung for the top of the swing.
    pub fn oversample(&mut self) {
        if let Shape::Moving(rungs) = &self.shape {
            self.shape = Shape::Oversampled(rungs.clone(), 0.0);
        }
    }

    /// Its value at any phase, with the harmonics that fit at `step` turns a frame.
    #[inline]
    pub fn at(&self, phase: u32, step: f32) -> f32 {
        self.gain
            * match &self.shape {
                Shape::Steady(table, _) => table.at(phase),
                Shape::MovingSine => clearness(step) * sine(phase),
                Shape::Moving(rungs) | Shape::Oversampled(rungs, _) => rungs.at(phase, step),
            }
    }

    /// Takes the frequency of each frame, in turns a frame, and leaves the wave in its place.
    /// A negative frequency runs backwards.
    pub fn play(&mut self, signal: &mut [f32]) {
        let (mut phase, gain) = (self.phase, self.gain);
        let mut advance = |by: u32| {
            let now = phase;
            phase = phase.wrapping_add(by);
            now
        };
        match &mut self.shape {
            Shape::Steady(table, step) => phase = fill(table, signal, self.phase, phase_of(*step), gain),
            Shape::MovingSine => {
                // Adding up the phase cannot be vectorised, so it has a loop to itself.
                let mut phases = [0; crate::engine::BLOCK];
                phases.iter_mut().zip(&*signal).for_each(|(now, &step)| *now = advance(phase_of(step.into())));
                for (sample, phase) in signal.iter_mut().zip(phases) {
                    *sample = gain * clearness(*sample) * sine(phase);
                }
            }
            Shape::Oversampled(rungs, fastest) => {
                for sample in signal {
                    *fastest = sample.abs().max(*fastest * PEAK_MEMORY);
                    *sample = gain * rungs.at(advance(phase_of((*sample).into())), *fastest * SPARE_ROOM.recip());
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

/// How much of a sine is heard at a step.
#[inline]
fn clearness(step: f32) -> f32 {
    ((0.5 - step.abs()) * (0.5 - HIGHEST_CLEAR_STEP).recip()).clamp(0.0, 1.0)
}
