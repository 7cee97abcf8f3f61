//! Where a voice's signal starts. To add a source, give it a file, a variant here and an entry in the library.

mod bend;
mod math;
mod oscillator;
mod sampler;
mod sinc;

pub use bend::Bend;
pub use oscillator::{Oscillator, Wavetable};
pub use sampler::Sampler;

use super::block::Block;
use super::envelope::Adsr;

pub enum Source {
    Oscillator(Oscillator),
    Sampler(Sampler),
}

impl Source {
    /// Fills `block` with the next `len` frames.
    pub fn render(&mut self, block: &mut Block, len: usize) {
        match self {
            Self::Oscillator(oscillator) => oscillator.render(block.begin_mono(len)),
            Self::Sampler(sampler) => sampler.render(block, len),
        }
    }

    /// The amplitude envelope of an event that sets none.
    pub fn default_envelope(&self) -> Adsr {
        match self {
            Self::Oscillator(_) => Adsr { attack: 0.001, decay: 0.05, sustain: 0.6, release: 0.01 },
            Self::Sampler(sampler) => sampler.default_envelope(),
        }
    }

    /// How many seconds it is held, if that does not depend on the event's length.
    pub fn own_hold(&self) -> Option<f64> {
        match self {
            Self::Oscillator(_) => None,
            Self::Sampler(sampler) => sampler.own_hold(),
        }
    }
}
