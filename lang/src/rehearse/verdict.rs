//! Turns the listener's tally into diagnostics, with the tree to say where and to write the fixes.

use strd_controls::{Clamp, Unit};
use strd_grammar::ast::{AtomKind, Expr, ExprKind, Step, SuffixKind};
use strd_vm::{Key, Origin, Pitch, Setting, Word};

use super::Purpose;
use super::listener::{Extent, Heard, Listener, UnknownSound, WrongWord};
use super::rules::{Accepts, Bounds, colour_names, spellings};
use super::sounds::{self, Absence, Sounds};
use crate::lint::{Call, Outline, tree};
use crate::suggest::nearest;
use crate::wording::{lint as tree_words, rehearsal as words};
use crate::{Diagnostic, Frontend, Place, codes};

/// A tune whose highest note is below this, about 30 Hz, was counted from zero.
const LOWEST_TUNE: f64 = 23.0;

/// A tune in steps of a scale stays within two octaves. Beyond them, `n` is taken to count a synth's harmonics.
const HIGHEST_STEP: f64 = 14.0;

/// `db` and `hc` are in a pack, and are also what a beginner types for `bd` and `hh`.
const LONGEST_CHANCE_NAME: usize = 2;

/// The controls that `voicing` reads.
const CHORD_CONTROLS: [&str; 7] = ["chord", "n", "anchor", "mode", "offset", "octaves", "dictionary"];

/// The functions that drop events, and so are the likeliest reason why none is left.
const SIEVES: [&str; 12] = [
    "mask",
    "maskAll",
    "struct",
    "structAll",
    "degradeBy",
    "undegradeBy",
    "euclid",
    "euclidRot",
    "filterValues",
    "filterWhen",
    "compress",
    "within",
];

/// The functions that leave nothing when their number is 0.
const FACTORS: [&str; 6] = ["fast", "slow", "hurry", "ply", "segment", "fastGap"];

pub(super) struct Judge<'a> {
    pub frontend: &'a Frontend,
    pub outline: &'a Outline<'a>,
    pub sounds: &'a dyn Sounds,
    pub purpose: Purpose,
    /// The score's cycles a second.
    pub cps: f64,
}

impl<'a> Judge<'a> {
    pub fn verdicts(&self, heard: &Listener) -> Vec<Diagnostic> {
        let words = heard.wrong_words.iter().filter_map(|wrong| self.wrong_word(wrong));
        let sounds = heard.unknown_sounds.iter().filter_map(|unknown| self.unknown_sound(unknown));
        let impulses = heard.unknown_impulses.iter().filter_map(|(name, origin)| {
            Some(words::unknown_impulse(&words::at_word(&self.place(*origin)?, name.as_str()), name.as_str()))
        });
        let numbers = heard.numbers.values().filter_map(|(key, bounds, extent)| self.numbers(key, bounds, extent));
        let tracks = heard.tracks.iter().flat_map(|(origin, track)| self.track(Origin(*origin), track));
        let outputs = heard.outputs.iter().filter_map(|(destination, origin)| {
            let why = self.sounds.reach(destination).err()?;
            Some(crate::wording::outputs::unreachable(destination, &why, &self.place(*origin)?))
        });
        let all = words.chain(sounds).chain(impulses).chain(numbers).chain(tracks).chain(outputs);
        let mut found = Vec::from_iter(all.take(8 * crate::MAX_DIAGNOSTICS));
        for warning in heard.clamps.iter().filter_map(|(_, clamp)| self.clamped(clamp)) {
            if !found.iter().any(|other| super::is_said_better(&warning, other)) {
                found.push(warning);
            }
        }
        found
    }

    pub fn clamped(&self, clamp: &Clamp) -> Option<Diagnostic> {
        clamped(self.frontend, self.outline, clamp)
    }

    fn place(&self, origin: Origin) -> Option<Place> {
        self.frontend.place(origin)
    }

