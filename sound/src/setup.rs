//! What the parts of a voice are built from.

use strd_controls::{Control, Values};

use crate::engine::Parameter;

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
}

impl Setup<'_> {
    /// A control that may move while the voice sounds, if it is set. Its row must say that it moves.
    pub fn parameter(&self, control: Control) -> Option<Parameter> {
        self.values.number(control).map(Parameter::Constant)
    }

    /// As [`Self::parameter`], or else its default.
    pub fn parameter_or_default(&self, control: Control) -> Parameter {
        self.parameter(control).unwrap_or_else(|| Parameter::Constant(control.default_number()))
    }
}
