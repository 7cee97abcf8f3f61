//! The source of a voice that plays from a SoundFont: samplers, each with the font's envelope, filter and place.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use strd_controls::Control;

use super::contour::Contour;
use super::sampler::Sampler;
use crate::engine::block::{Block, ramp};
use crate::setup::Setup;

/// The most of a note's length that the font's attack may take, so that a short note on a slow pad is heard.
const ATTACK_SHARE: f64 = 0.25;
/// A font turns its filter off by setting it about here, in Hz.
const OPEN: f64 = 19_000.0;
const LOWEST_CUTOFF: f64 = 20.0;

/// What a font says of one layer, for one key.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct LayerSettings {
    pub volume: Contour,
    /// The envelope that moves the filter.
    pub modulation: Contour,
    /// The low-pass filter's frequency at rest, in Hz.
    pub cutoff: f64,
    /// How many octaves the modulation envelope raises the cutoff.
    pub sweep: f64,
    /// In decibels.
    pub resonance: f64,
    /// From 0, left, to 1, right.
    pub pan: f64,
}

pub struct Layer {
    sampler: Sampler,
    volume: Contour,
    /// The volume at the end of the last block.
    gain: f32,
    filter: Option<Filter>,
    /// Gains for left and right, unless it is in the middle.
    sides: Option<[f32; 2]>,
}

impl Layer {
    pub fn new(sampler: Sampler, settings: &LayerSettings, setup: &Setup) -> Self {
        let volume = settings.volume;
        let longest_rise = if setup.values.number(Control::ATTACK).is_some() { 0.0 } else { ATTACK_SHARE * setup.hold };
        let haste = (longest_rise / volume.rise()).min(1.0);
        let volume = volume.hurried(haste);
        let (right, left) = (settings.pan * FRAC_PI_2).sin_cos();
        Self {
            sampler,
            volume,
            gain: if volume.is_sudden() { 1.0 } else { 0.0 },
            filter: Filter::new(settings, settings.modulation.hurried(haste)),
            sides: (settings.pan != 0.5).then(|| [left, right].map(|side| (side * SQRT_2) as f32)),
        }
    }

    /// Fills `block` with the `len` frames that end `seconds` into the note.
    fn render<'a>(&mut self, block: &'a mut Block, len: usize, seconds: f64, rate: f64) -> &'a [f32] {
        self.sampler.render(block, len);
        // A font's recordings are mono: it makes stereo out of two layers.
        let samples = block.begin_mono(len);
        if let Some(filter) = &mut self.filter {
            filter.process(samples, seconds, rate);
        }
        let gain = self.volume.gain(seconds) as f32;
        ramp(samples, self.gain, (gain - self.gain) / len.max(1) as f32);
        self.gain = gain;
        samples
    }
}

/// A state-variable low-pass, which stays stable while its envelope moves it.
struct Filter {
    cutoff: f64,
    sweep: f64,
    envelope: Contour,
    damping: f32,
    /// Resonance turns the rest of the sound down by half as many decibels as it raises the peak.
    trim: f32,
    state: [f32; 2],
}

impl Filter {
    fn new(settings: &LayerSettings, envelope: Contour) -> Option<Self> {
        let (cutoff, sweep) = (settings.cutoff.clamp(LOWEST_CUTOFF, 1e6), settings.sweep);
        let peak = 10_f64.powf(settings.resonance / 20.0);
        let (damping, trim) = ((SQRT_2 / peak) as f32, peak.sqrt().recip() as f32);
        (cutoff < OPEN || sweep < 0.0).then_some(Self { cutoff, sweep, envelope, damping, trim, state: [0.0; 2] })
    }

    fn process(&mut self, samples: &mut [f32], seconds: f64, rate: f64) {
        let hz = (self.cutoff * (self.sweep * self.envelope.level(seconds)).exp2()).max(LOWEST_CUTOFF);
        let slope = (PI * (hz / rate).min(0.45)).tan() as f32;
        let scale = 1.0 / (1.0 + slope * (slope + self.damping));
        let [mut first, mut second] = self.state;
        for sample in samples {
            let band = scale * (first + slope * (*sample - second));
            let low = second + slope * band;
            (first, second) = (2.0 * band - first, 2.0 * low - second);
            *sample = low * self.trim;
        }
        // Left to fade for ever, the state would become a denormal, and slow.
        self.state = [first, second].map(|state| if state.abs() < 1e-20 { 0.0 } else { state });
    }
}

pub struct Layers {
    /// At least one.
    layers: Vec<Layer>,
    scratch: Block,
    is_stereo: bool,
    age: u64,
    rate: f64,
}

impl Layers {
    pub fn new(layers: Vec<Layer>, rate: u32) -> Option<Box<Self>> {
        let is_stereo = layers.iter().any(|layer| layer.sides.is_some());
        (!layers.is_empty())
            .then(|| Box::new(Self { layers, scratch: Block::new(), is_stereo, age: 0, rate: rate.into() }))
    }

    /// The sampler that speaks for them all, since they were built from the same controls.
    pub fn lead(&self) -> &Sampler {
        &self.layers[0].sampler
    }

    /// As [`Sampler::cut`], for every layer.
    pub fn cut(&mut self, wait: u64) -> u64 {
        self.layers.iter_mut().fold(0, |left, layer| left.max(layer.sampler.cut(wait)))
    }

    pub fn render(&mut self, block: &mut Block, len: usize) {
        if self.is_stereo {
            block.begin_stereo(len);
        } else {
            block.begin_mono(len).fill(0.0);
        }
        self.age += len as u64;
        for layer in &mut self.layers {
            let samples = layer.render(&mut self.scratch, len, self.age as f64 / self.rate, self.rate);
            for (channel, gain) in block.channels_mut().zip(layer.sides.unwrap_or([1.0; 2])) {
                channel.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample * gain);
            }
        }
    }
}
