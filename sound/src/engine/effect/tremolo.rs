//! `tremolo`: a wave that turns the voice up and down.

use strd_controls::Control;

use crate::engine::block::{BLOCK, Block};
use crate::engine::lfo::{self, Lfo, Shape};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

pub struct Tremolo {
    /// From 0 to the depth. A depth above 1 flattens the top of the wave.
    height: Parameter,
    depth: Parameter,
}

impl Tremolo {
    pub fn new(setup: &Setup) -> Option<Self> {
        let values = setup.values;
        let hz = lfo::speed(setup, Control::TREMOLO, Control::TREMOLOSYNC)?;
        let shape = match values.has(Control::TREMOLOSHAPE) || values.number(Control::TREMOLOSKEW).is_some() {
            true => Shape::read(values, Control::TREMOLOSHAPE, values.number_or_default(Control::TREMOLOSKEW)),
            false => Shape::Triangle(1.0),
        };
        let turns = setup.cycle / setup.cps * hz + values.number_or_default(Control::TREMOLOPHASE).fract();
        let wave = Lfo::new(shape, hz, turns, setup.rate).scaled(0.0, setup.factor_or_default(Control::TREMOLODEPTH));
        let speed = lfo::moving_speed(setup, Control::TREMOLO, Control::TREMOLOSYNC);
        let height = wave.steered(speed, setup.path(Control::TREMOLODEPTH));
        Some(Self { height, depth: setup.parameter_or_default(Control::TREMOLODEPTH) })
    }

    pub fn process(&self, block: &mut Block, age: u64) {
        let mut gains = [0.0; BLOCK];
        self.height.fill(&mut gains[..block.len()], age);
        let mut depths = [0.0; BLOCK];
        self.depth.fill(&mut depths[..block.len()], age);
        for (gain, depth) in gains[..block.len()].iter_mut().zip(depths) {
            let height = gain.min(1.0);
            *gain = (1.0 - depth).max(0.0) + height * height.sqrt();
        }
        block.scale(&gains);
    }
}
