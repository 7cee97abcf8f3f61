//! Pictures of events: the piano roll, as text or SVG, and the small timelines of the help.
//!
//! Whatever comes from a score reaches a picture only through [`screen::fit`], and colours only as numbers.

mod curve;
mod roll;
pub mod screen;
mod svg;
mod text;
mod timeline;
pub(crate) mod wave;

pub use roll::{CENTS, Glimpse, Place as Height, Roll};
pub use roll::{bend, held_glyph};
pub use svg::svg;
pub use text::text;
pub use timeline::{comparison, small_timeline, timeline};

use std::borrow::Borrow;

use strd_vm::{Hap, Key, Ratio, Span, Value};

/// Keeps a time that is exactly on a line of the grid from being rounded to just before it.
const SLACK: f64 = 1e-9;

/// When an event sounds, in cycles from `origin`, if this is the one fragment of it to draw: the one that starts it, or
/// the one that is already sounding at `from`.
fn sounding(hap: &Hap, origin: &Ratio, from: &Ratio) -> Option<(f64, f64)> {
    let whole: &Span = hap.whole.as_ref().filter(|_| hap.has_onset() || hap.part.begin == *from)?;
    let length = number(hap, Key::DURATION).unwrap_or_else(|| whole.length().to_f64());
    let begin = (&whole.begin - origin).to_f64();
    let end = begin + (length * number(hap, Key::CLIP).unwrap_or(1.0)).max(0.0);
    (hap.has_onset() || end > (from - origin).to_f64() + SLACK).then_some((begin, end))
}

/// One control of an event. A plain value counts as the control `value`.
fn control(hap: &Hap, key: impl Borrow<Key>) -> Option<&Value> {
    match hap.controls() {
        Some(controls) => controls.get(key),
        None => (*key.borrow() == Key::VALUE).then_some(&hap.value),
    }
}

fn number(hap: &Hap, key: Key) -> Option<f64> {
    control(hap, key)?.as_f64().filter(|number| number.is_finite())
}

/// A value with no more digits than a picture has room for.
pub fn brief(value: &Value) -> String {
    match value {
        Value::Float(float) => brief_number(*float),
        Value::Exact(exact) if value.to_string().len() > 6 => brief_number(exact.to_f64()),
        Value::Parts(parts) => parts.iter().map(brief).collect::<Vec<_>>().join(":"),
        other => other.to_string(),
    }
}

fn brief_number(number: f64) -> String {
    let places = match number.abs() {
        1e9.. => return format!("{number:.2e}"),
        100.0.. => 0,
        0.1.. => 2,
        _ => 4,
    };
    let scale = 10_f64.powi(places);
    // Adding zero takes the sign off minus zero.
    ((number * scale).round() / scale + 0.0).to_string()
}

/// The fewest equal steps to the cycle that put every time on a step, if there are no more than `most`.
fn grid(times: impl Iterator<Item = f64> + Clone, most: usize) -> Option<usize> {
    (1..=most).find(|steps| times.clone().map(|time| time * *steps as f64).all(|at| (at - at.round()).abs() < 1e-6))
}
