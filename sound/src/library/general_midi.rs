//! Turns an event on a `gm_` instrument into the zones that play it.
//!
//! Every instrument sounds. A font that lacks it gives way to the next, and the last to a built-in sound.

use std::sync::Arc;

use rustysynth::Preset;
use strd_controls::{Control, Values};

use super::cache::Cache;
use super::recipe::Recipe;
use crate::builtin::{self, BuiltIn};
use crate::engine::source::{Layer, Layers, PLAIN_ROOT, Sampler, Source, Zone};
use crate::pitch;
use crate::problem::Problem;
use crate::setup::Setup;
use crate::soundfont::{Font, Fonts, Program, Region, Touch, program, regions};

/// The note of an event that has none: c3, an octave above that of other sounds.
const DEFAULT_NOTE: f64 = 48.0;
/// What a font's recordings are multiplied by, as synths are.
const LEVEL: f64 = 0.3;
/// Built-in drums are made to lead a mix, so they are turned down when they stand in.
const DRUM_LEVEL: f32 = 0.35;
/// The key at which every preset is brought to the same level.
const MIDDLE_C: i32 = 60;
/// The most that another key may be louder than that, as a factor.
const LOUDEST_KEY: f64 = 1.5;

#[derive(Clone)]
pub struct Instrument {
    program: &'static Program,
    fonts: Arc<Fonts>,
}

/// What a font plays for one event.
struct Strike<'a> {
    font: &'a Font,
    preset: &'a Preset,
    touch: Touch,
    /// At least one.
    regions: Vec<Region<'a>>,
}

impl Instrument {
    /// `name` is in lower case.
    pub fn named(name: &str, fonts: &Arc<Fonts>) -> Option<Self> {
        program(name).map(|program| Self { program, fonts: fonts.clone() })
    }

    /// The first zone that an event needs, so that it can be loaded ahead of time.
    pub fn recipe(&self, values: &Values, rate: u32) -> Option<Recipe> {
        match self.strike(values) {
            Some(strike) => Some(Recipe::Recording(strike.font.recording(&strike.regions[0]))),
            None => self.stand_in(values, rate).map(|(_, recipe)| recipe),
        }
    }

    /// The source that plays an event, unless its controls leave nothing to hear.
    pub fn source(&self, setup: &Setup, cache: &Cache, problems: &mut Vec<Problem>) -> Option<Source> {
        let strike = self.strike(setup.values);
        self.fonts.report_broken(problems);
        match strike.map(|strike| strike.layers(setup, cache)) {
            Some(Ok(layers)) => return Layers::new(layers, setup.rate).map(Source::Layers),
            Some(Err(problem)) => problems.push(problem),
            None => self.fonts.report_missing(self.program, problems),
        }
        let (sound, recipe) = self.stand_in(setup.values, setup.rate)?;
        let zone = cache.get(&recipe).ok()?;
        let zone = match sound {
            BuiltIn::Instrument(_) => zone,
            _ => Zone { root: DEFAULT_NOTE, gain: zone.gain * DRUM_LEVEL, ..zone },
        };
        let transposition = note(setup.values) - zone.root + zone.tuning;
        sampler(zone, transposition, setup).map(Source::Sampler)
    }

    fn strike(&self, values: &Values) -> Option<Strike<'_>> {
        let velocity = (values.number_or_default(Control::VELOCITY).clamp(0.0, 1.0) * 127.0).round().max(1.0);
        let touch = Touch { key: note(values).round().clamp(0.0, 127.0) as i32, velocity: velocity as i32 };
        self.fonts.iter().find_map(|font| {
            let presets = font.presets(&self.program.numbers);
            let preset = presets[n(values).checked_rem_euclid(presets.len() as i64)? as usize];
            let regions = regions(&font.tables, preset, touch);
            (!regions.is_empty()).then_some(Strike { font, preset, touch, regions })
        })
    }

    fn stand_in(&self, values: &Values, rate: u32) -> Option<(BuiltIn, Recipe)> {
        let sound = builtin::find(self.program.stand_in)?;
        Some((sound, Recipe::BuiltIn(sound.choose(n(values), note(values), rate))))
    }
}

impl Strike<'_> {
    fn layers(&self, setup: &Setup, cache: &Cache) -> Result<Vec<Layer>, Problem> {
        // Fonts differ widely in level, and scores are balanced without them in mind. Only the balance that the font
        // gives to the keys and layers of one instrument is kept.
        let strength = |regions: &[Region]| regions.iter().map(|each| each.gain().powi(2)).sum::<f64>().sqrt();
        let middle = regions(&self.font.tables, self.preset, Touch { key: MIDDLE_C, ..self.touch });
        let level = LEVEL / strength(&middle).max(strength(&self.regions) / LOUDEST_KEY);
        let mut layers = Vec::new();
        for region in &self.regions {
            let recording = cache.get(&Recipe::Recording(self.font.recording(region)))?;
            let zone = Zone { gain: (level * region.gain()) as f32, sustain_loop: region.repeat(), ..recording };
            let sampler = sampler(zone, region.transposition(note(setup.values)), setup);
            layers.extend(sampler.map(|sampler| Layer::new(sampler, &region.settings(self.touch.key), setup)));
        }
        Ok(layers)
    }
}

/// Plays `zone` for as long as the event lasts, `transposition` semitones above its recorded pitch.
fn sampler(zone: Zone, transposition: f64, setup: &Setup) -> Option<Sampler> {
    // The sampler follows the event's note, which `transposition` has already taken into account.
    let root = written_note(setup.values).unwrap_or(PLAIN_ROOT);
    Sampler::new(&Zone { root, tuning: transposition, held: true, ..zone }, setup)
}

fn written_note(values: &Values) -> Option<f64> {
    let is_written = values.number(Control::FREQ).or(values.number(Control::NOTE)).is_some();
    is_written.then(|| 69.0 + 12.0 * (pitch::hz(values).max(f64::MIN_POSITIVE) / 440.0).log2())
}

fn note(values: &Values) -> f64 {
    written_note(values).unwrap_or(DEFAULT_NOTE)
}

pub fn n(values: &Values) -> i64 {
    values.number_or_default(Control::N).round() as i64
}
