//! `triode`: squashes the lower half of each wave, as a valve does, which adds even harmonics.

use strd_controls::Control;

use super::parts::{Centring, per_frame, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

/// At a setting of 1.
const DRIVE: f32 = 10.0;
const LEAST_DRIVE: f32 = 1e-3;

struct Triode {
    amount: Parameter,
    channels: [Centring; 2],
}

pub fn new(setup: &Setup) -> Option<Effect> {
    let amount = unless_idle(setup.parameter(Control::TRIODE), 0.0)?;
    Effect::boxed(Triode { amount, channels: [Centring::new(setup.rate); 2] })
}

impl Process for Triode {
    fn process(&mut self, block: &mut Block, age: u64) {
        let amounts = per_frame(&self.amount, block, age);
        for (samples, centring) in block.channels_mut().zip(&mut self.channels) {
            for (sample, amount) in samples.iter_mut().zip(amounts) {
                let drive = amount * DRIVE + LEAST_DRIVE;
                let change = if *sample < 0.0 { (*sample * drive).tanh() / drive - *sample } else { 0.0 };
                *sample += centring.tick(change);
            }
        }
    }

    fn rings(&self) -> bool {
        true
    }
}
