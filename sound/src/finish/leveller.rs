//! Brings a mix to a loudness, and keeps its true peaks under a ceiling.
//!
//! Limiting takes some loudness away, and how much is known only afterwards. So the gain is found by trials on the
//! whole mix, which the host keeps and plays as often as it is asked.

use std::fmt;
use std::ops::RangeInclusive;

use super::crest::TAPS;
use super::loudness::{Loudness, Meter, decibels, gain_of};
use crate::denormals::without_denormals;
use crate::engine::{CEILING, Frame, Lag, Limiter};

const SILENCE: Frame = [0.0; 2];
/// Peaks are read for so many frames at a time. The meter tells of each at most this many frames late.
const STRIDE: usize = TAPS / 2;
const MOST_TRIALS: usize = 6;
/// In LU.
const CLOSE_ENOUGH: f64 = 0.05;
const WORTH_TELLING: f64 = 0.3;
/// The most gain, in dB, that is added to make up for limiting. More would only flatten the music.
const MOST_MAKE_UP: f64 = 12.0;
/// The dB that are left under the ceiling, for the rounding of samples.
const MARGIN: f64 = 0.02;

/// What a mix is to be brought to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoudnessTarget {
    /// Within [`Self::LUFS`]. With none, the mix keeps its level and is only limited.
    pub lufs: Option<f64>,
    /// The ceiling in dBTP, within [`Self::TRUE_PEAKS`].
    pub true_peak: f64,
}

impl LoudnessTarget {
    /// The loudnesses that can be asked for.
    pub const LUFS: RangeInclusive<f64> = -60.0..=-5.0;
    /// The ceilings that can be asked for.
    pub const TRUE_PEAKS: RangeInclusive<f64> = -20.0..=0.0;
    /// The ceiling that leaves room for a lossy encoder.
    pub const USUAL_TRUE_PEAK: f64 = -1.0;
}

/// How a mix reaches its target, and what comes of that. Its `Display` tells it in sentences.
#[derive(Clone, Copy, Debug)]
pub struct Levelling {
    /// That of the mix afterwards.
    pub loudness: Loudness,
    target: LoudnessTarget,
    rate: u32,
    /// In dB, before the limiter.
    gain: f64,
    /// In dB, after it. A moving gain leaves peaks a little over.
    trim: f64,
    /// The most dB that the limiter takes off.
    limited: f64,
}

impl Levelling {
    /// Finds it for a mix of `rate` frames a second. Each call of `play` must hand on all of the mix, in order.
    pub fn find<E>(
        target: LoudnessTarget,
        rate: u32,
        mut play: impl FnMut(&mut dyn FnMut(&[Frame])) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut meter = Meter::new(rate);
        play(&mut |frames| without_denormals(|| meter.add(frames)))?;
        let mut found = Self { loudness: meter.loudness(), target, rate, gain: 0.0, trim: 0.0, limited: 0.0 };
        let plain_gain = found.shortfall();
        found.gain = plain_gain;
        found.try_out(&mut play)?;
        // The LU that one more dB of gain brings.
        let mut slope = 1.0;
        for _ in 1..MOST_TRIALS {
            let before = found;
            let gain = (before.gain + before.shortfall() / slope).min(plain_gain + MOST_MAKE_UP);
            if before.shortfall().abs() < CLOSE_ENOUGH || gain == before.gain {
                break;
            }
            found.gain = gain;
            found.try_out(&mut play)?;
            slope = ((before.shortfall() - found.shortfall()) / (gain - before.gain)).clamp(0.05, 1.0);
        }
        Ok(found)
    }

    /// What does it to the mix, and to so many stems.
    pub fn leveller(&self, stems: usize) -> Leveller {
        let limiter = Limiter::new(self.rate);
        let latency = limiter.latency() + STRIDE;
        Leveller {
            meter: Meter::of_peaks(self.rate),
            limiter,
            gain: gain_of(self.gain + self.trim) as f32,
            sensitivity: f64::from(CEILING) * gain_of(self.gain - self.ceiling()),
            lags: (0..=stems).map(|_| Lag::new(latency, SILENCE)).collect(),
            latency,
            to_skip: latency,
            least_share: 1.0,
        }
    }

