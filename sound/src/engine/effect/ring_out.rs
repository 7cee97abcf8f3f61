//! Lets a voice's filters ring for a moment after its envelope has ended, as in Strudel, and then fades them.

use crate::engine::block::{Block, ramp};

const RING_SECONDS: f64 = 0.016;
const FADE_SECONDS: f64 = 0.008;

pub struct RingOut {
    /// The age at which the voice is silent.
    pub end: u64,
    fade: u64,
}

impl RingOut {
    pub fn new(frames: u64, rate: u32) -> Self {
        let [ring, fade] = [RING_SECONDS, FADE_SECONDS].map(|seconds| (seconds * f64::from(rate)).ceil() as u64);
        Self { end: frames + ring, fade }
    }

    pub fn process(&self, block: &mut Block, age: u64) {
        let from = (self.end - self.fade).max(age);
        if from - age < block.len() as u64 {
            let (left, step) = (self.end.saturating_sub(from) as f32, 1.0 / self.fade as f32);
            block.channels_mut().for_each(|channel| ramp(&mut channel[(from - age) as usize..], left * step, -step));
        }
    }
}
