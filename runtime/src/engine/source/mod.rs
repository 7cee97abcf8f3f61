//! Where a voice's signal starts. To add a source, give it a file, a variant here and an entry in the library.

mod bend;
mod decimator;
mod fm;
mod noise;
mod oscillator;
mod pulse;
mod sampler;
mod sinc;
mod supersaw;
mod wave;
mod wavetable;

pub use super::math::phase_of;
pub use noise::Colour;
pub use oscillator::Oscillator;
pub use sampler::Sampler;
pub use sinc::Kernel;
pub use wave::{Shape, Wave};
pub use wavetable::{Rungs, Wavetable};

use fundsp::math::hash1;

use super::block::Block;
use super::envelope::Adsr;
use crate::sound::Setup;
use crate::soundfont::Layers;

/// Synths are turned down by this much, so that a chord of them does not clip.
const LEVEL: f32 = 0.3;

/// A random number that depends only on the microsecond at which the event starts, and on `salt`.
fn seed(setup: &Setup, salt: u64) -> u64 {
    hash1(hash1((setup.seconds * 1e6).round() as i64 as u64) ^ salt)
}

pub enum Source {
    Silence,
    Oscillator(Box<Oscillator>),
    Sampler(Sampler),
    Layers(Box<Layers>),
}

impl Source {
    /// Fills `block` with the next `len` frames.
    pub fn render(&mut self, block: &mut Block, len: usize) {
        match self {
            Self::Silence => block.begin_mono(len).fill(0.0),
            Self::Oscillator(oscillator) => oscillator.render(block, len),
            Self::Sampler(sampler) => sampler.render(block, len),
            Self::Layers(layers) => layers.render(block, len),
        }
    }

    /// The amplitude envelope of an event that sets none.
    pub fn default_envelope(&self) -> Adsr {
        match self {
            Self::Silence | Self::Oscillator(_) => Adsr { attack: 0.001, decay: 0.05, sustain: 0.6, release: 0.01 },
            Self::Sampler(sampler) => sampler.default_envelope(),
            Self::Layers(layers) => layers.lead().default_envelope(),
        }
    }

    /// How many seconds it is held, if that does not depend on the event's length.
    pub fn own_hold(&self) -> Option<f64> {
        match self {
            Self::Silence | Self::Oscillator(_) => None,
            Self::Sampler(sampler) => sampler.own_hold(),
            Self::Layers(layers) => layers.lead().own_hold(),
        }
    }
}
