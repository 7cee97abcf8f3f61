//! `phaser`: a notch that sweeps up and down.

use fundsp::biquad::Biquad;
use strd_controls::Control;

use super::biquad::{HIGHEST_SHARE_OF_RATE, notch, tick, tunings};
use crate::engine::block::Block;
use crate::engine::lfo::{Lfo, Shape};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

/// The notch sits this far above `phasercenter`, as it does in Strudel.
const OFFSET_HZ: f64 = 282.0;
const LOWEST_HZ: f64 = 1.0;

pub struct Phaser {
    pub centre: Parameter,
    channels: [Biquad<f64>; 2],
    /// From -1 to 1.
    swing: Parameter,
    /// How far the notch goes either way.
    cents: Parameter,
    depth: Parameter,
    rate: f64,
}

impl Phaser {
    pub fn new(setup: &Setup) -> Option<Box<Self>> {
        let values = setup.values;
        let hz = values.number(Control::PHASERRATE)?;
        let depth = setup.parameter_or_default(Control::PHASERDEPTH);
        let swing = Lfo::new(Shape::Triangle(0.5), hz, setup.seconds * hz, setup.rate).scaled(-0.5, 2.0);
        depth.constant().is_none_or(|depth| depth > 0.0).then(|| {
            Box::new(Self {
                centre: setup.parameter_or_default(Control::PHASERCENTER),
                channels: Default::default(),
                swing: swing.steered(setup.path(Control::PHASERRATE).map(|path| (path, 1.0)), None),
                cents: setup.parameter_or_default(Control::PHASERSWEEP),
                depth,
                rate: f64::from(setup.rate),
            })
        })
    }

    pub fn process(&mut self, block: &mut Block, age: u64) {
        for (run, age) in tunings(age, block.len()) {
            let swing = self.swing.at(age) as f32;
            let hz = (self.centre.at(age) + OFFSET_HZ) * (self.cents.at(age) / 1200.0 * f64::from(swing)).exp2();
            let quality = 2.0 - (2.0 * self.depth.at(age)).min(1.9);
            let coefs = notch(self.rate, hz.clamp(LOWEST_HZ, self.rate * HIGHEST_SHARE_OF_RATE), quality);
            for (samples, biquad) in block.channels_mut().zip(&mut self.channels) {
                biquad.set_coefs(coefs);
                samples[run.clone()].iter_mut().for_each(|sample| *sample = tick(biquad, *sample));
            }
        }
    }
}
