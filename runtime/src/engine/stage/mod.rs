//! The effects that a voice's signal passes through after its source and amplitude envelope.
//!
//! Each has a file that holds its controls, their limits and its processing. To add one, give it a variant
//! and a place in [`CHAIN`]. An effect whose control is unset is left out of the voice, and so costs nothing.

mod crush;
mod filter;
mod ladder;
mod pan;

use super::block::Block;
use crate::sound::Setup;

/// In the order that the signal meets them, which is Strudel's.
const CHAIN: &[fn(&Setup) -> Option<Stage>] = &[
    |setup| filter::Filter::new(&filter::LOW_PASS, setup).map(Stage::Filter),
    |setup| filter::Filter::new(&filter::HIGH_PASS, setup).map(Stage::Filter),
    |setup| filter::Filter::new(&filter::BAND_PASS, setup).map(Stage::Filter),
    |setup| crush::Crush::new(setup).map(Stage::Crush),
    |setup| pan::Pan::new(setup).map(Stage::Pan),
];

pub enum Stage {
    Filter(Box<filter::Filter>),
    Crush(crush::Crush),
    Pan(pan::Pan),
}

impl Stage {
    /// The stages that an event asks for.
    pub fn chain(setup: &Setup) -> Vec<Self> {
        CHAIN.iter().filter_map(|build| build(setup)).collect()
    }

    /// Changes a block that starts `age` frames into the voice.
    pub fn process(&mut self, block: &mut Block, age: u64) {
        match self {
            Self::Filter(filter) => filter.process(block, age),
            Self::Crush(crush) => crush.process(block),
            Self::Pan(pan) => pan.process(block),
        }
    }
}
