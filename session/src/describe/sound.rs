//! Events as a listener knows them: two spellings of a note are one note, and a default is no setting at all.

use strd_vm::{BEATS_A_CYCLE, Context, Hap, Key, Ratio, Score, Setting, Span, Value};

use crate::picture::brief;
use crate::picture::screen::fit;

const LONGEST_VALUE: usize = 40;

/// An event that starts.
#[derive(Clone)]
pub struct Sound {
    pub cycle: i64,
    /// From the start of its cycle.
    pub begin: Ratio,
    pub length: Ratio,
    /// As [`Hap::track`].
    pub track: u32,
    /// What it is comes first: its note, or its sound.
    pub settings: Vec<Setting>,
}

/// The sounds of one cycle, in order.
pub fn sounds(score: &Score, cycle: i64, context: &mut Context) -> Vec<Sound> {
    let mut haps = Vec::new();
    score.query(&Span::cycle(cycle.into()), context, &mut haps);
    let mut sounds = Vec::from_iter(haps.iter().filter(|hap| hap.has_onset()).map(|hap| Sound::of(hap, cycle)));
    sounds.sort_by(|a, b| a.begin.cmp(&b.begin));
    sounds
}

fn number(key: &Key, value: &Value) -> Option<f64> {
    match value {
        Value::Word(word) if *key != Key::S && *key != Key::CHORD => word.pitch().map(|pitch| pitch.midi() as f64),
        _ => value.as_f64(),
    }
}

fn is_same(key: &Key, a: &Value, b: &Value) -> bool {
    match number(key, a).zip(number(key, b)) {
        Some((a, b)) => (a - b).abs() <= 1e-6 * a.abs().max(1.0),
        None => a.to_string().eq_ignore_ascii_case(&b.to_string()) && (*key != Key::CHORD || a.equals(b)),
    }
}

pub fn spoken(value: &Value) -> String {
    fit(&brief(value), LONGEST_VALUE)
}

/// `lpf 800`.
pub fn setting_words(setting: &Setting) -> String {
    format!("{} {}", crate::help::control_name(&setting.key), spoken(&setting.value))
}

pub fn cycles_a_second(score: &Score) -> f64 {
    score.tempo.clone().unwrap_or_else(Context::default_tempo).to_f64()
}

pub fn beats_a_minute(score: &Score) -> f64 {
    cycles_a_second(score) * (60 * BEATS_A_CYCLE) as f64
}

impl Sound {
    fn of(hap: &Hap, cycle: i64) -> Self {
        let plain = || vec![Setting { key: Key::VALUE, origin: hap.origin, value: hap.value.clone() }];
        let mut settings = hap.controls().map_or_else(plain, |controls| controls.iter().cloned().collect());
        if settings.len() > 1 {
            settings.retain(|each| each.key != Key::N || each.value.as_f64() != Some(0.0));
        }
        let first = [Key::NOTE, Key::FREQ, Key::CHORD, Key::VALUE, Key::S, Key::N];
        settings.sort_by_key(|each| first.iter().position(|key| *key == each.key).unwrap_or(first.len()));
        let whole = hap.whole_or_part();
        Self { cycle, begin: &whole.begin - &Ratio::whole(cycle), length: whole.length(), track: hap.track, settings }
    }

    /// The nearest MIDI number, if it has a note.
    pub fn pitch(&self) -> Option<i64> {
        number(&Key::NOTE, self.get(&Key::NOTE)?).map(|pitch| pitch.round() as i64)
    }

    pub fn get(&self, key: &Key) -> Option<&Value> {
        self.settings.iter().find(|each| each.key == *key).map(|each| &each.value)
    }

    pub fn has(&self, setting: &Setting) -> bool {
        self.get(&setting.key).is_some_and(|value| is_same(&setting.key, value, &setting.value))
    }

    pub fn sounds_like(&self, other: &Self) -> bool {
        self.settings.len() == other.settings.len() && self.settings.iter().all(|setting| other.has(setting))
    }

    /// Whether they are the same but for their cycle and track.
    pub fn matches(&self, other: &Self) -> bool {
        self.begin == other.begin && self.length == other.length && self.sounds_like(other)
    }

    /// `bd`, or `note c4`.
    pub fn name(&self) -> String {
        match self.settings.first() {
            Some(Setting { key: Key::S | Key::VALUE, value, .. }) => spoken(value),
            Some(setting) => setting_words(setting),
            None => "an empty event".to_owned(),
        }
    }
}
