//! An event's pitch.

use fundsp::math::midi_hz;
use strd_controls::{Control, Values};

/// The frequency that `freq` or `note` gives.
pub fn hz(values: &Values) -> f64 {
    let of_note = || midi_hz(values.number_or_default(Control::NOTE));
    limited(values.number(Control::FREQ).unwrap_or_else(of_note).abs())
}

/// The frequency in Hz at which a synth plays. It also follows `octave`, which samples ignore.
pub fn synth_hz(values: &Values) -> f64 {
    limited(hz(values) * values.number_or_default(Control::OCTAVE).exp2())
}

fn limited(hz: f64) -> f64 {
    Control::FREQ.row().limits.clamp(hz)
}
