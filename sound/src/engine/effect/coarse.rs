//! `coarse`: holds each sample for several frames, as if the sample rate were lower.

use strd_controls::Control;

use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

pub struct Coarse {
    frames: Parameter,
    /// Frames until each channel takes its next sample, and the one that it holds.
    channels: [(f32, f32); 2],
}

impl Coarse {
    pub fn new(setup: &Setup) -> Option<Self> {
        let frames = setup.parameter(Control::COARSE)?;
        frames.constant().is_none_or(|frames| frames > 1.0).then_some(Self { frames, channels: [(0.0, 0.0); 2] })
    }

    pub fn process(&mut self, block: &mut Block, age: u64) {
        let frames = self.frames.at(age).max(1.0) as f32;
        for (samples, (wait, held)) in block.channels_mut().zip(&mut self.channels) {
            for sample in samples {
                if *wait <= 0.0 {
                    (*wait, *held) = (*wait + frames, *sample);
                }
                *wait -= 1.0;
                *sample = *held;
            }
        }
    }
}
