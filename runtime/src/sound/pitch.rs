//! An event's pitch.

use fundsp::math::midi_hz;

use super::{Control, Params};

static FREQ: Control = Control::new("freq");
static NOTE: Control = Control::new("note");
static OCTAVE: Control = Control::new("octave");

/// The note of an event that has none, and the one at which a sample plays unchanged.
const DEFAULT_NOTE: f64 = 36.0;
const HIGHEST_HZ: f64 = 1e6;

pub fn hz(params: &Params) -> f64 {
    let note = || params.number(&NOTE).unwrap_or(DEFAULT_NOTE);
    params.number(&FREQ).unwrap_or_else(|| midi_hz(note())).abs().min(HIGHEST_HZ)
}

/// Synths also follow `octave`, which samples ignore.
pub fn synth_hz(params: &Params) -> f64 {
    (hz(params) * params.within(&OCTAVE, -20.0, 20.0).unwrap_or(0.0).exp2()).min(HIGHEST_HZ)
}
