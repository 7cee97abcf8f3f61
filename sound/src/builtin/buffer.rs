//! A sound while it is being made, and the steps that all kinds of sound share.

use std::f64::consts::TAU;
use std::ops::Range;

use fundsp::math::{rnd1, smooth3};
use fundsp::prelude32::{highpass_hz, lowpass_hz};

/// The span over which the ear judges how loud a hit is.
const LOUDNESS_SECONDS: f64 = 0.05;
/// The span of a meter's momentary loudness.
const METER_SECONDS: f64 = 0.4;
/// The default of `gain`, at which loudness is stated.
const USUAL_GAIN: f32 = 0.8;
/// Below every note, so that filtering here takes away only the offset.
const SUBSONIC_HZ: f64 = 10.0;

pub struct Buffer {
    pub left: Vec<f32>,
    pub right: Option<Vec<f32>>,
    /// The frames that repeat without a seam.
    pub repeat: Option<Range<usize>>,
}

/// How loud a sound is made: as loud as `rms` in its loudest moment, unless that would take it past `peak`.
#[derive(Clone, Copy)]
pub struct Level {
    pub rms: f32,
    pub peak: f32,
}

/// How loud a hit is made: `lufs` as it plays at the default gain, unless that would take its sample past `peak`.
#[derive(Clone, Copy)]
pub struct Loudness {
    pub lufs: f32,
    pub peak: f32,
}

impl Buffer {
    pub fn mono(left: Vec<f32>) -> Self {
        Self { left, right: None, repeat: None }
    }

    pub fn sides(&mut self) -> impl Iterator<Item = &mut Vec<f32>> {
        std::iter::once(&mut self.left).chain(&mut self.right)
    }

    /// Rises from nothing over the first `rise` seconds, and sinks to nothing over the last `fall`.
    pub fn faded(mut self, rise: f64, fall: f64, rate: f64) -> Self {
        fn ramp<'a>(samples: impl Iterator<Item = &'a mut f32>, frames: usize) {
            samples.zip(0..frames).for_each(|(sample, frame)| *sample *= smooth3(frame as f32 / frames as f32));
        }
        for side in self.sides() {
            ramp(side.iter_mut(), frames(rise, rate).max(1));
            ramp(side.iter_mut().rev(), frames(fall, rate).max(1));
        }
        self
    }

    /// Cuts it short, or writes out its repeat, so that it has faded by the end of `seconds`.
    pub fn lasting(mut self, seconds: f64, rate: f64) -> Self {
        let (len, repeat) = (frames(seconds, rate), self.repeat.take());
        for side in self.sides() {
            if let Some(repeat) = &repeat {
                side.truncate(repeat.end);
                while side.len() < len {
                    side.extend_from_within(repeat.clone());
                }
            }
            side.truncate(len);
        }
        self.faded(0.0, 0.4 * seconds, rate)
    }

    /// Takes away the offset that a lopsided first swing leaves.
    pub fn centred(mut self, rate: f64) -> Self {
        for side in self.sides() {
            take_away_lows(side, SUBSONIC_HZ, rate);
        }
        self
    }

    /// Rounds off the peaks, so that a noisy sound is louder for its height.
    pub fn squashed(mut self, drive: f32) -> Self {
        for side in self.sides().filter(|_| drive > 0.0) {
            let gain = drive / peak(side);
            side.iter_mut().for_each(|sample| *sample = (gain * *sample).tanh());
        }
        self
    }

    pub fn levelled(mut self, level: Level, rate: f64) -> Self {
        let window = frames(LOUDNESS_SECONDS, rate);
        let mut gain = f32::MAX;
        for moment in self.sides().flat_map(|side| side.chunks(window)) {
            let rms = (energy(moment) / window as f32).sqrt();
            gain = gain.min(level.peak / peak(moment)).min(level.rms / rms);
        }
        self.scaled(gain)
    }

    /// Levels a mono hit by its first 400 ms, and tells whether its peak left room to reach the loudness.
    pub fn levelled_to(self, loudness: Loudness, rate: f64) -> (Self, bool) {
        let wanted = 10_f32.powf((loudness.lufs - lufs(&self.left, rate)) / 20.0);
        let most = loudness.peak / peak(&self.left);
        (self.scaled(wanted.min(most)), wanted <= most)
    }

    fn scaled(mut self, gain: f32) -> Self {
        for sample in self.sides().flatten() {
            *sample *= gain;
        }
        self
    }
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(f32::MIN_POSITIVE, |peak, sample| if sample.abs() > peak { sample.abs() } else { peak })
}

fn energy(samples: &[f32]) -> f32 {
    samples.iter().map(|sample| sample * sample).sum()
}

/// A high-pass of 6 dB an octave.
pub fn take_away_lows(samples: &mut [f32], hz: f64, rate: f64) {
    let follow = 1.0 - (-TAU * hz / rate).exp() as f32;
    let mut low = 0.0;
    for sample in samples {
        *sample -= low;
        low += follow * *sample;
    }
}

/// What a meter reads as a sound starts on both sides. Its filters are close to the K-weighting of ITU-R BS.1770.
fn lufs(samples: &[f32], rate: f64) -> f32 {
    let window = frames(METER_SECONDS, rate);
    let mut heard = samples[..window.min(samples.len())].to_vec();
    take_away_lows(&mut heard, 38.0, rate);
    take_away_lows(&mut heard, 38.0, rate);
    let mut highs = heard.clone();
    take_away_lows(&mut highs, 1500.0, rate);
    mix(&mut heard, 0, &highs, 0.54);
    10.0 * (2.0 * USUAL_GAIN.powi(2) * energy(&heard) / window as f32).log10() - 0.691
}

pub fn frames(seconds: f64, rate: f64) -> usize {
    (seconds * rate).round() as usize
}

/// No partial or filter goes above this, which leaves room for vibrato below half the rate.
pub fn highest_hz(rate: f64) -> f64 {
    (0.45 * rate).min(19_000.0)
}

/// A band of frequencies, moved down as far as it must be to fit the rate.
pub fn band_within(low: f64, high: f64, rate: f64) -> Range<f64> {
    low.min(0.6 * highest_hz(rate))..high.min(highest_hz(rate))
}

/// A number from -1 to 1 that is always the same for the same `seed` and `index`.
pub fn chance(seed: u64, index: usize) -> f64 {
    rnd1((seed << 32) ^ index as u64) * 2.0 - 1.0
}

/// Noise with an RMS of 1 between two filters, whose corners ring more as `q` rises. It repeats every `period` frames.
pub fn noise(band: Range<f64>, q: f64, seed: u64, frames: usize, period: usize, rate: f64) -> Vec<f32> {
    let band = band_within(band.start, band.end, rate);
    let (mut thin, mut soften) = (highpass_hz(band.start as f32, q as f32), lowpass_hz(band.end as f32, q as f32));
    thin.set_sample_rate(rate);
    soften.set_sample_rate(rate);
    let white = (0..period).cycle().take(frames).map(|index| chance(seed, index) as f32);
    let mut out: Vec<f32> = white.map(|sample| soften.filter_mono(thin.filter_mono(sample))).collect();
    let scale = (frames as f32 / energy(&out)).sqrt();
    out.iter_mut().for_each(|sample| *sample *= scale);
    out
}

/// Adds `sound`, times `gain`, from frame `start` on. What does not fit is left out.
pub fn mix(into: &mut [f32], start: usize, sound: &[f32], gain: f32) {
    into.iter_mut().skip(start).zip(sound).for_each(|(sum, sample)| *sum += gain * sample);
}
