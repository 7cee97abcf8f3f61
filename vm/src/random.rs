//! Random numbers that are a function of time, so that a query needs no state. They are the same as Strudel's, which
//! is why the first step is taken in floats.

use crate::Ratio;

const RANGE: i32 = 1 << 29;
/// The cycles after which the numbers repeat.
const PERIOD: f64 = 300.0;

fn stir(mut bits: i32) -> i32 {
    bits ^= bits << 13;
    bits ^= bits >> 17;
    bits ^ (bits << 5)
}

/// The endless run of numbers between -1 and 1 that starts at a time.
#[inline]
pub fn run_from(time: f64, seed: f64) -> impl Iterator<Item = f64> {
    let periods = (time + seed) / PERIOD;
    // The cast drops the whole periods without a call to the maths library. A float too large for it has no fraction.
    let within = if periods.abs() < 1e18 { periods - periods as i64 as f64 } else { 0.0 };
    let start = (within * f64::from(RANGE)) as i32;
    (0..).scan(start, |bits, _: u64| {
        *bits = stir(*bits);
        Some(f64::from(*bits % RANGE) / f64::from(RANGE))
    })
}

/// The value of `rand` at a time: from 0 up to 1.
#[inline]
pub fn at(time: f64, seed: f64) -> f64 {
    run_from(time, seed).next().map_or(0.0, f64::abs)
}

/// How far ahead a bracket's random draw reads, so that two draws in one bracket differ.
pub fn lookahead(draw: u32) -> Ratio {
    Ratio::new(3 * i64::from(draw), 10_000).reduced()
}

#[cfg(test)]
mod tests {
    #[test]
    fn matches_known_values() {
        for (time, value) in [(0.0, 0.0), (0.25, 0.369_759_691_9), (-0.25, 0.349_253_606_1)] {
            assert!((super::at(time, 0.0) - value).abs() < 1e-10);
        }
    }
}
