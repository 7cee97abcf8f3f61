//! Runs a sound through short, overlapping spectra, for the effects that work on those.

use std::f32::consts::PI;

use super::{Effect, Process};
use crate::engine::block::{BLOCK, Block};
use crate::engine::spectrum::{Bin, Complex32, SILENT_BIN, analyse, synthesise};

/// How many windows each frame is in.
pub const OVERLAP: usize = 4;
/// What the squares of so many Hann windows add up to.
const WINDOW_SUM: f32 = 1.5;
/// A window is the next power of two frames, which is 2,048 at the usual rates.
const SHORTEST_WINDOW_SECONDS: f64 = 0.03;

/// The frames in a window, by which the sound also comes late.
pub fn window_frames(rate: u32) -> usize {
    ((SHORTEST_WINDOW_SECONDS * f64::from(rate)) as usize).next_power_of_two().clamp(64, 16_384)
}

pub fn bin_count(rate: u32) -> usize {
    window_frames(rate) / 2 + 1
}

/// What an effect does to each spectrum.
pub trait Edit: Send {
    /// `age` is that of the middle of the window.
    fn edit(&mut self, bins: &mut [Bin], age: u64);
}

struct Spectral {
    edit: Box<dyn Edit>,
    window: Box<[f32]>,
    /// Two rings: the latest input, and the sum of the windows that are still to be heard.
    input: Box<[Complex32]>,
    output: Box<[Complex32]>,
    at: usize,
    signal: Box<[Complex32]>,
    bins: Box<[Bin]>,
    is_stereo: bool,
}

pub fn new(edit: Box<dyn Edit>, rate: u32) -> Option<Effect> {
    let len = window_frames(rate);
    let silence = || vec![Complex32::ZERO; len].into();
    Effect::boxed(Spectral {
        edit,
        window: (0..len).map(|frame| (PI * frame as f32 / len as f32).sin().powi(2)).collect(),
        input: silence(),
        output: silence(),
        at: 0,
        signal: silence(),
        bins: vec![SILENT_BIN; bin_count(rate)].into(),
        is_stereo: false,
    })
}

impl Spectral {
    fn add_window(&mut self, age: u64) {
        let len = self.window.len();
        let places = (self.at..).map(|place| place & (len - 1));
        for ((point, weight), place) in self.signal.iter_mut().zip(&self.window).zip(places.clone()) {
            *point = self.input[place] * weight;
        }
        analyse(&mut self.signal, &mut self.bins);
        self.edit.edit(&mut self.bins, age.saturating_sub(len as u64 / 2));
        synthesise(&self.bins, &mut self.signal);
        for ((point, weight), place) in self.signal.iter().zip(&self.window).zip(places) {
            self.output[place] += point * (weight / WINDOW_SUM);
        }
    }
}

impl Process for Spectral {
    fn process(&mut self, block: &mut Block, age: u64) {
        self.is_stereo |= block.is_stereo();
        let len = self.window.len();
        let mut heard = [[0.0; BLOCK]; 2];
        let [left, right] = block.sides();
        for (frame, (&left, &right)) in left.iter().zip(right).enumerate() {
            let due = std::mem::take(&mut self.output[self.at]);
            heard[0][frame] = due.re;
            heard[1][frame] = due.im;
            self.input[self.at] = Complex32::new(left, right);
            self.at = (self.at + 1) & (len - 1);
            if self.at & (len / OVERLAP - 1) == 0 {
                self.add_window(age + frame as u64);
            }
        }
        if self.is_stereo {
            block.sides_mut();
        }
        for (samples, heard) in block.channels_mut().zip(&heard) {
            samples.copy_from_slice(&heard[..samples.len()]);
        }
        block.add_noise_floor();
    }

    /// The latency, and as much again for what an edit spreads over its window.
    fn tail(&self) -> u64 {
        2 * self.window.len() as u64
    }
}
