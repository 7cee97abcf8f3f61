//! `octer`, `octersub` and `octersubsub`: an octave up by rectifying, and octaves down by keeping every other wave.

use std::f64::consts::FRAC_1_SQRT_2;

use fundsp::biquad::{Biquad, BiquadCoefs};
use strd_controls::Control;

use super::biquad::tick;
use super::parts::{Centring, Crossing, crossfade, per_frame, unless_idle};
use super::{Effect, Process};
use crate::engine::block::Block;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

/// The lower octaves are made from what lies below this.
const BASS_HZ: f64 = 440.0;

#[derive(Clone)]
struct Channel {
    centring: Centring,
    low_pass: Biquad<f64>,
    crossing: Crossing,
    /// Its lowest bit changes with each wave, and the next with every second.
    waves: u8,
}

struct Octaver {
    /// One octave up, one down, and two down.
    levels: [Parameter; 3],
    channels: [Channel; 2],
}

pub fn new(setup: &Setup) -> Option<Effect> {
    let controls = [Control::OCTER, Control::OCTERSUB, Control::OCTERSUBSUB];
    controls.into_iter().find_map(|control| unless_idle(setup.parameter(control), 0.0))?;
    let channel = Channel {
        centring: Centring::new(setup.rate),
        low_pass: Biquad::with_coefs(BiquadCoefs::lowpass(setup.rate.into(), BASS_HZ, FRAC_1_SQRT_2)),
        crossing: Crossing::default(),
        waves: 0,
    };
    let levels = controls.map(|control| setup.parameter_or_default(control));
    Effect::boxed(Octaver { levels, channels: [channel.clone(), channel] })
}

impl Process for Octaver {
    fn process(&mut self, block: &mut Block, age: u64) {
        let [up, down, further_down] = self.levels.each_ref().map(|level| per_frame(level, block, age));
        for (samples, channel) in block.channels_mut().zip(&mut self.channels) {
            for (frame, sample) in samples.iter_mut().enumerate() {
                let above = 2.0 * up[frame] * channel.centring.tick(sample.abs());
                let bass = tick(&mut channel.low_pass, *sample);
                channel.waves = channel.waves.wrapping_add(channel.crossing.rises(bass).into());
                let gate = |bit: u8| f32::from((channel.waves >> bit) & 1);
                let below = bass * (down[frame] * gate(0) + further_down[frame] * gate(1));
                *sample = crossfade(*sample, above, up[frame]) + below;
            }
        }
        block.add_noise_floor();
    }

    fn rings(&self) -> bool {
        true
    }
}
