//! Harmony: scales, intervals, chords and arpeggios.

mod arpeggio;
mod chord;
mod chord_step;
mod degrees;
mod dictionary;
mod interval;
mod own_scale;
mod piano;
mod scale;
mod scale_type;
#[cfg(test)]
mod tests;
mod transpose;
mod tuning;
mod voicing;
mod xen;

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
        xen::builtins,
    ];
    files.iter().flat_map(|file| file()).collect()
}

/// The words that a function of harmony takes. Scales and chords get the root with which `typed` starts.
pub fn words_for(function: &str, typed: &str) -> Vec<String> {
    let roots = (scale::ROOT_NAMES.words)();
    let starts_it = |root: &&str| typed.get(..root.len()).is_some_and(|start| start.eq_ignore_ascii_case(root));
    let root = &typed[..roots.iter().map(String::as_str).filter(starts_it).map(str::len).max().unwrap_or(0)];
    let (vocabulary, lead) = match function {
        "scale" if !root.is_empty() && typed.contains(':') => {
            (&scale_type::SCALE_NAMES, &typed[..=typed.find(':').unwrap_or(0)])
        }
        "scale" => (&scale_type::SCALE_NAMES, ""),
        "chord" => (&dictionary::ALL_CHORDS, if root.is_empty() { "C" } else { root }),
        "dict" | "dictionary" => (&dictionary::DICTIONARY_NAMES, ""),
        "wave" | "phaseWave" | "syncWave" => (&crate::waves::FORM_NAMES, ""),
        "xen" => (&tuning::TUNING_NAMES, ""),
        "mode" => (&voicing::MODE_NAMES, ""),
        "arp" | "tidal.arp" => (&arpeggio::ORDER_NAMES, ""),
        _ => return Vec::new(),
    };
    (vocabulary.words)().into_iter().map(|word| format!("{lead}{word}")).collect()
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
