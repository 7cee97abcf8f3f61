//! `krush`: a lopsided distortion, with a low-pass after it.

use fundsp::biquad::{Biquad, BiquadCoefs};
use strd_controls::Control;

use super::biquad::{HIGHEST_SHARE_OF_RATE, tick, tunings};
use super::parts::{Centring, crossfade, per_frame, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

/// Below this amount, some of the clean sound is left.
const ALL_WET: f32 = 0.5;

struct Krush {
    amount: Parameter,
    cutoff: Parameter,
    tuned_for: f64,
    channels: [(Biquad<f64>, Centring); 2],
    rate: f64,
}

pub fn new(setup: &Setup) -> Option<Effect> {
    Effect::boxed(Krush {
        amount: unless_idle(setup.parameter(Control::KRUSH), 0.0)?,
        cutoff: setup.parameter_or_default(Control::KCUTOFF),
        tuned_for: 0.0,
        channels: [(); 2].map(|()| (Biquad::default(), Centring::new(setup.rate))),
        rate: f64::from(setup.rate),
    })
}

impl Process for Krush {
    fn process(&mut self, block: &mut Block, age: u64) {
        let amounts = per_frame(&self.amount, block, age);
        for (run, age) in tunings(age, block.len()) {
            let hz = self.cutoff.at(age).min(self.rate * HIGHEST_SHARE_OF_RATE);
            if std::mem::replace(&mut self.tuned_for, hz) != hz {
                for (low_pass, _) in &mut self.channels {
                    low_pass.set_coefs(BiquadCoefs::lowpass(self.rate, hz, 1.0));
                }
            }
            for (samples, (low_pass, centring)) in block.channels_mut().zip(&mut self.channels) {
                for (sample, amount) in samples[run.clone()].iter_mut().zip(&amounts[run.clone()]) {
                    let size = sample.abs();
                    let bent = *sample * (*sample + amount) / (size * (size + amount - 1.0) + 1.0);
                    *sample = crossfade(*sample, centring.tick(tick(low_pass, bent)), amount / ALL_WET);
                }
            }
        }
        block.add_noise_floor();
    }

    fn rings(&self) -> bool {
        true
    }
}
