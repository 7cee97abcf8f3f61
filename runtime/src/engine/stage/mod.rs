//! The effects that a voice's signal passes through after its source, amplitude envelope and filters.
//!
//! Each has a file that holds its controls, their limits and its processing. To add one, give it a variant
//! and a place in [`CHAIN`]. An effect whose control is unset is left out of the voice, and so costs nothing.

mod biquad;
mod coarse;
mod compressor;
mod crush;
mod pan;
mod phaser;
mod ring_out;
mod shaper;
mod tremolo;
mod vowel;

pub use biquad::{HIGHEST_SHARE_OF_RATE, RETUNE_EVERY, tick};

use super::block::Block;
use crate::sound::Setup;

/// In the order that the signal meets them, which is Strudel's.
const CHAIN: &[fn(&Setup) -> Option<Stage>] = &[
    |setup| vowel::Vowel::new(setup).map(Stage::Vowel),
    |setup| coarse::Coarse::new(setup).map(Stage::Coarse),
    |setup| crush::Crush::new(setup).map(Stage::Crush),
    |setup| shaper::Shaper::shape(setup).map(Stage::Shaper),
    |setup| shaper::Shaper::distort(setup).map(Stage::Shaper),
    |setup| tremolo::Tremolo::new(setup).map(Stage::Tremolo),
    |setup| compressor::Compressor::new(setup).map(Stage::Compressor),
    |setup| pan::Pan::new(setup).map(Stage::Pan),
    |setup| phaser::Phaser::new(setup).map(Stage::Phaser),
];

pub enum Stage {
    Vowel(Box<vowel::Vowel>),
    Coarse(coarse::Coarse),
    Crush(crush::Crush),
    Shaper(shaper::Shaper),
    Tremolo(tremolo::Tremolo),
    Compressor(Box<compressor::Compressor>),
    Pan(pan::Pan),
    Phaser(Box<phaser::Phaser>),
    RingOut(ring_out::RingOut),
}

impl Stage {
    /// The stages that an event asks for, and how long a sound of `frames` lasts once it has been through them.
    pub fn chain(setup: &Setup, is_filtered: bool, mut frames: u64) -> (Vec<Self>, u64) {
        let mut stages: Vec<_> = CHAIN.iter().filter_map(|build| build(setup)).collect();
        for stage in &stages {
            if let Self::Compressor(compressor) = stage {
                frames += compressor.latency();
            }
        }
        if is_filtered || stages.iter().any(|stage| matches!(stage, Self::Vowel(_) | Self::Phaser(_))) {
            let ring_out = ring_out::RingOut::new(frames, setup.rate);
            frames = ring_out.end;
            stages.push(Self::RingOut(ring_out));
        }
        (stages, frames)
    }

    /// Changes a block that starts `age` frames into the voice.
    pub fn process(&mut self, block: &mut Block, age: u64) {
        match self {
            Self::Vowel(vowel) => vowel.process(block),
            Self::Coarse(coarse) => coarse.process(block),
            Self::Crush(crush) => crush.process(block),
            Self::Shaper(shaper) => shaper.process(block),
            Self::Tremolo(tremolo) => tremolo.process(block, age),
            Self::Compressor(compressor) => compressor.process(block, age),
            Self::Pan(pan) => pan.process(block),
            Self::Phaser(phaser) => phaser.process(block, age),
            Self::RingOut(ring_out) => ring_out.process(block, age),
        }
    }
}
