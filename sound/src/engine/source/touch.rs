//! Makes a built-in instrument's soft notes duller than its hard ones, and no two quite alike.
//!
//! Two shelves turn down the partials above the note. That costs no memory, and follows any `velocity` without steps,
//! which a sample for each strength would not.

use std::f64::consts::TAU;

use fundsp::math::rnd1;
use strd_controls::Control;

use super::dc_blocker::NEGLIGIBLE;
use super::seed;
use crate::engine::block::Block;
use crate::setup::Setup;

/// Where each shelf turns, against the note.
const CORNERS: [f64; 2] = [1.5, 4.0];
/// A lower note is shaped as this one is, or it would lose the partials that carry its pitch on a small speaker.
const LOWEST_HZ: f64 = 130.0;
/// A note that is hit harder than this is louder, but no brighter.
const HARDEST: f64 = 1.3;
/// How much the height of each shelf differs from note to note, either way, as a share of it.
const VARIATION: f64 = 0.2;

#[derive(Clone, Copy, Default)]
struct Shelf {
    /// The share of a new frame in `lows`.
    follow: f32,
    /// What the rest is multiplied by.
    height: f32,
    /// For each channel.
    lows: [f32; 2],
}

pub struct Touch {
    shelves: [Shelf; 2],
    /// Keeps the note's own partial at its level, so that `velocity` still multiplies that.
    makeup: f32,
}

impl Touch {
    pub fn new(hz: f64, setup: &Setup) -> Self {
        let force = setup.values.number_or_default(Control::VELOCITY).abs().min(HARDEST);
        let mut touch = Self { shelves: Default::default(), makeup: 1.0 };
        for (shelf, corner) in touch.shelves.iter_mut().zip(CORNERS) {
            let corner_hz = corner * hz.max(LOWEST_HZ);
            let chance = 2.0 * rnd1(seed(setup, corner_hz as u64)) - 1.0;
            let height = force * (1.0 + VARIATION * chance);
            shelf.follow = 1.0 - (-TAU * corner_hz / f64::from(setup.rate)).exp() as f32;
            shelf.height = height as f32;
            let place = (hz / corner_hz).powi(2);
            touch.makeup *= ((1.0 + place) / (1.0 + place * height * height)).sqrt() as f32;
        }
        touch
    }

    pub fn process(&mut self, block: &mut Block) {
        for (channel, samples) in block.channels_mut().enumerate() {
            let mut lows = self.shelves.map(|shelf| shelf.lows[channel]);
            for sample in samples {
                for (shelf, low) in self.shelves.iter().zip(&mut lows) {
                    *low += shelf.follow * (*sample - *low);
                    *sample = *low + shelf.height * (*sample - *low);
                }
                *sample *= self.makeup;
            }
            for (shelf, low) in self.shelves.iter_mut().zip(lows) {
                shelf.lows[channel] = if low.abs() < NEGLIGIBLE { 0.0 } else { low };
            }
        }
    }
}
