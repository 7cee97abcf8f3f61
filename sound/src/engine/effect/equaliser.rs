//! `lowshelf`, `peak` and `highshelf`: turn one part of the spectrum up or down. The curves are the cookbook's.

use std::f64::consts::{SQRT_2, TAU};

use fundsp::biquad::{Biquad, BiquadCoefs};
use fundsp::math::db_amp;
use strd_controls::Control;

use super::biquad::{HIGHEST_SHARE_OF_RATE, tick, tunings};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

#[derive(Clone, Copy)]
pub enum Band {
    Low,
    Middle,
    High,
}

struct Equaliser {
    band: Band,
    /// Hz, decibels and Q.
    settings: [Parameter; 3],
    tuned_for: [f64; 3],
    channels: [Biquad<f64>; 2],
    rate: f64,
}

pub fn new(setup: &Setup, band: Band) -> Option<Effect> {
    let (hz, decibels) = match band {
        Band::Low => (Control::LOWSHELF, Control::LOWSHELFGAIN),
        Band::Middle => (Control::PEAK, Control::PEAKGAIN),
        Band::High => (Control::HIGHSHELF, Control::HIGHSHELFGAIN),
    };
    Effect::boxed(Equaliser {
        band,
        settings: [
            setup.parameter(hz)?,
            setup.parameter_or_default(decibels),
            setup.parameter_or_default(Control::PEAKQ),
        ],
        tuned_for: [0.0; 3],
        channels: Default::default(),
        rate: f64::from(setup.rate),
    })
}

/// The steepest shelf that does not overshoot. `side` is 1 for a low one, and -1 for its mirror image.
fn shelf(turns: f64, gain: f64, side: f64) -> BiquadCoefs<f64> {
    let (sin, cos) = (TAU * turns).sin_cos();
    let root = gain.sqrt();
    let width = root.sqrt() * sin * SQRT_2;
    let terms = |sign: f64| {
        let middle = root + 1.0 + sign * (root - 1.0) * cos * side;
        [middle + width, -2.0 * (sign * side * (root - 1.0) + (root + 1.0) * cos), middle - width]
    };
    let [a0, a1, a2] = terms(1.0);
    let [b0, b1, b2] = terms(-1.0).map(|term| term * root / a0);
    BiquadCoefs { a1: a1 / a0, a2: a2 / a0, b0, b1, b2 }
}

impl Equaliser {
    fn tune(&mut self, settings: [f64; 3]) {
        self.tuned_for = settings;
        let [hz, decibels, quality] = settings;
        let turns = (hz / self.rate).min(HIGHEST_SHARE_OF_RATE);
        let coefs = match self.band {
            Band::Low => shelf(turns, db_amp(decibels), 1.0),
            Band::Middle => BiquadCoefs::bell(1.0, turns, quality, db_amp(decibels)),
            Band::High => shelf(turns, db_amp(decibels), -1.0),
        };
        for biquad in &mut self.channels {
            biquad.set_coefs(coefs);
        }
    }
}

impl Process for Equaliser {
    fn process(&mut self, block: &mut Block, age: u64) {
        for (run, age) in tunings(age, block.len()) {
            let settings = self.settings.each_ref().map(|setting| setting.at(age));
            if settings != self.tuned_for {
                self.tune(settings);
            }
            for (samples, biquad) in block.channels_mut().zip(&mut self.channels) {
                samples[run.clone()].iter_mut().for_each(|sample| *sample = tick(biquad, *sample));
            }
        }
    }

    fn rings(&self) -> bool {
        true
    }
}
