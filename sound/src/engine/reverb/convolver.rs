//! Convolves a send with an impulse response, with no latency.
//!
//! The first frames of the response are applied directly. The rest is cut into partitions that are applied as spectra:
//! short ones at first, and then long ones, which cost less. Each size starts as far into the response as it is long,
//! which hides the wait for a whole partition of input. A partition's own spectrum is worked out just before it is first
//! needed, so making a convolver holds nothing up.

use super::impulse::Impulse;
use crate::engine::block::Block;
use crate::engine::delay::INAUDIBLE;
use crate::engine::spectrum::{Bin, Complex32, SILENT_BIN, analyse, synthesise};

/// The sizes of the partitions, in frames.
const SHORT: usize = 64;
const LONG: usize = 2048;

/// A run of partitions of one size. Its time passes in periods of that size.
struct Partitions {
    size: usize,
    count: usize,
    /// A spectrum for each, of which so many have been worked out.
    responses: Box<[Bin]>,
    ready: usize,
    /// A ring of the spectra of past periods, of which so many have been heard since it was cleared.
    inputs: Box<[Bin]>,
    periods: usize,
    /// The spectrum of the next period's output, which so far has the partitions from 1 up to `summed`.
    sum: Box<[Bin]>,
    summed: usize,
    /// The input of the last period, and of this one as far as `at`.
    window: Box<[Complex32]>,
    at: usize,
    /// Its second half is this period's output.
    signal: Box<[Complex32]>,
}

impl Partitions {
    /// For the response from frame `size` to frame `end`.
    fn new(size: usize, end: usize) -> Self {
        let count = end.saturating_sub(size).div_ceil(size);
        let spectra = |count: usize| vec![SILENT_BIN; count * (size + 1)].into();
        let silence = || vec![Complex32::ZERO; 2 * size].into();
        Self {
            size,
            count,
            responses: spectra(count),
            ready: 0,
            inputs: spectra(count),
            periods: 0,
            sum: spectra(1),
            summed: 1,
            window: silence(),
            at: 0,
            signal: silence(),
        }
    }

    fn clear(&mut self) {
        self.periods = 0;
        self.summed = 1;
        self.at = 0;
        self.sum.fill(SILENT_BIN);
        self.window.fill(Complex32::ZERO);
        self.signal.fill(Complex32::ZERO);
    }

    fn spectrum(&self, index: usize) -> std::ops::Range<usize> {
        index * (self.size + 1)..(index + 1) * (self.size + 1)
    }

    /// Adds a partition's answer to the input from as many periods ago as its number.
    fn add(&mut self, partition: usize) {
        let inputs = &self.inputs[self.spectrum((self.periods - partition) % self.count)];
        let responses = &self.responses[self.spectrum(partition)];
        for (sum, (input, response)) in self.sum.iter_mut().zip(inputs.iter().zip(responses)) {
            sum[0] += input[0] * response[0];
            sum[1] += input[1] * response[1];
        }
    }

    #[inline]
    fn tick(&mut self, input: Complex32) -> Complex32 {
        self.window[self.size + self.at] = input;
        self.at += 1;
        self.signal[self.size + self.at - 1]
    }

    /// To be called every [`SHORT`] frames. The work on older input is spread over the period.
    fn work(&mut self, impulse: &Impulse) {
        while self.summed < (self.count * self.at / self.size).min(self.periods + 1) {
            self.add(self.summed);
            self.summed += 1;
        }
        if self.at == self.size {
            self.at = 0;
            if self.count > 0 {
                self.end_period(impulse);
            }
        }
    }

    fn end_period(&mut self, impulse: &Impulse) {
        while self.ready < self.count.min(self.periods + 2) {
            let start = (self.ready + 1) * self.size;
            for (frame, point) in self.signal.iter_mut().enumerate() {
                *point = if frame < self.size { impulse.at(start + frame) } else { Complex32::ZERO };
            }
            let place = self.spectrum(self.ready);
            analyse(&mut self.signal, &mut self.responses[place]);
            self.ready += 1;
        }
        self.signal.copy_from_slice(&self.window);
        self.window.copy_within(self.size.., 0);
        let place = self.spectrum(self.periods % self.count);
        analyse(&mut self.signal, &mut self.inputs[place]);
        self.add(0);
        synthesise(&self.sum, &mut self.signal);
        self.sum.fill(SILENT_BIN);
        self.summed = 1;
        self.periods += 1;
    }
}

