//! `crush`: rounds the signal as if it had only a few bits.

use strd_controls::Control;

use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

pub struct Crush {
    pub bits: Parameter,
}

impl Crush {
    pub fn new(setup: &Setup) -> Option<Self> {
        Some(Self { bits: setup.parameter(Control::CRUSH)? })
    }

    pub fn process(&self, block: &mut Block, age: u64) {
        let steps = (self.bits.at(age) - 1.0).exp2() as f32;
        let step = 1.0 / steps;
        for channel in block.channels_mut() {
            channel.iter_mut().for_each(|sample| *sample = (*sample * steps).round() * step);
        }
    }
}
