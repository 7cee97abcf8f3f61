//! `waveloss`: leaves out some of a sound's waves, by chance.

use fundsp::math::{hash1, rnd1};
use strd_controls::Control;

use super::parts::{Crossing, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

struct WaveLoss {
    percent: Parameter,
    seed: u64,
    /// With whether its present wave is lost.
    channels: [(Crossing, bool); 2],
}

pub fn new(setup: &Setup) -> Option<Effect> {
    let percent = unless_idle(setup.parameter(Control::WAVELOSS), 0.0)?;
    let seed = hash1((setup.seconds * 1e6).round() as i64 as u64);
    Effect::boxed(WaveLoss { percent, seed, channels: Default::default() })
}

impl Process for WaveLoss {
    fn process(&mut self, block: &mut Block, age: u64) {
        for (samples, (crossing, is_lost)) in block.channels_mut().zip(&mut self.channels) {
            for (sample, age) in samples.iter_mut().zip(age..) {
                if crossing.rises(*sample) || age == 0 {
                    *is_lost = 100.0 * rnd1(self.seed ^ age) < self.percent.at(age);
                }
                if *is_lost {
                    *sample = 0.0;
                }
            }
        }
        block.add_noise_floor();
    }
}
