//! `transient`: turns the start of a hit, or its tail, up or down. A quick and a slow follower of the level tell which
//! of the two is passing.

use fundsp::math::db_amp;
use strd_controls::Control;

use super::parts::per_frame;
use super::{Effect, Process};
use crate::denormals::flushed;
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

/// The time constants of the quick follower, the slow one, and the mean gain that is made up for.
const SECONDS: [f32; 3] = [0.003, 0.08, 0.2];
/// The most that the followers count as differing, as a multiple of the slow one.
const MOST_CONTRAST: f32 = 1.5;
/// For a contrast of 1, at a setting of 1.
const ATTACK_DECIBELS: f32 = 18.0;
const SUSTAIN_DECIBELS: f32 = 36.0;
const MOST_GAIN: f32 = 8.0;
/// Keeps silence from being divided by.
const QUIET: f32 = 1e-6;

#[derive(Clone, Copy)]
struct Followers {
    quick: f32,
    slow: f32,
    mean_gain: f32,
}

struct Transient {
    attack: Parameter,
    sustain: Parameter,
    /// These have scaled the signal already. The soft clipping is scaled to match, as if it came before them.
    gain: Parameter,
    velocity: Parameter,
    /// The share of a new frame in each follower.
    shares: [f32; 3],
    channels: [Followers; 2],
}

pub fn new(setup: &Setup) -> Option<Effect> {
    Effect::boxed(Transient {
        attack: setup.parameter(Control::TRANSIENT)?,
        sustain: setup.parameter_or_default(Control::TRANSSUSTAIN),
        gain: setup.parameter_or_default(Control::GAIN),
        velocity: setup.parameter_or_default(Control::VELOCITY),
        shares: SECONDS.map(|seconds| -(-1.0 / (seconds * setup.rate as f32)).exp_m1()),
        channels: [Followers { quick: 0.0, slow: 0.0, mean_gain: 1.0 }; 2],
    })
}

impl Process for Transient {
    fn process(&mut self, block: &mut Block, age: u64) {
        let [attacks, sustains, gains, velocities] =
            [&self.attack, &self.sustain, &self.gain, &self.velocity].map(|each| per_frame(each, block, age));
        let [quick_share, slow_share, mean_share] = self.shares;
        for (samples, Followers { quick, slow, mean_gain }) in block.channels_mut().zip(&mut self.channels) {
            for (frame, sample) in samples.iter_mut().enumerate() {
                *quick = flushed(*quick + (sample.abs() - *quick) * quick_share);
                *slow = flushed(*slow + (sample.abs() - *slow) * slow_share);
                let contrast = ((*quick - *slow) / (*slow + QUIET)).min(MOST_CONTRAST);
                let decibels = match contrast > 0.0 {
                    true => contrast * attacks[frame] * ATTACK_DECIBELS,
                    false => -contrast * sustains[frame] * SUSTAIN_DECIBELS,
                };
                let gain = db_amp(decibels).min(MOST_GAIN);
                *mean_gain += (gain - *mean_gain) * mean_share;
                let shaped = *sample * gain / *mean_gain;
                let ceiling = (gains[frame] * velocities[frame]).abs().max(QUIET);
                *sample = shaped / (1.0 + shaped.abs() / ceiling);
            }
        }
    }
}
