//! The four waveforms, as tables that hold only the harmonics a note has room for below half the sample rate.

use std::collections::HashMap;
use std::f32::consts::PI;
use std::sync::Arc;

use fundsp::fft::inverse_fft;
use fundsp::math::Complex32;

use super::{Setup, controls, pitch};
use crate::engine::{Oscillator, Wavetable};

const MOST_HARMONICS: usize = 2048;
/// Up to this many harmonics, each count has its own table. Above it, notes share six tables an octave.
const EXACT_HARMONICS: usize = 32;
const MOST_TABLES: usize = 256;
/// The height of the ripple beside a band-limited jump from -1 to 1 (the Gibbs phenomenon).
const RIPPLE_PEAK: f32 = 1.178_98;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Waveform {
    Sine,
    Triangle,
    Square,
    Sawtooth,
}

impl Waveform {
    /// The Fourier series of the ideal shape, which runs from -1 to 1 and starts at its rising zero crossing.
    fn harmonic(self, number: usize) -> f32 {
        let k = number as f32;
        match (self, number % 4) {
            (Self::Sine, _) if number == 1 => 1.0,
            (Self::Triangle, 1) => 8.0 / (PI * k).powi(2),
            (Self::Triangle, 3) => -8.0 / (PI * k).powi(2),
            (Self::Square, 1 | 3) => 4.0 / (PI * k),
            (Self::Sawtooth, 1 | 3) => 2.0 / (PI * k),
            (Self::Sawtooth, _) => -2.0 / (PI * k),
            _ => 0.0,
        }
    }

    fn peak(self) -> f32 {
        match self {
            Self::Sine | Self::Triangle => 1.0,
            Self::Square | Self::Sawtooth => RIPPLE_PEAK,
        }
    }

    fn table(self, harmonics: usize) -> Wavetable {
        let len = (harmonics * 32).next_power_of_two().clamp(2048, 16_384);
        let mut spectrum = vec![Complex32::ZERO; len];
        for (number, bin) in spectrum.iter_mut().enumerate().skip(1).take(harmonics) {
            bin.re = self.harmonic(number) * len as f32;
        }
        inverse_fft(&mut spectrum);
        Wavetable::new(&spectrum.iter().map(|point| point.im).collect::<Vec<_>>())
    }
}

/// The tables in use, built as notes ask for them.
#[derive(Default)]
pub struct Waves {
    tables: HashMap<(Waveform, usize), Arc<Wavetable>>,
}

impl Waves {
    /// Gives none for a pitch that the sample rate cannot carry.
    pub fn oscillator(&mut self, waveform: Waveform, setup: &Setup) -> Option<Oscillator> {
        let hz = pitch::hz(setup.params);
        let room = (f64::from(setup.rate) / 2.0 / hz).ceil() as usize;
        if hz <= 0.0 || room < 2 {
            return None;
        }
        let room = shared_count(room - 1);
        let partials = setup.params.within(&controls::N, 0.0, MOST_HARMONICS as f64).map(|n| n as usize);
        let (harmonics, peak) = match partials {
            Some(partials @ 1..) => (partials.min(room), self.table(waveform, partials).peak()),
            _ => (room, waveform.peak()),
        };
        Some(Oscillator::new(self.table(waveform, harmonics), peak, hz, setup.rate))
    }

    fn table(&mut self, waveform: Waveform, harmonics: usize) -> Arc<Wavetable> {
        let harmonics = if waveform == Waveform::Sine { 1 } else { harmonics };
        if self.tables.len() >= MOST_TABLES {
            self.tables.clear();
        }
        self.tables.entry((waveform, harmonics)).or_insert_with(|| Arc::new(waveform.table(harmonics))).clone()
    }
}

/// The nearest count, no higher than `harmonics`, that has a table.
fn shared_count(harmonics: usize) -> usize {
    if harmonics <= EXACT_HARMONICS {
        return harmonics;
    }
    let sixths = ((harmonics.min(MOST_HARMONICS) as f64).log2() * 6.0).floor();
    (sixths / 6.0).exp2() as usize
}
