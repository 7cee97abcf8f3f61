//! Attack, decay, sustain and release, as corners that are exact to the frame.
//!
//! A note's length is known when it is built, so an envelope is a function of the voice's age and has no state.
//! fundsp's envelopes update about every 2 ms, which is too coarse for a drum.

use super::block::{Block, ramp};
use crate::sound::{Control, Params};

/// The longest attack, decay or release, in seconds.
const LONGEST_STAGE: f64 = 600.0;

/// Times in seconds, and the sustain as a share of the peak.
#[derive(Clone, Copy)]
pub struct Adsr {
    pub attack: f64,
    pub decay: f64,
    pub sustain: f64,
    pub release: f64,
}

impl Adsr {
    /// The envelope that `controls` describe, if any of the four is set. Setting one discards the sound's
    /// whole default shape, so that `decay` alone makes a pluck.
    pub fn read(params: &Params, controls: &[Control; 4]) -> Option<Self> {
        let values = controls.each_ref().map(|control| params.number(control));
        let [attack, decay, sustain, release] = values;
        let time = |set: Option<f64>, shortest: f64| set.unwrap_or(shortest).clamp(shortest, LONGEST_STAGE);
        values.iter().any(Option::is_some).then(|| Self {
            attack: time(attack, 0.001),
            decay: time(decay, 0.001),
            sustain: sustain.unwrap_or(if decay.is_some() { 0.001 } else { 1.0 }).clamp(0.0, 1.0),
            release: time(release, 0.01),
        })
    }

    /// The level, from 0 to 1, of a note that is still held after `seconds`.
    fn held_level(&self, seconds: f64) -> f64 {
        if seconds < self.attack {
            seconds / self.attack
        } else {
            1.0 + (self.sustain - 1.0) * ((seconds - self.attack) / self.decay).min(1.0)
        }
    }
}

/// How an envelope gets from one corner to the next.
#[derive(Clone, Copy)]
pub enum Curve {
    Straight,
    /// By a constant ratio a second. No ratio leads across zero, so there it waits and then jumps.
    Ratio,
}

#[derive(Clone, Copy)]
struct Corner {
    frame: f64,
    level: f64,
}

pub struct Envelope {
    corners: [Corner; 5],
}

impl Envelope {
    /// An envelope that goes from `rest` to `peak` and back, and is released after `hold` seconds.
    pub fn new(adsr: Adsr, hold: f64, rest: f64, peak: f64, rate: u32) -> Self {
        let corner =
            |seconds: f64, share: f64| Corner { frame: seconds * f64::from(rate), level: rest + (peak - rest) * share };
        let held = |seconds: f64| corner(seconds.min(hold), adsr.held_level(seconds.min(hold)));
        let end = corner(hold + adsr.release, 0.0);
        Self { corners: [held(0.0), held(adsr.attack), held(adsr.attack + adsr.decay), held(hold), end] }
    }

    /// Moves the corners that are nearer to zero than `least` up to it, so that a ratio can join them.
    pub fn avoiding_zero(mut self, least: f64) -> Self {
        self.corners.iter_mut().filter(|corner| corner.level.abs() < least).for_each(|corner| corner.level = least);
        self
    }

    /// The same in octaves above 1, where a straight line is a constant ratio a second. Every level must be above zero.
    pub fn in_octaves(mut self) -> Self {
        self.corners.iter_mut().for_each(|corner| corner.level = corner.level.log2());
        self
    }

    pub fn highest(&self) -> f64 {
        self.corners.iter().map(|corner| corner.level).fold(f64::MIN, f64::max)
    }

    /// How many frames pass before it is back at rest.
    pub fn frames(&self) -> u64 {
        self.corners[4].frame.ceil() as u64
    }

    /// The frame from which it stays at zero, which is before its end if it has no sustain or no level.
    pub fn silent_from(&self) -> u64 {
        let last_sounding = self.corners.iter().rposition(|corner| corner.level != 0.0);
        last_sounding.map_or(0, |last| self.corners[(last + 1).min(4)].frame.ceil() as u64)
    }

    /// The corners on either side of `frame`, or none once the envelope is over.
    fn around(&self, frame: f64) -> Option<(Corner, Corner)> {
        self.corners.windows(2).find(|pair| frame < pair[1].frame).map(|pair| (pair[0], pair[1]))
    }

    /// Multiplies a block that starts at frame `age` by the envelope, with straight lines between the corners.
    pub fn shape(&self, block: &mut Block, age: u64) {
        let mut done = 0;
        while done < block.len() {
            let frame = (age + done as u64) as f64;
            let (level, slope, frames) = match self.around(frame) {
                Some((from, to)) => {
                    let slope = (to.level - from.level) / (to.frame - from.frame);
                    (from.level + slope * (frame - from.frame), slope, (to.frame - frame).ceil() as usize)
                }
                None => (self.corners[4].level, 0.0, usize::MAX),
            };
            let end = done + frames.min(block.len() - done);
            block.channels_mut().for_each(|channel| ramp(&mut channel[done..end], level as f32, slope as f32));
            done = end;
        }
    }

    /// Fills `levels` with the envelope from frame `age` on.
    pub fn fill(&self, mut levels: &mut [f32], age: u64, curve: Curve) {
        let mut frame = age as f64;
        while !levels.is_empty() {
            let Some((from, to)) = self.around(frame) else { return levels.fill(self.corners[4].level as f32) };
            let (run, rest) = levels.split_at_mut(((to.frame - frame).ceil() as usize).min(levels.len()));
            let (span, gone) = (to.frame - from.frame, frame - from.frame);
            match curve {
                Curve::Straight => {
                    let slope = (to.level - from.level) / span;
                    run.fill(1.0);
                    ramp(run, (from.level + slope * gone) as f32, slope.clamp(-1e30, 1e30) as f32);
                }
                Curve::Ratio if from.level == to.level || from.level * to.level <= 0.0 => run.fill(from.level as f32),
                Curve::Ratio => {
                    let whole = to.level / from.level;
                    let (mut level, ratio) = (from.level * whole.powf(gone / span), whole.powf(span.recip()));
                    for each in run.iter_mut() {
                        *each = level as f32;
                        level *= ratio;
                    }
                }
            }
            frame += run.len() as f64;
            levels = rest;
        }
    }

    /// The level at `frame`, with straight lines between the corners.
    pub fn at(&self, frame: f64) -> f64 {
        let between = |(from, to): (Corner, Corner)| {
            from.level + (to.level - from.level) * (frame - from.frame) / (to.frame - from.frame)
        };
        self.around(frame).map_or(self.corners[4].level, between)
    }
}
