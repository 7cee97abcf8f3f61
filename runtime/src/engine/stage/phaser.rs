//! `phaser`: a notch that sweeps up and down.

use fundsp::biquad::Biquad;

use super::biquad::{HIGHEST_SHARE_OF_RATE, notch, tick, tunings};
use crate::engine::block::Block;
use crate::engine::lfo::{Lfo, Shape};
use crate::sound::{Control, Setup};

static RATE: Control = Control::new("phaserrate");
static DEPTH: Control = Control::new("phaserdepth");
static CENTRE: Control = Control::new("phasercenter");
static SWEEP: Control = Control::new("phasersweep");

/// The notch sits this far above `phasercenter`, as it does in Strudel.
const OFFSET_HZ: f64 = 282.0;
const WIDEST_SWEEP_CENTS: f64 = 12_000.0;
const LOWEST_HZ: f64 = 1.0;

pub struct Phaser {
    channels: [Biquad<f64>; 2],
    wave: Lfo,
    centre: f64,
    /// How far the notch goes either way.
    octaves: f64,
    quality: f64,
    rate: f64,
}

impl Phaser {
    pub fn new(setup: &Setup) -> Option<Box<Self>> {
        let params = setup.params;
        let hz = params.number(&RATE)?;
        let depth = params.number(&DEPTH).unwrap_or(0.75);
        (depth > 0.0).then(|| {
            Box::new(Self {
                channels: Default::default(),
                wave: Lfo::new(Shape::Triangle(0.5), hz, setup.seconds, 0.0, setup.rate),
                centre: params.within(&CENTRE, 0.0, 1e6).unwrap_or(1000.0) + OFFSET_HZ,
                octaves: params.within(&SWEEP, -WIDEST_SWEEP_CENTS, WIDEST_SWEEP_CENTS).unwrap_or(2000.0) / 1200.0,
                quality: 2.0 - (2.0 * depth).min(1.9),
                rate: f64::from(setup.rate),
            })
        })
    }

    pub fn process(&mut self, block: &mut Block, age: u64) {
        for (run, age) in tunings(age, block.len()) {
            let hz = self.centre * (self.octaves * f64::from(2.0 * self.wave.at(age) - 1.0)).exp2();
            let coefs = notch(self.rate, hz.clamp(LOWEST_HZ, self.rate * HIGHEST_SHARE_OF_RATE), self.quality);
            for (samples, biquad) in block.channels_mut().zip(&mut self.channels) {
                biquad.set_coefs(coefs);
                samples[run.clone()].iter_mut().for_each(|sample| *sample = tick(biquad, *sample));
            }
        }
    }
}
