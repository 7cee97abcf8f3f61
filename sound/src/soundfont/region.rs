//! What a preset plays for one key: its regions, each with the preset's settings added to the instrument's.

use std::ops::Range;

use super::setting::{self, Setting, Settings};
use super::tables::{Header, Preset, Tables, index};
use crate::engine::source::{Contour, LayerSettings, Wobble};

/// The most recordings that sound together for one note.
const MOST_LAYERS: usize = 8;
/// The most regions of a preset that are looked through for one note.
const MOST_REGIONS: usize = 1 << 16;
/// Fonts are made for hardware that turns a sound down by this share of the decibels that they ask for.
const ATTENUATION_SHARE: f64 = 0.4;
/// Frequencies are given in cents above this many Hz.
const LOWEST_KEY_HZ: f64 = 8.176;
/// Bits of a region's loop mode.
const LOOPS: i16 = 1;
const UNTIL_RELEASE: i16 = 2;

/// How a key is struck, in MIDI's numbers.
#[derive(Clone, Copy)]
pub struct Touch {
    pub key: i32,
    pub velocity: i32,
}

#[derive(Clone, Copy)]
pub struct Region<'a> {
    preset: &'a Settings,
    instrument: &'a Settings,
    pub(super) header: &'a Header,
}

/// The regions that sound together. Where the preset has none, the nearest are stretched, so no key is silent.
pub fn regions<'a>(font: &'a Tables, preset: &'a Preset, touch: Touch) -> Vec<Region<'a>> {
    let within = |preset: &'a Settings| {
        font.instruments[index(preset, setting::INSTRUMENT)].iter().filter_map(move |instrument| {
            Some(Region {
                preset,
                instrument,
                header: font.recordings[index(instrument, setting::RECORDING)].as_ref()?,
            })
        })
    };
    let struck = |touch: Touch| -> Vec<Region<'a>> {
        let all = preset.zones.iter().filter(|zone| answers(zone, touch)).flat_map(within);
        all.take(MOST_REGIONS).filter(|each| answers(each.instrument, touch)).take(MOST_LAYERS).collect()
    };
    let found = struck(touch);
    if !found.is_empty() {
        return found;
    }
    let near = preset.zones.iter().flat_map(within).take(MOST_REGIONS).filter_map(|each| each.nearest(touch));
    let distance = |other: &Touch| (other.key.abs_diff(touch.key), other.velocity.abs_diff(touch.velocity));
    near.min_by_key(distance).map(struck).unwrap_or_default()
}

/// The lowest and the highest of a zone's keys or velocities.
fn bounds(zone: &Settings, range: Setting) -> [i32; 2] {
    zone[range].to_le_bytes().map(i32::from)
}

fn answers(zone: &Settings, touch: Touch) -> bool {
    let has = |range, value| {
        let [low, high] = bounds(zone, range);
        (low..=high).contains(&value)
    };
    has(setting::KEYS, touch.key) && has(setting::VELOCITIES, touch.velocity)
}

