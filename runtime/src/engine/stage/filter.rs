//! `lpf`, `hpf` and `bpf`, with their resonance, slope and envelopes.

use fundsp::audionode::AudioNode;
use fundsp::biquad::{Biquad, BiquadCoefs};
use fundsp::math::db_amp;

use super::ladder::Ladder;
use crate::engine::block::Block;
use crate::engine::envelope::{Adsr, Envelope};
use crate::sound::{Control, Setup};

/// While its envelope moves, a filter is retuned this often, in frames.
const RETUNE_EVERY: u64 = 16;
const LOWEST_HZ: f64 = 0.001;
const HIGHEST_SWEEP_HZ: f64 = 20_000.0;
/// A biquad is unstable at half the sample rate, so the cutoff stays within this share of the rate.
const HIGHEST_SHARE_OF_RATE: f64 = 0.499;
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
    quality: quality_from_decibels,
    design: BiquadCoefs::lowpass,
};

pub static HIGH_PASS: Kind = Kind {
    cutoff: Control::new("hcutoff"),
    resonance: Control::new("hresonance"),
    depth: Control::new("hpenv"),
    envelope: Control::four(["hpattack", "hpdecay", "hpsustain", "hprelease"]),
    quality: quality_from_decibels,
    design: BiquadCoefs::highpass,
};

pub static BAND_PASS: Kind = Kind {
    cutoff: Control::new("bandf"),
    resonance: Control::new("bandq"),
    depth: Control::new("bpenv"),
    envelope: Control::four(["bpattack", "bpdecay", "bpsustain", "bprelease"]),
    quality: |q| q.clamp(0.001, 1000.0),
    design: band_pass,
};

fn quality_from_decibels(decibels: f64) -> f64 {
    db_amp(decibels.clamp(-50.0, 50.0))
}

/// The cookbook's band-pass with a peak gain of 1. It has the same poles as the low-pass.
fn band_pass(rate: f64, hz: f64, quality: f64) -> BiquadCoefs<f64> {
    let BiquadCoefs { a1, a2, .. } = BiquadCoefs::lowpass(rate, hz, quality);
    let gain = (1.0 - a2) / 2.0;
    BiquadCoefs { a1, a2, b0: gain, b1: 0.0, b2: -gain }
}

/// The state of one channel. The biquads work in f64, since f32 is noisy at low cutoffs.
#[derive(Clone)]
enum Circuit {
    Single(Biquad<f64>),
    Double([Biquad<f64>; 2]),
    Ladder(Ladder),
}

impl Circuit {
    fn process(&mut self, samples: &mut [f32]) {
        let tick = |biquad: &mut Biquad<f64>, sample: f32| biquad.tick(&[sample].into())[0];
        match self {
            Self::Single(biquad) => samples.iter_mut().for_each(|sample| *sample = tick(biquad, *sample)),
            Self::Double([first, second]) => {
                samples.iter_mut().for_each(|sample| *sample = tick(second, tick(first, *sample)));
            }
            Self::Ladder(ladder) => ladder.process(samples),
        }
    }
}

pub struct Filter {
    kind: &'static Kind,
    channels: [Circuit; 2],
    sweep: Option<Envelope>,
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
            _ => Circuit::Single(Biquad::new()),
        };
        let mut filter = Box::new(Self {
            kind,
            channels: [circuit.clone(), circuit],
            sweep: sweep(kind, hz, setup),
            hz: 0.0,
            quality: (kind.quality)(resonance),
            rate: f64::from(setup.rate),
        });
        filter.tune(hz);
        Some(filter)
    }

    fn tune(&mut self, hz: f64) {
        let hz = hz.min(self.rate * HIGHEST_SHARE_OF_RATE);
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
        let mut done = 0;
        while done < block.len() {
            let mut end = block.len();
            if let Some(sweep) = &self.sweep {
                // Counted from the note's start, so that the sound does not depend on where blocks fall.
                let frame = age + done as u64;
                let into_step = frame % RETUNE_EVERY;
                end = end.min(done + (RETUNE_EVERY - into_step) as usize);
                self.tune(sweep.glide((frame - into_step + RETUNE_EVERY / 2) as f64));
            }
            for (samples, circuit) in block.channels_mut().zip(&mut self.channels) {
                circuit.process(&mut samples[done..end]);
            }
            done = end;
        }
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
