//! SuperDirt's scales, beside strd's. An import goes one way by them, and the OSC output the other.

use crate::Control;

/// Its note 0, at which a sample plays as it was recorded.
pub const MIDDLE_C: f64 = 60.0;
/// The `octave` that leaves a note where it is.
pub const MIDDLE_OCTAVE: f64 = 5.0;
/// Its `amp`, unless that is set.
pub const USUAL_AMP: f64 = 0.4;
/// It raises `gain` to this power.
pub const GAIN_POWER: f64 = 4.0;
/// It cuts `gain` down to this first.
pub const MOST_GAIN: f64 = 2.0;
/// The decibels of a filter's peak at a `resonance` of 1, which is a Q of 1,000.
pub const FULL_RESONANCE: f64 = 60.0;
/// The longest `roomsize` that has a `size` of its own, in seconds.
pub const LARGEST_ROOM: f64 = 10.0;

/// Its reverb rings for this many seconds over 1 - `size`, but never for less than the second. Both were found by recording it.
const ROOM_SCALE: f64 = 0.4;
const SMALLEST_ROOM: f64 = 1.3;

const SYNTHS: [&str; 7] = ["default", "gabor", "cyclo", "imp", "psin", "dirac", "in"];

/// Whether a sound is one of its synths or a MIDI device, and so plays true pitches. Any other is taken for a sample.
pub fn is_synth(sound: &str) -> bool {
    ["super", "sos", "tutorial"].iter().any(|start| sound.starts_with(start))
        || is_midi(sound)
        || SYNTHS.contains(&sound)
}

/// Whether a sound's name is the usual one for a MIDI device.
pub fn is_midi(sound: &str) -> bool {
    sound.contains("midi")
}

/// The note at which a sample plays as it was recorded, in strd.
pub fn sample_root() -> f64 {
    Control::NOTE.default_number()
}

/// The seconds for which its reverb rings.
pub fn room_seconds(size: f64) -> f64 {
    (ROOM_SCALE / (1.0 - size.min(1.0))).clamp(SMALLEST_ROOM, LARGEST_ROOM)
}

/// The `size` at which its reverb rings nearest to so many seconds.
pub fn room_size(seconds: f64) -> f64 {
    (1.0 - ROOM_SCALE / seconds).max(0.0)
}

/// Its synths, and the instruments on strd's shelf that stand in for them.
pub const STAND_INS: [(&str, &str); 26] = [
    ("supersquare", "squarelead"),
    ("supercomparator", "squarelead"),
    ("superhex", "hooverlead"),
    ("superhoover", "hooverlead"),
    ("superreese", "reese"),
    ("superpwm", "pwm"),
    ("supertron", "pwm"),
    ("superchip", "chip"),
    ("superzow", "synclead"),
    ("supergrind", "synclead"),
    ("supersiren", "wail"),
    ("superfm", "fmkeys"),
    ("supermandolin", "plucked"),
    ("supergong", "modalbell"),
    ("superfork", "fork"),
    ("supervibe", "metalbars"),
    ("superhammond", "drawbars"),
    ("superprimes", "glasspad"),
    ("superwavemechanics", "glasspad"),
    ("supernoise", "hiss"),
    ("superstatic", "hiss"),
    ("superkick", "synthkick"),
    ("super808", "subkick"),
    ("supersnare", "synthsnare"),
    ("superhat", "synthhat"),
    ("superclap", "synthclap"),
];

/// The instrument on the shelf that stands in for one of its synths.
pub fn stand_in(synth: &str) -> Option<&'static str> {
    STAND_INS.iter().find(|(name, _)| name.eq_ignore_ascii_case(synth)).map(|(_, instrument)| *instrument)
}
