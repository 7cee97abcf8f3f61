//! The wavetables that need no file. Each wave is a recipe for its harmonics.

use fundsp::math::Complex32;

use crate::engine::source::{Zone, mipmap};

/// Every wave is as loud as a sine of this height.
const HEIGHT: f32 = 0.85;
/// The first three formants of a, e, i, o and u, as harmonics of c3.
const FORMANTS: [[f32; 3]; 5] =
    [[5.6, 8.3, 18.7], [4.0, 14.1, 19.0], [2.1, 17.5, 23.0], [4.4, 6.4, 18.4], [2.3, 6.7, 17.1]];
/// The harmonics of an organ's drawbars, in the order in which they are pulled out.
const DRAWBARS: [usize; 9] = [1, 2, 3, 4, 6, 8, 10, 12, 16];

pub struct Recipe {
    pub name: &'static str,
    pub about: &'static str,
    waves: usize,
    /// The level of a harmonic, from the numbers of the wave and of the harmonic.
    level: fn(usize, usize) -> f32,
}

pub static TABLES: [Recipe; 4] = [
    Recipe {
        name: "wt_basic",
        about: "a wavetable from sine through triangle and saw to square",
        waves: 4,
        level: basic,
    },
    Recipe { name: "wt_sweep", about: "a wavetable of a saw whose ringing filter opens", waves: 24, level: sweep },
    Recipe { name: "wt_vowel", about: "a wavetable that sings a, e, i, o and u", waves: FORMANTS.len(), level: vowel },
    Recipe {
        name: "wt_organ",
        about: "a wavetable of an organ with ever more stops",
        waves: DRAWBARS.len(),
        level: organ,
    },
];

/// The place in [`TABLES`] of the one with this name, which is in lower case.
pub fn find(name: &str) -> Option<usize> {
    TABLES.iter().position(|table| table.name == name)
}

impl Recipe {
    pub fn make(&self) -> Zone {
        Zone::plain(mipmap::of_harmonics(self.waves, &|wave| {
            let levels = Vec::from_iter((1..=mipmap::MOST_HARMONICS).map(|number| (self.level)(wave, number)));
            let gain = HEIGHT / levels.iter().map(|level| level * level).sum::<f32>().sqrt();
            levels.iter().map(|level| Complex32::from(level * gain)).collect()
        }))
    }
}

fn basic(wave: usize, number: usize) -> f32 {
    let saw = (number as f32).recip();
    match (wave, number % 4) {
        (0, _) => f32::from(number == 1),
        (1, 1) => saw * saw,
        (1, 3) => -saw * saw,
        (2, _) | (3, 1 | 3) => saw,
        _ => 0.0,
    }
}

/// The gain of a two-pole low-pass at `ratio` times its cutoff.
fn resonance(ratio: f32, q: f32) -> f32 {
    (1.0 - ratio * ratio).hypot(ratio / q).recip()
}

/// The cutoff rises a quarter of an octave with each wave.
fn sweep(wave: usize, number: usize) -> f32 {
    resonance(number as f32 / (0.5 + wave as f32 / 4.0).exp2(), 5.0) / number as f32
}

fn vowel(wave: usize, number: usize) -> f32 {
    FORMANTS[wave].iter().map(|formant| resonance(number as f32 / formant, 6.0)).product::<f32>() / number as f32
}

fn organ(wave: usize, number: usize) -> f32 {
    if DRAWBARS[..=wave].contains(&number) { (number as f32).sqrt().recip() } else { 0.0 }
}
