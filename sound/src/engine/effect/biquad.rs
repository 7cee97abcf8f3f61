//! What the effects that are made of biquads share. The biquads work in f64, since f32 is noisy at low cutoffs.

use std::ops::Range;

use fundsp::audionode::AudioNode;
use fundsp::biquad::{Biquad, BiquadCoefs};

/// While its frequency moves, a filter is retuned this often, in frames.
pub const RETUNE_EVERY: u64 = 16;
/// A biquad is unstable at half the sample rate, so its frequency stays within this share of the rate.
pub const HIGHEST_SHARE_OF_RATE: f64 = 0.499;

/// The cookbook's band-pass with a peak gain of 1. It has the same poles as the low-pass.
pub fn band_pass(rate: f64, hz: f64, quality: f64) -> BiquadCoefs<f64> {
    let BiquadCoefs { a1, a2, .. } = BiquadCoefs::lowpass(rate, hz, quality);
    let gain = (1.0 - a2) / 2.0;
    BiquadCoefs { a1, a2, b0: gain, b1: 0.0, b2: -gain }
}

/// The cookbook's notch: all that the band-pass rejects.
pub fn notch(rate: f64, hz: f64, quality: f64) -> BiquadCoefs<f64> {
    let BiquadCoefs { a1, a2, b0, .. } = band_pass(rate, hz, quality);
    BiquadCoefs { a1, a2, b0: 1.0 - b0, b1: a1, b2: 1.0 - b0 }
}

#[inline]
pub fn tick(biquad: &mut Biquad<f64>, sample: f32) -> f32 {
    biquad.tick(&[sample].into())[0]
}

/// Cuts a block of `len` frames into the runs that share a tuning, each with the age to tune it for.
/// They are counted from the note's start, so that the sound does not depend on where blocks fall.
pub fn tunings(age: u64, len: usize) -> impl Iterator<Item = (Range<usize>, u64)> {
    let end = age + len as u64;
    (age / RETUNE_EVERY..end.div_ceil(RETUNE_EVERY)).map(move |step| {
        let from = step * RETUNE_EVERY;
        let run = (from.max(age) - age) as usize..((from + RETUNE_EVERY).min(end) - age) as usize;
        (run, from + RETUNE_EVERY / 2)
    })
}
