//! A wavetable's position or its warp: a setting from 0 to 1, with an envelope and an LFO of its own.

use strd_controls::Control;

use crate::engine::envelope::{Adsr, Envelope, Stages};
use crate::engine::lfo::{Lfo, Shape};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

pub struct Controls {
    setting: Control,
    sweep: Control,
    stages: Stages,
    /// Rate, sync, depth, shape, skew and offset.
    wobble: [Control; 6],
}

pub const POSITION: Controls = Controls {
    setting: Control::WT,
    sweep: Control::WTENV,
    stages: [Control::WTATTACK, Control::WTDECAY, Control::WTSUSTAIN, Control::WTRELEASE],
    wobble: [Control::WTRATE, Control::WTSYNC, Control::WTDEPTH, Control::WTSHAPE, Control::WTSKEW, Control::WTDC],
};

pub const WARP: Controls = Controls {
    setting: Control::WARP,
    sweep: Control::WARPENV,
    stages: [Control::WARPATTACK, Control::WARPDECAY, Control::WARPSUSTAIN, Control::WARPRELEASE],
    wobble: [
        Control::WARPRATE,
        Control::WARPSYNC,
        Control::WARPDEPTH,
        Control::WARPSHAPE,
        Control::WARPSKEW,
        Control::WARPDC,
    ],
};

struct Wobble {
    shape: Shape,
    speed: Parameter,
    /// The Hz of each unit of its speed.
    hz: f64,
    depth: Parameter,
    offset: f64,
    /// Added up as it goes, since its speed may move.
    turns: f64,
}

impl Wobble {
    /// Any of its controls turns it on. It runs on from note to note.
    fn new(controls: [Control; 6], setup: &Setup) -> Option<Self> {
        let [rate, sync, depth, shape, skew, offset] = controls;
        let values = setup.values;
        controls.iter().find(|control| values.has(**control))?;
        let (speed, hz, gone) = match setup.parameter(sync) {
            Some(turns) => (turns, setup.cps, setup.cycle),
            None => (setup.parameter_or_default(rate), 1.0, setup.seconds),
        };
        Some(Self {
            shape: Shape::read(values, shape, values.number_or_default(skew)),
            turns: speed.at(0) * gone,
            speed,
            hz,
            depth: setup.parameter_or_default(depth),
            offset: values.number_or_default(offset),
        })
    }

    fn next(&mut self, age: u64, seconds: f64) -> f64 {
        let height = Lfo::new(self.shape, 0.0, self.turns, 1).at(0);
        self.turns += self.speed.at(age) * self.hz * seconds;
        (height + self.offset) * self.depth.at(age)
    }
}

pub struct Motion {
    setting: Parameter,
    sweep: Option<Parameter>,
    wobble: Option<Wobble>,
}

impl Motion {
    pub fn new(controls: &Controls, setup: &Setup) -> Self {
        let values = setup.values;
        let usual = || values.number(controls.sweep).map(|_| Adsr::default_of(controls.stages));
        let sweep = Adsr::read(values, controls.stages).or_else(usual).map(|adsr| {
            let depth = values.number_or_default(controls.sweep);
            Parameter::Envelope(Envelope::new(adsr, setup.hold, 0.0, depth, setup.rate))
        });
        Self {
            setting: setup.parameter_or_default(controls.setting),
            sweep,
            wobble: Wobble::new(controls.wobble, setup),
        }
    }

    /// Its value at `age`. It will next be asked after so many seconds.
    pub fn next(&mut self, age: u64, seconds: f64) -> f32 {
        let sweep = self.sweep.as_ref().map_or(0.0, |sweep| sweep.at(age));
        let wobble = self.wobble.as_mut().map_or(0.0, |wobble| wobble.next(age, seconds));
        (self.setting.at(age) + sweep + wobble).clamp(0.0, 1.0) as f32
    }
}
