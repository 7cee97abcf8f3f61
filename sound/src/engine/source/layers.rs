//! The source of a voice that plays from a SoundFont or an SFZ instrument: samplers, each with its own envelopes, LFOs,
//! filter and place. All of those are worked out once a block.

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
/// How long a layer with no release takes to fade, while another's goes on.
const FADE_SECONDS: f64 = 0.01;

/// An LFO, and how far it moves the pitch, the cutoff and the volume either way.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub struct Wobble {
    /// In seconds.
    pub delay: f64,
    pub hz: f64,
    pub semitones: f64,
    pub octaves: f64,
    pub decibels: f64,
}

impl Wobble {
    /// A triangle from -1 to 1, which starts upwards from 0.
    fn height(&self, seconds: f64) -> f64 {
        let turns = (seconds - self.delay).max(0.0) * self.hz;
        1.0 - 4.0 * ((turns + 0.25).fract() - 0.5).abs()
    }
}

/// What an instrument says of one layer, for one key.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct LayerSettings {
    pub volume: Contour,
    /// The envelope that moves the filter and the pitch.
    pub modulation: Contour,
    /// The low-pass filter's frequency at rest, in Hz.
    pub cutoff: f64,
    /// How many octaves the modulation envelope raises the cutoff.
    pub sweep: f64,
    /// How many semitones it raises the pitch.
    pub bend: f64,
    /// In decibels.
    pub resonance: f64,
    /// From 0, left, to 1, right.
    pub pan: f64,
    pub wobbles: [Wobble; 2],
    /// How far into its recording it starts.
    pub skipped_frames: f64,
    /// Whether it plays on past its loop once its key is let go.
    pub leaves_loop: bool,
}

impl Default for LayerSettings {
    fn default() -> Self {
        let level = Contour::new([0.0; 4], 1.0);
        Self {
            volume: level,
            modulation: level,
            cutoff: OPEN,
            sweep: 0.0,
            bend: 0.0,
            resonance: 0.0,
            pan: 0.5,
            wobbles: Default::default(),
            skipped_frames: 0.0,
            leaves_loop: false,
        }
    }
}

pub struct Layer {
    sampler: Sampler,
    settings: LayerSettings,
    /// The second at which the instrument's release starts, unless the event has its own or plays to its end.
    let_go: Option<f64>,
    /// The volume at the end of the last block.
    gain: f32,
    filter: Option<Filter>,
    /// Gains for left and right, unless it is in the middle.
    sides: Option<[f32; 2]>,
}

impl Layer {
    pub fn new(mut sampler: Sampler, settings: &LayerSettings, setup: &Setup) -> Self {
        let is_set = |control| setup.values.number(control).is_some();
        let longest_rise = if is_set(Control::ATTACK) { 0.0 } else { ATTACK_SHARE * setup.hold };
        let haste = (longest_rise / settings.volume.rise()).min(1.0);
        let let_go = (!is_set(Control::RELEASE) && sampler.own_hold().is_none()).then_some(setup.hold);
        let timed = |contour: Contour| contour.hurried(haste).let_go_at(let_go.unwrap_or(f64::MAX));
        let settings =
            LayerSettings { volume: timed(settings.volume), modulation: timed(settings.modulation), ..*settings };
        let (right, left) = (settings.pan * FRAC_PI_2).sin_cos();
        sampler.skip_to(settings.skipped_frames);
        Self {
            sampler,
            let_go,
            gain: if settings.volume.is_sudden() { 1.0 } else { 0.0 },
            filter: Filter::new(&settings),
            sides: (settings.pan != 0.5).then(|| [left, right].map(|side| (side * SQRT_2) as f32)),
            settings,
        }
    }

    fn tail(&self) -> f64 {
        self.let_go.map_or(0.0, |_| self.settings.volume.tail())
    }

