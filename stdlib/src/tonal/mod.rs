//! Harmony: scales, intervals, chords and arpeggios.

mod arpeggio;
mod chord;
mod chord_step;
mod degrees;
mod dictionary;
mod interval;
mod piano;
mod scale;
mod scale_type;
#[cfg(test)]
mod tests;
mod transpose;
mod voicing;

use strd_vm::{Builtin, Fault, Kind, Problem, Ratio, Result, Value, Vocabulary};

pub(crate) fn builtins() -> Vec<Builtin> {
    let files = [
        degrees::builtins,
        transpose::builtins,
        voicing::builtins,
        chord_step::builtins,
        arpeggio::builtins,
        arpeggio::tidal::builtins,
        piano::builtins,
    ];
    files.iter().flat_map(|file| file()).collect()
}

fn unknown(vocabulary: &'static Vocabulary, word: &str) -> Fault {
    Problem::UnknownWord { vocabulary, word: word.to_owned() }.into()
}

/// Names the standard function in a fault that is met during a query, when its call is long over.
fn met_by(function: &str, fault: Fault) -> Fault {
    match crate::library().get(function) {
        Some(function) => fault.within(function, None),
        None => fault,
    }
}

fn no_note(function: &str, found: &Value) -> Fault {
    met_by(function, Problem::NoNote { found: found.clone() }.into())
}

/// A degree or MIDI note, small enough that no sum of them overflows.
fn within_reach(value: &Value) -> Result<f64> {
    let number = value.as_f64().ok_or_else(|| Fault::wrong_kind(Kind::Note, value))?;
    if number.abs() <= 1e9 {
        return Ok(number);
    }
    let found = value.to_ratio().unwrap_or(Ratio::ZERO);
    Err(Problem::Senseless { found, sensible: "between -1e9 and 1e9", used: None }.into())
}
