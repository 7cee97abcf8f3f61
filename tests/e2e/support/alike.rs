//! Whether two events' values sound the same.

use serde_json::{Value as Json, json};

/// A pitch's MIDI number, and any other value as it is.
fn comparable(value: &Json) -> Json {
    let midi = |text: &str| {
        let semitone =
            "c d ef g a b".find(text.chars().next().filter(char::is_ascii_alphabetic)?.to_ascii_lowercase())?;
        let octave = text[1..].trim_start_matches(['#', 'b', 's', 'f']);
        let signs = text[1..text.len() - octave.len()].chars();
        let sharps: i64 = signs.map(|sign| if matches!(sign, '#' | 's') { 1 } else { -1 }).sum();
        let octave =
            if octave.is_empty() { 3 } else { octave.parse().ok().filter(|octave: &i64| octave.abs() < 10)? };
        Some(semitone as i64 + sharps + 12 * (octave + 1))
    };
    match value {
        Json::Bool(truth) => json!(u8::from(*truth)),
        _ => value.as_str().and_then(midi).map_or_else(|| value.clone(), Json::from),
    }
}

pub fn alike(a: &Json, b: &Json) -> bool {
    match (comparable(a), comparable(b)) {
        (Json::Object(a), Json::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| alike(a, b)))
        }
        (Json::Array(a), Json::Array(b)) => a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| alike(a, b)),
        (a, b) => match a.as_f64().zip(b.as_f64()) {
            Some((a, b)) => (a - b).abs() <= (1e-6 * a.abs().max(b.abs())).max(1e-9),
            None => a == b,
        },
    }
}
