//! Finds the peaks between samples of bright sound.
//!
//! The short filter of BS.1770 dulls the highest octave, so it reads noise and cymbals a few tenths of a dB too low.
//! A meter with a longer one, as this is, would then find them over the ceiling.

use std::f32::consts::PI;

/// How many samples each reading is made from. It comes half as many frames late.
pub const TAPS: usize = 32;
/// The places between two samples at which the wave is read.
const PLACES: [f32; 3] = [0.25, 0.5, 0.75];

pub struct Crests {
    kernels: [[f32; TAPS]; PLACES.len()],
    /// The latest samples of each side.
    recent: [Vec<f32>; 2],
}

impl Crests {
    pub fn new() -> Self {
        let kernel = |place: f32| {
            std::array::from_fn(|tap| {
                let angle = PI * (tap as f32 - (TAPS / 2 - 1) as f32 - place);
                angle.sin() / angle * (angle / TAPS as f32).cos().powi(2)
            })
        };
        Self { kernels: PLACES.map(kernel), recent: [vec![0.0; TAPS - 1], vec![0.0; TAPS - 1]] }
    }

    /// Takes the next frames, and gives the size of the highest crest that they bring to light.
    pub fn highest(&mut self, frames: &[[f32; 2]]) -> f32 {
        let mut highest = 0.0_f32;
        for (side, recent) in self.recent.iter_mut().enumerate() {
            recent.extend(frames.iter().map(|frame| frame[side]));
            for run in recent.windows(TAPS) {
                for kernel in &self.kernels {
                    highest = highest.max(weighted_sum(run, kernel).abs());
                }
            }
            recent.drain(..frames.len());
        }
        highest
    }
}

/// It keeps eight sums apart, so that they are worked out side by side.
fn weighted_sum(samples: &[f32], weights: &[f32; TAPS]) -> f32 {
    let mut sums = [0.0; 8];
    for (samples, weights) in samples.as_chunks::<8>().0.iter().zip(weights.as_chunks::<8>().0) {
        for ((sum, sample), weight) in sums.iter_mut().zip(samples).zip(weights) {
            *sum += sample * weight;
        }
    }
    sums.iter().sum()
}
