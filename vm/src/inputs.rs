//! Where the performer's knobs stand. They are part of a query's context, so a query stays pure.

use std::collections::HashMap;

use crate::{Context, Ratio, Value};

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

/// What `midikeys` finds. A key is played as it comes, by a query of its own, so every other query finds nothing.
#[derive(Clone, Debug, Default)]
pub enum Keys {
    #[default]
    Up,
    Down(Press),
    /// A run of notes in each cycle, to learn what the keys would play.
    Trial,
}

#[derive(Clone, Debug)]
pub struct Press {
    /// The name of its MIDI port.
    pub port: String,
    pub note: u8,
    /// From 0 to 1.
    pub velocity: f64,
    pub cycle: Ratio,
}

impl Context {
    /// The same context, in which `midikeys` plays its [trial](Keys::Trial).
    pub fn trying_keys(mut self) -> Self {
        self.keys = Keys::Trial;
        self
    }

    /// None until it is first moved.
    pub fn input(&self, input: &Input) -> Option<&Value> {
        let (asked, is_knob) = (self.asked.get(), matches!(input, Input::Knob(_)));
        self.asked.set(Asked { knobs: asked.knobs || is_knob, names: asked.names || !is_knob });
        self.inputs.as_ref()?.get(input)
    }
}
