//! A filter's cutoff, as its envelope and its LFO move it.

use strd_controls::Control;

use super::kind::Kind;
use crate::engine::effect::HIGHEST_SHARE_OF_RATE;
use crate::engine::envelope::{Adsr, Outline};
use crate::engine::lfo::{self, Lfo, Shape};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const LOWEST_HZ: f64 = 0.001;
const HIGHEST_SWEEP_HZ: f64 = 20_000.0;
/// An LFO takes the cutoff no lower than this.
const LOWEST_WOBBLE_HZ: f64 = 30.0;

pub struct Cutoff {
    pub control: Control,
    pub hz: Parameter,
    /// The cutoff that the event gave, from which the sweep was worked out.
    first_hz: f64,
    /// In octaves above 1 Hz.
    sweep: Option<Parameter>,
    outline: Option<Outline>,
    /// The Hz that are added, or if `wobbles_by_share`, the share of the cutoff.
    wobble: Option<Parameter>,
    wobbles_by_share: bool,
    seconds_a_frame: f64,
}

impl Cutoff {
    pub fn new(kind: &Kind, setup: &Setup) -> Option<Self> {
        let hz = setup.values.number(kind.cutoff)?;
        let outline = sweep(kind, hz.max(LOWEST_HZ), setup);
        Some(Self {
            control: kind.cutoff,
            hz: setup.parameter(kind.cutoff)?,
            first_hz: hz.max(LOWEST_HZ),
            sweep: outline.map(|outline| Parameter::Envelope(outline.held(setup.hold).in_octaves())),
            outline,
            wobble: wobble(kind, setup),
            wobbles_by_share: setup.values.number(kind.wobble.depth_in_hz).is_none(),
            seconds_a_frame: f64::from(setup.rate).recip(),
        })
    }

    /// Has its envelope released after so many seconds.
    pub fn hold_for(&mut self, seconds: f64) {
        self.sweep = self.outline.map(|outline| Parameter::Envelope(outline.held(seconds).in_octaves()));
    }

    pub fn moves(&self) -> bool {
        self.sweep.is_some() || self.wobble.is_some() || self.hz.constant().is_none()
    }

    /// As a share of the sample rate.
    pub fn at(&self, age: u64) -> f64 {
        let base = self.hz.at(age);
        let mut hz = self.sweep.as_ref().map_or(base, |octaves| octaves.at(age).exp2() * (base / self.first_hz));
        if let Some(wobble) = &self.wobble {
            let added = wobble.at(age) * if self.wobbles_by_share { base } else { 1.0 };
            hz += (base + added).clamp(LOWEST_WOBBLE_HZ, HIGHEST_SWEEP_HZ) - base;
        }
        (hz.max(LOWEST_HZ) * self.seconds_a_frame).min(HIGHEST_SHARE_OF_RATE)
    }
}

/// The cutoff's LFO, if any of its controls but the offset is set.
fn wobble(kind: &Kind, setup: &Setup) -> Option<Parameter> {
    let values = setup.values;
    let own = &kind.wobble;
    [own.rate, own.sync, own.depth, own.depth_in_hz, own.shape, own.skew].iter().find(|each| values.has(**each))?;
    let hz = lfo::speed(setup, own.rate, own.sync).unwrap_or(own.sync.default_number() * setup.cps);
    let shape = Shape::read(values, own.shape, values.number_or_default(own.skew));
    let depth = if values.number(own.depth_in_hz).is_some() { own.depth_in_hz } else { own.depth };
    let wave = Lfo::new(shape, hz, setup.cycle / setup.cps * hz, setup.rate);
    let wave = wave.scaled(values.number_or_default(own.offset), setup.factor_or_default(depth));
    Some(wave.steered(lfo::moving_speed(setup, own.rate, own.sync), setup.path(depth)))
}

/// The cutoff's envelope, if any of its controls is set.
fn sweep(kind: &Kind, hz: f64, setup: &Setup) -> Option<Outline> {
    let values = setup.values;
    let usual = || values.number(kind.sweep).map(|_| Adsr::default_of(kind.stages));
    let adsr = Adsr::read(values, kind.stages).or_else(usual)?;
    let depth = values.number_or_default(kind.sweep);
    let lowered = depth.abs() * values.number_or_default(Control::FANCHOR);
    let [low, high] =
        [0.0, depth.abs()].map(|octaves| (hz * (octaves - lowered).exp2()).clamp(LOWEST_HZ, HIGHEST_SWEEP_HZ));
    let (rest, peak) = if depth < 0.0 { (high, low) } else { (low, high) };
    Some(Outline { adsr, rest, peak, rate: setup.rate })
}
