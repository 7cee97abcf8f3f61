//! `stretch`: shifts pitch and keeps length.
//!
//! Each hill of the spectrum is moved whole to its new place, and its phase is turned on by the exact difference in
//! frequency, so the result is in tune between bins. Both sides are turned alike, which keeps the stereo image.

use std::f32::consts::TAU;

use strd_controls::Control;

use super::Effect;
use super::parts::unless_idle;
use super::spectral::{self, Edit, OVERLAP};
use crate::engine::parameter::Parameter;
use crate::engine::spectrum::{Bin, Complex32, SILENT_BIN};
use crate::setup::Setup;

/// Windows partly cancel when a hill belongs between two bins. This, times the square of the distance, makes up for it.
const MAKE_UP: f32 = 0.42;

struct Stretch {
    amount: Parameter,
    /// This window's spectrum and the last one's, as they came in.
    now: Box<[Bin]>,
    before: Box<[Bin]>,
    /// How far each bin has been turned so far.
    turns: Box<[f32]>,
}

pub fn amount(setup: &Setup) -> Option<Parameter> {
    unless_idle(setup.parameter(Control::STRETCH), 0.0)
}

pub fn new(setup: &Setup) -> Option<Effect> {
    let amount = amount(setup)?;
    let count = spectral::bin_count(setup.rate);
    let silence = || vec![SILENT_BIN; count].into();
    let stretch = Stretch { amount, now: silence(), before: silence(), turns: vec![0.0; count].into() };
    spectral::new(Box::new(stretch), setup.rate)
}

impl Stretch {
    /// The top of the hill that starts at a bin, and the start of the next.
    fn hill(&self, start: usize) -> (usize, usize) {
        let power = |index: usize| self.now[index][0].norm_sqr() + self.now[index][1].norm_sqr();
        let last = self.now.len() - 1;
        let top = (start..last).find(|&index| power(index + 1) < power(index)).unwrap_or(last);
        let foot = (top..last).find(|&index| power(index + 1) >= power(index)).unwrap_or(last);
        (top, foot + 1)
    }

    /// The frequency of what peaks at a bin, in bins. How far its phase has moved since the last window tells it.
    fn frequency(&self, top: usize) -> f32 {
        let moved = |side: usize| self.now[top][side] * self.before[top][side].conj();
        let beyond = (moved(0) + moved(1)).arg() / TAU - (top % OVERLAP) as f32 / OVERLAP as f32;
        top as f32 + (beyond - beyond.round()) * OVERLAP as f32
    }
}

impl Edit for Stretch {
    fn edit(&mut self, bins: &mut [Bin], age: u64) {
        let amount = self.amount.at(age) as f32;
        let rise = if amount < 0.0 { amount / 4.0 } else { amount };
        std::mem::swap(&mut self.now, &mut self.before);
        self.now.copy_from_slice(bins);
        bins.fill(SILENT_BIN);
        let mut start = 0;
        while start < bins.len() {
            let (top, end) = self.hill(start);
            let shift = self.frequency(top) * rise;
            let turns = (self.turns[top] + shift / OVERLAP as f32).fract();
            self.turns[start..end].fill(turns);
            // A move by an odd number of bins would turn the middle of the window upside down.
            let whole = shift.round() as isize;
            let gain = 1.0 + MAKE_UP * (shift - shift.round()).powi(2);
            let rotation = Complex32::from_polar(gain, TAU * (turns + (whole & 1) as f32 / 2.0));
            for (index, bin) in (start..end).zip(&self.now[start..end]) {
                let target = index.wrapping_add_signed(whole);
                if (1..bins.len() - 1).contains(&target) {
                    bins[target] = [0, 1].map(|side| bins[target][side] + bin[side] * rotation);
                }
            }
            start = end;
        }
    }
}
