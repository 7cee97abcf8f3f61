//! An orbit's echo.

use strd_controls::Control;

use super::block::{Block, Frame};
use crate::denormals::flushed;
use crate::setup::Setup;

/// Echoes below this (-100 dB) count as over.
pub const INAUDIBLE: f32 = 1e-5;
/// A new gap takes over from the old across this many frames, since a jump would click.
const CROSSFADE: usize = 256;
/// The pieces of a repitched echo fade in and out over this many frames.
const SPLICE: f64 = 32.0;

/// In seconds.
fn longest_gap() -> f64 {
    Control::DELAYTIME.row().limits.most
}

/// How many frames back the line is read.
fn reach(gap: usize, speed: f64) -> usize {
    if speed == 1.0 { gap } else { 2 * gap }
}

/// What one voice asks of its orbit's delay.
#[derive(Clone, Copy)]
pub struct DelaySend {
    pub amount: f32,
    gap: usize,
    feedback: f32,
    speed: f64,
}

impl DelaySend {
    pub fn new(setup: &Setup) -> Option<Self> {
        let values = setup.values;
        let amount = setup.factor(Control::DELAY)?;
        let synced = || (values.number_or_default(Control::DELAYSYNC) / setup.cps).min(longest_gap());
        let seconds = values.number(Control::DELAYTIME).unwrap_or_else(synced);
        let feedback = values.number_or_default(Control::DELAYFEEDBACK);
        let feeds_back = feedback > 0.0 || setup.path(Control::DELAYFEEDBACK).is_some();
        (amount > 0.0 && seconds > 0.0 && feeds_back).then(|| Self {
            amount: amount as f32,
            gap: ((seconds * f64::from(setup.rate)).round() as usize).max(1),
            feedback: feedback as f32,
            speed: values.number_or_default(Control::DELAYSPEED),
        })
    }

    /// The seconds of line that it needs.
    pub fn seconds(&self, rate: u32) -> f64 {
        reach(self.gap, self.speed) as f64 / f64::from(rate)
    }
}

pub struct Delay {
    /// A ring whose length is a power of two.
    line: Box<[Frame]>,
    write: usize,
    gap: usize,
    old_gap: usize,
    crossfade_left: usize,
    feedback: f32,
    speed: f64,
    /// At any speed but 1, the line is played in pieces as long as the gap. This is how far the present one has got.
    into_piece: usize,
    /// How many of the latest frames in the line are valid. Older ones read as silence, so clearing costs nothing.
    filled: usize,
    /// Frames since something audible was written.
    quiet_for: usize,
    ringing: bool,
}

impl Delay {
    /// It has no line until it is given one, and takes no sound without.
    pub fn new() -> Self {
        Self {
            line: Box::default(),
            write: 0,
            gap: 1,
            old_gap: 1,
            crossfade_left: 0,
            feedback: 0.0,
            speed: 1.0,
            into_piece: 0,
            filled: 0,
            quiet_for: 0,
            ringing: false,
        }
    }

    /// A line that holds at least so many seconds. See [`DelaySend::seconds`].
    pub fn new_line(rate: u32, seconds: f64) -> Box<[Frame]> {
        let frames = ((seconds.min(2.0 * longest_gap()) * f64::from(rate)) as usize + 2).next_power_of_two();
        vec![[0.0; 2]; frames].into()
    }

    /// Moves its echoes to a line that is no shorter, and gives back the old one to be freed.
    pub fn use_line(&mut self, mut line: Box<[Frame]>) -> Box<[Frame]> {
        for (frame, gap) in line.iter_mut().zip((1..=self.filled).rev()) {
            *frame = self.tap(gap);
        }
        self.write = self.filled & (line.len() - 1);
        std::mem::replace(&mut self.line, line)
    }

    /// Takes the settings of the latest event.
    pub fn set(&mut self, send: DelaySend) {
        if self.ringing && send.gap != self.gap {
            (self.old_gap, self.crossfade_left) = (self.gap, CROSSFADE);
        }
        (self.gap, self.feedback) = (send.gap, send.feedback);
        self.speed = send.speed;
    }

    pub fn feed_back(&mut self, share: f64) {
        self.feedback = share as f32;
    }

    pub fn is_ringing(&self) -> bool {
        self.ringing
    }

    pub fn clear(&mut self) {
        (self.filled, self.crossfade_left, self.ringing) = (0, 0, false);
    }

    fn tap(&self, gap: usize) -> Frame {
        if gap > self.filled { [0.0; 2] } else { self.line[self.write.wrapping_sub(gap) & (self.line.len() - 1)] }
    }

    /// The next frame of the last whole piece, which is read round and round at the speed.
    fn repitched(&mut self) -> Frame {
        let played = self.into_piece % self.gap;
        self.into_piece = played + 1;
        let (gap, played) = (self.gap as f64, played as f64);
        let place = (played * self.speed).rem_euclid(gap);
        let level = (place.min(gap - place).min(played).min(gap - played) / SPLICE).min(1.0) as f32;
        let back = (gap + played - place).max(1.0);
        let [newer, older] = [0, 1].map(|further| self.tap(back as usize + further));
        [0, 1].map(|side| level * (newer[side] + (older[side] - newer[side]) * back.fract() as f32))
    }

    /// Takes in `input`, and adds the echoes that are due to `out`.
    pub fn process(&mut self, input: &Block, out: &mut Block) {
        if self.line.is_empty() || (!self.ringing && input.is_within(0.0)) {
            return;
        }
        let [left_in, right_in] = input.sides();
        let [left_out, right_out] = out.sides_mut();
        if !self.ringing {
            // The first piece starts with the first sound.
            let silent = left_in.iter().zip(right_in).take_while(|frame| *frame == (&0.0, &0.0)).count();
            self.into_piece = self.gap - silent % self.gap;
        }
        let mut loudest = 0.0_f32;
        for ((left_in, right_in), (left_out, right_out)) in
            left_in.iter().zip(right_in).zip(left_out.iter_mut().zip(right_out))
        {
            let mut echo = if self.speed == 1.0 { self.tap(self.gap) } else { self.repitched() };
            if self.crossfade_left > 0 {
                let (old, share) = (self.tap(self.old_gap), self.crossfade_left as f32 / CROSSFADE as f32);
                echo = [0, 1].map(|side| echo[side] + (old[side] - echo[side]) * share);
                self.crossfade_left -= 1;
            }
            let written = [left_in + self.feedback * echo[0], right_in + self.feedback * echo[1]].map(flushed);
            loudest = loudest.max(written[0].abs()).max(written[1].abs());
            self.line[self.write] = written;
            self.write = (self.write + 1) & (self.line.len() - 1);
            self.filled = (self.filled + 1).min(self.line.len());
            *left_out += echo[0];
            *right_out += echo[1];
        }
        self.quiet_for = if loudest > INAUDIBLE || !self.ringing { 0 } else { self.quiet_for + input.len() };
        self.ringing = true;
        if self.quiet_for > reach(self.gap, self.speed) {
            self.clear();
        }
    }
}
