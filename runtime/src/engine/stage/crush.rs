//! `crush`: rounds the signal as if it had only a few bits.

use crate::engine::block::Block;
use crate::sound::{Control, Setup};

static CRUSH: Control = Control::new("crush");

pub struct Crush {
    steps: f32,
}

impl Crush {
    pub fn new(setup: &Setup) -> Option<Self> {
        let bits = setup.params.within(&CRUSH, 1.0, 24.0)?;
        Some(Self { steps: (bits - 1.0).exp2() as f32 })
    }

    pub fn process(&self, block: &mut Block) {
        let step = 1.0 / self.steps;
        for channel in block.channels_mut() {
            channel.iter_mut().for_each(|sample| *sample = (*sample * self.steps).round() * step);
        }
    }
}
