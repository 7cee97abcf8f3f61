//! `vowel`: five narrow band-passes side by side, at the resonances of a mouth.

use fundsp::biquad::Biquad;
use fundsp::math::db_amp;
use strd_controls::{Control, words};

use super::biquad::{HIGHEST_SHARE_OF_RATE, band_pass, tick};
use crate::engine::block::Block;
use crate::setup::Setup;

const MAKE_UP: f64 = 8.0;

/// The Hz, dB and Q of a vowel's formants.
fn formants(vowel: words::Vowel) -> ([u16; 5], [i8; 5], [u8; 5]) {
    use words::Vowel::*;
    match vowel {
        A => ([660, 1120, 2750, 3000, 3350], [0, -6, -23, -24, -38], [80, 90, 120, 130, 140]),
        E => ([440, 1800, 2700, 3000, 3300], [0, -14, -18, -20, -20], [70, 80, 100, 120, 120]),
        I => ([270, 1850, 2900, 3350, 3590], [0, -24, -24, -36, -36], [40, 90, 100, 120, 120]),
        O => ([430, 820, 2700, 3000, 3300], [0, -10, -26, -22, -34], [40, 80, 100, 120, 120]),
        U => ([370, 630, 2750, 3000, 3400], [0, -20, -23, -30, -34], [40, 60, 100, 120, 120]),
        Ae => ([650, 1515, 2400, 3000, 3350], [0, -6, -20, -24, -38], [80, 90, 120, 130, 140]),
        Aa => ([560, 900, 2570, 3000, 3300], [0, -6, -23, -24, -38], [80, 90, 120, 130, 140]),
        Oe => ([500, 1430, 2300, 3000, 3300], [0, -14, -23, -30, -34], [40, 60, 100, 120, 120]),
        Ue => ([250, 1750, 2150, 3200, 3300], [0, -20, -23, -30, -34], [40, 60, 100, 120, 120]),
        Y => ([400, 1460, 2400, 3000, 3300], [0, -14, -23, -30, -30], [40, 60, 100, 120, 120]),
        Uh => ([600, 1250, 2100, 3100, 3500], [0, -10, -24, -30, -34], [40, 70, 100, 120, 130]),
        Un => ([500, 1240, 2280, 3000, 3500], [0, -20, -15, -33, -30], [40, 60, 100, 120, 120]),
        En => ([600, 1480, 2450, 3200, 3300], [0, -16, -23, -30, -30], [40, 60, 100, 120, 120]),
        An => ([700, 1050, 2500, 3000, 3300], [0, -20, -23, -30, -30], [40, 60, 100, 120, 120]),
        On => ([500, 1080, 2350, 3000, 3300], [0, -20, -23, -30, -30], [40, 60, 100, 120, 120]),
    }
}

pub struct Vowel {
    channels: [[Biquad<f64>; 5]; 2],
    gains: [f32; 5],
}

impl Vowel {
    pub fn new(setup: &Setup) -> Option<Box<Self>> {
        let (hz, decibels, quality) = formants(setup.values.choice(Control::VOWEL)?);
        let (rate, hz, quality) = (f64::from(setup.rate), hz.map(f64::from), quality.map(f64::from));
        let bank = std::array::from_fn(|formant| {
            Biquad::with_coefs(band_pass(rate, hz[formant].min(rate * HIGHEST_SHARE_OF_RATE), quality[formant]))
        });
        Some(Box::new(Self {
            channels: [bank.clone(), bank],
            gains: decibels.map(|level| (MAKE_UP * db_amp(f64::from(level))) as f32),
        }))
    }

    pub fn process(&mut self, block: &mut Block) {
        for (samples, bank) in block.channels_mut().zip(&mut self.channels) {
            for sample in samples {
                *sample = bank.iter_mut().zip(&self.gains).map(|(formant, gain)| gain * tick(formant, *sample)).sum();
            }
        }
    }
}
