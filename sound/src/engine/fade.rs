//! The short fade with which a sound that must stop early avoids a click.

use super::block::{Block, ramp};

const SECONDS: f32 = 0.01;
const QUICK_SECONDS: f32 = 0.0025;

#[derive(Clone, Copy)]
pub struct Fade {
    frames_left: usize,
    step: f32,
}

impl Fade {
    pub fn new(rate: u32) -> Self {
        Self::lasting(SECONDS, rate)
    }

    /// For when every frame counts.
    pub fn quick(rate: u32) -> Self {
        Self::lasting(QUICK_SECONDS, rate)
    }

    fn lasting(seconds: f32, rate: u32) -> Self {
        let frames = (seconds * rate as f32).ceil();
        Self { frames_left: frames as usize, step: 1.0 / frames }
    }

    pub fn apply(&mut self, block: &mut Block) {
        let fading = self.frames_left.min(block.len());
        for channel in block.channels_mut() {
            ramp(&mut channel[..fading], self.frames_left as f32 * self.step, -self.step);
            channel[fading..].fill(0.0);
        }
        self.skip(fading);
    }

    pub fn skip(&mut self, frames: usize) {
        self.frames_left = self.frames_left.saturating_sub(frames);
    }

    pub fn is_over(&self) -> bool {
        self.frames_left == 0
    }
}
