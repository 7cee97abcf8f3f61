//! `lpf`, `hpf` and `bpf`, with their resonance, slope, envelopes and LFOs.

use fundsp::biquad::BiquadCoefs;
use fundsp::math::db_amp;

use super::biquad::{HIGHEST_SHARE_OF_RATE, band_pass, tunings};
use super::ladder::Ladder;
use super::lfo::{Lfo, Shape};
use super::wide_biquad::WideBiquad;
use crate::engine::block::Block;
use crate::engine::envelope::{Adsr, Envelope};
use crate::sound::{Control, Setup};

const LOWEST_HZ: f64 = 0.001;
const HIGHEST_SWEEP_HZ: f64 = 20_000.0;
/// An LFO takes the cutoff no lower than this.
const LOWEST_WOBBLE_HZ: f64 = 30.0;
const DEFAULT_ENVELOPE: Adsr = Adsr { attack: 0.005, decay: 0.14, sustain: 0.0, release: 0.1 };

static TYPE: Control = Control::new("ftype");
static ANCHOR: Control = Control::new("fanchor");
static DRIVE: Control = Control::new("drive");

/// What tells the three filters apart.
pub struct Kind {
    cutoff: Control,
    resonance: Control,
    depth: Control,
    envelope: [Control; 4],
    /// The LFO's speed in Hz and in turns a cycle, then its depth as a share of the cutoff and in Hz.
    lfo_size: [Control; 4],
    /// The LFO's shape, skew and offset.
    lfo_form: [Control; 3],
    /// The cookbook's Q for a value of the resonance control.
    quality: fn(f64) -> f64,
    /// Coefficients for a sample rate, a cutoff and a Q.
    design: fn(f64, f64, f64) -> BiquadCoefs<f64>,
}

pub static LOW_PASS: Kind = Kind {
    cutoff: Control::new("cutoff"),
    resonance: Control::new("resonance"),
    depth: Control::new("lpenv"),
    envelope: Control::four(["lpattack", "lpdecay", "lpsustain", "lprelease"]),
    lfo_size: Control::four(["lprate", "lpsync", "lpdepth", "lpdepthfrequency"]),
    lfo_form: [Control::new("lpshape"), Control::new("lpskew"), Control::new("lpdc")],
    quality: quality_from_decibels,
    design: BiquadCoefs::lowpass,
};

pub static HIGH_PASS: Kind = Kind {
    cutoff: Control::new("hcutoff"),
    resonance: Control::new("hresonance"),
    depth: Control::new("hpenv"),
    envelope: Control::four(["hpattack", "hpdecay", "hpsustain", "hprelease"]),
    lfo_size: Control::four(["hprate", "hpsync", "hpdepth", "hpdepthfrequency"]),
    lfo_form: [Control::new("hpshape"), Control::new("hpskew"), Control::new("hpdc")],
    quality: quality_from_decibels,
    design: BiquadCoefs::highpass,
};

pub static BAND_PASS: Kind = Kind {
    cutoff: Control::new("bandf"),
    resonance: Control::new("bandq"),
    depth: Control::new("bpenv"),
    envelope: Control::four(["bpattack", "bpdecay", "bpsustain", "bprelease"]),
    lfo_size: Control::four(["bprate", "bpsync", "bpdepth", "bpdepthfrequency"]),
    lfo_form: [Control::new("bpshape"), Control::new("bpskew"), Control::new("bpdc")],
    quality: |q| q.clamp(0.001, 1000.0),
    design: band_pass,
};

fn quality_from_decibels(decibels: f64) -> f64 {
    db_amp(decibels.clamp(-50.0, 50.0))
}

/// The state of one channel. The biquads work in f64, since f32 is noisy at low cutoffs.
#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "the large one is the usual one, and is not worth a further pointer")]
enum Circuit {
    Single(WideBiquad),
    Double(Box<[WideBiquad; 2]>),
    Ladder(Ladder),
}

impl Circuit {
    fn process(&mut self, samples: &mut [f32]) {
        match self {
            Self::Single(biquad) => biquad.process(samples),
            Self::Double(pair) => pair.iter_mut().for_each(|biquad| biquad.process(samples)),
            Self::Ladder(ladder) => ladder.process(samples),
        }
    }
}

pub struct Filter {
    kind: &'static Kind,
    channels: [Circuit; 2],
    sweep: Option<Envelope>,
    wobble: Option<Wobble>,
    cutoff: f64,
    /// What the circuits are tuned to.
    hz: f64,
    quality: f64,
    rate: f64,
}

