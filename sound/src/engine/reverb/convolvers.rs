//! The convolvers of one orbit. Each has its own send, so a change of `ir` leaves the last room ringing.

use super::convolver::Convolver;
use super::impulse::Impulse;
use crate::engine::block::Block;

/// How many there can be, in all the orbits together.
pub const MOST_CONVOLVERS: usize = 16;

/// A convolver, and what has been sent to it in this block.
pub struct ConvolverBus {
    /// Which of the [`MOST_CONVOLVERS`] it is.
    number: usize,
    input: Block,
    convolver: Box<Convolver>,
}

impl ConvolverBus {
    pub fn new(number: usize, impulse: Impulse) -> Box<Self> {
        Box::new(Self { number, input: Block::new(), convolver: Convolver::new(impulse) })
    }
}

#[expect(clippy::vec_box, reason = "taking a value out of its box would free memory on the audio thread")]
pub struct Convolvers(Vec<Box<ConvolverBus>>);

impl Convolvers {
    pub fn new() -> Self {
        Self(Vec::with_capacity(MOST_CONVOLVERS))
    }

    /// None that it has may have the same number.
    pub fn add(&mut self, bus: Box<ConvolverBus>) {
        self.0.push(bus);
    }

    pub fn remove(&mut self, number: usize) -> Option<Box<ConvolverBus>> {
        Some(self.0.remove(self.0.iter().position(|bus| bus.number == number)?))
    }

    /// Readies them for a block of `len` frames.
    pub fn wake(&mut self, len: usize) {
        for bus in &mut self.0 {
            bus.input.begin_mono(len).fill(0.0);
        }
    }

    pub fn input(&mut self, number: Option<usize>) -> Option<&mut Block> {
        self.0.iter_mut().find(|bus| Some(bus.number) == number).map(|bus| &mut bus.input)
    }

    /// Adds their answers to `out`.
    pub fn process(&mut self, out: &mut Block) {
        for bus in self.0.iter_mut().filter(|_| !strd_controls::lean::IS_LEAN) {
            bus.convolver.process(&bus.input, out);
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.0.iter().any(|bus| bus.convolver.is_ringing())
    }

    pub fn clear(&mut self) {
        for bus in &mut self.0 {
            bus.convolver.clear();
        }
    }
}
