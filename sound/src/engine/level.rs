//! A level that is multiplied in where that costs nothing, and can still be changed while its voice sounds.

use strd_controls::Control;

use super::block::Block;
use super::parameter::Parameter;
use crate::setup::Setup;

pub struct Level {
    /// What the voice was built with.
    pub first: f64,
    /// The level as a multiple of that.
    change: Parameter,
}

impl Level {
    /// A level that is multiplied in elsewhere, as [`Self::first`], unless it moves.
    pub fn folded(setup: &Setup, control: Control) -> Self {
        let change = setup.path(control).map_or(Parameter::Constant(1.0), Parameter::Path);
        Self { first: setup.factor_or_default(control), change }
    }

    /// A level all of which [`Self::apply_change`] multiplies in.
    pub fn whole(setup: &Setup, control: Control) -> Self {
        Self { first: 1.0, change: setup.parameter_or_default(control) }
    }

    /// A voice that was built silent stays so.
    pub fn glide_to(&mut self, level: f64, age: u64, frames: u64) {
        if self.first != 0.0 {
            self.change.glide_to(level / self.first, age, frames);
        }
    }

    #[inline]
    pub fn apply_change(&self, block: &mut Block, age: u64) {
        self.change.scale(block, age);
    }
}
