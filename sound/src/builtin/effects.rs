//! Noises that are neither drums nor instruments. No score names them: they only stand in for missing sounds.

use super::buffer::{Buffer, Level};
use super::layer::{Knobs, Layer, hiss, strike};

pub struct Effect {
    pub name: &'static str,
    pub about: &'static str,
    layers: &'static [Layer],
    level: Level,
}

pub static EFFECTS: [Effect; 1] = [Effect {
    name: "noise",
    about: "gust of noise",
    layers: &[
        hiss(1.0, 250.0, 900.0, 0.3).rising(0.15).held(0.3),
        hiss(0.4, 900.0, 5000.0, 0.25).rising(0.3).held(0.3),
    ],
    level: Level { rms: 0.1, peak: 0.45 },
}];

impl Effect {
    pub fn render(&self, rate: f64) -> Buffer {
        let sound = strike(self.layers, Knobs::CENTRED, 0, rate);
        Buffer::mono(sound).centred(rate).faded(0.0002, 0.01, rate).levelled(self.level, rate)
    }
}
