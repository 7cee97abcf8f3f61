//! The effects that a voice's signal passes through after its source, amplitude envelope and filters.
//!
//! Each has a file that reads its controls and does its processing. To add one, give it a variant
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

use strd_controls::Control;

use super::block::Block;
use super::parameter::Parameter;
use crate::setup::Setup;

/// In the order that the signal meets them, which is Strudel's.
const CHAIN: &[fn(&Setup) -> Option<Effect>] = &[
    |setup| vowel::Vowel::new(setup).map(Effect::Vowel),
    |setup| coarse::Coarse::new(setup).map(Effect::Coarse),
    |setup| crush::Crush::new(setup).map(Effect::Crush),
    |setup| shaper::Shaper::shape(setup).map(Effect::Shaper),
    |setup| shaper::Shaper::distort(setup).map(Effect::Shaper),
    |setup| tremolo::Tremolo::new(setup).map(Effect::Tremolo),
    |setup| compressor::Compressor::new(setup).map(Effect::Compressor),
    |setup| pan::Pan::new(setup).map(Effect::Pan),
    |setup| phaser::Phaser::new(setup).map(Effect::Phaser),
];

pub enum Effect {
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

impl Effect {
    /// The effects that an event asks for, and how long a sound of `frames` lasts once it has been through them.
    pub fn chain(setup: &Setup, is_filtered: bool, mut frames: u64) -> (Vec<Self>, u64) {
        let mut effects: Vec<_> = CHAIN.iter().filter_map(|build| build(setup)).collect();
        for effect in &effects {
            if let Self::Compressor(compressor) = effect {
                frames += compressor.latency();
            }
        }
        if is_filtered || effects.iter().any(|effect| matches!(effect, Self::Vowel(_) | Self::Phaser(_))) {
            let ring_out = ring_out::RingOut::new(frames, setup.rate);
            frames = ring_out.end;
            effects.push(Self::RingOut(ring_out));
        }
        (effects, frames)
    }

    /// Its parameter for a control, if it has one.
    pub fn parameter(&mut self, control: Control) -> Option<&mut Parameter> {
        match (self, control) {
            (Self::Crush(crush), Control::CRUSH) => Some(&mut crush.bits),
            (Self::Shaper(shaper), _) if shaper.control == control => Some(&mut shaper.setting),
            (Self::Pan(pan), Control::PAN) => Some(&mut pan.place),
            (Self::Phaser(phaser), Control::PHASERCENTER) => Some(&mut phaser.centre),
            _ => None,
        }
    }

    /// Changes a block that starts `age` frames into the voice.
    pub fn process(&mut self, block: &mut Block, age: u64) {
        match self {
            Self::Vowel(vowel) => vowel.process(block),
            Self::Coarse(coarse) => coarse.process(block),
            Self::Crush(crush) => crush.process(block, age),
            Self::Shaper(shaper) => shaper.process(block, age),
            Self::Tremolo(tremolo) => tremolo.process(block, age),
            Self::Compressor(compressor) => compressor.process(block, age),
            Self::Pan(pan) => pan.process(block, age),
            Self::Phaser(phaser) => phaser.process(block, age),
            Self::RingOut(ring_out) => ring_out.process(block, age),
        }
    }
}
