//! Ducking: an event turns other orbits down, and lets them swell back.

use strd_controls::{Control, Duck};

use super::block::{BLOCK, Block};

/// The dip starts this many seconds before its event, so that it has made room by then without a click.
const HEAD_START: f64 = 0.01;
const LOWEST_GAIN: f64 = 0.01;

/// One dip of one orbit.
#[derive(Clone, Copy)]
pub struct Dip {
    /// The frame at which it starts.
    pub start: u64,
    floor: f64,
    /// Frames on the way down, and on the way back.
    fall: u64,
    rise: u64,
}

impl Dip {
    /// The dip that makes room for an event at frame `at`.
    pub fn new(duck: &Duck, at: u64, rate: u32) -> Self {
        let frames = |seconds: f64| (seconds * f64::from(rate)).round() as u64;
        let allowed = |control: Control, number: f64| control.row().limits.clamp(number);
        let start = at.saturating_sub(frames(HEAD_START));
        Self {
            start,
            floor: (1.0 - allowed(Control::DUCKDEPTH, duck.depth).sqrt()).max(LOWEST_GAIN),
            fall: (at - start + frames(allowed(Control::DUCKONSET, duck.onset))).max(1),
            rise: frames(allowed(Control::DUCKATTACK, duck.attack)).max(1),
        }
    }
}

/// An orbit's level. It moves by a constant ratio a frame, which is a straight line in decibels.
pub struct Ducker {
    gain: f64,
    ratio: f64,
    /// Frames until the present move ends, and the length of the rise that follows it, if it is a fall.
    left: u64,
    rise: Option<u64>,
    /// A dip that starts this many frames into the next block.
    next: Option<(usize, Dip)>,
}

impl Ducker {
    pub const fn new() -> Self {
        Self { gain: 1.0, ratio: 1.0, left: 0, rise: None, next: None }
    }

    /// Starts a dip `offset` frames into the next block, in place of any that is under way.
    pub fn start(&mut self, dip: Dip, offset: usize) {
        // Of two that start together, the deeper is the one that is heard.
        let floor = self.next.map_or(dip.floor, |(_, other)| other.floor.min(dip.floor));
        self.next = Some((offset, Dip { floor, ..dip }));
    }

    pub fn is_moving(&self) -> bool {
        self.left > 0
    }

    fn aim(&mut self, goal: f64, frames: u64, rise: Option<u64>) {
        self.ratio = (goal / self.gain).powf(1.0 / frames as f64);
        self.left = frames;
        self.rise = rise;
    }

    pub fn process(&mut self, block: &mut Block) {
        if !self.is_moving() && self.next.is_none() {
            return;
        }
        let mut gains = [1.0; BLOCK];
        for (frame, gain) in gains[..block.len()].iter_mut().enumerate() {
            if let Some((_, dip)) = self.next.take_if(|(offset, _)| *offset <= frame) {
                self.aim(dip.floor.min(self.gain), dip.fall, Some(dip.rise));
            }
            *gain = self.gain as f32;
            if self.left > 0 {
                self.gain *= self.ratio;
                self.left -= 1;
            }
            if self.left == 0 {
                match self.rise {
                    Some(frames) => self.aim(1.0, frames, None),
                    None => self.gain = 1.0,
                }
            }
        }
        block.scale(&gains);
    }
}