impl Region<'_> {
    fn nearest(&self, touch: Touch) -> Option<Touch> {
        let into = |value: i32, range| {
            let (outer, inner) = (bounds(self.preset, range), bounds(self.instrument, range));
            let (low, high) = (outer[0].max(inner[0]), outer[1].min(inner[1]));
            (low <= high).then(|| value.clamp(low, high))
        };
        Some(Touch { key: into(touch.key, setting::KEYS)?, velocity: into(touch.velocity, setting::VELOCITIES)? })
    }

    /// A setting in the font's own unit.
    fn sum(&self, setting: Setting) -> f64 {
        f64::from(self.instrument[setting]) + f64::from(self.preset[setting])
    }

    /// A time or a frequency, which the font gives in cents, as a multiple of its unit.
    fn ratio(&self, setting: Setting) -> f64 {
        (self.sum(setting) / 1200.0).exp2()
    }

    /// By how many frames the instrument moves a place in its recording.
    fn offset(&self, fine: Setting, coarse: Setting) -> i64 {
        i64::from(self.instrument[fine]) + 32_768 * i64::from(self.instrument[coarse])
    }

    /// By how many frames it moves the start and the end of its recording.
    pub(super) fn offsets(&self) -> [i64; 2] {
        [self.offset(setting::START, setting::START_COARSE), self.offset(setting::END, setting::END_COARSE)]
    }

    /// The frames that repeat, counted from its first.
    pub fn repeat(&self) -> Option<Range<usize>> {
        let [first, _] = self.offsets();
        let start = self.header.repeat.start + self.offset(setting::LOOP_START, setting::LOOP_START_COARSE) - first;
        let end = self.header.repeat.end + self.offset(setting::LOOP_END, setting::LOOP_END_COARSE) - first;
        let repeat = usize::try_from(start).ok()?..usize::try_from(end).ok()?;
        (self.instrument[setting::LOOP_MODE] & LOOPS != 0 && !repeat.is_empty()).then_some(repeat)
    }

    /// How many semitones above its recorded pitch it plays for `note`.
    pub fn transposition(&self, note: f64) -> f64 {
        let roots = [self.instrument[setting::ROOT_KEY], self.header.root.into()];
        let root = roots.into_iter().find(|key| (0..128).contains(key)).unwrap_or(60);
        let per_key = self.sum(setting::SCALE_TUNING).clamp(0.0, 1200.0) / 100.0;
        let cents = self.sum(setting::FINE_TUNE) + f64::from(self.header.cents);
        let tuning = self.sum(setting::COARSE_TUNE) + cents / 100.0;
        (note - f64::from(root)) * per_key + tuning.clamp(-120.0, 120.0)
    }

    pub fn gain(&self) -> f64 {
        let decibels = ATTENUATION_SHARE * (self.sum(setting::ATTENUATION) / 10.0).clamp(0.0, 144.0);
        10_f64.powf(-decibels / 20.0)
    }

    pub fn settings(&self, key: i32) -> LayerSettings {
        let semitones = |setting| (self.sum(setting) / 100.0).clamp(-120.0, 120.0);
        let octaves = |setting| semitones(setting) / 12.0;
        let lfo = Wobble {
            semitones: semitones(setting::LFO_TO_PITCH),
            octaves: octaves(setting::LFO_TO_CUTOFF),
            decibels: (self.sum(setting::LFO_TO_VOLUME) / 10.0).clamp(-12.0, 12.0),
            ..self.wobble(setting::LFO)
        };
        let vibrato = Wobble { semitones: semitones(setting::VIBRATO_TO_PITCH), ..self.wobble(setting::VIBRATO) };
        LayerSettings {
            volume: self.envelope(setting::VOLUME_ENVELOPE, key),
            modulation: self.envelope(setting::MODULATION_ENVELOPE, key),
            cutoff: LOWEST_KEY_HZ * self.ratio(setting::CUTOFF),
            sweep: octaves(setting::ENVELOPE_TO_CUTOFF),
            bend: semitones(setting::ENVELOPE_TO_PITCH),
            resonance: (self.sum(setting::RESONANCE) / 10.0).clamp(0.0, 24.0),
            pan: (0.5 + self.sum(setting::PAN) / 1000.0).clamp(0.0, 1.0),
            wobbles: [lfo, vibrato],
            skipped_frames: 0.0,
            leaves_loop: self.instrument[setting::LOOP_MODE] & UNTIL_RELEASE != 0,
        }
    }

    fn wobble(&self, first: Setting) -> Wobble {
        let hz = (LOWEST_KEY_HZ * self.ratio(first + 1)).min(100.0);
        Wobble { delay: self.ratio(first), hz, ..Wobble::default() }
    }

    fn envelope(&self, first: Setting, key: i32) -> Contour {
        let [delay, attack, hold, decay, sustain, release, hold_by_key, decay_by_key] =
            std::array::from_fn(|at| first + at);
        // A time may shorten by so many cents for each key above middle C.
        let by_key = |setting| (self.sum(setting).clamp(-1200.0, 1200.0) * f64::from(60 - key) / 1200.0).exp2();
        let times = [
            self.ratio(delay),
            self.ratio(attack),
            self.ratio(hold) * by_key(hold_by_key),
            self.ratio(decay) * by_key(decay_by_key),
        ];
        Contour::new(times, 1.0 - self.sum(sustain) / 1000.0).releasing(self.ratio(release))
    }
}
