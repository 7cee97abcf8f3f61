//! A level that is multiplied in where that costs nothing, and can still be changed while its voice sounds.

use super::block::Block;
use super::parameter::Parameter;

pub struct Level {
    /// What the voice was built with.
    first: f64,
    /// The level as a multiple of that.
    change: Parameter,
}

impl Level {
    pub fn new(first: f64) -> Self {
        Self { first, change: Parameter::Constant(1.0) }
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
