//! A sound while it is being made, and the steps that all kinds of sound share.

use std::f64::consts::TAU;
use std::ops::Range;

use fundsp::math::{rnd1, smooth3};
use fundsp::prelude32::{highpass_hz, lowpass_hz};

/// The span over which the ear judges how loud a hit is.
const LOUDNESS_SECONDS: f64 = 0.05;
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
        let follow = (TAU * SUBSONIC_HZ / rate) as f32;
        for side in self.sides() {
            let mut offset = 0.0;
            for sample in side {
                *sample -= offset;
                offset += follow * *sample;
            }
        }
        self
    }

    /// Rounds off the peaks, so that a noisy sound is louder for its height.
    pub fn squashed(mut self, drive: f32) -> Self {
        for side in self.sides().filter(|_| drive > 0.0) {
            let gain = drive / side.iter().fold(f32::MIN_POSITIVE, |peak, sample| sample.abs().max(peak));
            side.iter_mut().for_each(|sample| *sample = (gain * *sample).tanh());
        }
        self
    }

    pub fn levelled(mut self, level: Level, rate: f64) -> Self {
        let window = frames(LOUDNESS_SECONDS, rate);
        let (mut peak, mut energy) = (f32::MIN_POSITIVE, f32::MIN_POSITIVE);
        for moment in self.sides().flat_map(|side| side.chunks(window)) {
            let mut sum = 0.0;
            for sample in moment {
                sum += sample * sample;
                if sample.abs() > peak {
                    peak = sample.abs();
                }
            }
            energy = energy.max(sum);
        }
        let scale = (level.peak / peak).min(level.rms / (energy / window as f32).sqrt());
        self.sides().for_each(|side| side.iter_mut().for_each(|sample| *sample *= scale));
        self
    }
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
    let scale = (frames as f32 / out.iter().map(|sample| sample * sample).sum::<f32>()).sqrt();
    out.iter_mut().for_each(|sample| *sample *= scale);
    out
}

/// Adds `sound`, times `gain`, from frame `start` on. What does not fit is left out.
pub fn mix(into: &mut [f32], start: usize, sound: &[f32], gain: f32) {
    into.iter_mut().skip(start).zip(sound).for_each(|(sum, sample)| *sum += gain * sample);
}