    /// The control with this key whose value holds a place.
    fn control(&self, key: &Key, place: &Place) -> Option<Call<'a>> {
        control_at(self.outline, key, place)
    }

    /// A control's name as the score spells it.
    fn spelling<'b>(&'b self, key: &'b Key, place: &Place) -> &'b str {
        self.control(key, place).map_or(key.name(), |call| self.outline.text(call.name))
    }

    /// The slips that make a wrong word whichever control it is for: single quotes, and a name in brackets.
    fn misread(&self, key: &Key, word: &str, place: &Place) -> Option<Diagnostic> {
        let path = self.outline.path(place);
        let innermost = path.last()?;
        match &tree::unwrapped(innermost).kind {
            ExprKind::Word(text) if text == word && tree_words::looks_like_steps(word) && *key != Key::COLOR => {
                let quotes = self.outline.place(tree::unwrapped(innermost).span);
                Some(tree_words::pattern_in_single_quotes(&quotes, word))
            }
            ExprKind::Pattern(_) if place.text() == word && !self.outline.text(innermost.span).starts_with('"') => {
                let definition = self.outline.definition(word, place.span)?;
                // Controls can't go inside a control, and `let bass = … # s bass` is a common way to name a part.
                let fits = *key == Key::VALUE || self.outline.leading_control(definition.value?).is_none();
                fits.then(|| tree_words::name_as_word(place, self.outline.place(definition.name)))
            }
            _ => None,
        }
    }

    fn wrong_word(&self, wrong: &WrongWord) -> Option<Diagnostic> {
        let (word, step) = (wrong.word.as_str(), self.place(wrong.origin)?);
        let place = words::at_word(&step, word);
        if let Some(misread) = self.misread(&wrong.key, word, &place) {
            let is_idle = matches!(wrong.accepts, Accepts::Unnamed) && misread.code != codes::NAME_AS_WORD;
            return (!is_idle).then_some(misread);
        }
        let control = self.spelling(&wrong.key, &place);
        let is_sound = self.sounds.has(&word.to_lowercase(), None);
        Some(match wrong.accepts {
            Accepts::Note | Accepts::Number if is_sound && matches!(control, "n" | "note") => {
                let call = self.control(&wrong.key, &place).filter(|call| self.opens_a_beat(call, &place));
                words::sound_for_note(&place, word, control, call.map(|call| call.name))
            }
            Accepts::Note => words::not_a_note(&place, word),
            Accepts::Number => words::not_a_number(&place, word, control),
            Accepts::Choice(choices) => {
                let names = Vec::from_iter(choices.iter().map(|choice| choice.name()));
                words::unknown_choice(&place, word, control, nearest(word, spellings(choices)), &names)
            }
            Accepts::Colour => {
                let some = ["red", "orange", "yellow", "green", "blue", "purple", "pink"];
                words::unknown_choice(&place, word, control, nearest(word, colour_names()), &some)
            }
            Accepts::Unnamed | Accepts::Anything => return None,
        })
    }

    /// Whether `place` is the first word in a control's value, and none of the others is a note or a number.
    fn opens_a_beat(&self, call: &Call, place: &Place) -> bool {
        let Some(ExprKind::Pattern(group)) = call.setting().map(|value| &value.kind) else { return true };
        let steps = tree::all_steps(group);
        let is_word = |step: &&&Step| !matches!(step.atom.kind, AtomKind::Rest | AtomKind::Group(_));
        steps.iter().filter(is_word).all(|step| {
            place.span.start <= step.span.start
                && Word::new(self.outline.text(step.atom.span)).number().is_none()
                && matches!(step.atom.kind, AtomKind::Word(_))
        })
    }

    fn unknown_sound(&self, unknown: &UnknownSound) -> Option<Diagnostic> {
        let place = words::at_word(&self.place(unknown.origin)?, &unknown.name);
        if let Some(unread) = &unknown.unread {
            // A player that hears another sound in its place tells of the file itself.
            let is_told = unknown.has_stand_in && unknown.bank.is_none() && self.purpose == Purpose::Play;
            let warning = crate::wording::unread::unread_sound(&unknown.name, &place, unread, unknown.has_stand_in);
            return (!is_told).then_some(warning);
        }
        if let Some(misread) = self.misread(&Key::S, &unknown.name, &place) {
            return Some(misread);
        }
        let names = self.sounds.names();
        let Some((bank, origin)) = &unknown.bank else {
            return Some(unknown_sound(&unknown.name, &place, self.sounds, &names, None));
        };
        let prefix = format!("{}_", bank.to_lowercase());
        let in_bank: Vec<_> = names.iter().filter_map(|name| name.strip_prefix(&prefix)).collect();
        let has_stand_in = unknown.has_stand_in || (in_bank.is_empty() && names.contains(&&*unknown.name));
        Some(match (has_stand_in, in_bank.is_empty()) {
            (false, true) => unknown_sound(&unknown.name, &place, self.sounds, &names, None),
            (false, false) => unknown_sound(&unknown.name, &place, self.sounds, &in_bank, Some(bank)),
            (true, false) => words::not_in_bank(&place, &unknown.name, bank),
            (true, true) => {
                let banks = Vec::from_iter(names.iter().filter_map(|name| name.strip_suffix("_bd")));
                // One digit tells two real drum machines apart.
                let digits = |name: &str| name.replace(|each: char| !each.is_ascii_digit(), "");
                let is_another = |near: &&str| digits(near).len() == digits(bank).len() && digits(near) != digits(bank);
                let meant = nearest(bank, banks.iter().copied()).filter(|near| !is_another(near));
                let (place, absence) = (words::at_word(&self.place(*origin)?, bank), self.sounds.missing_bank(bank));
                words::unknown_bank(&place, bank, meant.filter(|_| absence.home.is_none()), &banks, &absence)
            }
        })
    }

    fn numbers(&self, key: &Key, bounds: &Bounds, extent: &Extent) -> Option<Diagnostic> {
        // A sweep may pass through frequencies that can't be heard, and a count through nothing.
        let (low, high) = match bounds.unit {
            Unit::Hz => (extent.most, extent.least),
            Unit::Volume | Unit::Pan | Unit::Seconds | Unit::Share | Unit::Note => (extent.least, extent.most),
            _ => (extent.most, extent.most),
        };
        let is_off = extent.least == 0.0 && extent.most == 0.0 && key.name() == "hcutoff";
        let number = if high > bounds.most { high } else { Some(low).filter(|low| *low < bounds.least && !is_off)? };
        let mut place = self.place(extent.origin)?;
        let call = self.control(key, &place);
        let value = call.and_then(|call| call.setting());
        let has_signal = value.is_some_and(|value| self.outline.has_signal(value));
        if let Some(value) = value.filter(|_| has_signal || extent.least != extent.most) {
            place = self.outline.place(value.span);
        }
        let usual = self.outline.library.get(key.name()).and_then(|builtin| builtin.control.as_ref()?.usual);
        let is_signal = has_signal && extent.least >= -1.0 && extent.most <= 1.0;
        let control = self.spelling(key, &place);
        let name = call.map(|call| call.name);
        Some(words::out_of_range(&words::Excess { place, control, name, number, bounds: *bounds, usual, is_signal }))
    }

    fn track(&self, origin: Origin, heard: &Heard) -> Vec<Diagnostic> {
        let plain = (self.purpose == Purpose::Play && !heard.has_controls).then_some(origin);
        let is_tune =
            |steps: &Extent| steps.least < steps.most && (steps.most <= HIGHEST_STEP || steps.least > LOWEST_TUNE);
        let found = [
            plain.and_then(|origin| self.plain_track(origin)),
            heard.signal.and_then(|origin| self.signal(origin, heard)),
            heard.unvoiced_chord.and_then(|origin| self.unvoiced_chord(origin)),
            heard.unnamed.and_then(|origin| self.unnamed(origin)),
            heard.notes.filter(|notes| notes.most < LOWEST_TUNE).and_then(|notes| self.low_notes(&notes)),
            heard.synth_steps.filter(is_tune).and_then(|steps| self.synth_steps(&steps)),
        ];
        found.into_iter().flatten().collect()
    }

    /// The call that set a control, and its place. Failing that, the place of the value.
    fn widened(&self, key: Option<&Key>, origin: Origin) -> Option<(Place, Option<Call<'a>>)> {
        let place = self.place(origin)?;
        let call = key.map_or_else(|| self.outline.control_at(&place), |key| self.control(key, &place));
        Some((call.map_or(place, |call| self.outline.place(call.span)), call))
    }

    fn plain_track(&self, origin: Origin) -> Option<Diagnostic> {
        let track = self.place(origin)?;
        let Some(body) = self.outline.body_at(&track) else { return Some(words::plain_track(&track, None)) };
        let first = tree::stages(body)[0];
        let ExprKind::Pattern(group) = &first.kind else {
            return Some(words::plain_track(&self.outline.place(body.span), None));
        };
        let is_value = |step: &&Step| !matches!(step.atom.kind, AtomKind::Rest | AtomKind::Group(_));
        let values: Vec<_> =
            tree::all_steps(group).into_iter().filter(is_value).map(|step| self.outline.text(step.atom.span)).collect();
        let control = match values.iter().any(|value| self.sounds.has(value, None)) {
            true => Some("s"),
            false => values.iter().all(|value| Pitch::parse(value).is_some()).then_some("note"),
        };
        Some(words::plain_track(&self.outline.place(first.span), control))
    }

    /// The 0 of `fast 0` or `bd*0`.
    fn zero_factor(&self, expr: &'a Expr) -> Option<&'a Expr> {
        let factor = match (self.outline.call(expr), &expr.kind) {
            (Some(call), _) => call.arguments.first().filter(|_| call.is(&FACTORS)),
            (None, ExprKind::Touching { suffixes, .. }) => suffixes.iter().find_map(|suffix| match &suffix.kind {
                SuffixKind::Fast(factor) | SuffixKind::Slow(factor) => Some(factor),
                _ => None,
            }),
            _ => None,
        };
        factor.filter(|factor| tree::literal(factor) == Some(0.0))
    }

    fn signal(&self, origin: Origin, heard: &Heard) -> Option<Diagnostic> {
        let (place, call) = self.widened(None, origin)?;
        let end = call.filter(|_| !heard.has_onsets).and_then(|call| self.outline.after_stage(&call, &[]));
        Some(words::no_rhythm(&place, end))
    }

    fn unvoiced_chord(&self, origin: Origin) -> Option<Diagnostic> {
        let (place, call) = self.widened(Some(&Key::CHORD), origin)?;
        Some(words::no_voicing(&place, call.and_then(|call| self.outline.after_stage(&call, &CHORD_CONTROLS))))
    }

    fn unnamed(&self, origin: Origin) -> Option<Diagnostic> {
        let place = self.place(origin)?;
        let first = tree::stages(self.outline.body_at(&place)?)[0];
        let is_pitch = |step: &&Step| Pitch::parse(self.outline.text(step.atom.span)).is_some();
        match &first.kind {
            ExprKind::Pattern(group) if first.span.range().contains(&place.span.start) => Some(words::unnamed_values(
                &self.outline.place(first.span),
                tree::all_steps(group).iter().any(is_pitch),
            )),
            _ => Some(words::unnamed_values(&place, false)),
        }
    }

    fn low_notes(&self, notes: &Extent) -> Option<Diagnostic> {
        let (place, call) = self.widened(Some(&Key::NOTE), notes.origin)?;
        let value = call.and_then(|call| call.setting());
        let is_literal = value.is_some_and(|value| matches!(value.kind, ExprKind::Pattern(_) | ExprKind::Number(_)));
        Some(words::notes_too_low(&value.map_or(place, |value| self.outline.place(value.span)), is_literal))
    }

    fn synth_steps(&self, steps: &Extent) -> Option<Diagnostic> {
        let (place, call) = self.widened(Some(&Key::N), steps.origin)?;
        let end = call.and_then(|call| self.outline.after_stage(&call, &[]));
        Some(words::steps_without_scale(&place, call.map(|call| call.name).filter(|_| steps.least > LOWEST_TUNE), end))
    }

    /// For a track of which nothing is heard. `muffler` is the control that silences its events, if it has any.
    pub fn silent_track(&self, track: Origin, muffler: Option<&Setting>) -> Option<Diagnostic> {
        let body = self.outline.body_at(&self.place(track)?)?;
        if let Some(setting) = muffler {
            let (place, _) = self.widened(Some(&setting.key), setting.origin.or(track))?;
            return Some(words::muffled_track(&place, &setting.key, &setting.value.to_string()));
        }
        if self.outline.is_meant_as_silence(body) {
            return None;
        }
        let (mut zero, mut sieves) = (None, Vec::new());
        body.descendants().for_each(|expr| {
            zero = zero.or_else(|| self.zero_factor(expr));
            sieves.extend(
                self.outline
                    .call(expr)
                    .filter(|call| call.is(&SIEVES) && !call.arguments.is_empty())
                    .map(|call| call.span),
            );
        });
        if let Some(zero) = zero {
            return Some(words::stopped_track(&self.outline.place(zero.span)));
        }
        sieves.dedup();
        Some(match sieves[..] {
            [only] => words::silent_track(&self.outline.place(only), true),
            _ => words::silent_track(&self.outline.place(body.span), false),
        })
    }
}

