//! One region of an SFZ instrument: a file, when it plays, and how.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use strd_controls::Pitch;

use crate::engine::source::{Contour, LayerSettings, Wobble, Zone};
use crate::samples::File;

/// SFZ gives the time for a fall of about 78 dB, and a contour that for 100.
const FALL: f64 = 100.0 / 78.0;
/// A sinc reads this many frames before the start of a loop.
const LEAD_IN: usize = 32;

/// The opcodes that hold for a region: those of its control, global, master and group headers, and then its own.
pub struct Opcodes<'a>(pub &'a [HashMap<String, String>]);

impl Opcodes<'_> {
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0.iter().rev().find_map(|level| level.get(name)).map(String::as_str)
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.text(name)?.split_whitespace().next()?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    fn within(&self, name: &str, default: f64, least: f64, most: f64) -> f64 {
        self.number(name).unwrap_or(default).clamp(least, most)
    }

    /// A key is a MIDI number, or a note such as `c#4`.
    fn key(&self, name: &str) -> Option<f64> {
        let named = || Pitch::parse(self.text(name)?).map(|pitch| pitch.midi() as f64);
        let offset =
            self.within("note_offset", 0.0, -127.0, 127.0) + 12.0 * self.within("octave_offset", 0.0, -10.0, 10.0);
        Some(self.number(name).or_else(named)?.clamp(-1.0, 256.0) + offset)
    }

    /// Whether it plays when a key goes down, while every pedal, knob and key switch is as the file sets it at the start.
    pub fn plays_at_rest(&self, first_switch: &mut Option<f64>) -> bool {
        let is_struck = matches!(self.text("trigger"), None | Some("attack" | "first"));
        let is_switched_on = self.key("sw_last").is_none_or(|switch| {
            switch == self.key("sw_default").unwrap_or_else(|| *first_switch.get_or_insert(switch))
        });
        let allows = |name: &String| {
            let Some(knob) = name.strip_prefix("locc").or_else(|| name.strip_prefix("hicc")) else { return true };
            let bound = |prefix: &str, default| self.number(&format!("{prefix}{knob}")).unwrap_or(default);
            (bound("locc", 0.0)..=bound("hicc", 127.0)).contains(&bound("set_cc", 0.0))
        };
        let has_keys = self.key("hikey").is_none_or(|key| key >= 0.0);
        is_struck && is_switched_on && has_keys && self.0.iter().flat_map(HashMap::keys).all(allows)
    }

    /// An LFO whose opcodes start so.
    fn wobble(&self, prefix: &str) -> (Wobble, f64) {
        let setting = |name: &str, least, most| self.within(&format!("{prefix}lfo_{name}"), 0.0, least, most);
        let wobble =
            Wobble { delay: setting("delay", 0.0, 100.0), hz: setting("freq", 0.0, 100.0), ..Wobble::default() };
        (wobble, setting("depth", -1200.0, 1200.0))
    }

    fn settings(&self) -> LayerSettings {
        let seconds = |stage: &str| self.within(&format!("ampeg_{stage}"), 0.0, 0.0, 100.0);
        let times = [seconds("delay"), seconds("attack"), seconds("hold"), FALL * seconds("decay")];
        let sustain_decibels = 20.0 * (self.within("ampeg_sustain", 100.0, 0.0, 100.0) / 100.0).log10();
        let is_low_pass = self.text("fil_type").is_none_or(|kind| kind.starts_with("lpf"));
        let ((vibrato, cents), (tremolo, decibels)) = (self.wobble("pitch"), self.wobble("amp"));
        let usual = LayerSettings::default();
        LayerSettings {
            volume: Contour::new(times, 1.0 + sustain_decibels / 100.0).releasing(FALL * seconds("release")),
            cutoff: self.number("cutoff").filter(|_| is_low_pass).unwrap_or(usual.cutoff),
            resonance: self.within("resonance", 0.0, 0.0, 24.0),
            pan: 0.5 + self.within("pan", 0.0, -100.0, 100.0) / 200.0,
            wobbles: [
                Wobble { semitones: cents / 100.0, ..vibrato },
                Wobble { decibels: decibels.clamp(-10.0, 10.0), ..tremolo },
            ],
            skipped_frames: self.within("offset", 0.0, 0.0, 1e9),
            leaves_loop: self.text("loop_mode") == Some("loop_sustain"),
            ..usual
        }
    }
}

