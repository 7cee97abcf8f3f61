//! Small pieces that several effects are built from.

use std::f32::consts::TAU;

use fundsp::math::spline;

use crate::denormals::flushed;
use crate::engine::block::{BLOCK, Block};
use crate::engine::math::{sine, sine_of_turns};
use crate::engine::parameter::Parameter;

/// What a parameter is at each frame of a block that starts at `age`.
pub fn per_frame(parameter: &Parameter, block: &Block, age: u64) -> [f32; BLOCK] {
    let mut values = [0.0; BLOCK];
    parameter.fill(&mut values[..block.len()], age);
    values
}

/// A parameter, unless it stays at the value at which its effect does nothing.
pub fn unless_idle(parameter: Option<Parameter>, idle: f64) -> Option<Parameter> {
    parameter.filter(|parameter| parameter.constant() != Some(idle))
}

#[inline]
pub fn cosine(phase: u32) -> f32 {
    const QUARTER_TURN: u32 = 1 << 30;
    sine(phase.wrapping_add(QUARTER_TURN))
}

/// Goes from `dry` to `wet` at constant power as `share` goes from 0 to 1.
#[inline]
pub fn crossfade(dry: f32, wet: f32, share: f32) -> f32 {
    let turns = share.min(1.0) / 4.0;
    dry * sine_of_turns(0.25 - turns) + wet * sine_of_turns(turns)
}

/// Takes away the offset that a lopsided curve leaves.
#[derive(Clone, Copy)]
pub struct Centring {
    mean: f32,
    share: f32,
}

impl Centring {
    const CUTOFF_HZ: f32 = 20.0;

    pub fn new(rate: u32) -> Self {
        Self { mean: 0.0, share: TAU * Self::CUTOFF_HZ / rate as f32 }
    }

    #[inline]
    pub fn tick(&mut self, sample: f32) -> f32 {
        self.mean = flushed(self.mean + (sample - self.mean) * self.share);
        sample - self.mean
    }
}

/// Finds where each wave of a signal starts.
#[derive(Clone, Copy, Default)]
pub struct Crossing {
    is_high: bool,
}

impl Crossing {
    /// Above the noise floor, which some processors are given and others are not.
    const THRESHOLD: f32 = 1e-9;

    /// Whether the signal has just risen through zero.
    #[inline]
    pub fn rises(&mut self, sample: f32) -> bool {
        let was_high = std::mem::replace(&mut self.is_high, sample > Self::THRESHOLD);
        self.is_high && !was_high
    }
}

/// A short delay that can be read between its frames.
#[derive(Clone)]
pub struct Line {
    /// A ring whose length is a power of two.
    samples: Box<[f32]>,
    newest: usize,
}

impl Line {
    pub fn new(longest: usize) -> Self {
        Self { samples: vec![0.0; Self::bytes(longest) / size_of::<f32>()].into(), newest: 0 }
    }

    /// The memory that one takes.
    pub fn bytes(longest: usize) -> usize {
        (longest + 4).next_power_of_two() * size_of::<f32>()
    }

    /// Takes a sample, and gives the one from `frames` + 1 ago.
    #[inline]
    pub fn tick(&mut self, sample: f32, frames: f32) -> f32 {
        let mask = self.samples.len() - 1;
        self.newest = (self.newest + 1) & mask;
        self.samples[self.newest] = sample;
        let whole = frames as usize;
        let at = |step: usize| self.samples[self.newest.wrapping_sub(whole + step) & mask];
        spline(at(0), at(1), at(2), at(3), frames - whole as f32)
    }
}
