//! Csound: the `i` statement for an event.

use strd_controls::Control;
use strd_scheduler::Event;
use strd_vm::{Key, Medium, Value};

use crate::reader::Reader;

/// Of the text of all the controls. Csound's own buffers are small.
const LONGEST_CONTROLS: usize = 900;
const LOUDEST_GAIN: f64 = 5.0;

/// An `i` statement, but for its start.
#[derive(Clone)]
pub struct CsoundLine {
    pub instrument: String,
    pub seconds: f64,
    /// From p4 on.
    pub rest: String,
}

/// A minus sign would turn a note off, and anything else could end the field.
pub fn is_instrument(name: &str) -> bool {
    let is_name = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|each| each.is_ascii_alphanumeric() || each == b'_');
    name.len() <= 100 && (is_name || (name.parse::<u16>().is_ok_and(|number| number > 0) && !name.starts_with('+')))
}

/// Only signs that mean nothing to Csound's reader, which has macros, comments and escapes even inside quotes.
fn tame(text: &str) -> String {
    text.replace(|sign: char| !sign.is_ascii_alphanumeric() && !"_.-:".contains(sign), "_")
}

fn decimal(number: f64) -> f64 {
    (number * 1e6).round() / 1e6 + 0.0
}

impl CsoundLine {
    pub(crate) fn of(event: &Event, instrument: &str, reader: &mut Reader) -> Self {
        let hz = decimal(strd_sound::synth_hz(event.values));
        let amplitude = decimal(
            0.2 * reader.within(Control::GAIN, 0.0, LOUDEST_GAIN).unwrap_or(Control::GAIN.default_number())
                * event.level,
        );
        let mut controls = String::new();
        for setting in event.controls.iter().filter(|each| !Medium::is_address(&each.key) && each.key != Key::FREQ) {
            let value = match &setting.value {
                Value::Exact(exact) => decimal(exact.to_f64()).to_string(),
                other => other.to_string().replace('#', "s"),
            };
            let pair = format!("{}/{}/", tame(setting.key.name()), tame(&value));
            controls += if controls.len() + pair.len() <= LONGEST_CONTROLS { &pair } else { "" };
        }
        let instrument =
            if instrument.parse::<u16>().is_ok() { tame(instrument) } else { format!("\"{}\"", tame(instrument)) };
        // With a length of 0 an instrument would never be played, only set up.
        Self { instrument, seconds: event.hold().max(1e-4), rest: format!("{hz} {amplitude} \"{controls}freq/{hz}\"") }
    }

    /// Csound drops a note whose start is negative.
    pub fn starting(&self, start: f64) -> String {
        format!("i {} {} {} {}\n", self.instrument, decimal(start.max(0.0)), decimal(self.seconds), self.rest)
    }
}
