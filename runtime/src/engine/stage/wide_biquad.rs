//! A biquad that makes four frames at a time.
//!
//! Each output of a biquad waits for the one before, which leaves the processor idle. But it is linear, so four outputs
//! are a fixed mix of the four inputs and the state, and that is a few vector operations with one wait.

use fundsp::biquad::BiquadCoefs;
use wide::f64x4;

#[derive(Clone, Default)]
pub struct WideBiquad {
    coefs: BiquadCoefs<f64>,
    /// What each of the four inputs adds to the four outputs.
    from_inputs: [f64x4; 4],
    /// The same for each of [`Self::state`].
    from_state: [f64x4; 4],
    /// The last input and the one before it, and then the same of the output.
    state: [f64; 4],
}

impl WideBiquad {
    pub fn set_coefs(&mut self, coefs: BiquadCoefs<f64>) {
        let BiquadCoefs { a1, a2, b0, b1, b2 } = coefs;
        // How the feedback alone answers a click, and that answer delayed.
        let third = a1 * a1 - a2;
        let ring = [0.0, 0.0, 0.0, 1.0, -a1, third, a1 * (a2 - third)];
        let [now, one, two, three] =
            [3, 2, 1, 0].map(|from| f64x4::from([ring[from], ring[from + 1], ring[from + 2], ring[from + 3]]));
        self.from_inputs =
            [now * b0 + one * b1 + two * b2, one * b0 + two * b1 + three * b2, two * b0 + three * b1, three * b0];
        self.from_state = [now * b1 + one * b2, now * b2, -(now * a1 + one * a2), now * -a2];
        self.coefs = coefs;
    }

    pub fn process(&mut self, samples: &mut [f32]) {
        let ((fours, rest), [mut x1, mut x2, mut y1, mut y2]) = (samples.as_chunks_mut::<4>(), self.state);
        let (inputs, state) = (self.from_inputs, self.from_state);
        for four in fours {
            let x = four.map(f64::from);
            let fed = (inputs[0] * x[0] + inputs[1] * x[1])
                + (inputs[2] * x[2] + inputs[3] * x[3])
                + (state[0] * x1 + state[1] * x2);
            let y = (fed + (state[2] * y1 + state[3] * y2)).to_array();
            (*four, x1, x2, y1, y2) = (y.map(|each| each as f32), x[3], x[2], y[3], y[2]);
        }
        let BiquadCoefs { a1, a2, b0, b1, b2 } = self.coefs;
        for sample in rest {
            let x = f64::from(*sample);
            (x1, x2, y1, y2) = (x, x1, b0 * x + b1 * x1 + b2 * x2 - a2 * y2 - a1 * y1, y1);
            *sample = y1 as f32;
        }
        self.state = [x1, x2, y1, y2];
    }
}

#[cfg(test)]
mod tests {
    use fundsp::biquad::Biquad;

    use super::*;
    use crate::engine::stage::tick;

    #[test]
    fn it_agrees_with_one_that_goes_a_frame_at_a_time() {
        for (hz, quality) in [(20.0, 30.0), (1200.0, 2.0), (23_000.0, 0.1)] {
            let coefs = BiquadCoefs::lowpass(48_000.0, hz, quality);
            let (mut wide, mut plain) = (WideBiquad::default(), Biquad::with_coefs(coefs));
            wide.set_coefs(coefs);
            let input = Vec::from_iter((0..20_000).map(|frame| (frame * 37 % 1001) as f32 / 500.0 - 1.0));
            let mut output = input.clone();
            output.chunks_mut(127).for_each(|block| wide.process(block));
            assert!(
                input.iter().zip(output).all(|(before, after)| (tick(&mut plain, *before) - after).abs() < 1e-6),
                "{hz}"
            );
        }
    }
}