impl Filter {
    pub fn new(kind: &'static Kind, setup: &Setup) -> Option<Box<Self>> {
        let params = setup.params;
        let hz = params.within(&kind.cutoff, LOWEST_HZ, 1e6)?;
        let resonance = params.number(&kind.resonance).unwrap_or(1.0);
        let circuit = match params.choice(&TYPE, &["12db", "ladder", "24db"]) {
            Some(1) => Circuit::Ladder(Ladder::new(resonance, params.within(&DRIVE, -4.0, 8.0).unwrap_or(0.69))),
            Some(2) => Circuit::Double(Default::default()),
            _ => Circuit::Single(WideBiquad::default()),
        };
        let mut filter = Box::new(Self {
            kind,
            channels: [circuit.clone(), circuit],
            sweep: sweep(kind, hz, setup),
            wobble: Wobble::new(kind, hz, setup),
            cutoff: hz,
            hz: 0.0,
            quality: (kind.quality)(resonance),
            rate: f64::from(setup.rate),
        });
        filter.tune(hz);
        Some(filter)
    }

    fn tune(&mut self, hz: f64) {
        let hz = hz.clamp(LOWEST_HZ, self.rate * HIGHEST_SHARE_OF_RATE);
        if hz == self.hz {
            return;
        }
        self.hz = hz;
        let coefs = (self.kind.design)(self.rate, hz, self.quality);
        for channel in &mut self.channels {
            match channel {
                Circuit::Single(biquad) => biquad.set_coefs(coefs),
                Circuit::Double(pair) => pair.iter_mut().for_each(|biquad| biquad.set_coefs(coefs)),
                Circuit::Ladder(ladder) => ladder.tune(hz, self.rate),
            }
        }
    }

    pub fn process(&mut self, block: &mut Block, age: u64) {
        if self.sweep.is_none() && self.wobble.is_none() {
            return block
                .channels_mut()
                .zip(&mut self.channels)
                .for_each(|(samples, circuit)| circuit.process(samples));
        }
        for (run, age) in tunings(age, block.len()) {
            let hz = self.sweep.as_ref().map_or(self.cutoff, |sweep| sweep.glide(age as f64));
            self.tune(hz + self.wobble.as_ref().map_or(0.0, |wobble| wobble.at(age, self.cutoff)));
            for (samples, circuit) in block.channels_mut().zip(&mut self.channels) {
                circuit.process(&mut samples[run.clone()]);
            }
        }
    }
}

/// An LFO that adds to the cutoff.
struct Wobble {
    wave: Lfo,
    offset: f64,
    hz: f64,
}

impl Wobble {
    fn new(kind: &Kind, cutoff: f64, setup: &Setup) -> Option<Self> {
        let (params, [shape, skew, offset]) = (setup.params, &kind.lfo_form);
        kind.lfo_size.iter().chain([shape, skew]).find_map(|control| params.value(control))?;
        let [rate, sync, share, hz] = kind.lfo_size.each_ref().map(|control| params.within(control, -1e6, 1e6));
        let rate = sync.map(|turns| turns * setup.cps).or(rate).unwrap_or(setup.cps);
        let shape = Shape::read(params, shape, params.number(skew));
        Some(Self {
            wave: Lfo::new(shape, rate, setup.cycle / setup.cps, 0.0, setup.rate),
            offset: params.within(offset, -1e6, 1e6).unwrap_or(-0.5),
            hz: hz.unwrap_or(share.unwrap_or(1.0) * cutoff),
        })
    }

    /// What it adds to `cutoff`, in Hz.
    fn at(&self, age: u64, cutoff: f64) -> f64 {
        let added = (f64::from(self.wave.at(age)) + self.offset) * self.hz;
        (cutoff + added).clamp(LOWEST_WOBBLE_HZ, HIGHEST_SWEEP_HZ) - cutoff
    }
}

/// The cutoff's envelope, if any of its controls is set.
fn sweep(kind: &Kind, hz: f64, setup: &Setup) -> Option<Envelope> {
    let params = setup.params;
    let (depth, adsr) = (params.within(&kind.depth, -32.0, 32.0), Adsr::read(params, &kind.envelope));
    if depth.is_none() && adsr.is_none() {
        return None;
    }
    let depth = depth.unwrap_or(1.0);
    let lowered = depth.abs() * params.within(&ANCHOR, -8.0, 8.0).unwrap_or(0.0);
    let [low, high] =
        [0.0, depth.abs()].map(|octaves| (hz * (octaves - lowered).exp2()).clamp(LOWEST_HZ, HIGHEST_SWEEP_HZ));
    let (rest, peak) = if depth < 0.0 { (high, low) } else { (low, high) };
    Some(Envelope::new(adsr.unwrap_or(DEFAULT_ENVELOPE), setup.hold, rest, peak, setup.rate))
}
