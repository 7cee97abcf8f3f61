//! `amp`: SuperDirt's level, as a plain factor.

use strd_controls::Control;
use strd_controls::superdirt::USUAL_AMP;

use super::parts::{per_frame, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

struct Amp(Parameter);

pub fn new(setup: &Setup) -> Option<Effect> {
    Effect::boxed(Amp(unless_idle(setup.parameter(Control::AMP), USUAL_AMP)?))
}

impl Process for Amp {
    fn process(&mut self, block: &mut Block, age: u64) {
        block.scale(&per_frame(&self.0, block, age).map(|amp| amp / USUAL_AMP as f32));
    }
}
