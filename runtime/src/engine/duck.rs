//! Ducking: an event turns other orbits down, and lets them swell back.

use super::block::{BLOCK, Block};
use crate::sound::{Control, Params};

static TARGETS: Control = Control::new("duckorbit");
static DEPTH: Control = Control::new("duckdepth");
static ONSET: Control = Control::new("duckonset");
static ATTACK: Control = Control::new("duckattack");

/// The dip starts this many seconds before its event, so that it has made room by then without a click.
const HEAD_START: f64 = 0.01;
const LOWEST_GAIN: f64 = 0.01;
const SHORTEST_RISE_SECONDS: f64 = 0.002;
const LONGEST_MOVE_SECONDS: f64 = 60.0;

/// One dip of one orbit.
#[derive(Clone, Copy)]
pub struct Duck {
    /// The frame at which it starts.
    pub start: u64,
    floor: f64,
    /// Frames on the way down, and on the way back.
    fall: u64,
    rise: u64,
}

impl Duck {
    /// The dips that an event at frame `at` asks for, each with the number of its orbit. In `duckorbit 2:3`, each
    /// orbit takes the matching part of the other controls, or else their first.
    pub fn all<'a>(params: &'a Params, at: u64, rate: u32) -> impl Iterator<Item = (i64, Self)> + 'a {
        let parts = |control| params.value(control).map_or(&[][..], |value| value.parts());
        let frames = move |seconds: f64| (seconds.clamp(0.0, LONGEST_MOVE_SECONDS) * f64::from(rate)).round() as u64;
        parts(&TARGETS).iter().enumerate().filter_map(move |(index, target)| {
            let part = |control| parts(control).get(index).or(parts(control).first())?.as_f64();
            let start = at.saturating_sub(frames(HEAD_START));
            let duck = Self {
                start,
                floor: (1.0 - part(&DEPTH).unwrap_or(1.0).clamp(0.0, 1.0).sqrt()).max(LOWEST_GAIN),
                fall: (at - start + frames(part(&ONSET).unwrap_or(0.0))).max(1),
                rise: frames(part(&ATTACK).unwrap_or(0.1).max(SHORTEST_RISE_SECONDS)),
            };
            Some((target.as_f64()? as i64, duck))
        })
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
    next: Option<(usize, Duck)>,
}

impl Ducker {
    pub const fn new() -> Self {
        Self { gain: 1.0, ratio: 1.0, left: 0, rise: None, next: None }
    }

    /// Starts a dip `offset` frames into the next block, in place of any that is under way.
    pub fn start(&mut self, duck: Duck, offset: usize) {
        // Of two that start together, the deeper is the one that is heard.
        let floor = self.next.map_or(duck.floor, |(_, other)| other.floor.min(duck.floor));
        self.next = Some((offset, Duck { floor, ..duck }));
    }

    pub fn is_moving(&self) -> bool {
        self.left > 0
    }

    fn aim(&mut self, goal: f64, frames: u64, rise: Option<u64>) {
        (self.ratio, self.left, self.rise) = ((goal / self.gain).powf(1.0 / frames as f64), frames, rise);
    }

    pub fn process(&mut self, block: &mut Block) {
        if !self.is_moving() && self.next.is_none() {
            return;
        }
        let mut gains = [1.0; BLOCK];
        for (frame, gain) in gains[..block.len()].iter_mut().enumerate() {
            if let Some((_, duck)) = self.next.take_if(|(offset, _)| *offset <= frame) {
                self.aim(duck.floor.min(self.gain), duck.fall, Some(duck.rise));
            }
            *gain = self.gain as f32;
            if self.left > 0 {
                (self.gain, self.left) = (self.gain * self.ratio, self.left - 1);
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
