//! Measures loudness and true peaks, as ITU-R BS.1770 defines them.

use ebur128::{EbuR128, Mode};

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
pub(super) struct Meter(EbuR128);

impl Meter {
    pub fn new(rate: u32) -> Self {
        Self::measuring(rate, Mode::I | Mode::HISTOGRAM | Mode::TRUE_PEAK)
    }

    pub fn of_peaks(rate: u32) -> Self {
        Self::measuring(rate, Mode::TRUE_PEAK)
    }

    fn measuring(rate: u32, mode: Mode) -> Self {
        Self(EbuR128::new(2, rate, mode).expect("it takes every rate that can be rendered"))
    }

    pub fn add(&mut self, frames: &[Frame]) {
        self.0.add_frames_f32(frames.as_flattened()).expect("the frames are whole");
    }

    /// The true peak of the frames that were added last, where full scale is 1.
    pub fn latest_peak(&self) -> f64 {
        (0..2).filter_map(|side| self.0.prev_true_peak(side).ok()).fold(0.0, f64::max)
    }

    pub fn loudness(&self) -> Loudness {
        let peak = (0..2).filter_map(|side| self.0.true_peak(side).ok()).fold(0.0, f64::max);
        Loudness { lufs: self.0.loudness_global().ok().filter(|lufs| lufs.is_finite()), true_peak: decibels(peak) }
    }
}

pub(super) fn decibels(gain: f64) -> f64 {
    20.0 * gain.log10()
}

pub(super) fn gain_of(decibels: f64) -> f64 {
    10_f64.powf(decibels / 20.0)
}
