//! Several saws, a little out of tune with each other and spread between the speakers.

use fundsp::math::hash1;
use strd_controls::Control;

use super::wave::Wave;
use super::waves::{Waveform, Waves};
use crate::engine::block::{BLOCK, Block};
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
    /// The last two frames of each side, newest first.
    recent: [[f32; 2]; 2],
}

impl Supersaw {
    /// `steady` is the note's frequency in turns a frame, unless it moves.
    pub fn new(waves: &mut Waves, setup: &Setup, steady: Option<f64>) -> Self {
        let values = setup.values;
        let unison = values.number_or_default(Control::UNISON);
        let detune_by_n = || values.number(Control::N).map(|n| Control::DETUNE.row().limits.clamp(n));
        let detune = values.number(Control::DETUNE).or_else(detune_by_n).unwrap_or(Control::DETUNE.default_number());
        let spread = if unison > 1.0 { values.number_or_default(Control::SPREAD) } else { 0.0 };
        let [far, near] = [1.0 - spread, 1.0 + spread].map(|share| (share / 2.0 / unison).sqrt() as f32 * super::LEVEL);
        let note = crate::pitch::synth_hz(values).to_bits();
        let saws = (0..unison.ceil() as u32).map(|place| {
            let semitones = if unison < 2.0 { 0.0 } else { detune * (f64::from(place) / (unison - 1.0) - 0.5) };
            let ratio = (semitones / 12.0).exp2();
            let shape = waves.wave(Waveform::Sawtooth, None, steady.map(|step| step * ratio)).shape;
            let phase = super::seed(setup, hash1(note) ^ u64::from(place)) as u32;
            let gains = if place % 2 == 0 { [far, near] } else { [near, far] };
            Saw { wave: Wave { shape, phase, gain: 1.0 }, ratio: ratio as f32, gains }
        });
        Self { saws: saws.collect(), recent: Default::default() }
    }

    pub fn oversample(&mut self) {
        self.saws.iter_mut().for_each(|saw| saw.wave.oversample());
    }

    /// `steps` is the note's frequency at each frame.
    pub fn play(&mut self, steps: &[f32], block: &mut Block) {
        block.begin_stereo(steps.len());
        let signal = &mut [0.0; BLOCK][..steps.len()];
        for saw in &mut self.saws {
            signal.iter_mut().zip(steps).for_each(|(own, step)| *own = step * saw.ratio);
            saw.wave.play(signal);
            for (side, gain) in block.channels_mut().zip(saw.gains) {
                side.iter_mut().zip(&*signal).for_each(|(sum, sample)| *sum += sample * gain);
            }
        }
        for (side, recent) in block.channels_mut().zip(&mut self.recent) {
            for sample in side {
                let [middle, oldest] = *recent;
                *recent = [*sample, middle];
                *sample = middle + SOFTENING * (*sample + oldest - 2.0 * middle);
            }
        }
    }
}
