//! What a preset plays for one key: its regions, each with the preset's settings added to the instrument's.

use std::ops::Range;

use rustysynth::{InstrumentRegion, LoopMode, Preset, PresetRegion, SoundFont};

use crate::engine::source::{Contour, LayerSettings};

/// The most recordings that sound together for one note.
const MOST_LAYERS: usize = 8;
/// The most regions of a preset that are looked through for one note.
const MOST_REGIONS: usize = 1 << 16;
/// Fonts are made for hardware that turns a sound down by this share of the decibels that they ask for.
const ATTENUATION_SHARE: f64 = 0.4;

/// How a key is struck, in MIDI's numbers.
#[derive(Clone, Copy)]
pub struct Touch {
    pub key: i32,
    pub velocity: i32,
}

#[derive(Clone, Copy)]
pub struct Region<'a> {
    preset: &'a PresetRegion,
    instrument: &'a InstrumentRegion,
}

/// The regions that sound together. Where the preset has none, the nearest are stretched, so no key is silent.
pub fn regions<'a>(font: &'a SoundFont, preset: &'a Preset, touch: Touch) -> Vec<Region<'a>> {
    let within = |preset: &'a PresetRegion| {
        let instrument = font.get_instruments().get(preset.get_instrument_id());
        instrument.into_iter().flat_map(|each| each.get_regions()).map(move |instrument| Region { preset, instrument })
    };
    let struck = |Touch { key, velocity }| -> Vec<Region<'a>> {
        let all = preset.get_regions().iter().filter(|each| each.contains(key, velocity)).flat_map(within);
        all.take(MOST_REGIONS).filter(|each| each.instrument.contains(key, velocity)).take(MOST_LAYERS).collect()
    };
    let found = struck(touch);
    if !found.is_empty() {
        return found;
    }
    let near = preset.get_regions().iter().flat_map(within).take(MOST_REGIONS).filter_map(|each| each.nearest(touch));
    let distance = |other: &Touch| (other.key.abs_diff(touch.key), other.velocity.abs_diff(touch.velocity));
    near.min_by_key(distance).map(struck).unwrap_or_default()
}

/// A setting that the preset adds to.
macro_rules! sum {
    ($region:expr, $getter:ident) => {
        f64::from($region.instrument.$getter()) + f64::from($region.preset.$getter())
    };
}

/// A time or a frequency, which the preset multiplies.
macro_rules! product {
    ($region:expr, $getter:ident) => {
        f64::from($region.instrument.$getter()) * f64::from($region.preset.$getter())
    };
}

impl Region<'_> {
    fn nearest(&self, touch: Touch) -> Option<Touch> {
        let (preset, instrument) = (self.preset, self.instrument);
        let into = |value: i32, low: i32, high: i32| (low <= high).then(|| value.clamp(low, high));
        Some(Touch {
            key: into(
                touch.key,
                preset.get_key_range_start().max(instrument.get_key_range_start()),
                preset.get_key_range_end().min(instrument.get_key_range_end()),
            )?,
            velocity: into(
                touch.velocity,
                preset.get_velocity_range_start().max(instrument.get_velocity_range_start()),
                preset.get_velocity_range_end().min(instrument.get_velocity_range_end()),
            )?,
        })
    }

    /// An index into the font's sample headers.
    pub fn recording(&self) -> usize {
        self.instrument.get_sample_id()
    }

    /// Its frames among all of the font's. rustysynth has checked that they are in order.
    pub fn frames(&self) -> Range<usize> {
        self.instrument.get_sample_start() as usize..self.instrument.get_sample_end() as usize
    }

    /// The frames that repeat, counted from its first.
    pub fn repeat(&self) -> Option<Range<usize>> {
        let frames = self.frames();
        let start = (self.instrument.get_sample_start_loop() as usize).checked_sub(frames.start)?;
        let end = (self.instrument.get_sample_end_loop() as usize).min(frames.end).checked_sub(frames.start)?;
        (self.instrument.get_sample_modes() != LoopMode::NoLoop && start < end).then_some(start..end)
    }

    /// How many semitones above its recorded pitch it plays for `note`.
    pub fn transposition(&self, note: f64) -> f64 {
        let root = Some(self.instrument.get_root_key()).filter(|key| (0..128).contains(key)).unwrap_or(60);
        let per_key = sum!(self, get_scale_tuning).clamp(0.0, 1200.0) / 100.0;
        let tuning = sum!(self, get_coarse_tune) + sum!(self, get_fine_tune) / 100.0;
        (note - f64::from(root)) * per_key + tuning.clamp(-120.0, 120.0)
    }

    pub fn gain(&self) -> f64 {
        let decibels = ATTENUATION_SHARE * sum!(self, get_initial_attenuation).clamp(0.0, 144.0);
        10_f64.powf(-decibels / 20.0)
    }

    pub fn settings(&self, key: i32) -> LayerSettings {
        LayerSettings {
            volume: self.volume(key),
            modulation: self.modulation(key),
            cutoff: product!(self, get_initial_filter_cutoff_frequency),
            sweep: (sum!(self, get_modulation_envelope_to_filter_cutoff_frequency) / 1200.0).clamp(-10.0, 10.0),
            resonance: sum!(self, get_initial_filter_q).clamp(0.0, 24.0),
            pan: (0.5 + sum!(self, get_pan) / 100.0).clamp(0.0, 1.0),
        }
    }

    /// The volume envelope, whose fall from 1 to 0 is one of 100 dB.
    fn volume(&self, key: i32) -> Contour {
        Contour::new(
            [
                product!(self, get_delay_volume_envelope),
                product!(self, get_attack_volume_envelope),
                product!(self, get_hold_volume_envelope)
                    * by_key(sum!(self, get_key_number_to_volume_envelope_hold), key),
                product!(self, get_decay_volume_envelope)
                    * by_key(sum!(self, get_key_number_to_volume_envelope_decay), key),
            ],
            1.0 - sum!(self, get_sustain_volume_envelope) / 100.0,
        )
    }

    /// The envelope that moves the filter.
    fn modulation(&self, key: i32) -> Contour {
        Contour::new(
            [
                product!(self, get_delay_modulation_envelope),
                product!(self, get_attack_modulation_envelope),
                product!(self, get_hold_modulation_envelope)
                    * by_key(sum!(self, get_key_number_to_modulation_envelope_hold), key),
                product!(self, get_decay_modulation_envelope)
                    * by_key(sum!(self, get_key_number_to_modulation_envelope_decay), key),
            ],
            1.0 - sum!(self, get_sustain_modulation_envelope) / 100.0,
        )
    }
}

/// What a time is multiplied by when it shortens by so many cents for each key above middle C.
fn by_key(cents: f64, key: i32) -> f64 {
    (cents.clamp(-1200.0, 1200.0) * f64::from(60 - key) / 1200.0).exp2()
}
