//! Sums of decaying sines, which is how strings, bars and cymbals ring. Nothing made this way can alias.

use std::f64::consts::TAU;

use fundsp::F32x;
use fundsp::math::Complex64;

use super::buffer::{chance, highest_hz};

const LANES: usize = 8;
/// A mode is dropped once it is this faint, against loud ones of about 1.
const FAINTEST: f64 = 5e-5;

pub struct Mode {
    pub hz: f64,
    pub level: f64,
    /// The seconds in which it falls by a factor of e.
    pub decay: f64,
    /// In turns.
    pub phase: f64,
}

/// Rings every mode that the rate can hold.
pub fn ring(modes: Vec<Mode>, frames: usize, rate: f64) -> Vec<f32> {
    let [middle, _] = ring_in_stereo(modes, frames, rate);
    middle
}

/// Gives the middle, as [`ring`] does, and the side. There each mode is a quarter of a turn early or late, so that adding
/// some of it to the left and taking it from the right makes a sound wide, and leaves it as loud on both.
///
/// A mode is a point that spirals inwards. Its lanes hold successive frames rather than different modes, so that each
/// mode costs only as long as it lasts, and most are short.
pub fn ring_in_stereo(modes: Vec<Mode>, frames: usize, rate: f64) -> [Vec<f32>; 2] {
    let mut middle = vec![F32x::ZERO; frames.div_ceil(LANES)];
    let mut side = middle.clone();
    for mode in modes.into_iter().filter(|mode| mode.hz < highest_hz(rate) && mode.level > FAINTEST) {
        let turn = Complex64::from_polar((-1.0 / (mode.decay * rate)).exp(), TAU * mode.hz / rate);
        let start = Complex64::from_polar(mode.level, TAU * mode.phase);
        let points: [Complex64; LANES] = std::array::from_fn(|lane| start * turn.powu(lane as u32));
        let mut x = F32x::from_array(points.map(|point| point.re as f32));
        let mut y = F32x::from_array(points.map(|point| point.im as f32));
        let leap = turn.powu(LANES as u32);
        let (cos, sin) = (F32x::splat(leap.re as f32), F32x::splat(leap.im as f32));
        let audible = ((mode.level / FAINTEST).ln() * mode.decay * rate) as usize / LANES;
        let toward = F32x::splat(chance(5, mode.hz as usize).signum() as f32);
        for (middle, side) in middle.iter_mut().zip(&mut side).take(audible) {
            *middle += y;
            *side += x * toward;
            (x, y) = (x * cos - y * sin, x * sin + y * cos);
        }
    }
    [in_order(&middle, frames), in_order(&side, frames)]
}

fn in_order(sum: &[F32x], frames: usize) -> Vec<f32> {
    let mut out = Vec::with_capacity(sum.len() * LANES);
    sum.iter().for_each(|lanes| out.extend_from_slice(&lanes.to_array()));
    out.truncate(frames);
    out
}
