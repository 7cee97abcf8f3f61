//! Several saws, a little out of tune with each other and spread between the speakers.

use fundsp::math::hash1;
use strd_controls::Control;

use super::saw::HIGHEST_OVERSAMPLED_STEP;
use super::wave::{Shape, Wave};
use super::waves::{Waveform, Waves};
use crate::engine::block::{BLOCK, Block, add};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

/// The outer taps of a three-tap filter that dulls the top octave as Strudel's saws do: 2.5 dB at 16 kHz.
const SOFTENING: f32 = 1.0 / 12.0;

struct Saw {
    wave: Wave,
    /// Its frequency as a multiple of the note's.
    ratio: f32,
    gains: [f32; 2],
}

pub struct Supersaw {
    saws: Box<[Saw]>,
    unison: f64,
    detune: Parameter,
    spread: Parameter,
    /// Frames played so far, at the rate at which it is made.
    age: u64,
    /// The last two frames of each side, oldest first.
    recent: [[f32; 2]; 2],
}

fn ratio(place: u32, unison: f64, detune: f64) -> f64 {
    let semitones = if unison < 2.0 { 0.0 } else { detune * (f64::from(place) / (unison - 1.0) - 0.5) };
    (semitones / 12.0).exp2()
}

fn gains(place: u32, unison: f64, spread: f64) -> [f32; 2] {
    let [far, near] = [1.0 - spread, 1.0 + spread].map(|share| (share / 2.0 / unison).sqrt() as f32 * super::LEVEL);
    if place.is_multiple_of(2) { [far, near] } else { [near, far] }
}

impl Supersaw {
    /// `steady` is the note's frequency in turns a frame, unless it moves.
    pub fn new(waves: &mut Waves, setup: &Setup, steady: Option<f64>) -> Self {
        let values = setup.values;
        let unison = values.number_or_default(Control::UNISON);
        let detune_by_n =
            || values.number(Control::N).map(|n| Parameter::Constant(Control::DETUNE.row().limits.clamp(n)));
        let detune = setup
            .parameter(Control::DETUNE)
            .or_else(detune_by_n)
            .unwrap_or(setup.parameter_or_default(Control::DETUNE));
        let spread = if unison > 1.0 { setup.parameter_or_default(Control::SPREAD) } else { Parameter::Constant(0.0) };
        let steady = steady.filter(|_| detune.constant().is_some());
        let note = crate::pitch::synth_hz(values).to_bits();
        let saws = (0..unison.ceil() as u32).map(|place| {
            let ratio = ratio(place, unison, detune.at(0));
            let shape = waves.wave(Waveform::Sawtooth, None, steady.map(|step| step * ratio)).shape;
            let phase = super::seed(setup, hash1(note) ^ u64::from(place)) as u32;
            Saw {
                wave: Wave { shape, phase, gain: 1.0 },
                ratio: ratio as f32,
                gains: gains(place, unison, spread.at(0)),
            }
        });
        Self { saws: saws.collect(), unison, detune, spread, age: 0, recent: Default::default() }
    }

    /// `highest_step` is as far as FM takes it, in turns a frame at the higher rate.
    pub fn oversample(&mut self, highest_step: f64) {
        for saw in &mut self.saws {
            if highest_step * f64::from(saw.ratio) <= HIGHEST_OVERSAMPLED_STEP {
                saw.wave.shape = Shape::OversampledSaw([0.0; 3]);
            } else {
                saw.wave.oversample();
            }
        }
    }

    /// `steps` is the note's frequency at each frame.
    pub fn play(&mut self, steps: &[f32], block: &mut Block) {
        if self.detune.constant().is_none() || self.spread.constant().is_none() {
            for (place, saw) in (0..).zip(&mut self.saws) {
                saw.ratio = ratio(place, self.unison, self.detune.at(self.age)) as f32;
                saw.gains = gains(place, self.unison, self.spread.at(self.age));
            }
        }
        self.age += steps.len() as u64;
        block.begin_stereo(steps.len());
        let signal = &mut [0.0; BLOCK][..steps.len()];
        for saw in &mut self.saws {
            if !saw.wave.is_steady() {
                signal.iter_mut().zip(steps).for_each(|(own, step)| *own = step * saw.ratio);
            }
            saw.wave.play(signal);
            block.channels_mut().zip(saw.gains).for_each(|(side, gain)| add(side, signal, gain));
        }
        for (side, recent) in block.channels_mut().zip(&mut self.recent) {
            let mut line = [0.0; 2 + BLOCK];
            line[..2].copy_from_slice(recent);
            line[2..][..side.len()].copy_from_slice(side);
            *recent = [line[side.len()], line[side.len() + 1]];
            for (sample, &[oldest, middle, newest]) in side.iter_mut().zip(line.array_windows()) {
                *sample = middle + SOFTENING * (newest + oldest - 2.0 * middle);
            }
        }
    }
}
