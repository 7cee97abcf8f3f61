//! Keeps a tally of the events that would be heard. It runs once for each event, so it words nothing.

use std::collections::{BTreeMap, HashMap, HashSet};

use strd_controls::{Clamp, Control};
use strd_vm::{Controls, Destination, Hap, Key, Origin, Setting, Value, Word};

use super::Sounds;
use super::rules::{Accepts, Bounds, is_colour};
use crate::{MAX_DIAGNOSTICS, UnreadSound};

/// More than a player opens, so that too many are found to be.
const MOST_DESTINATIONS: usize = 100;

/// How many wrong words are kept. Some may yet be silenced by a comment.
const MOST_WRONG_WORDS: usize = 4 * MAX_DIAGNOSTICS;

/// The numbers that came from one place.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub origin: Origin,
    pub least: f64,
    pub most: f64,
}

impl Extent {
    fn of(number: f64, origin: Origin) -> Self {
        Self { origin, least: number, most: number }
    }

    fn widen(&mut self, number: f64) {
        (self.least, self.most) = (self.least.min(number), self.most.max(number));
    }

    fn include(extent: &mut Option<Self>, number: f64, origin: Origin) {
        extent.get_or_insert(Self::of(number, origin)).widen(number);
    }
}

pub(super) struct WrongWord {
    pub key: Key,
    pub accepts: Accepts,
    pub word: Word,
    pub origin: Origin,
}

pub(super) struct UnknownSound {
    pub name: String,
    pub origin: Origin,
    pub bank: Option<(String, Origin)>,
    /// Another is heard: the default kit's if its bank lacks it, or the next of its name if it cannot be read.
    pub has_stand_in: bool,
    pub unread: Option<UnreadSound>,
}

/// What one track was heard to do. Each origin is that of the first such event.
#[derive(Default)]
pub(super) struct Heard {
    pub has_controls: bool,
    pub has_onsets: bool,
    pub signal: Option<Origin>,
    pub unvoiced_chord: Option<Origin>,
    /// Plain values beside a sound.
    pub unnamed: Option<Origin>,
    pub notes: Option<Extent>,
    /// The `n` of an instrument with no pitch.
    pub synth_steps: Option<Extent>,
}

pub(super) struct Listener<'a> {
    sounds: &'a dyn Sounds,
    /// The score's cycles a second.
    cps: f64,
    words_met: HashSet<(Key, Word)>,
    sounds_met: HashSet<(Option<Word>, Option<Option<Word>>)>,
    /// Whether each sound that has been given an `n` is an instrument.
    instruments: HashMap<Word, bool>,
    pub outputs: Vec<(Destination, Origin)>,
    pub wrong_words: Vec<WrongWord>,
    pub unknown_sounds: Vec<UnknownSound>,
    pub unknown_impulses: Vec<(Word, Origin)>,
    /// By origin and the index of the control.
    pub numbers: BTreeMap<(u32, usize), (Key, Bounds, Extent)>,
    /// The first for each track and control.
    pub clamps: Vec<(Option<Origin>, Clamp)>,
    /// By the origin of the track.
    pub tracks: BTreeMap<u32, Heard>,
}

/// All numbers count as one, since a signal has no end of them.
fn word(value: &Value) -> Option<&Word> {
    if let Value::Word(word) = value { Some(word) } else { None }
}

/// The control that leaves nothing of an event to hear, if there is one.
pub(super) fn muffler(controls: &Controls) -> Option<&Setting> {
    let number = |key| controls.get(key).and_then(Value::as_f64);
    let silences = |setting: &&Setting| match setting.key {
        Key::GAIN | Key::VELOCITY | Key::SPEED | Key::CLIP => setting.value.as_f64() == Some(0.0),
        Key::END | Key::BEGIN => number(Key::BEGIN).unwrap_or(0.0) >= number(Key::END).unwrap_or(1.0),
        _ => false,
    };
    // A silent event may be there to duck the others.
    controls.iter().find(silences).filter(|_| controls.iter().all(|each| each.key != Key::of(Control::DUCKORBIT)))
}