fn control_at<'a>(outline: &Outline<'a>, key: &Key, place: &Place) -> Option<Call<'a>> {
    outline.control_at(place).filter(|call| call.builtin.control.as_ref().is_some_and(|own| own.keys[0] == *key))
}

/// It points at the step, or at the whole value if that has a signal.
pub(super) fn clamped(frontend: &Frontend, outline: &Outline, clamp: &Clamp) -> Option<Diagnostic> {
    let place = frontend.place(Origin(clamp.origin))?;
    let call = control_at(outline, &Key::of(clamp.control), &place);
    let control = call.map_or(clamp.control.name(), |call| outline.text(call.name));
    let signal = call.and_then(|call| call.setting()).filter(|value| outline.has_signal(value));
    Some(words::clamped(&signal.map_or(place, |value| outline.place(value.span)), control, clamp))
}

/// `known` are the sounds in `bank`, or all of them if there is none.
pub(super) fn unknown_sound(
    name: &str,
    place: &Place,
    player: &dyn Sounds,
    known: &[&str],
    bank: Option<&str>,
) -> Diagnostic {
    let small = name.to_lowercase();
    let absence = player.missing_sound(&small);
    // A pack's name is no slip, however like another it is, unless it is short enough to be hit by chance.
    let is_no_slip = absence.home.is_some() && name.len() > LONGEST_CHANCE_NAME;
    let meant = match is_no_slip {
        true => sounds::sound_called(&small, known).map(str::to_owned),
        false => sounds::meant(&small, known),
    };
    let warning = match absence == Absence::default() {
        true => words::unknown_sound(name, place, bank, meant.as_deref(), known),
        false => words::missing_sound(name, place, meant.as_deref(), &absence),
    };
    Diagnostic { was_tried: is_no_slip && meant.is_none(), ..warning }
}