    /// Fills `block` with the `len` frames that end `seconds` into the note. `is_outlasted` says that the voice goes on
    /// after its key is let go.
    fn render(&mut self, block: &mut Block, len: usize, seconds: f64, rate: f64, is_outlasted: bool) {
        let LayerSettings { volume, modulation, wobbles, .. } = &self.settings;
        let envelope = modulation.level(seconds);
        let heights = wobbles.map(|wobble| wobble.height(seconds));
        let wobbled = |depth: fn(&Wobble) -> f64| depth(&wobbles[0]) * heights[0] + depth(&wobbles[1]) * heights[1];
        let since_let_go = self.let_go.map_or(0.0, |let_go| (seconds - let_go).max(0.0));
        if self.settings.leaves_loop && since_let_go > 0.0 {
            self.sampler.leave_loop();
        }
        self.sampler.detune(self.settings.bend * envelope + wobbled(|it| it.semitones));
        self.sampler.render(block, len);
        if let Some(filter) = &mut self.filter {
            filter.process(block, self.settings.sweep * envelope + wobbled(|it| it.octaves), rate);
        }
        let fade =
            if is_outlasted && volume.has_no_release() { (1.0 - since_let_go / FADE_SECONDS).max(0.0) } else { 1.0 };
        let gain = (fade * volume.gain(seconds) * 10_f64.powf(wobbled(|it| it.decibels) / 20.0)) as f32;
        for samples in block.channels_mut() {
            ramp(samples, self.gain, (gain - self.gain) / len.max(1) as f32);
        }
        self.gain = gain;
    }
}

/// A state-variable low-pass, which stays stable while its envelope moves it.
struct Filter {
    cutoff: f64,
    damping: f32,
    /// Resonance turns the rest of the sound down by half as many decibels as it raises the peak.
    trim: f32,
    /// For each channel.
    states: [[f32; 2]; 2],
}

impl Filter {
    fn new(settings: &LayerSettings) -> Option<Self> {
        let cutoff = settings.cutoff.clamp(LOWEST_CUTOFF, 1e6);
        let peak = 10_f64.powf(settings.resonance / 20.0);
        let (damping, trim) = ((SQRT_2 / peak) as f32, peak.sqrt().recip() as f32);
        let closes = settings.sweep < 0.0 || settings.wobbles.iter().any(|wobble| wobble.octaves != 0.0);
        (cutoff < OPEN || closes).then_some(Self { cutoff, damping, trim, states: [[0.0; 2]; 2] })
    }

    /// Filters with the cutoff raised by some octaves.
    fn process(&mut self, block: &mut Block, octaves: f64, rate: f64) {
        let hz = (self.cutoff * octaves.exp2()).max(LOWEST_CUTOFF);
        let slope = (PI * (hz / rate).min(0.45)).tan() as f32;
        let scale = 1.0 / (1.0 + slope * (slope + self.damping));
        for (samples, state) in block.channels_mut().zip(&mut self.states) {
            let [mut first, mut second] = *state;
            for sample in samples {
                let band = scale * (first + slope * (*sample - second));
                let low = second + slope * band;
                first = 2.0 * band - first;
                second = 2.0 * low - second;
                *sample = low * self.trim;
            }
            // Left to fade for ever, the state would become a denormal, and slow.
            *state = [first, second].map(|state| if state.abs() < 1e-20 { 0.0 } else { state });
        }
    }
}

pub struct Layers {
    /// At least one.
    layers: Vec<Layer>,
    scratch: Block,
    is_stereo: bool,
    tail: f64,
    age: u64,
    rate: f64,
}

impl Layers {
    pub fn new(layers: Vec<Layer>, rate: u32) -> Option<Box<Self>> {
        let is_stereo = layers.iter().any(|layer| layer.sides.is_some() || layer.sampler.is_stereo());
        let tail = layers.iter().map(Layer::tail).fold(0.0, f64::max);
        (!layers.is_empty())
            .then(|| Box::new(Self { layers, scratch: Block::new(), is_stereo, tail, age: 0, rate: rate.into() }))
    }

    /// The sampler that speaks for them all, since they were built from the same controls.
    pub fn lead(&self) -> &Sampler {
        &self.layers[0].sampler
    }

    /// The seconds for which the longest release goes on after the note.
    pub fn tail(&self) -> f64 {
        self.tail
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
            layer.render(&mut self.scratch, len, self.age as f64 / self.rate, self.rate, self.tail > 0.0);
            let sides = self.scratch.sides().into_iter().zip(layer.sides.unwrap_or([1.0; 2]));
            for (channel, (samples, gain)) in block.channels_mut().zip(sides) {
                channel.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample * gain);
            }
        }
    }
}