    fn ceiling(&self) -> f64 {
        self.target.true_peak - MARGIN
    }

    /// In LU. It is 0 if there is nothing to aim at, or nothing to measure.
    fn shortfall(&self) -> f64 {
        self.target.lufs.zip(self.loudness.lufs).map_or(0.0, |(wanted, lufs)| wanted - lufs)
    }

    /// Measures what its gain does to the mix.
    fn try_out<E>(&mut self, play: &mut impl FnMut(&mut dyn FnMut(&[Frame])) -> Result<(), E>) -> Result<(), E> {
        self.trim = 0.0;
        let mut leveller = self.leveller(0);
        let mut meter = Meter::new(self.rate);
        let mut chunks = [Vec::new()];
        play(&mut |frames| {
            frames.clone_into(&mut chunks[0]);
            leveller.process(&mut chunks);
            without_denormals(|| meter.add(&chunks[0]));
        })?;
        leveller.finish(&mut chunks);
        meter.add(&chunks[0]);
        let Loudness { lufs, true_peak } = meter.loudness();
        self.trim = (self.ceiling() - true_peak).min(0.0);
        self.loudness = Loudness { lufs: lufs.map(|lufs| lufs + self.trim), true_peak: true_peak + self.trim };
        self.limited = -decibels(leveller.least_share.into());
        Ok(())
    }
}

impl fmt::Display for Levelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(lufs) = self.loudness.lufs {
            write!(f, "{lufs:.1} LUFS, ")?;
        }
        write!(f, "true peak {:.1} dBTP, after a gain of {:+.1} dB.", self.loudness.true_peak, self.gain)?;
        if self.limited >= 0.05 {
            write!(f, " Peaks were turned down by up to {:.1} dB.", self.limited)?;
        }
        match (self.target.lufs, self.loudness.lufs) {
            (Some(_), None) => f.write_str(" It is too short or too quiet for its loudness to be measured."),
            (Some(wanted), _) if self.shortfall() > WORTH_TELLING => {
                write!(f, " It can't reach {wanted} LUFS under that ceiling: aim lower, or compress the mix.")
            }
            _ => Ok(()),
        }
    }
}

/// Gives a mix and its stems one gain, which dips for the true peaks of the mix. It neither moves nor lengthens them.
pub struct Leveller {
    meter: Meter,
    /// It hears only the true peaks, and is there for the gain that it would give them.
    limiter: Limiter,
    gain: f32,
    /// What puts a peak that would just reach the ceiling at the limiter's own.
    sensitivity: f64,
    lags: Vec<Lag<Frame>>,
    latency: usize,
    /// How much of the silence that the lags start with is still to come.
    to_skip: usize,
    least_share: f32,
}

impl Leveller {
    /// Takes the next frames of the mix and as many of each stem, and leaves in their place those that are ready.
    pub fn process(&mut self, chunks: &mut [Vec<Frame>]) {
        let length = chunks[0].len();
        without_denormals(|| {
            for start in (0..length).step_by(STRIDE) {
                let stride = start..length.min(start + STRIDE);
                self.meter.add(&chunks[0][stride.clone()]);
                let peak = ((self.meter.latest_peak() * self.sensitivity) as f32).min(f32::MAX);
                for index in stride {
                    let (_, share) = self.limiter.step([peak; 2]);
                    self.least_share = self.least_share.min(share);
                    for (chunk, lag) in chunks.iter_mut().zip(&mut self.lags) {
                        chunk[index] = lag.swap(chunk[index]).map(|sample| sample * share * self.gain);
                    }
                }
            }
        });
        let skipped = self.to_skip.min(length);
        self.to_skip -= skipped;
        for chunk in chunks {
            chunk.drain(..skipped);
        }
    }

    /// Puts the last frames of each in `chunks`.
    pub fn finish(&mut self, chunks: &mut [Vec<Frame>]) {
        chunks.fill(vec![SILENCE; self.latency]);
        self.process(chunks);
    }
}
