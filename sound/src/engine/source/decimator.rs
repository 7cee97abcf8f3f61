//! Brings a signal that was made at a multiple of the sample rate down to it, without what would fold back.
//!
//! It reads ahead of the frame that it gives, so it adds no delay. fundsp's `Oversampler` only doubles, and delays.

use std::f32::consts::{PI, TAU};

use multiversion::multiversion;

use crate::engine::block::{BLOCK, Block};

/// The filter's length in output frames. At 48 kHz it is flat to 20 kHz and 74 dB down from 28 kHz.
const SPAN: usize = 32;
pub const HIGHEST_FACTOR: usize = 4;
const MOST_TAPS: usize = SPAN * HIGHEST_FACTOR;
/// So many frames are worked out side by side.
const LANES: usize = 32;

pub struct Decimator {
    factor: usize,
    taps: [f32; MOST_TAPS],
    /// For each side, the input that later frames still need, then room for a block more.
    inputs: [[f32; MOST_TAPS + BLOCK]; 2],
    fast: Block,
}

impl Decimator {
    /// `render` gives so many frames at `factor` times the rate. The first few are taken now.
    pub fn new(factor: usize, mut render: impl FnMut(&mut Block, usize)) -> Box<Self> {
        let (length, centre) = (SPAN * factor, SPAN * factor / 2);
        let mut taps = [0.0; MOST_TAPS];
        for (index, tap) in taps[..length].iter_mut().enumerate() {
            let offset = index as f32 - centre as f32;
            let (angle, x) = (TAU * offset / length as f32, PI * offset / factor as f32);
            let blackman = 0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos();
            *tap = blackman * if index == centre { 1.0 } else { x.sin() / x } / factor as f32;
        }
        let (mut inputs, mut fast) = ([[0.0; MOST_TAPS + BLOCK]; 2], Block::new());
        render(&mut fast, centre - factor);
        for (input, side) in inputs.iter_mut().zip(fast.sides()) {
            input[centre..length - factor].copy_from_slice(side);
        }
        Box::new(Self { factor, taps, inputs, fast })
    }

    pub fn render(&mut self, block: &mut Block, len: usize, mut render: impl FnMut(&mut Block, usize)) {
        let (factor, taps) = (self.factor, &self.taps[..SPAN * self.factor]);
        let kept = taps.len() - factor;
        if self.fast.is_stereo() {
            block.begin_stereo(len);
        } else {
            block.begin_mono(len);
        }
        for start in (0..len).step_by(BLOCK / factor) {
            let frames = (len - start).min(BLOCK / factor);
            let fresh = frames * factor;
            render(&mut self.fast, fresh);
            for ((out, input), side) in block.channels_mut().zip(&mut self.inputs).zip(self.fast.sides()) {
                input[kept..kept + fresh].copy_from_slice(side);
                filter(&mut out[start..start + frames], taps, input, factor);
                input.copy_within(fresh..fresh + kept, 0);
            }
        }
    }
}

/// Each tap meets every `factor`th sample, so those are first put in a row, where they can be read as vectors.
#[multiversion(targets("x86_64+avx2"))]
fn filter(out: &mut [f32], taps: &[f32], input: &[f32], factor: usize) {
    for (start, out) in (0..).step_by(LANES).zip(out.chunks_mut(LANES)) {
        let mut sums = [0.0; LANES];
        for phase in 0..factor {
            let mut row = [0.0; SPAN + LANES];
            for (frame, sample) in row[..SPAN + out.len() - 1].iter_mut().enumerate() {
                *sample = input[(start + frame) * factor + phase];
            }
            for place in 0..SPAN {
                let tap = taps[place * factor + phase];
                for lane in 0..LANES {
                    sums[lane] += tap * row[place + lane];
                }
            }
        }
        out.copy_from_slice(&sums[..out.len()]);
    }
}
