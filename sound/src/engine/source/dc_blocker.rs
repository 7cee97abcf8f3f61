//! Takes out what lies below hearing. A sample that is slowed almost to a stop would otherwise hold the speakers, and the
//! limiter, at one side.

use std::f32::consts::TAU;

use crate::engine::block::Block;

const CUTOFF_HZ: f32 = 8.0;
/// A mean that is left to fade for ever would become a denormal, and slow.
pub const NEGLIGIBLE: f32 = 1e-20;

pub struct DcBlocker {
    /// Two running means for each channel, since taking off one leaves an offset under a slope.
    means: [[f32; 2]; 2],
    /// The share of a new frame in each.
    share: f32,
}

impl DcBlocker {
    pub fn new(rate: u32) -> Self {
        Self { means: [[0.0; 2]; 2], share: TAU * CUTOFF_HZ / rate as f32 }
    }

    pub fn process(&mut self, block: &mut Block) {
        for (samples, means) in block.channels_mut().zip(&mut self.means) {
            for mean in means {
                for sample in &mut *samples {
                    *mean += (*sample - *mean) * self.share;
                    *sample -= *mean;
                }
                if mean.abs() < NEGLIGIBLE {
                    *mean = 0.0;
                }
            }
        }
    }
}
