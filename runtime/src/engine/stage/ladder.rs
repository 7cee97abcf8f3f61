//! The low-pass of `ftype ladder`: four saturating poles in a feedback loop.

use std::f64::consts::TAU;

#[derive(Clone)]
pub struct Ladder {
    poles: [f32; 4],
    /// The saturated value of each pole, which both it and the next pole need.
    saturated: [f32; 4],
    /// The last pole's latest values, newest first.
    history: [f32; 4],
    rate_of_change: f32,
    feedback: f32,
    drive: f32,
}

/// A Padé approximant of tanh. Past 3 it rises again, as Strudel's does, which colours the highest drives.
#[inline]
fn saturate(x: f32) -> f32 {
    x * (27.0 + x * x) / (27.0 + 9.0 * x * x)
}

impl Ladder {
    pub fn new(resonance: f64, drive: f64) -> Self {
        Self {
            poles: [0.0; 4],
            saturated: [0.0; 4],
            history: [0.0; 4],
            rate_of_change: 0.0,
            feedback: (0.13 * resonance).clamp(0.0, 8.0) as f32,
            drive: drive.exp().clamp(0.1, 2000.0) as f32,
        }
    }

    pub fn tune(&mut self, hz: f64, rate: f64) {
        self.rate_of_change = (TAU * hz / rate).min(1.0) as f32;
    }

    pub fn process(&mut self, samples: &mut [f32]) {
        let make_up = (1.0 + self.feedback).min(1.75) / self.drive;
        for sample in samples {
            let [a, b, c, d] = self.history;
            let out = 0.36 * a + 0.42 * b + 0.18 * c + 0.04 * d;
            let mut input = saturate(self.drive * *sample - self.feedback * out);
            for (pole, saturated) in self.poles.iter_mut().zip(&mut self.saturated) {
                *pole += self.rate_of_change * (input - *saturated);
                *saturated = saturate(*pole);
                input = *saturated;
            }
            self.history = [self.poles[3], a, b, c];
            *sample = out * make_up;
        }
    }
}
