//! `ring`: adds the product of the sound and a sine, which has their sums and differences in frequency.

use strd_controls::Control;

use super::biquad::tunings;
use super::parts::{per_frame, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::math::{phase_of, sine};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const SLIDE_SECONDS: f64 = 1.0;

struct Ring {
    depth: Parameter,
    hz: Parameter,
    slide: Parameter,
    phase: u32,
    rate: f64,
}

pub fn new(setup: &Setup) -> Option<Effect> {
    Effect::boxed(Ring {
        depth: unless_idle(setup.parameter(Control::RING), 0.0)?,
        hz: setup.parameter_or_default(Control::RINGF),
        slide: setup.parameter_or_default(Control::RINGDF),
        phase: 0,
        rate: f64::from(setup.rate),
    })
}

impl Process for Ring {
    fn process(&mut self, block: &mut Block, age: u64) {
        let mut gains = per_frame(&self.depth, block, age);
        for (run, age) in tunings(age, block.len()) {
            let from = self.hz.at(age);
            let to = Control::RINGF.row().limits.clamp(from + self.slide.at(age));
            let progress = (age as f64 / self.rate / SLIDE_SECONDS).min(1.0);
            let step = phase_of(from * (to / from).powf(progress) / self.rate);
            for gain in &mut gains[run] {
                *gain = 1.0 + *gain * sine(self.phase);
                self.phase = self.phase.wrapping_add(step);
            }
        }
        block.scale(&gains);
    }
}
