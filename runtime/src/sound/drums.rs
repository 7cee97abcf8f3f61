//! The built-in drums. Each is synthesised once into a sample, so it plays as a recording would.
//!
//! Their peaks are chosen so that a kick, a snare and a hat together do not clip at the default gain.

use std::f64::consts::TAU;

use fundsp::math::{Complex64, rnd1};
use fundsp::prelude64::{AudioUnit, bandpass_hz, highpass_hz, lowpass_hz};

use super::Sample;

/// Each drum's last moments fade to nothing, so that it never ends on a step.
const FADE_SECONDS: f64 = 0.02;

/// A sine that drops quickly to a low note, pressed a little for weight, under the click of the beater.
pub fn kick(rate: u32) -> Sample {
    let mut beater = tuned(lowpass_hz(hz_within(3500.0, rate), 0.7), rate);
    record(rate, 0.45, 0.62, |t, noise| {
        let turns = falling_tone(t, 49.0, 120.0, 0.03) + falling_tone(t, 0.0, 350.0, 0.004);
        let body = (TAU * turns).sin() * decay(t, 0.11);
        (1.8 * body).tanh() + 0.3 * beater(noise) * decay(t, 0.004)
    })
}

/// Two modes of a drum head, and the rattle of the wires under it.
pub fn snare(rate: u32) -> Sample {
    let mut thin = tuned(highpass_hz(hz_within(1400.0, rate), 0.7), rate);
    let mut soften = tuned(lowpass_hz(hz_within(9000.0, rate), 0.7), rate);
    record(rate, 0.3, 0.46, |t, noise| {
        let low = (TAU * falling_tone(t, 182.0, 90.0, 0.008)).sin() * decay(t, 0.045);
        let high = (TAU * falling_tone(t, 331.0, 120.0, 0.008)).sin() * decay(t, 0.028);
        (0.9 * low + 0.45 * high + 1.2 * soften(thin(noise)) * decay(t, 0.055)).tanh()
    })
}

/// The high harmonics of six clashing square waves, which ring like metal, with some hiss.
pub fn hi_hat(rate: u32) -> Sample {
    const METAL_HZ: [f64; 6] = [205.3, 304.4, 369.6, 522.7, 540.0, 800.0];
    let cutoff = hz_within(7000.0, rate);
    let band = 0.7 * f64::from(cutoff)..f64::from(hz_within(17_000.0, rate)) * 1.2;
    // Summing the harmonics, where filtering squares would alias.
    let odd_harmonics = |hz: f64| (1..100).step_by(2).map(move |k| (hz * f64::from(k), 1.0 / f64::from(k)));
    // Each is a point that turns by a fixed angle a frame. It starts at a phase of its own, or all would make one spike.
    let spinning = |(hz, level): (f64, f64)| {
        (Complex64::from_polar(level, TAU * rnd1(hz as u64)), Complex64::cis(TAU * hz / f64::from(rate)))
    };
    let audible = METAL_HZ.into_iter().flat_map(odd_harmonics).filter(|(hz, _)| band.contains(hz));
    let mut partials: Vec<_> = audible.map(spinning).collect();
    let mut thin = tuned(highpass_hz(cutoff, 1.0), rate);
    record(rate, 0.12, 0.3, |t, noise| {
        partials.iter_mut().for_each(|(point, turn)| *point *= *turn);
        let metal: f64 = partials.iter().map(|(point, _)| point.im).sum();
        thin(1.6 * metal + 0.5 * noise) * decay(t, 0.022)
    })
}

/// Several hands that just miss each other, then the room.
pub fn clap(rate: u32) -> Sample {
    const HANDS: [f64; 3] = [0.0, 0.011, 0.021];
    const LAST_HAND: f64 = 0.031;
    let mut cupped = tuned(bandpass_hz(hz_within(1250.0, rate), 1.6), rate);
    let mut thin = tuned(highpass_hz(hz_within(600.0, rate), 0.7), rate);
    record(rate, 0.32, 0.48, |t, noise| {
        let hands: f64 = HANDS.iter().map(|start| decay(t - start, 0.004)).sum();
        let level = hands + 0.7 * decay(t - LAST_HAND, 0.012) + 0.4 * decay(t - LAST_HAND, 0.06);
        (2.5 * thin(cupped(noise)) * level).tanh()
    })
}

/// Samples `sound`, a function of the time and of fresh white noise, and scales it to `peak`.
fn record(rate: u32, seconds: f64, peak: f64, mut sound: impl FnMut(f64, f64) -> f64) -> Sample {
    let frames = (seconds * f64::from(rate)) as u64;
    let raw: Vec<f64> = (0..frames)
        .map(|frame| {
            let t = frame as f64 / f64::from(rate);
            sound(t, rnd1(frame) * 2.0 - 1.0) * ((seconds - t) / FADE_SECONDS).min(1.0)
        })
        .collect();
    let scale = peak / raw.iter().fold(f64::MIN_POSITIVE, |loudest, sample| sample.abs().max(loudest));
    Sample { left: raw.iter().map(|sample| (sample * scale) as f32).collect(), right: None, rate }
}

fn tuned(mut filter: impl AudioUnit, rate: u32) -> impl FnMut(f64) -> f64 {
    filter.set_sample_rate(f64::from(rate));
    move |sample| f64::from(filter.filter_mono(sample as f32))
}

/// `hz`, or the highest frequency that a filter handles well at this rate.
fn hz_within(hz: f32, rate: u32) -> f32 {
    hz.min(0.38 * rate as f32)
}

/// Nothing before time 0, then a fall from 1 by a factor of e every `seconds`.
fn decay(t: f64, seconds: f64) -> f64 {
    if t < 0.0 { 0.0 } else { (-t / seconds).exp() }
}

/// The turns made by time `t` of a tone that starts `extra_hz` above `hz`, and decays to it.
fn falling_tone(t: f64, hz: f64, extra_hz: f64, seconds: f64) -> f64 {
    hz * t + extra_hz * seconds * (1.0 - decay(t, seconds))
}
