//! The cookbook's low-pass, high-pass and band-pass. They work in f64, since f32 is noisy at low cutoffs.

use std::array::from_fn;

use multiversion::multiversion;

use super::lanes::Circuit;
use crate::engine::math::sine_of_turns;

#[derive(Clone, Copy)]
pub struct TwoPole {
    /// How much it passes of the low, the band and the high, and then 1/Q.
    form: [f64; 4],
    /// The last input and the one before it, and then the same of the output.
    state: [f64; 4],
}

pub struct Bank<const N: usize> {
    form: [[f64; N]; 4],
    state: [[f64; N]; 4],
    /// The cookbook's b0, b1, b2, a1 and a2.
    coefficients: [[f64; N]; 5],
}

impl TwoPole {
    pub fn new([low, band, high]: [f64; 3], quality: f64) -> Self {
        Self { form: [low, band, high, quality.recip()], state: [0.0; 4] }
    }

    pub fn resonate(&mut self, quality: f64) {
        self.form[3] = quality.recip();
    }
}

impl Circuit for TwoPole {
    type Bank<const N: usize> = Bank<N>;

    fn bank<const N: usize>() -> Bank<N> {
        Bank { form: [[0.0; N]; 4], state: [[0.0; N]; 4], coefficients: [[0.0; N]; 5] }
    }

    fn load<const N: usize>(&self, bank: &mut Bank<N>, lane: usize) {
        (0..4).for_each(|row| (bank.form[row][lane], bank.state[row][lane]) = (self.form[row], self.state[row]));
    }

    fn store<const N: usize>(&mut self, bank: &Bank<N>, lane: usize) {
        self.state = from_fn(|row| bank.state[row][lane]);
    }

    fn tune<const N: usize>(bank: &mut Bank<N>, cutoffs: &[f64; N]) {
        tune(bank, cutoffs);
    }

    fn process<const N: usize>(bank: &mut Bank<N>, frames: &mut [[f32; N]]) {
        process(bank, frames);
    }
}

/// The cookbook's formulas, in the sine and cosine of half its angle. Then they are stable however roughly those are known.
#[multiversion(targets("x86_64+avx2"))]
fn tune<const N: usize>(bank: &mut Bank<N>, cutoffs: &[f64; N]) {
    let Bank { form: [low, band, high, damping], coefficients: [b0, b1, b2, a1, a2], .. } = bank;
    for lane in 0..N {
        let sine = f64::from(sine_of_turns((cutoffs[lane] / 2.0) as f32));
        let cosine = f64::from(sine_of_turns((0.25 - cutoffs[lane] / 2.0) as f32));
        let (below, around, above) = (sine * sine, sine * cosine * damping[lane], cosine * cosine);
        let scale = (below + around + above).recip();
        let (lows, bands, highs) = (low[lane] * below * scale, band[lane] * around * scale, high[lane] * above * scale);
        (b0[lane], b1[lane], b2[lane]) = (lows + bands + highs, 2.0 * (lows - highs), lows - bands + highs);
        (a1[lane], a2[lane]) = (2.0 * (below - above) * scale, (below - around + above) * scale);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn process<const N: usize>(bank: &mut Bank<N>, frames: &mut [[f32; N]]) {
    let ([b0, b1, b2, a1, a2], [mut x1, mut x2, mut y1, mut y2]) = (&bank.coefficients, bank.state);
    for frame in frames {
        let (mut x, mut y) = ([0.0; N], [0.0; N]);
        for lane in 0..N {
            x[lane] = f64::from(frame[lane]);
            let fed = b0[lane] * x[lane] + b1[lane] * x1[lane] + b2[lane] * x2[lane];
            y[lane] = fed - a2[lane] * y2[lane] - a1[lane] * y1[lane];
            frame[lane] = y[lane] as f32;
        }
        (x1, x2, y1, y2) = (x, x1, y, y1);
    }
    bank.state = [x1, x2, y1, y2];
}

#[cfg(test)]
mod tests {
    use fundsp::biquad::{Biquad, BiquadCoefs};

    use super::*;
    use crate::engine::effect::tick;

    #[test]
    fn it_agrees_with_the_cookbook() {
        for (hz, quality) in [(20.0, 30.0), (1200.0, 2.0), (23_000.0, 0.1)] {
            let designs = [
                ([1.0, 0.0, 0.0], BiquadCoefs::lowpass(48_000.0, hz, quality)),
                ([0.0, 0.0, 1.0], BiquadCoefs::highpass(48_000.0, hz, quality)),
            ];
            for (passes, coefs) in designs {
                let (mut bank, mut plain) = (TwoPole::bank::<1>(), Biquad::with_coefs(coefs));
                TwoPole::new(passes, quality).load(&mut bank, 0);
                tune(&mut bank, &[hz / 48_000.0]);
                let input = Vec::from_iter((0..20_000).map(|frame| [(frame * 37 % 1001) as f32 / 500.0 - 1.0]));
                let mut output = input.clone();
                output.chunks_mut(127).for_each(|block| process(&mut bank, block));
                let is_near =
                    |([before], [after]): (&[f32; 1], [f32; 1])| (tick(&mut plain, *before) - after).abs() < 1e-5;
                assert!(input.iter().zip(output).all(is_near), "{hz}");
            }
        }
    }
}
