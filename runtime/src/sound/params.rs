//! Reads an event's controls as the plain numbers and words that the engine works with.

use std::sync::{LazyLock, OnceLock};

use strd_vm::{Controls, Hap, Key, Origin, Value};

/// The most that any one gain control multiplies by, either way up.
const MOST_GAIN: f64 = 100.0;

/// A control, declared as a `static` beside the code that reads it. Its key is looked up once.
pub struct Control {
    name: &'static str,
    key: OnceLock<Key>,
}

impl Control {
    /// `name` is the key in an event, not an alias: `cutoff`, not `lpf`.
    pub const fn new(name: &'static str) -> Self {
        Self { name, key: OnceLock::new() }
    }

    pub const fn four([a, b, c, d]: [&'static str; 4]) -> [Self; 4] {
        [Self::new(a), Self::new(b), Self::new(c), Self::new(d)]
    }

    pub fn key(&self) -> Key {
        *self.key.get_or_init(|| Key::named(self.name))
    }
}

/// The controls that more than one part of the engine reads.
pub mod controls {
    use super::Control;

    pub static N: Control = Control::new("n");
    pub static CLIP: Control = Control::new("clip");
    pub static ENVELOPE: [Control; 4] = Control::four(["attack", "decay", "sustain", "release"]);
}

/// One event's controls. A value of the wrong kind reads as unset.
#[derive(Clone, Copy)]
pub struct Params<'a> {
    controls: &'a Controls,
    origin: Origin,
}

impl<'a> Params<'a> {
    pub fn new(controls: &'a Controls, origin: Origin) -> Self {
        Self { controls, origin }
    }

    pub fn none() -> Self {
        static NONE: LazyLock<Controls> = LazyLock::new(Controls::default);
        Self::new(&NONE, Origin::NONE)
    }

    pub fn of(hap: &'a Hap) -> Option<Self> {
        Some(Self::new(hap.controls()?, hap.origin))
    }

    pub fn parts(&self) -> (&'a Controls, Origin) {
        (self.controls, self.origin)
    }

    pub fn value(&self, control: &Control) -> Option<&'a Value> {
        self.controls.get(control.key())
    }

    /// The place in the score that set `control`.
    pub fn origin(&self, control: &Control) -> Origin {
        self.controls.setting(control.key()).map_or(self.origin, |setting| setting.origin.or(self.origin))
    }

    /// Every control that is set, with its place in the score.
    pub fn keys(&self) -> impl Iterator<Item = (Key, Origin)> {
        self.controls.iter().map(|setting| (setting.key, setting.origin.or(self.origin)))
    }

    /// A finite number. The name of a pitch counts as its MIDI number.
    pub fn number(&self, control: &Control) -> Option<f64> {
        self.value(control)?.as_f64().filter(|number| number.is_finite())
    }

    /// A number, moved into the range from `least` to `most`.
    pub fn within(&self, control: &Control, least: f64, most: f64) -> Option<f64> {
        Some(self.number(control)?.clamp(least, most))
    }

    pub fn gain(&self, control: &Control, default: f64) -> f64 {
        self.within(control, -MOST_GAIN, MOST_GAIN).unwrap_or(default)
    }

    pub fn word(&self, control: &Control) -> Option<&'a str> {
        match self.value(control)? {
            Value::Word(word) => Some(word.as_str()),
            _ => None,
        }
    }

    /// An index into `options`, from either a word among them or a number that wraps round them.
    pub fn choice(&self, control: &Control, options: &[&str]) -> Option<usize> {
        match self.word(control) {
            Some(word) => options.iter().position(|option| option.eq_ignore_ascii_case(word)),
            None => Some((self.number(control)?.floor() as i64).rem_euclid(options.len() as i64) as usize),
        }
    }
}
