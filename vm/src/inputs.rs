//! Where the performer's knobs stand. They are part of a query's context, so a query stays pure.

use std::collections::HashMap;

use crate::{Context, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// A MIDI controller.
    Knob(u8),
    Named(String),
}

pub type Inputs = HashMap<Input, Value>;

/// The kinds of input that queries have asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Asked {
    pub knobs: bool,
    pub names: bool,
}

impl Context {
    /// None until it is first moved.
    pub fn input(&self, input: &Input) -> Option<&Value> {
        let (asked, is_knob) = (self.asked.get(), matches!(input, Input::Knob(_)));
        self.asked.set(Asked { knobs: asked.knobs || is_knob, names: asked.names || !is_knob });
        self.inputs.as_ref()?.get(input)
    }
}
