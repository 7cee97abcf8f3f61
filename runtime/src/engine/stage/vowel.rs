//! `vowel`: five narrow band-passes side by side, at the resonances of a mouth.

use fundsp::biquad::Biquad;
use fundsp::math::db_amp;

use super::biquad::{HIGHEST_SHARE_OF_RATE, band_pass, tick};
use crate::engine::block::Block;
use crate::sound::{Control, Setup};

static VOWEL: Control = Control::new("vowel");

const MAKE_UP: f64 = 8.0;

/// A vowel's spellings, then its formants' Hz, dB and Q.
type Formants = (&'static [&'static str], [u16; 5], [i8; 5], [u8; 5]);

const VOWELS: [Formants; 15] = [
    (&["a"], [660, 1120, 2750, 3000, 3350], [0, -6, -23, -24, -38], [80, 90, 120, 130, 140]),
    (&["e"], [440, 1800, 2700, 3000, 3300], [0, -14, -18, -20, -20], [70, 80, 100, 120, 120]),
    (&["i"], [270, 1850, 2900, 3350, 3590], [0, -24, -24, -36, -36], [40, 90, 100, 120, 120]),
    (&["o"], [430, 820, 2700, 3000, 3300], [0, -10, -26, -22, -34], [40, 80, 100, 120, 120]),
    (&["u"], [370, 630, 2750, 3000, 3400], [0, -20, -23, -30, -34], [40, 60, 100, 120, 120]),
    (&["ae", "æ"], [650, 1515, 2400, 3000, 3350], [0, -6, -20, -24, -38], [80, 90, 120, 130, 140]),
    (&["aa", "å", "ɑ"], [560, 900, 2570, 3000, 3300], [0, -6, -23, -24, -38], [80, 90, 120, 130, 140]),
    (&["oe", "ø", "ö"], [500, 1430, 2300, 3000, 3300], [0, -14, -23, -30, -34], [40, 60, 100, 120, 120]),
    (&["ue", "ü"], [250, 1750, 2150, 3200, 3300], [0, -20, -23, -30, -34], [40, 60, 100, 120, 120]),
    (&["y", "ı"], [400, 1460, 2400, 3000, 3300], [0, -14, -23, -30, -30], [40, 60, 100, 120, 120]),
    (&["uh"], [600, 1250, 2100, 3100, 3500], [0, -10, -24, -30, -34], [40, 70, 100, 120, 130]),
    (&["un"], [500, 1240, 2280, 3000, 3500], [0, -20, -15, -33, -30], [40, 60, 100, 120, 120]),
    (&["en"], [600, 1480, 2450, 3200, 3300], [0, -16, -23, -30, -30], [40, 60, 100, 120, 120]),
    (&["an"], [700, 1050, 2500, 3000, 3300], [0, -20, -23, -30, -30], [40, 60, 100, 120, 120]),
    (&["on"], [500, 1080, 2350, 3000, 3300], [0, -20, -23, -30, -30], [40, 60, 100, 120, 120]),
];

pub struct Vowel {
    channels: [[Biquad<f64>; 5]; 2],
    gains: [f32; 5],
}

impl Vowel {
    pub fn new(setup: &Setup) -> Option<Box<Self>> {
        let word = setup.params.word(&VOWEL)?;
        let (_, hz, decibels, quality) =
            VOWELS.iter().find(|(names, ..)| names.iter().any(|name| name.eq_ignore_ascii_case(word)))?;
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
