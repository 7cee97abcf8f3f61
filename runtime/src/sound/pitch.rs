//! An event's pitch.

use fundsp::math::midi_hz;

use super::{Control, Params};

static FREQ: Control = Control::new("freq");
static NOTE: Control = Control::new("note");

/// The note of an event that has none, and the one at which a sample plays unchanged.
const DEFAULT_NOTE: f64 = 36.0;
const HIGHEST_HZ: f64 = 1e6;

pub fn default_hz() -> f64 {
    midi_hz(DEFAULT_NOTE)
}

pub fn hz(params: &Params) -> f64 {
    let note = || params.number(&NOTE).unwrap_or(DEFAULT_NOTE);
    params.number(&FREQ).unwrap_or_else(|| midi_hz(note())).abs().min(HIGHEST_HZ)
}
