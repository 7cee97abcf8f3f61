//! One band-limited wave, at a steady frequency or a moving one.

use std::sync::Arc;

use multiversion::multiversion;

use super::saw::{self, Smoothing};
use super::wavetable::{Rungs, Wavetable, fill};
use crate::engine::BLOCK;
use crate::engine::math::{phase_of, phase_of_step, sine, turns_of};

/// A moving sine fades out between this many turns a frame and half a turn, where it would fold back.
pub const HIGHEST_CLEAR_STEP: f32 = 0.45;

/// What an oversampled wave remembers of its fastest step after a frame: about 20 ms in all.
pub const PEAK_MEMORY: f32 = 0.9997;
/// An oversampled wave may reach this many times half its rate, since what folds back is filtered out with the rest.
const SPARE_ROOM: f32 = 1.4;

pub enum Shape {
    /// Keeps to its own step, in turns a frame.
    Steady(Arc<Wavetable>, f64),
    SteadySine(f64),
    SteadySaw(&'static Smoothing, f64),
    MovingSine,
    Moving(Arc<Rungs>),
    /// Has the harmonics that fit at its fastest recent step.
    Oversampled(Arc<Rungs>, f32),
    /// With the frames that it has made too early.
    OversampledSaw([f32; 3]),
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

    /// Whether it keeps to its own step, and so reads nothing from the signal that it is given.
    pub fn is_steady(&self) -> bool {
        matches!(self.shape, Shape::Steady(..) | Shape::SteadySine(_) | Shape::SteadySaw(..))
    }

    /// Its value at any phase, with the harmonics that fit at `step` turns a frame. A saw that has no table is not smoothed.
    #[inline]
    pub fn at(&self, phase: u32, step: f32) -> f32 {
        self.gain
            * match &self.shape {
                Shape::Steady(table, _) => table.at(phase),
                Shape::SteadySine(_) => sine(phase),
                Shape::SteadySaw(..) | Shape::OversampledSaw(_) => 2.0 * turns_of(phase),
                Shape::MovingSine => clearness(step) * sine(phase),
                Shape::Moving(rungs) | Shape::Oversampled(rungs, _) => rungs.at(phase, step),
            }
    }

    /// Takes the frequency of each frame, in turns a frame, and leaves the wave in its place.
    /// A negative frequency runs backwards.
    pub fn play(&mut self, signal: &mut [f32]) {
        let Self { phase, gain, .. } = *self;
        self.phase = match &mut self.shape {
            Shape::Steady(table, step) => fill(table, signal, phase, phase_of(*step), gain),
            Shape::SteadySine(step) => steady_sine(signal, phase, phase_of(*step), gain),
            Shape::SteadySaw(smoothing, step) => saw::steady(smoothing, signal, phase, phase_of(*step), gain),
            Shape::OversampledSaw(late) => saw::oversampled(signal, late, phase, gain),
            Shape::MovingSine => moving_sine(signal, phase, gain),
            Shape::Oversampled(rungs, fastest) => {
                let mut paces = [0.0; BLOCK];
                for (pace, step) in paces.iter_mut().zip(&*signal) {
                    *fastest = step.abs().max(*fastest * PEAK_MEMORY);
                    *pace = *fastest * SPARE_ROOM.recip();
                }
                rungs.play(signal, &paces, phase, gain)
            }
            Shape::Moving(rungs) => {
                let mut paces = [0.0; BLOCK];
                paces[..signal.len()].copy_from_slice(signal);
                rungs.play(signal, &paces, phase, gain)
            }
        };
    }
}

/// The phase at each of some steps, and after them all. Adding them up cannot be vectorised, so it has a loop to itself.
#[inline(always)]
pub fn phases_along(steps: &[f32], mut phase: u32) -> ([u32; BLOCK], u32) {
    let mut phases = [0; BLOCK];
    phases.iter_mut().zip(steps).for_each(|(advance, step)| *advance = phase_of_step(*step));
    for place in &mut phases[..steps.len()] {
        phase = phase.wrapping_add(std::mem::replace(place, phase));
    }
    (phases, phase)
}

#[multiversion(targets("x86_64+avx2"))]
fn steady_sine(signal: &mut [f32], mut phase: u32, step: u32, gain: f32) -> u32 {
    for sample in signal {
        *sample = gain * sine(phase);
        phase = phase.wrapping_add(step);
    }
    phase
}

#[multiversion(targets("x86_64+avx2"))]
fn moving_sine(signal: &mut [f32], phase: u32, gain: f32) -> u32 {
    let (phases, after) = phases_along(signal, phase);
    for (sample, phase) in signal.iter_mut().zip(&phases) {
        *sample = gain * clearness(*sample) * sine(*phase);
    }
    after
}

/// How much of a sine is heard at a step.
#[inline(always)]
fn clearness(step: f32) -> f32 {
    ((0.5 - step.abs()) * (0.5 - HIGHEST_CLEAR_STEP).recip()).clamp(0.0, 1.0)
}
