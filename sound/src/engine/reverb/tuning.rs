//! Turns a room's settings into the network's coefficients.
//!
//! The model is the noise that Strudel convolves with: it fades in along a line, falls 60 dB in `size` seconds,
//! passes a low-pass that moves from `roomlp` to `roomdim`, and is scaled to an energy that grows with `size`.

use std::array::from_fn;
use std::f64::consts::{LN_10, PI};

use fundsp::biquad::BiquadCoefs;
use wide::f32x4;

use super::network::{LINES, Losses, Network, SECONDS};
use crate::denormals::flushed;
use crate::engine::effect::HIGHEST_SHARE_OF_RATE;

/// The energy of the answer to a click, over all frequencies up to half of [`MODEL_RATE`], for each second of size.
const ENERGY_PER_SECOND: f64 = 0.095;
const MODEL_RATE: u32 = 48_000;
/// The start of the network's answer is measured in this many slices. After them its flow is steady.
const SLICES: usize = 96;
const SLICE_SECONDS: f64 = 0.002;

#[derive(Clone, Copy, PartialEq)]
pub struct Room {
    pub size: f64,
    pub fade: f64,
    pub first_hz: f64,
    pub last_hz: f64,
}

#[derive(Clone, Copy)]
pub struct Tuning {
    pub losses: Losses,
    /// The low-pass on the way in.
    pub tone: BiquadCoefs<f64>,
    /// The gain on the way in, where a change of size leaves the sound that is already in the room alone.
    pub level: f32,
}

impl Tuning {
    /// Moves by `share` of the way to `goal`. Whatever lies between two stable tunings is stable.
    pub fn approach(&mut self, goal: &Self, share: f32) {
        for (gain, goal) in self.losses.gains.iter_mut().zip(goal.losses.gains) {
            *gain += (goal - *gain) * share;
        }
        for (pole, goal) in self.losses.damping.iter_mut().zip(goal.losses.damping) {
            *pole += (goal - *pole) * share;
        }
        let (BiquadCoefs { a1, a2, b0, b1, b2 }, to) = (&mut self.tone, goal.tone);
        for (coefficient, goal) in [(a1, to.a1), (a2, to.a2), (b0, to.b0), (b1, to.b1), (b2, to.b2)] {
            *coefficient += (goal - *coefficient) * f64::from(share);
        }
        self.level += (goal.level - self.level) * share;
    }
}

/// Tunes rooms. It only computes, so the audio thread can use it.
pub struct Tuner {
    rate: f64,
    /// The energy that comes out of the lossless network in each slice after a click.
    onset: &'static [f64; SLICES],
}

impl Tuner {
    pub fn new(rate: u32) -> Self {
        static ONSET: std::sync::OnceLock<[f64; SLICES]> = std::sync::OnceLock::new();
        Self { rate: f64::from(rate), onset: ONSET.get_or_init(measure_onset) }
    }

    pub fn tune(&self, room: Room) -> Tuning {
        let slow = 3.0 * LN_10 / room.size;
        let fast = slow + fade_rate(slow, room.fade.min(room.size));
        let gains = SECONDS.map(|seconds| {
            let [slow, fast] = [slow, fast].map(|rate| flushed((-rate * seconds).exp() as f32));
            f32x4::from_array([slow, fast, slow, fast])
        });
        let cutoff_at = |share_of_size: f64| room.first_hz + (room.last_hz - room.first_hz) * share_of_size;
        // Most of the energy comes out around this time, so its cutoff is the one that is heard.
        let centre = 0.5 / slow + 1.0 / (slow + fast) + 0.5 / fast;
        let heard_hz = cutoff_at(centre / room.size);
        let tone_hz = room.first_hz.max(heard_hz).min(self.rate * HIGHEST_SHARE_OF_RATE);
        let energy = ENERGY_PER_SECOND * room.size / share_passed(heard_hz);
        Tuning {
            losses: Losses { gains, damping: self.damping(tone_hz, cutoff_at(0.5), room.size / 2.0) },
            tone: BiquadCoefs::lowpass(self.rate, tone_hz, 1.0),
            level: (energy / self.energy(slow, fast)).sqrt() as f32,
        }
    }

    /// The poles with which, after `seconds`, the lines have taken as much off `hz` as a low-pass at `cutoff` would.
    fn damping(&self, hz: f64, cutoff: f64, seconds: f64) -> [f32; LINES] {
        let above = (hz / cutoff).powi(2);
        let power_lost = (1.0 - above + above * above).max(1.0);
        let curvature = 4.0 * (PI * hz / self.rate).sin().powi(2);
        from_fn(|line| {
            // One pole p divides the power by 1 + curvature * p / (1 - p)^2.
            let spread = (power_lost.powf((SECONDS[line] / seconds).min(1.0)) - 1.0) / curvature;
            (2.0 * spread / (1.0 + 2.0 * spread + (1.0 + 4.0 * spread).sqrt())) as f32
        })
    }

    /// The energy of the network's answer to a click, when its halves fall at these rates.
    fn energy(&self, slow: f64, fast: f64) -> f64 {
        let envelope = |seconds: f64| (-slow * seconds).exp() - (-fast * seconds).exp();
        let slices = self.onset.iter().zip(0..);
        let early: f64 =
            slices.map(|(energy, at)| energy * envelope((f64::from(at) + 0.5) * SLICE_SECONDS).powi(2)).sum();
        let rest = |rate: f64| (-rate * SLICES as f64 * SLICE_SECONDS).exp() / rate;
        let steady_flow = LINES as f64 / SECONDS[..LINES].iter().sum::<f64>();
        early + steady_flow * (rest(2.0 * slow) - 2.0 * rest(slow + fast) + rest(2.0 * fast))
    }
}

fn measure_onset() -> [f64; SLICES] {
    let (mut network, mut click) = (Network::new(MODEL_RATE), f32x4::ONE);
    let mut next_energy = |_| {
        let mut frame = [std::mem::take(&mut click)];
        network.process(&mut frame, &Losses::NONE);
        let [left, _, right, _] = frame[0].to_array();
        f64::from(left * left + right * right) / 2.0
    };
    from_fn(|_| (0..(SLICE_SECONDS * f64::from(MODEL_RATE)) as usize).map(&mut next_energy).sum())
}

/// The rate of the curved fade-in that costs a sound falling at `decay` as much energy as a straight one of `seconds`.
fn fade_rate(decay: f64, seconds: f64) -> f64 {
    let span = (2.0 * decay * seconds).max(1e-3);
    let kept = 2.0 * (1.0 - (-span).exp() * (1.0 + span)) / (span * span);
    decay * (3.0 * kept + (kept * (8.0 + kept)).sqrt()) / (2.0 * (1.0 - kept))
}

/// The share of white noise's power that passes a low-pass with a Q of 1.
fn share_passed(hz: f64) -> f64 {
    let warped = (PI * (hz / f64::from(MODEL_RATE)).min(HIGHEST_SHARE_OF_RATE)).tan();
    1.0 - 1.0 / (1.0 + warped + warped * warped)
}