pub struct Convolver {
    impulse: Impulse,
    level: f32,
    /// The start of the response, backwards.
    head: [Complex32; SHORT],
    short: Partitions,
    long: Partitions,
    /// Frames since something audible went in.
    quiet_for: usize,
    ringing: bool,
}

impl Convolver {
    pub fn new(impulse: Impulse) -> Box<Self> {
        Box::new(Self {
            level: impulse.level(),
            head: std::array::from_fn(|frame| impulse.at(SHORT - 1 - frame)),
            short: Partitions::new(SHORT, LONG),
            long: Partitions::new(LONG, impulse.frames),
            impulse,
            quiet_for: 0,
            ringing: false,
        })
    }

    pub fn is_ringing(&self) -> bool {
        self.ringing
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.ringing) {
            self.quiet_for = 0;
            self.short.clear();
            self.long.clear();
        }
    }

    /// Takes in `input`, and adds the room's answer to `out`.
    pub fn process(&mut self, input: &Block, out: &mut Block) {
        if !self.ringing && input.is_within(0.0) {
            return;
        }
        let [left_in, right_in] = input.sides();
        let [left_out, right_out] = out.sides_mut();
        for frame in 0..input.len() {
            let point = Complex32::new(left_in[frame], right_in[frame]);
            // Starting on the first sound, and not on its block, gives the same numbers wherever blocks fall.
            if !self.ringing && point == Complex32::ZERO {
                continue;
            }
            self.ringing = true;
            let mut answer = self.short.tick(point) + self.long.tick(point);
            for (past, tap) in self.short.window[self.short.at..].iter().zip(&self.head) {
                answer += Complex32::new(past.re * tap.re, past.im * tap.im);
            }
            left_out[frame] += answer.re * self.level;
            right_out[frame] += answer.im * self.level;
            if self.short.at == SHORT {
                self.short.work(&self.impulse);
                self.long.work(&self.impulse);
            }
            self.quiet_for = if point.l1_norm() > INAUDIBLE { 0 } else { self.quiet_for + 1 };
            if self.quiet_for > self.impulse.frames + LONG {
                self.clear();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use fundsp::math::rnd1;
    use strd_controls::Values;

    use super::*;
    use crate::engine::source::Sample;

    #[test]
    fn it_gives_the_convolution_at_every_length_and_again_after_a_silence() {
        const CLICKS: [(usize, f32); 4] = [(5, 1.0), (70, -0.5), (3000, 0.25), (25_000, 1.0)];
        for len in [1, SHORT, SHORT + 1, LONG, LONG + 1, 9000] {
            let noise = |seed: u64| (0..len as u64).map(|frame| rnd1(seed + frame) as f32 - 0.5).collect::<Box<_>>();
            let sides = [noise(0), noise(1 << 20)];
            let sample = Sample { left: sides[0].clone(), right: Some(sides[1].clone()), rate: 48_000 };
            let mut convolver = Convolver::new(Impulse::new(&Arc::new(sample), &Values::new(), 48_000));
            let (mut input, mut out) = (Block::new(), Block::new());
            for start in (0..38_000).step_by(100) {
                for (sample, frame) in input.begin_mono(100).iter_mut().zip(start..) {
                    *sample = CLICKS.iter().find(|(at, _)| *at == frame).map_or(0.0, |(_, size)| *size);
                }
                out.begin_stereo(100);
                convolver.process(&input, &mut out);
                for (heard, response) in out.sides().into_iter().zip(&sides) {
                    for (heard, frame) in heard.iter().zip(start..) {
                        let echo =
                            |(at, size): &(usize, f32)| Some(response.get(usize::checked_sub(frame, *at)?)? * size);
                        let wanted: f32 = CLICKS.iter().filter_map(echo).sum();
                        assert!((heard / convolver.level - wanted).abs() < 1e-4, "frame {frame} of {len}");
                    }
                }
            }
            assert!(!convolver.is_ringing());
        }
    }
}
