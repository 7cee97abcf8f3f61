//! Turns an event on a `gm_` instrument into the zones that play it.
//!
//! Every instrument sounds. A font that lacks it gives way to the next, and the last to a built-in sound.

use std::sync::Arc;

use strd_controls::{Control, Values};

use super::cache::{LoadJob, Loading, NotYet};
use super::material::Material;
use super::recipe::Recipe;
use crate::builtin::{self, BuiltIn};
use crate::engine::source::{LayerSettings, PLAIN_ROOT, Zone};
use crate::pitch;
use crate::problem::Problem;
use crate::soundfont::{Font, Fonts, Preset, Program, Region, Touch, program, regions};

/// The note of an event that has none: c3, an octave above that of other sounds.
const DEFAULT_NOTE: f64 = 48.0;
/// What a font's recordings are multiplied by, as synths are.
const LEVEL: f64 = 0.3;
/// Built-in drums are made to lead a mix, so they are turned down in a build that has nothing closer to stand in.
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

    /// The zones that an event needs, so that they can be loaded ahead of time. It opens fonts as it needs them.
    pub fn recipes(&self, values: &Values, rate: u32) -> Vec<Recipe> {
        match self.fonts.iter().find_map(|font| self.strike_in(font, values)) {
            Some(strike) => strike.recipes().collect(),
            None => Vec::from_iter(self.stand_in(values, rate).map(|(_, recipe)| recipe)),
        }
    }

    /// What plays an event.
    pub fn material(
        &self,
        values: &Values,
        rate: u32,
        loading: Loading,
        problems: &mut Vec<Problem>,
    ) -> Result<Option<Material>, NotYet> {
        let strike = self.strike(values, loading)?;
        self.fonts.report_broken(problems);
        match strike {
            Some(strike) => {
                // All are asked for before any is waited for.
                let asked = Vec::from_iter(strike.recipes().map(|recipe| loading.zone(&recipe)));
                match asked.into_iter().collect::<Result<Result<Vec<_>, _>, _>>()? {
                    Ok(zones) => return Ok(Some(Material::Layers(strike.layers(zones, values)))),
                    Err(problem) => problems.push(problem),
                }
            }
            None => self.fonts.report_missing(self.program, problems),
        }
        let Some((sound, recipe)) = self.stand_in(values, rate) else { return Ok(None) };
        let Ok(zone) = loading.zone(&recipe)? else { return Ok(None) };
        let zone = match sound {
            BuiltIn::Instrument(_) => zone,
            _ => Zone { root: DEFAULT_NOTE, gain: zone.gain * DRUM_LEVEL, ..zone },
        };
        let transposition = note(values) - zone.root + zone.tuning;
        Ok(Some(Material::Zone(held(zone, transposition, values))))
    }

    /// What the best font that has the instrument plays.
    fn strike(&self, values: &Values, loading: Loading) -> Result<Option<Strike<'_>>, NotYet> {
        let Some(spawn) = loading.spawn else {
            return Ok(self.fonts.iter().find_map(|font| self.strike_in(font, values)));
        };
        for font in self.fonts.iter_open() {
            let Some(font) = font else {
                if self.fonts.wants_opening() {
                    spawn(LoadJob::opening(&self.fonts));
                }
                return Err(NotYet);
            };
            if let Some(strike) = self.strike_in(font, values) {
                return Ok(Some(strike));
            }
        }
        Ok(None)
    }

    fn strike_in<'a>(&self, font: &'a Font, values: &Values) -> Option<Strike<'a>> {
        let touch = touch(values);
        let presets = font.presets(&self.program.numbers);
        let preset = presets[n(values).checked_rem_euclid(presets.len() as i64)? as usize];
        let regions = regions(&font.tables, preset, touch);
        (!regions.is_empty()).then_some(Strike { font, preset, touch, regions })
    }

    fn stand_in(&self, values: &Values, rate: u32) -> Option<(BuiltIn, Recipe)> {
        let sound = builtin::made_for(&self.program.name).or_else(|| builtin::find(self.program.stand_in))?;
        Some((sound, Recipe::BuiltIn(sound.choose(n(values), note(values), rate))))
    }
}

impl Strike<'_> {
    fn recipes(&self) -> impl Iterator<Item = Recipe> {
        self.regions.iter().map(|region| Recipe::Recording(self.font.recording(region)))
    }

    /// `recordings` are what its recipes made.
    fn layers(&self, recordings: Vec<Zone>, values: &Values) -> Vec<(Zone, LayerSettings)> {
        // Fonts differ widely in level, and scores are balanced without them in mind. Only the balance that the font
        // gives to the keys and layers of one instrument is kept.
        let strength = |regions: &[Region]| regions.iter().map(|each| each.gain().powi(2)).sum::<f64>().sqrt();
        let middle = regions(&self.font.tables, self.preset, Touch { key: MIDDLE_C, ..self.touch });
        let level = LEVEL / strength(&middle).max(strength(&self.regions) / LOUDEST_KEY);
        let mut layers = Vec::new();
        for (region, recording) in self.regions.iter().zip(recordings) {
            let zone = Zone { gain: (level * region.gain()) as f32, sustain_loop: region.repeat(), ..recording };
            layers.push((held(zone, region.transposition(note(values)), values), region.settings(self.touch.key)));
        }
        layers
    }
}

/// Has `zone` play for as long as the event lasts, `transposition` semitones above its recorded pitch.
pub fn held(zone: Zone, transposition: f64, values: &Values) -> Zone {
    // The sampler follows the event's note, which `transposition` has already taken into account.
    let root = written_note(values).unwrap_or(PLAIN_ROOT);
    Zone { root, tuning: transposition, held: true, ..zone }
}

pub fn written_note(values: &Values) -> Option<f64> {
    let is_written = values.number(Control::FREQ).or(values.number(Control::NOTE)).is_some();
    is_written.then(|| 69.0 + 12.0 * (pitch::hz(values).max(f64::MIN_POSITIVE) / 440.0).log2())
}

pub fn note(values: &Values) -> f64 {
    written_note(values).unwrap_or(DEFAULT_NOTE)
}

pub fn touch(values: &Values) -> Touch {
    let velocity = (values.number_or_default(Control::VELOCITY).clamp(0.0, 1.0) * 127.0).round().max(1.0);
    Touch { key: note(values).round().clamp(0.0, 127.0) as i32, velocity: velocity as i32 }
}

pub fn n(values: &Values) -> i64 {
    values.number_or_default(Control::N).round() as i64
}
