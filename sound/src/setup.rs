//! What the parts of a voice are built from.

use std::sync::Arc;

use strd_controls::{Control, Values};

use crate::engine::{Parameter, Path, Points};

/// A moving control of a sound, and where its values arrive.
#[derive(Clone)]
pub struct Steered {
    /// 0 for the note's own control, or else the place of its stage, from 1.
    pub stage: usize,
    pub control: Control,
    pub points: Arc<Points>,
}

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub values: &'a Values,
    pub rate: u32,
    /// Seconds until the note is released.
    pub hold: f64,
    pub cps: f64,
    /// The cycle at which the score places the event.
    pub cycle: f64,
    /// When the event starts, on the scheduler's clock.
    pub seconds: f64,
    /// Which stage `values` are of.
    pub stage: usize,
    /// Those of all the sound's stages.
    pub steered: &'a [Steered],
}

impl Setup<'_> {
    /// A control that may move while the voice sounds, if it is set. Its row must say that it moves.
    pub fn parameter(&self, control: Control) -> Option<Parameter> {
        self.path(control).map(Parameter::Path).or_else(|| self.values.number(control).map(Parameter::Constant))
    }

    /// The path of a control, if it moves.
    pub fn path(&self, control: Control) -> Option<Path> {
        let steered = self.steered.iter().find(|steered| steered.control == control && steered.stage == self.stage)?;
        Some(Path::new(steered.points.clone(), self.seconds, self.rate))
    }

    /// A control that multiplies something, if it is set. It is 1 if it moves, since its path is multiplied in later.
    pub fn factor(&self, control: Control) -> Option<f64> {
        if self.path(control).is_some() { Some(1.0) } else { self.values.number(control) }
    }

    /// As [`Self::factor`], or else its default.
    pub fn factor_or_default(&self, control: Control) -> f64 {
        self.factor(control).unwrap_or_else(|| control.default_number())
    }

    /// As [`Self::parameter`], or else its default.
    pub fn parameter_or_default(&self, control: Control) -> Parameter {
        self.parameter(control).unwrap_or_else(|| Parameter::Constant(control.default_number()))
    }
}
