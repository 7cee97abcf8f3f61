//! Where a voice's signal starts. To add a source, give it a file, a variant here and an entry in the library.

mod acceleration;
mod bend;
mod contour;
mod dc_blocker;
mod decimator;
mod fm;
mod kick;
mod layers;
mod noise;
mod oscillator;
mod partials;
mod patch;
mod pulse;
mod sampler;
mod saw;
mod sinc;
mod slide;
mod supersaw;
mod table;
#[cfg(test)]
mod tests;
mod touch;
mod wave;
mod waves;
mod wavetable;
mod zone;
mod zzfx;

pub use contour::Contour;
pub use layers::{Layer, LayerSettings, Layers, Wobble};
pub use oscillator::Oscillator;
pub use patch::{LONGEST_RING, OwnEffect, Workshop};
pub use sampler::Sampler;
pub use table::mipmap;
pub use waves::{Timbre, Waves};
pub use zone::{PLAIN_ROOT, Sample, Zone};

use fundsp::math::hash1;
use strd_controls::{Control, Values};

use super::block::Block;
use super::envelope::{Adsr, LEVEL_STAGES};
use super::parameter::Parameter;
use crate::setup::Setup;
use patch::Instrument;

/// Synths are turned down by this much, so that a chord of them does not clip.
const LEVEL: f32 = 0.3;

/// A random number that depends only on the microsecond at which the event starts, and on `salt`.
fn seed(setup: &Setup, salt: u64) -> u64 {
    hash1(hash1((setup.seconds * 1e6).round() as i64 as u64) ^ salt)
}

pub enum Source {
    Oscillator(Box<Oscillator>),
    Sampler(Sampler),
    Layers(Box<Layers>),
}

impl Source {
    /// Fills `block` with the next `len` frames.
    pub fn render(&mut self, block: &mut Block, len: usize) {
        match self {
            Self::Oscillator(oscillator) => oscillator.render(block, len),
            Self::Sampler(sampler) => sampler.render(block, len),
            Self::Layers(layers) => layers.render(block, len),
        }
    }

    /// Goes on as if it had played so many frames, and tells whether it could. A steady sound need not move.
    pub fn skip(&mut self, frames: u64) -> bool {
        match self {
            Self::Oscillator(oscillator) => {
                oscillator.own_hold().is_none() && oscillator.instrument().is_none_or(Instrument::sustains)
            }
            Self::Sampler(sampler) => sampler.skip(frames),
            Self::Layers(layers) => layers.lead().own_hold().is_none(),
        }
    }

    /// Its parameter for a control, if it has one.
    pub fn parameter(&mut self, control: Control) -> Option<&mut Parameter> {
        match self {
            Self::Oscillator(oscillator) => oscillator.parameter(control),
            Self::Sampler(_) | Self::Layers(_) => None,
        }
    }

    /// The amplitude envelope of an event.
    pub fn envelope(&self, values: &Values) -> Adsr {
        let written = Adsr::read(values, LEVEL_STAGES);
        match self {
            Self::Oscillator(oscillator) => oscillator.envelope(written),
            Self::Sampler(sampler) => written.unwrap_or(sampler.default_envelope()),
            Self::Layers(layers) => written.unwrap_or(layers.lead().default_envelope()),
        }
    }

    /// The seconds for which it dies away by itself, after it has been held.
    pub fn tail(&self, values: &Values) -> f64 {
        let is_own = |instrument: &Instrument| instrument.shapes_level && Adsr::read(values, LEVEL_STAGES).is_none();
        match self {
            _ if self.instrument().is_some_and(is_own) => LONGEST_RING,
            Self::Layers(layers) => layers.tail(),
            Self::Oscillator(_) | Self::Sampler(_) => 0.0,
        }
    }

    /// The `synth` that it plays, if it plays one.
    pub fn instrument(&self) -> Option<&Instrument> {
        if let Self::Oscillator(oscillator) = self { oscillator.instrument() } else { None }
    }

    /// Has a `synth` released so many seconds after its start.
    pub fn hold_for(&mut self, seconds: f64) {
        if let Self::Oscillator(oscillator) = self {
            oscillator.hold_for(seconds);
        }
    }

    /// How many seconds it is held, if that does not depend on the event's length.
    pub fn own_hold(&self) -> Option<f64> {
        match self {
            Self::Oscillator(oscillator) => oscillator.own_hold(),
            Self::Sampler(sampler) => sampler.own_hold(),
            Self::Layers(layers) => layers.lead().own_hold(),
        }
    }
}
