//! `chorus`: mixes each side with a copy whose delay swings, and which is therefore a little out of tune.

use strd_controls::Control;

use super::parts::{Line, crossfade, per_frame, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

/// The mean delay of the left side and of the right.
const SECONDS: [f64; 2] = [0.03, 0.08];
/// The share of that by which it swings either way, once a second.
const SWING: f64 = 0.11;

struct Chorus {
    mix: Parameter,
    lines: [Line; 2],
    /// On the clock, so that the notes of a chord swing together.
    start: f64,
    rate: f64,
}

fn longest(seconds: f64, rate: f64) -> usize {
    (seconds * (1.0 + SWING) * rate) as usize + 2
}

pub fn new(setup: &Setup) -> Option<Effect> {
    let mix = unless_idle(setup.parameter(Control::CHORUS), 0.0)?;
    let rate = f64::from(setup.rate);
    let lines = SECONDS.map(|seconds| Line::new(longest(seconds, rate)));
    Effect::boxed(Chorus { mix, lines, start: setup.seconds, rate })
}

impl Process for Chorus {
    fn process(&mut self, block: &mut Block, age: u64) {
        let mixes = per_frame(&self.mix, block, age);
        for ((samples, line), seconds) in block.sides_mut().into_iter().zip(&mut self.lines).zip(SECONDS) {
            for ((sample, mix), age) in samples.iter_mut().zip(mixes).zip(age..) {
                let turns = self.start + age as f64 / self.rate;
                let triangle = 4.0 * (turns - turns.floor() - 0.5).abs() - 1.0;
                let frames = seconds * self.rate * (1.0 + SWING * triangle);
                *sample = crossfade(*sample, line.tick(*sample, frames as f32), mix);
            }
        }
    }

    fn tail(&self) -> u64 {
        longest(SECONDS[1], self.rate) as u64
    }
}
