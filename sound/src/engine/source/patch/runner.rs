//! Runs the units of one voice's patch, block by block.

use std::cell::Cell;
use std::ops::Range;

use super::ledger::{Alarm, Loan};
use super::slow::Slow;
use super::unit::{Input, MOST_INPUTS, Reading, Unit};
use crate::engine::block::{Block, peak};
use crate::engine::envelope::{Adsr, Envelope};

/// A wave beyond this (+40 dB) has blown up. It is stopped long before it could bury the other tracks.
const LOUDEST: f32 = 100.0;

/// Where a step's values are.
#[derive(Clone, Copy)]
pub enum Signal {
    Fixed(f32),
    Slot(usize),
}

pub struct Node {
    pub unit: Unit,
    pub inputs: [Signal; MOST_INPUTS],
    pub slot: usize,
    /// Whether it may give a number that is not finite, which later parts could hide.
    pub can_fail: bool,
}

/// When a part that shapes a level comes to rest.
pub enum Ending {
    Envelope(Adsr),
    Frames(u64),
}

pub struct Runner {
    pub nodes: Vec<Node>,
    /// Those of the nodes that run a frame at a time.
    pub looped: Range<usize>,
    pub slow: Slow,
    pub slots: Vec<Box<[f32]>>,
    pub fed_back: Vec<Cell<f32>>,
    pub outputs: Vec<Signal>,
    pub endings: Vec<Ending>,
    /// For how many frames a sound can lie unheard in its delays.
    pub memory: u64,
    /// The seconds after which its note is released.
    pub hold: f64,
    pub rate: u32,
    pub age: u64,
    /// The frames of the last run.
    pub len: usize,
    /// Frames since it last made a sound.
    pub quiet: u64,
    pub has_failed: bool,
    pub alarm: Alarm,
    /// Its delays' share of the memory, which goes back when it is freed.
    pub _loan: Loan,
}

impl Runner {
    pub fn is_stereo(&self) -> bool {
        self.outputs.len() > 1
    }

    /// Makes as many frames as it is given. Whatever lies within `silence` counts as none.
    pub fn run(&mut self, given: [&[f32]; 2], silence: f32) {
        self.len = given[0].len();
        if self.has_failed {
            return;
        }
        let mut is_finite = self.slow.update(self.age);
        is_finite &= self.run_nodes(0..self.looped.start, 0..self.len, given);
        for frame in 0..if self.looped.is_empty() { 0 } else { self.len } {
            is_finite &= self.run_nodes(self.looped.clone(), frame..frame + 1, given);
        }
        is_finite &= self.run_nodes(self.looped.end..self.nodes.len(), 0..self.len, given);
        let peaks = [0, self.outputs.len() - 1].map(|side| match self.output(side) {
            Input::Fixed(value) => value.abs(),
            Input::Moving(values) => peak(values),
        });
        if !(is_finite && peaks.iter().all(|peak| *peak <= LOUDEST)) {
            self.has_failed = true;
            self.alarm.raise();
        }
        self.quiet = if peaks.iter().all(|peak| *peak <= silence) { self.quiet + self.len as u64 } else { 0 };
        self.age += self.len as u64;
    }

    /// Tells whether all that they made is finite, as far as that is looked at.
    fn run_nodes(&mut self, nodes: Range<usize>, frames: Range<usize>, given: [&[f32]; 2]) -> bool {
        let mut is_finite = true;
        for node in &mut self.nodes[nodes] {
            // An empty slice takes its place, which allocates nothing.
            let mut own = std::mem::take(&mut self.slots[node.slot]);
            let reading = Reading {
                inputs: node.inputs.map(|signal| read(&self.slots, signal, frames.clone())),
                age: self.age + frames.start as u64,
                hold: self.hold,
                given: given.map(|side| &side[frames.clone()]),
                slow: &self.slow,
                fed_back: &self.fed_back,
            };
            let out = &mut own[frames.clone()];
            (node.unit)(out, &reading);
            is_finite &= !node.can_fail || peak(out).is_finite();
            self.slots[node.slot] = own;
        }
        is_finite
    }

    fn output(&self, side: usize) -> Input<'_> {
        read(&self.slots, self.outputs[side.min(self.outputs.len() - 1)], 0..self.len)
    }

    /// Puts the frames of the last run into a block.
    pub fn write(&self, block: &mut Block, is_stereo: bool, gain: f32) {
        block.begin_mono(self.len);
        if is_stereo {
            block.sides_mut();
        }
        for (side, channel) in block.channels_mut().enumerate() {
            if self.has_failed { Input::Fixed(0.0) } else { self.output(side) }.copy_to(channel, gain);
        }
    }

    /// Whether nothing has come out for so long that nothing can be left inside.
    pub fn is_quiet(&self) -> bool {
        self.quiet > self.memory
    }

    /// Whether it is quiet, and its envelopes have been at rest for as long.
    pub fn has_died_away(&self) -> bool {
        let is_over = |ending: &Ending| match ending {
            Ending::Envelope(adsr) => Envelope::new(*adsr, self.hold, 0.0, 1.0, self.rate).silent_from(),
            Ending::Frames(frames) => *frames,
        };
        self.is_quiet() && self.endings.iter().all(|ending| is_over(ending).saturating_add(self.memory) < self.age)
    }

    pub fn sustains(&self) -> bool {
        self.endings.iter().any(|ending| matches!(ending, Ending::Envelope(adsr) if adsr.sustain > 0.0))
    }
}

#[inline]
fn read(slots: &[Box<[f32]>], signal: Signal, frames: Range<usize>) -> Input<'_> {
    match signal {
        Signal::Fixed(value) => Input::Fixed(value),
        Signal::Slot(slot) => Input::Moving(&slots[slot][frames]),
    }
}
