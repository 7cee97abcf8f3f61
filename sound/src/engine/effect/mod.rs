//! The effects that a voice's signal passes through after its source, amplitude envelope and filters.
//!
//! Each has a file that reads its controls and does its processing. To add one, implement [`Process`]
//! and give it a place in [`CHAIN`]. An effect whose control is unset is left out of the voice, and so costs nothing.

mod amp;
mod biquad;
mod ceiling;
mod chorus;
mod coarse;
mod compressor;
mod crush;
mod equaliser;
mod frequency_shift;
mod krush;
mod leslie;
mod octaver;
mod pan;
mod parts;
mod phaser;
mod ring;
mod ring_out;
mod shaper;
mod sieve;
mod spectral;
mod squiz;
mod stretch;
mod transient;
mod tremolo;
mod triode;
mod vowel;
mod waveloss;

pub use biquad::{HIGHEST_SHARE_OF_RATE, RETUNE_EVERY, tick, tunings};
pub use parts::Line;

use strd_controls::Control;
use strd_controls::lean::IS_LEAN;

use super::block::Block;
use super::parameter::Parameter;
use crate::setup::Setup;
use equaliser::Band;

/// In the order that the signal meets them, which is Strudel's for its effects and SuperDirt's for its own.
const CHAIN: &[Build] = &[
    in_full(stretch::new),
    in_full(transient::new),
    |setup| vowel::Vowel::new(setup).map(Effect::Vowel),
    |setup| coarse::Coarse::new(setup).map(Effect::Coarse),
    |setup| crush::Crush::new(setup).map(Effect::Crush),
    |setup| shaper::Shaper::shape(setup).map(Effect::Shaper),
    |setup| shaper::Shaper::distort(setup).map(Effect::Shaper),
    in_full(waveloss::new),
    in_full(squiz::new),
    in_full(frequency_shift::new),
    in_full(triode::new),
    in_full(krush::new),
    in_full(octaver::new),
    in_full(ring::new),
    in_full(sieve::new),
    in_full(|setup| equaliser::new(setup, Band::Low)),
    in_full(|setup| equaliser::new(setup, Band::Middle)),
    in_full(|setup| equaliser::new(setup, Band::High)),
    |setup| tremolo::Tremolo::new(setup).map(Effect::Tremolo),
    |setup| compressor::Compressor::new(setup).map(Effect::Compressor),
    |setup| pan::Pan::new(setup).map(Effect::Pan),
    |setup| phaser::Phaser::new(setup).map(Effect::Phaser),
    in_full(chorus::new),
    in_full(leslie::new),
    in_full(amp::new),
    ceiling::new,
];

/// Makes an effect, if the controls ask for it.
type Build = fn(&Setup) -> Option<Effect>;

/// For an effect that the lean build leaves out.
const fn in_full(build: Build) -> Build {
    if IS_LEAN { |_| None } else { build }
}

/// An effect that is reached through a pointer.
pub trait Process: Send {
    /// Changes a block that starts `age` frames into the voice. It must not allocate.
    fn process(&mut self, block: &mut Block, age: u64);

    /// For how many frames it may go on sounding once its input has ended.
    fn tail(&self) -> u64 {
        0
    }

    /// Whether it has a filter, whose ringing has no certain end.
    fn rings(&self) -> bool {
        false
    }
}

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
    Boxed(Box<dyn Process>),
}

impl Effect {
    fn boxed(effect: impl Process + 'static) -> Option<Self> {
        Some(Self::Boxed(Box::new(effect)))
    }

    /// How many frames early a voice must start to be heard on time, since an effect on spectra waits for a whole window.
    pub fn lead(setup: &Setup) -> u64 {
        let windows = usize::from(stretch::amount(setup).is_some()) + usize::from(sieve::settings(setup).is_some());
        (windows * spectral::window_frames(setup.rate)) as u64
    }

    /// The effects that a note or a stage asks for.
    pub fn all(setup: &Setup) -> Vec<Self> {
        CHAIN.iter().filter_map(|build| build(setup)).collect()
    }

    /// For how many frames it may go on sounding once its input has ended.
    pub fn tail(&self) -> u64 {
        match self {
            Self::Compressor(compressor) => compressor.latency(),
            Self::Boxed(effect) => effect.tail(),
            _ => 0,
        }
    }

    fn rings(&self) -> bool {
        matches!(self, Self::Vowel(_) | Self::Phaser(_)) || matches!(self, Self::Boxed(effect) if effect.rings())
    }

    /// Has the end of a voice come so many frames later.
    pub fn put_off_end(&mut self, frames: i64) {
        if let Self::RingOut(ring_out) = self {
            ring_out.end = ring_out.end.saturating_add_signed(frames);
        }
    }

    /// The effects that an event asks for, and how long a sound of `frames` lasts once it has been through them.
    pub fn chain(setup: &Setup, is_filtered: bool, mut frames: u64) -> (Vec<Self>, u64) {
        let mut effects = Self::all(setup);
        frames += effects.iter().map(Self::tail).sum::<u64>();
        let rings = is_filtered || effects.iter().any(Self::rings);
        if rings {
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
            Self::Coarse(coarse) => coarse.process(block, age),
            Self::Crush(crush) => crush.process(block, age),
            Self::Shaper(shaper) => shaper.process(block, age),
            Self::Tremolo(tremolo) => tremolo.process(block, age),
            Self::Compressor(compressor) => compressor.process(block, age),
            Self::Pan(pan) => pan.process(block, age),
            Self::Phaser(phaser) => phaser.process(block, age),
            Self::RingOut(ring_out) => ring_out.process(block, age),
            Self::Boxed(effect) => effect.process(block, age),
        }
    }
}
