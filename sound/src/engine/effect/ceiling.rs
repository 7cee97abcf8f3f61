//! `ceiling`: the limiter, as an effect whose level can be set.

use strd_controls::Control;

use super::{Effect, Process};
use crate::engine::block::{BLOCK, Block};
use crate::engine::limiter::{CEILING, Limiter};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

struct Ceiling {
    decibels: Parameter,
    limiter: Limiter,
}

pub fn new(setup: &Setup) -> Option<Effect> {
    Effect::boxed(Ceiling { decibels: setup.parameter(Control::CEILING)?, limiter: Limiter::new(setup.rate) })
}

impl Process for Ceiling {
    fn process(&mut self, block: &mut Block, age: u64) {
        // The limiter's own ceiling is fixed, so the sound is brought up to it and back.
        let lift = CEILING / 10_f32.powf(self.decibels.at(age) as f32 / 20.0);
        let frames = &mut [[0.0; 2]; BLOCK][..block.len()];
        let [left, right] = block.sides_mut();
        for (frame, (left, right)) in frames.iter_mut().zip(left.iter().zip(&*right)) {
            *frame = [left * lift, right * lift];
        }
        self.limiter.process(frames);
        for (frame, (left, right)) in frames.iter().zip(left.iter_mut().zip(right)) {
            [*left, *right] = frame.map(|sample| sample / lift);
        }
    }

    fn tail(&self) -> u64 {
        self.limiter.latency() as u64
    }
}