impl<'a> Listener<'a> {
    pub fn new(sounds: &'a dyn Sounds, cps: f64) -> Self {
        Self {
            sounds,
            cps,
            clamps: Vec::new(),
            words_met: HashSet::new(),
            sounds_met: HashSet::new(),
            instruments: HashMap::new(),
            outputs: Vec::new(),
            wrong_words: Vec::new(),
            unknown_sounds: Vec::new(),
            unknown_impulses: Vec::new(),
            numbers: BTreeMap::new(),
            tracks: BTreeMap::new(),
        }
    }

    pub fn hear(&mut self, hap: &Hap, track: Option<Origin>) {
        let Some(controls) = hap.controls() else {
            // A serial port is sent plain values as they are.
            let is_sent = self.sounds.usual_destinations().iter().any(|usual| usual.medium == strd_vm::Medium::Serial);
            track.filter(|_| !is_sent).map(|track| self.tracks.entry(track.0).or_default());
            return self.check_words(&Key::VALUE, Accepts::Unnamed, &hap.value, hap.origin);
        };
        let outputs = Destination::all(controls, self.sounds.usual_destinations());
        if let Some(track) = track {
            let is_instrument = self.is_numbered_instrument(controls);
            self.tracks.entry(track.0).or_default().note(hap, controls, !outputs.is_empty(), is_instrument);
        }
        for setting in controls.iter() {
            let control = setting.key.control();
            let origin = setting.origin.or(hap.origin);
            self.check_words(&setting.key, Accepts::of(control), &setting.value, origin);
            // A sweep can open a filter from any depth, and other programs have ranges of their own.
            let is_excused = || control == Some(Control::CUTOFF) && controls.get(Key::of(Control::LPENV)).is_some();
            if let Some(control) = control
                && let Some(bounds) = Bounds::of(control)
                && let Some(number) = setting.value.as_f64()
                && outputs.is_empty()
                && !(number < bounds.least && is_excused())
            {
                let fresh = (Key::of(control), bounds, Extent::of(number, origin));
                self.numbers.entry((origin.0, control.index())).or_insert(fresh).2.widen(number);
            }
        }
        // Only the program at the other end knows which sounds it has.
        if outputs.is_empty() {
            self.check_sound(controls, hap.origin);
            self.check_impulse(controls, hap.origin);
            self.check_limits(controls, hap.origin, track);
        }
        for (destination, origin) in outputs {
            if self.outputs.len() < MOST_DESTINATIONS && self.outputs.iter().all(|(known, _)| *known != destination) {
                self.outputs.push((destination, origin.or(hap.origin)));
            }
        }
    }

    fn is_numbered_instrument(&mut self, controls: &Controls) -> bool {
        let Some(sound) = controls.get(Key::N).and(controls.get(Key::S)).and_then(word) else { return false };
        *self
            .instruments
            .entry(sound.clone())
            .or_insert_with(|| self.sounds.is_instrument(&sound.as_str().to_lowercase()))
    }

    fn check_words(&mut self, key: &Key, accepts: Accepts, value: &Value, origin: Origin) {
        for part in value.parts() {
            let Value::Word(word) = part else { continue };
            let is_fine = match accepts {
                Accepts::Anything => true,
                Accepts::Number | Accepts::Note | Accepts::Unnamed => word.number().is_some(),
                Accepts::Choice(_) | Accepts::Colour => false,
            };
            if is_fine
                || self.wrong_words.len() >= MOST_WRONG_WORDS
                || !self.words_met.insert((key.clone(), word.clone()))
            {
                continue;
            }
            let is_wrong = match accepts {
                Accepts::Choice(choices) => !choices.iter().any(|choice| choice.is_spelt(word.as_str())),
                Accepts::Colour => !is_colour(word.as_str()),
                _ => true,
            };
            if is_wrong {
                self.wrong_words.push(WrongWord { key: key.clone(), accepts, word: word.clone(), origin });
            }
        }
    }

