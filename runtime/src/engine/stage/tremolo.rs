//! `tremolo`: a wave that turns the voice up and down.

use crate::engine::block::{BLOCK, Block};
use crate::engine::lfo::{Lfo, Shape};
use crate::sound::{Control, Setup};

static RATE: Control = Control::new("tremolo");
static SYNC: Control = Control::new("tremolosync");
static DEPTH: Control = Control::new("tremolodepth");
static SHAPE: Control = Control::new("tremoloshape");
static SKEW: Control = Control::new("tremoloskew");
static PHASE: Control = Control::new("tremolophase");

/// A depth above 1 flattens the top of the wave.
const MOST_DEPTH: f64 = 100.0;

pub struct Tremolo {
    wave: Lfo,
    depth: f32,
}

impl Tremolo {
    pub fn new(setup: &Setup) -> Option<Self> {
        let params = setup.params;
        let hz = params.number(&SYNC).map(|turns| turns * setup.cps).or_else(|| params.number(&RATE))?;
        // With neither a shape nor a skew, the triangle leans all the way and is a rising ramp.
        let skew = params.number(&SKEW).or(params.value(&SHAPE).is_none().then_some(1.0));
        let (shape, phase) = (Shape::read(params, &SHAPE, skew), params.number(&PHASE).unwrap_or(0.0));
        Some(Self {
            wave: Lfo::new(shape, hz, setup.cycle / setup.cps, phase, setup.rate),
            depth: params.within(&DEPTH, 0.0, MOST_DEPTH).unwrap_or(1.0) as f32,
        })
    }

    pub fn process(&self, block: &mut Block, age: u64) {
        let (mut gains, floor) = ([0.0; BLOCK], (1.0 - self.depth).max(0.0));
        for (gain, age) in gains[..block.len()].iter_mut().zip(age..) {
            let height = (self.depth * self.wave.at(age)).min(1.0);
            *gain = floor + height * height.sqrt();
        }
        block.scale(&gains);
    }
}
