//! The level that a crossfade gives a voice, which moves in a straight line until it is 0 or 1.

use super::block::Block;

#[derive(Clone, Copy)]
pub struct Fader {
    level: f64,
    /// For each frame.
    slope: f64,
}

impl Fader {
    pub fn new(level: f64, slope: f64) -> Self {
        Self { level, slope }
    }

    /// Reaches 0 within so many frames.
    pub fn fall(&mut self, frames: f64) {
        self.slope = self.slope.min(-self.level.max(f64::EPSILON) / frames.max(1.0));
    }

    pub fn apply(&mut self, block: &mut Block) {
        if self.level < 1.0 || self.is_falling() {
            let (level, slope) = (self.level as f32, self.slope as f32);
            for channel in block.channels_mut() {
                for (index, sample) in (0_i32..).zip(channel) {
                    *sample *= (level + slope * index as f32).clamp(0.0, 1.0);
                }
            }
        }
        self.skip(block.len());
    }

    pub fn skip(&mut self, frames: usize) {
        self.level = (self.level + self.slope * frames as f64).clamp(0.0, 1.0);
    }

    pub fn level(&self) -> f32 {
        self.level as f32
    }

    pub fn is_falling(&self) -> bool {
        self.slope < 0.0
    }

    pub fn is_out(&self) -> bool {
        self.level == 0.0 && self.is_falling()
    }
}