    fn check_limits(&mut self, controls: &Controls, origin: Origin, track: Option<Origin>) {
        let has = |control| controls.get(Key::of(control)).is_some();
        let own_tempo = controls.get(Key::of(Control::CPS)).and_then(Value::as_f64).filter(|cps| *cps > 0.0);
        let cps = own_tempo.unwrap_or(self.cps);
        for setting in controls.iter() {
            let Some(control) = setting.key.control() else { continue };
            let mut numbers = setting.value.parts().iter().filter_map(Value::as_f64);
            if let Some(clamp) =
                numbers.find_map(|number| Clamp::of(control, number, setting.origin.or(origin).0, cps, &has))
                && self.clamps.len() < MAX_DIAGNOSTICS
                && !self.clamps.iter().any(|(other, old)| *other == track && old.control == control)
            {
                self.clamps.push((track, clamp));
            }
        }
    }

    fn check_impulse(&mut self, controls: &Controls, origin: Origin) {
        if let Some(Setting { key, value: Value::Word(name), origin: own }) = controls.setting(Key::of(Control::IR))
            && self.unknown_impulses.len() < MOST_WRONG_WORDS
            && self.words_met.insert((key.clone(), name.clone()))
            && !self.sounds.has_impulse(name.as_str())
        {
            self.unknown_impulses.push((name.clone(), own.or(origin)));
        }
    }

    fn check_sound(&mut self, controls: &Controls, origin: Origin) {
        let Some(sound) = controls.setting(Key::S) else { return };
        let bank = controls.setting(Key::BANK);
        if self.unknown_sounds.len() >= MOST_WRONG_WORDS
            || !self.sounds_met.insert((word(&sound.value).cloned(), bank.map(|bank| word(&bank.value).cloned())))
        {
            return;
        }
        let bank = bank.map(|bank| (bank.value.to_string(), bank.origin.or(origin)));
        let name = sound.value.to_string();
        let (small_name, small_bank) = (name.to_lowercase(), bank.as_ref().map(|(bank, _)| bank.to_lowercase()));
        let is_heard = self.sounds.has(&small_name, small_bank.as_deref());
        let unread = self.sounds.unread(&small_name, small_bank.as_deref());
        if !is_heard || unread.is_some() || small_bank.is_some_and(|bank| !self.sounds.is_in_bank(&small_name, &bank)) {
            let origin = sound.origin.or(origin);
            self.unknown_sounds.push(UnknownSound { name, origin, bank, has_stand_in: is_heard, unread });
        }
    }
}

impl Heard {
    fn note(&mut self, hap: &Hap, controls: &Controls, is_sent_away: bool, is_instrument: bool) {
        self.has_controls = true;
        self.has_onsets |= hap.whole.is_some();
        let origin = |key| controls.setting(key).map(|setting| setting.origin.or(hap.origin));
        let number = |key: Key| Some((controls.get(&key).filter(|value| value.is_number())?.as_f64()?, origin(key)?));
        if hap.whole.is_none() {
            self.signal.get_or_insert(controls.first().map_or(hap.origin, |first| first.origin.or(hap.origin)));
        }
        if controls.get(Key::S).is_some() {
            self.unnamed = self.unnamed.or(origin(Key::VALUE));
        }
        if is_sent_away || controls.get(Key::FREQ).is_some() {
            return;
        }
        if let Some(note) = controls.setting(Key::NOTE) {
            // A name such as `c0` is low on purpose.
            let (pitch, origin) = number(Key::NOTE).unwrap_or((f64::INFINITY, note.origin));
            return Extent::include(&mut self.notes, pitch, origin);
        }
        self.unvoiced_chord = self.unvoiced_chord.or(origin(Key::CHORD));
        if let Some((step, origin)) = number(Key::N)
            && controls.get(Key::CHORD).is_none()
            && is_instrument
        {
            Extent::include(&mut self.synth_steps, step, origin);
        }
    }
}
