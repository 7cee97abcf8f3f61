//! Measures loudness and true peaks, as ITU-R BS.1770 defines them.

use ebur128::{EbuR128, Mode};

use super::crest::Crests;
use crate::engine::Frame;

/// How loud a whole sound is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loudness {
    /// Integrated loudness. A sound that is shorter than 0.4 s, or below -70 LUFS, has none.
    pub lufs: Option<f64>,
    /// The highest point of the wave, between samples too, in dBTP. That of silence is minus infinity.
    pub true_peak: f64,
}

/// It takes the same memory however long the sound is.
pub(super) struct Meter {
    standard: EbuR128,
    crests: Crests,
    latest_peak: f64,
    peak: f64,
}

impl Meter {
    pub fn new(rate: u32) -> Self {
        Self::measuring(rate, Mode::I | Mode::HISTOGRAM | Mode::TRUE_PEAK)
    }

    pub fn of_peaks(rate: u32) -> Self {
        Self::measuring(rate, Mode::TRUE_PEAK)
    }

    fn measuring(rate: u32, mode: Mode) -> Self {
        let standard = EbuR128::new(2, rate, mode).expect("it takes every rate that can be rendered");
        Self { standard, crests: Crests::new(), latest_peak: 0.0, peak: 0.0 }
    }

    pub fn add(&mut self, frames: &[Frame]) {
        self.standard.add_frames_f32(frames.as_flattened()).expect("the frames are whole");
        let crest = f64::from(self.crests.highest(frames));
        self.latest_peak = (0..2).filter_map(|side| self.standard.prev_true_peak(side).ok()).fold(crest, f64::max);
        self.peak = self.peak.max(self.latest_peak);
    }

    /// The true peak of the frames that were added last, where full scale is 1.
    pub fn latest_peak(&self) -> f64 {
        self.latest_peak
    }

    pub fn loudness(&self) -> Loudness {
        Loudness {
            lufs: self.standard.loudness_global().ok().filter(|lufs| lufs.is_finite()),
            true_peak: decibels(self.peak),
        }
    }
}

pub(super) fn decibels(gain: f64) -> f64 {
    20.0 * gain.log10()
}

pub(super) fn gain_of(decibels: f64) -> f64 {
    10_f64.powf(decibels / 20.0)
}
