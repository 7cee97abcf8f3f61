//! What a statement plays on and with, which decides how its notes and numbers must be converted.

use std::collections::HashMap;

use strd_controls::superdirt;

use super::notes::has_notes;
use super::tree::{Expr, Form};
use crate::table::lists;

/// Controls whose numbers are on another scale in SuperDirt, and the functions that set one.
const RESCALED: &str = "gain amp overgain resonance lpq hresonance hpq bandq bpq size sz roomsize sustain sus hold release \
    rel octave lock loop velocity tremolorate tremr stut ghost";
const PITCHES: &str = "note up midinote freq";
/// What each of Tidal's tracks has one of its own of.
const OF_AN_ORBIT: &str = "room delay cut juxcut";

#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    /// It names a sound in some way, and then of which kinds they are known to be.
    pub has_sound: bool,
    pub has_sample: bool,
    pub has_synth: bool,
    pub has_n: bool,
    /// Its `n` has the names of notes, or a scale.
    pub has_tune_in_n: bool,
    pub has_pitch: bool,
    has_rescaled: bool,
    has_orbit: bool,
    has_speed: bool,
    has_region: bool,
    has_unit: bool,
    is_fitted: bool,
    /// These two are found as it is translated.
    pub sets_note: bool,
    pub moves_note: bool,
}

impl Facts {
    /// `lets` has those of the names that it may use, and `is_tune` tells which of them are tunes.
    pub fn of(statement: &Expr, lets: &HashMap<&str, Self>, is_tune: &dyn Fn(&str) -> bool) -> Self {
        let mut facts = Self::default();
        for expr in statement.descendants() {
            match &expr.form {
                Form::Name(name) if let Some(inner) = lets.get(name) => facts.add(*inner),
                Form::Name(name) => facts.add_name(name),
                Form::Apply(function, arguments) => facts.add_call(function, &arguments[0], is_tune),
                Form::Infix(Some(function), "$", Some(argument)) => facts.add_call(function, argument, is_tune),
                Form::Infix(left, "#", right) => {
                    for side in [left, right].into_iter().flatten().filter(|side| matches!(side.form, Form::Text(_))) {
                        facts.add_sounds(side);
                    }
                }
                _ => {}
            }
        }
        facts
    }

    fn add(&mut self, other: Self) {
        self.has_sound |= other.has_sound;
        self.has_sample |= other.has_sample;
        self.has_synth |= other.has_synth;
        self.has_n |= other.has_n;
        self.has_tune_in_n |= other.has_tune_in_n;
        self.has_pitch |= other.has_pitch;
        self.has_rescaled |= other.has_rescaled;
        self.has_orbit |= other.has_orbit;
        self.has_speed |= other.has_speed;
        self.has_region |= other.has_region;
        self.has_unit |= other.has_unit;
        self.is_fitted |= other.is_fitted;
        self.sets_note |= other.sets_note;
        self.moves_note |= other.moves_note;
    }

    fn add_name(&mut self, name: &str) {
        self.has_sound |= matches!(name, "s" | "sound");
        self.has_n |= name == "n";
        self.has_pitch |= lists(PITCHES, name);
        self.has_rescaled |= lists(RESCALED, name);
        self.has_orbit |= lists(OF_AN_ORBIT, name);
        self.is_fitted |= lists("loopAt splice", name);
        self.has_speed |= name == "speed";
        self.has_region |= lists("begin end chop striate striate' striateBy slice randslice", name);
    }

    fn add_call(&mut self, function: &Expr, argument: &Expr, is_tune: &dyn Fn(&str) -> bool) {
        let is_melody = |expr: &Expr| match expr.form {
            Form::Text(text) => has_notes(text),
            Form::Name(name) => name == "scale" || is_tune(name),
            _ => false,
        };
        match function.form {
            Form::Name("s" | "sound") => self.add_sounds(argument),
            Form::Name("unit") => self.has_unit |= matches!(argument.form, Form::Text("c")),
            Form::Name("n") => self.has_tune_in_n |= argument.any(&is_melody),
            _ => {}
        }
    }

    fn add_sounds(&mut self, sounds: &Expr) {
        self.has_sound = true;
        for expr in sounds.descendants() {
            let Form::Text(text) = expr.form else { continue };
            for word in crate::words(text).filter(|word| word.contains(char::is_alphabetic) && word.len() > 1) {
                *(if superdirt::is_synth(word) { &mut self.has_synth } else { &mut self.has_sample }) = true;
            }
        }
    }

    /// Whether `n` stands for notes, and not for the numbers of samples.
    pub fn n_is_pitch(&self) -> bool {
        match (self.has_sample, self.has_synth) {
            (true, _) => false,
            (false, true) => self.has_n && (self.has_tune_in_n || !self.has_pitch),
            (false, false) => self.has_tune_in_n,
        }
    }

    /// Whether its `speed` is in samples a cycle, where strd's would be in samples a second.
    pub fn counts_speed_in_cycles(&self) -> bool {
        self.has_unit && !self.is_fitted
    }

    /// Whether `fromDirt` could change any of its events, on this orbit.
    pub fn needs_converting(&self, orbit: usize) -> bool {
        let may_be_sample = self.has_sample || (self.has_sound && !self.has_synth);
        self.has_rescaled
            || (self.has_pitch && may_be_sample)
            || (self.has_n && self.has_synth && !self.n_is_pitch())
            || (self.has_orbit && orbit != 1)
            || (self.has_speed && self.has_region)
    }
}
