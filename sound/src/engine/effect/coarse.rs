//! `coarse`: holds each sample for several frames, as if the sample rate were lower.

use strd_controls::Control;

use crate::engine::block::Block;
use crate::setup::Setup;

pub struct Coarse {
    frames: f32,
    /// Frames until each channel takes its next sample, and the one that it holds.
    channels: [(f32, f32); 2],
}

impl Coarse {
    pub fn new(setup: &Setup) -> Option<Self> {
        let frames = setup.values.number(Control::COARSE)? as f32;
        (frames > 1.0).then_some(Self { frames, channels: [(0.0, 0.0); 2] })
    }

    pub fn process(&mut self, block: &mut Block) {
        for (samples, (wait, held)) in block.channels_mut().zip(&mut self.channels) {
            for sample in samples {
                if *wait <= 0.0 {
                    (*wait, *held) = (*wait + self.frames, *sample);
                }
                *wait -= 1.0;
                *sample = *held;
            }
        }
    }
}
