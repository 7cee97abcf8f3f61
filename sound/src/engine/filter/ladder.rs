//! The low-pass of `ftype ladder`: four saturating poles in a feedback loop.

use std::array::from_fn;
use std::f64::consts::TAU;

use multiversion::multiversion;
use strd_controls::patch::saturate;

use super::lanes::Circuit;

#[derive(Clone, Copy)]
pub struct Ladder {
    /// Its drive, its feedback, and the gain that makes up for them.
    form: [f32; 3],
    poles: [f32; 4],
    /// The last pole's values before its latest, newest first.
    history: [f32; 3],
}

pub struct Bank<const N: usize> {
    form: [[f32; N]; 3],
    poles: [[f32; N]; 4],
    history: [[f32; N]; 3],
    rate_of_change: [f32; N],
}

impl Ladder {
    pub fn new(resonance: f64, drive: f64) -> Self {
        let mut ladder = Self { form: [1.0, 0.0, 0.0], poles: [0.0; 4], history: [0.0; 3] };
        ladder.resonate(resonance);
        ladder.drive(drive);
        ladder
    }

    pub fn drive(&mut self, drive: f64) {
        let ([old, feedback, make_up], drive) = (self.form, drive.exp().clamp(0.1, 2000.0) as f32);
        self.form = [drive, feedback, make_up * old / drive];
    }

    pub fn resonate(&mut self, resonance: f64) {
        let (drive, feedback) = (self.form[0], (0.13 * resonance).clamp(0.0, 8.0) as f32);
        self.form = [drive, feedback, (1.0 + feedback).min(1.75) / drive];
    }
}

impl Circuit for Ladder {
    type Bank<const N: usize> = Bank<N>;

    fn bank<const N: usize>() -> Bank<N> {
        Bank { form: [[0.0; N]; 3], poles: [[0.0; N]; 4], history: [[0.0; N]; 3], rate_of_change: [0.0; N] }
    }

    fn load<const N: usize>(&self, bank: &mut Bank<N>, lane: usize) {
        (0..3).for_each(|row| (bank.form[row][lane], bank.history[row][lane]) = (self.form[row], self.history[row]));
        (0..4).for_each(|row| bank.poles[row][lane] = self.poles[row]);
    }

    fn store<const N: usize>(&mut self, bank: &Bank<N>, lane: usize) {
        (self.poles, self.history) = (from_fn(|row| bank.poles[row][lane]), from_fn(|row| bank.history[row][lane]));
    }

    fn tune<const N: usize>(bank: &mut Bank<N>, cutoffs: &[f64; N]) {
        bank.rate_of_change = cutoffs.map(|cutoff| (TAU * cutoff).min(1.0) as f32);
    }

    fn process<const N: usize>(bank: &mut Bank<N>, frames: &mut [[f32; N]]) {
        process(bank, frames);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn process<const N: usize>(bank: &mut Bank<N>, frames: &mut [[f32; N]]) {
    let Bank { form: [drive, feedback, make_up], poles, history: [b, c, d], rate_of_change } = bank;
    // Both a pole and the next need its saturated value.
    let mut saturated = *poles;
    saturated.as_flattened_mut().iter_mut().for_each(|value| *value = saturate(*value));
    for frame in frames {
        let mut input = [0.0; N];
        for lane in 0..N {
            let out = 0.36 * poles[3][lane] + 0.42 * b[lane] + 0.18 * c[lane] + 0.04 * d[lane];
            input[lane] = saturate(drive[lane] * frame[lane] - feedback[lane] * out);
            frame[lane] = out * make_up[lane];
        }
        (*b, *c, *d) = (poles[3], *b, *c);
        for (pole, saturated) in poles.iter_mut().zip(&mut saturated) {
            for lane in 0..N {
                pole[lane] += rate_of_change[lane] * (input[lane] - saturated[lane]);
                saturated[lane] = saturate(pole[lane]);
            }
            input = *saturated;
        }
    }
}
