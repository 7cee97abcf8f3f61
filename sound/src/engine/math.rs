//! Curves that oscillators and filters need at every frame, as polynomials: unlike a library call, they can be vectorised.

use std::f32::consts::{LN_2, TAU};

/// Phases are 32-bit numbers in which this is a whole turn, so they wrap by themselves.
const TURN: f64 = 4_294_967_296.0;

/// A number of turns, of either sign, as a phase.
#[inline]
pub fn phase_of(turns: f64) -> u32 {
    (turns * TURN) as i64 as u32
}

/// As [`phase_of`], to the nearest and within 500,000 turns. Unlike a cast, it can be vectorised.
#[inline(always)]
pub fn phase_of_step(turns: f32) -> u32 {
    /// Added to a smaller number, it leaves that rounded in the lowest bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    (f64::from(turns) * TURN + ROUNDER).to_bits() as u32
}

/// A phase as -0.5 to 0.5 of a turn.
#[inline(always)]
pub fn turns_of(phase: u32) -> f32 {
    phase as i32 as f32 / TURN as f32
}

#[inline(always)]
pub fn sine(phase: u32) -> f32 {
    sine_of_turns(turns_of(phase))
}

/// For -0.5 to 0.5 of a turn.
#[inline(always)]
pub fn sine_of_turns(turns: f32) -> f32 {
    // `min` would look for NaN, at three times the cost.
    let (near, far) = (turns.abs(), 0.5 - turns.abs());
    let x = if near < far { near } else { far }.copysign(turns);
    let s = x * x;
    // A least-squares fit over a quarter of a turn, which is as near as f32 can tell.
    x * (TAU + s * (-41.341_705 + s * (81.603_38 + s * (-76.594_72 + s * 39.830_723))))
}

/// The ratio of frequencies `semitones` apart, to a tenth of a cent within 20 octaves.
#[inline]
pub fn interval(semitones: f32) -> f32 {
    let x = semitones * (LN_2 / 12.0 / 32.0);
    let tail = 1.0 / 120.0 + x * (1.0 / 720.0 + x * (1.0 / 5040.0));
    let root = 1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * tail))));
    (0..5).fold(root, |power, _| power * power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomials_follow_the_true_curves() {
        for step in -1000..=1000 {
            let share = f64::from(step) / 1000.0;
            assert!((f64::from(sine(phase_of(share))) - (share * std::f64::consts::TAU).sin()).abs() < 1e-6);
            let semitones = 240.0 * share;
            assert!((12.0 * f64::from(interval(semitones as f32)).log2() - semitones).abs() < 1e-3);
        }
    }
}
