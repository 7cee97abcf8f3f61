//! A filter's cutoff, as its envelope and its LFO move it.

use super::kind::Kind;
use crate::engine::envelope::{Adsr, Envelope};
use crate::engine::lfo::{Lfo, Shape};
use crate::engine::stage::HIGHEST_SHARE_OF_RATE;
use crate::sound::{Control, Setup};

const LOWEST_HZ: f64 = 0.001;
const HIGHEST_SWEEP_HZ: f64 = 20_000.0;
/// An LFO takes the cutoff no lower than this.
const LOWEST_WOBBLE_HZ: f64 = 30.0;
const DEFAULT_ENVELOPE: Adsr = Adsr { attack: 0.005, decay: 0.14, sustain: 0.0, release: 0.1 };

static ANCHOR: Control = Control::new("fanchor");

pub struct Cutoff {
    hz: f64,
    sweep: Option<Envelope>,
    wobble: Option<Wobble>,
    seconds_a_frame: f64,
}

impl Cutoff {
    pub fn new(kind: &Kind, setup: &Setup) -> Option<Self> {
        let hz = setup.params.within(&kind.cutoff, LOWEST_HZ, 1e6)?;
        let (sweep, wobble) = (sweep(kind, hz, setup), Wobble::new(kind, hz, setup));
        Some(Self { hz, sweep, wobble, seconds_a_frame: f64::from(setup.rate).recip() })
    }

    pub fn moves(&self) -> bool {
        self.sweep.is_some() || self.wobble.is_some()
    }

    /// As a share of the sample rate.
    pub fn at(&self, age: u64) -> f64 {
        let swept = self.sweep.as_ref().map_or(self.hz, |octaves| octaves.at(age as f64).exp2());
        let hz = swept + self.wobble.as_ref().map_or(0.0, |wobble| wobble.at(age, self.hz));
        (hz.max(LOWEST_HZ) * self.seconds_a_frame).min(HIGHEST_SHARE_OF_RATE)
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

/// The cutoff's envelope in octaves above 1 Hz, if any of its controls is set.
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
    Some(Envelope::new(adsr.unwrap_or(DEFAULT_ENVELOPE), setup.hold, rest, peak, setup.rate).in_octaves())
}