/// A setting under the name that is read here. `key` stands for three.
pub fn standard_names(name: &str) -> Vec<&str> {
    match name {
        "key" => vec!["lokey", "hikey", "pitch_keycenter"],
        "loopmode" => vec!["loop_mode"],
        "loopstart" => vec!["loop_start"],
        "loopend" => vec!["loop_end"],
        "pitch" => vec!["tune"],
        name => vec![name],
    }
}

pub struct SfzRegion {
    pub file: File,
    pub(super) keys: RangeInclusive<f64>,
    pub(super) velocities: RangeInclusive<f64>,
    /// Its place in a round of regions that take turns, from 0, and how many turns there are.
    pub(super) turn: (i64, i64),
    /// The share of random draws for which it plays.
    pub(super) chance: std::ops::Range<f64>,
    root: f64,
    /// In semitones.
    tuning: f64,
    semitones_a_key: f64,
    gain: f64,
    may_loop: bool,
    /// Whether it loops even if neither it nor its file says where.
    must_loop: bool,
    loop_start: Option<usize>,
    loop_end: Option<usize>,
    /// Whether it plays to its end, like a drum.
    is_one_shot: bool,
    pub settings: LayerSettings,
}

impl SfzRegion {
    pub(super) fn new(file: File, opcodes: &Opcodes) -> Self {
        let volumes = ["volume", "group_volume", "master_volume", "global_volume"];
        let decibels: f64 = volumes.iter().map(|name| opcodes.within(name, 0.0, -144.0, 48.0)).sum();
        let mode = opcodes.text("loop_mode");
        Self {
            file,
            keys: opcodes.key("lokey").unwrap_or(0.0)..=opcodes.key("hikey").unwrap_or(127.0),
            velocities: opcodes.within("lovel", 0.0, 0.0, 127.0)..=opcodes.within("hivel", 127.0, 0.0, 127.0),
            turn: (
                opcodes.within("seq_position", 1.0, 1.0, 100.0) as i64 - 1,
                opcodes.within("seq_length", 1.0, 1.0, 100.0) as i64,
            ),
            chance: opcodes.within("lorand", 0.0, 0.0, 1.0)..opcodes.within("hirand", 1.0, 0.0, 1.0),
            root: opcodes.key("pitch_keycenter").unwrap_or(60.0),
            tuning: opcodes.within("transpose", 0.0, -127.0, 127.0)
                + opcodes.within("tune", 0.0, -9600.0, 9600.0) / 100.0,
            semitones_a_key: opcodes.within("pitch_keytrack", 100.0, -1200.0, 1200.0) / 100.0,
            gain: 10_f64.powf(decibels.min(24.0) / 20.0) * opcodes.within("amplitude", 100.0, 0.0, 100.0) / 100.0,
            may_loop: !matches!(mode, Some("no_loop" | "one_shot")),
            must_loop: matches!(mode, Some("loop_continuous" | "loop_sustain")),
            loop_start: opcodes.number("loop_start").map(|frame| frame as usize),
            loop_end: opcodes.number("loop_end").map(|last| (last as usize).saturating_add(1)),
            is_one_shot: mode == Some("one_shot"),
            settings: opcodes.settings(),
        }
    }

    /// How many semitones above its recorded pitch it plays for `note`.
    pub fn transposition(&self, note: f64) -> f64 {
        (note - self.root) * self.semitones_a_key + self.tuning
    }

    /// The note at which it plays unchanged, near enough.
    pub fn own_note(&self) -> i16 {
        (self.root - self.tuning).round() as i16
    }

    /// Its file's zone, with its own level and loop.
    pub fn zone(&self, recording: Zone) -> Zone {
        let marked = recording.sustain_loop.clone();
        let loops = self.may_loop && (self.must_loop || marked.is_some() || self.loop_end.is_some());
        let marked = marked.unwrap_or(0..recording.sample.left.len());
        let repeat = loops.then(|| self.loop_start.unwrap_or(marked.start)..self.loop_end.unwrap_or(marked.end));
        Zone {
            gain: self.gain as f32,
            linear: repeat.as_ref().is_some_and(|repeat| repeat.start < LEAD_IN),
            sustain_loop: repeat,
            held: !self.is_one_shot,
            ..recording
        }
    }
}
