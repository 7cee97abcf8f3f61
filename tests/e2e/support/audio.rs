//! Renders sound with `strd`, and measures it.

use std::f64::consts::TAU;
use std::path::Path;

use hound::{SampleFormat, WavReader};

use super::strd;

pub const RATE: f64 = 48_000.0;

pub struct Audio {
    pub left: Vec<f64>,
    pub right: Vec<f64>,
}

impl Audio {
    pub fn read(path: &Path) -> Self {
        let mut reader = WavReader::open(path).expect("it is a WAV file");
        let spec = reader.spec();
        assert_eq!(spec.channels, 2);
        let full = 2_f64.powi(i32::from(spec.bits_per_sample) - 1);
        let samples: Vec<f64> = match spec.sample_format {
            SampleFormat::Float => reader.samples::<f32>().map(|sample| sample.unwrap().into()).collect(),
            SampleFormat::Int => reader.samples::<i32>().map(|sample| f64::from(sample.unwrap()) / full).collect(),
        };
        let (left, right) = samples.chunks(2).map(|frame| (frame[0], frame[1])).unzip();
        Self { left, right }
    }

    /// Runs `strd render` to 32-bit floats, and gives the sound with what was printed.
    pub fn render(arguments: &[&str]) -> (Self, String) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.wav");
        let outcome = strd(&[&["render", "--format", "f32", "-o", path.to_str().unwrap()], arguments].concat());
        assert_eq!(outcome.status, Some(0), "{arguments:?}: {}", outcome.stderr);
        (Self::read(&path), outcome.stderr)
    }

    /// The first two seconds of `code`: one cycle at the default tempo.
    pub fn of(code: &str) -> Self {
        Self::render(&["-e", code, "--seconds", "2"]).0
    }

    pub fn peak(&self) -> f64 {
        peak(&self.left).max(peak(&self.right))
    }
}

/// The samples from one second to another.
pub fn between(samples: &[f64], from: f64, to: f64) -> &[f64] {
    &samples[(from * RATE).round() as usize..(to * RATE).round() as usize]
}

pub fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub fn rms(samples: &[f64]) -> f64 {
    (samples.iter().map(|sample| sample * sample).sum::<f64>() / samples.len() as f64).sqrt()
}

/// The amplitude of the sine wave of `hz` in `samples`, seen through a Hann window.
pub fn level_at(samples: &[f64], hz: f64) -> f64 {
    let count = samples.len() as f64;
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (index, sample) in samples.iter().enumerate() {
        let weighted = sample * (1.0 - (TAU * index as f64 / count).cos());
        let (sin, cos) = (TAU * hz * index as f64 / RATE).sin_cos();
        (real, imaginary) = (real + weighted * cos, imaginary + weighted * sin);
    }
    2.0 * f64::hypot(real, imaginary) / count
}

/// The pitch of a plain tone, from its first and last rising zero crossings.
pub fn pitch(samples: &[f64]) -> f64 {
    let rising = samples.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let crossings: Vec<f64> = rising.map(|(index, pair)| index as f64 + pair[0] / (pair[0] - pair[1])).collect();
    match crossings[..] {
        [first, .., last] => (crossings.len() - 1) as f64 * RATE / (last - first),
        _ => 0.0,
    }
}

/// The frames at which sounds start out of silence. Every envelope starts at zero, so each is the last silent frame.
pub fn onsets(samples: &[f64]) -> Vec<usize> {
    const GAP: usize = 100;
    let starts = |&frame: &usize| {
        samples[frame + 1] != 0.0
            && samples[frame.saturating_sub(GAP)..=frame].iter().rev().all(|sample| *sample == 0.0)
    };
    (0..samples.len() - 1).filter(starts).collect()
}
