//! What each control accepts.
//!
//! The bounds here mark what is surely a mistake. They lie far outside the usual ranges that the help shows, since
//! music often leaves those on purpose.

use strd_vm::{Key, Kind, Library};

/// Why a number beyond its bounds is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Volume,
    /// A frequency in Hz.
    Frequency,
    Pan,
    Seconds,
    /// A part of a whole, where 1 is all of it.
    Share,
    Pitch,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub measure: Measure,
    pub least: f64,
    pub most: f64,
}

const ANY: f64 = f64::INFINITY;

const BOUNDS: [(&str, Measure, f64, f64); 18] = [
    ("gain postgain velocity amp dry busgain", Measure::Volume, -4.9, 4.9),
    ("cutoff bandf", Measure::Frequency, 20.0, 100_000.0),
    ("freq", Measure::Frequency, 12.0, 24_000.0),
    // A high-pass filter is often swept from 0, but one that never passes 1 has lost its `range`.
    ("hcutoff", Measure::Frequency, 1.001, 20_000.0),
    ("pan", Measure::Pan, -0.9, 2.0),
    ("attack decay release lpattack lpdecay lprelease pattack pdecay", Measure::Seconds, 0.0, 49.0),
    ("delaytime", Measure::Seconds, 0.0, 9.0),
    ("begin end loopBegin loopEnd", Measure::Share, -1.0, 1.9),
    ("delayfeedback shape djf ccv noise", Measure::Share, -1.0, 1.9),
    ("room delay sustain", Measure::Share, -1.0, 9.0),
    ("note", Measure::Pitch, -ANY, 140.0),
    ("speed", Measure::Other, -99.0, 99.0),
    ("resonance hresonance", Measure::Other, -ANY, 99.0),
    ("crush", Measure::Other, 0.99, ANY),
    ("distort", Measure::Other, -ANY, 49.0),
    ("roomsize", Measure::Other, 0.0, 99.0),
    ("midichan", Measure::Other, 1.0, 16.0),
    ("cps", Measure::Other, -ANY, 19.0),
];

const WAVES: &str = "sine triangle square sawtooth tri saw ramp";

const CHOICES: [(&str, &str); 8] = [
    ("vowel", "a e i o u ae aa oe ue y uh un en an on æ ø ɑ å ö ü ı"),
    ("ftype", "12db 24db ladder"),
    ("unit", "r c s"),
    ("fmenv", "exp lin exponential linear"),
    ("fmwave", "sine triangle square sawtooth white pink brown crackle"),
    ("tremoloshape lpshape hpshape bpshape wtshape warpshape", WAVES),
    ("distorttype", "scurve soft hard cubic diode asym fold sinefold chebyshev"),
    (
        "warpmode",
        "none asym mirror bendp bendm bendmp sync quant fold pwm orbit spin chaos primes binary brownian reciprocal \
         wormhole logistic sigmoid fractal flip",
    ),
];

#[derive(Clone, Copy, Debug)]
pub(super) enum Takes {
    Number,
    Note,
    /// One of these words, or a number that picks among them.
    Choice(&'static str),
    Colour,
    /// Plain values that no control has named.
    Unnamed,
    Anything,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub takes: Takes,
    pub bounds: Option<Bounds>,
}

impl Rule {
    pub fn of(key: Key, library: &Library) -> Self {
        let name = key.name();
        let is_among = |names: &str| names.split(' ').any(|each| each == name);
        let control = library.get(name).filter(|builtin| builtin.control.is_some());
        let choice = CHOICES.iter().find(|(names, _)| is_among(names));
        let takes = match (key, choice) {
            (Key::NOTE, _) => Takes::Note,
            (Key::COLOR, _) => Takes::Colour,
            (Key::VALUE, _) => Takes::Unnamed,
            (_, Some((_, words))) => Takes::Choice(words),
            _ if control.is_some_and(|control| control.parameters[0].kind == Kind::Number) => Takes::Number,
            _ => Takes::Anything,
        };
        let bounds = BOUNDS.iter().find(|(names, ..)| is_among(names));
        Self { takes, bounds: bounds.map(|&(_, measure, least, most)| Bounds { measure, least, most }) }
    }
}

/// The words that a control takes, where they are a fixed set.
pub(crate) fn choices(key: Key, library: &Library) -> Vec<&'static str> {
    match Rule::of(key, library).takes {
        Takes::Choice(words) => words.split_whitespace().collect(),
        Takes::Colour => colour_names(),
        _ => Vec::new(),
    }
}

/// Whether CSS knows the colour. The parser also takes hex digits with no `#`, but `bad` and `fade` are not colours.
pub(super) fn is_colour(word: &str) -> bool {
    word.len() <= 64 && !word.bytes().all(|each| each.is_ascii_hexdigit()) && csscolorparser::parse(word).is_ok()
}

pub(super) fn colour_names() -> Vec<&'static str> {
    let mut names: Vec<_> = csscolorparser::NAMED_COLORS.keys().map(|name| name.as_str()).collect();
    names.sort_unstable();
    names
}
