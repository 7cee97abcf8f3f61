//! What one note is played from, once its name has been looked up and its recordings are in memory.

use serde::{Deserialize, Serialize};
use strd_controls::lean::IS_LEAN;
use strd_controls::{Control, Fallback, Setting, SoundKind, Values};

use super::{Found, Library, Loading, NotYet, Sound, Spawn, regions};
use crate::engine::source::{Layer, LayerSettings, Layers, Oscillator, Sampler, Source, Timbre, Workshop, Zone};
use crate::problem::Problem;
use crate::setup::Setup;

/// Finding it may be slow. Making a source of it is quick, and needs no library.
#[derive(Serialize, Deserialize)]
pub enum Material {
    Wave(Timbre),
    Zone(Zone),
    /// Its sample is a wavetable.
    Table(Zone),
    /// From a SoundFont or an SFZ instrument.
    Layers(Vec<(Zone, LayerSettings)>),
    /// The `synth` that the note carries, with its recordings.
    Own(Vec<Zone>),
    /// Any other, with the impulse response of its reverb.
    WithImpulse(Box<(Material, Zone)>),
}

impl Material {
    /// What makes the note's signal, unless its controls leave nothing to hear.
    pub fn source(&self, setup: &Setup, shop: &mut Workshop) -> Option<Source> {
        let waves = &mut shop.waves;
        match self {
            Self::Own(_) if IS_LEAN => None,
            Self::Own(recordings) => Oscillator::own(recordings, shop, setup).map(Box::new).map(Source::Oscillator),
            Self::Wave(timbre) => {
                waves.trim();
                Oscillator::new(*timbre, None, waves, setup).map(Box::new).map(Source::Oscillator)
            }
            Self::Table(zone) => {
                Oscillator::new(Timbre::Table, Some(&zone.sample), waves, setup).map(Box::new).map(Source::Oscillator)
            }
            Self::Zone(zone) => Sampler::new(zone, setup).map(Source::Sampler),
            Self::Layers(layers) => {
                let layer =
                    |(zone, settings): &(Zone, _)| Some(Layer::new(Sampler::new(zone, setup)?, settings, setup));
                Layers::new(layers.iter().filter_map(layer).collect(), setup.rate).map(Source::Layers)
            }
            Self::WithImpulse(both) => both.0.source(setup, shop),
        }
    }

    pub fn is_own(&self) -> bool {
        matches!(self, Self::Own(_)) || matches!(self, Self::WithImpulse(both) if both.0.is_own())
    }

    pub fn impulse(&self) -> Option<&Zone> {
        if let Self::WithImpulse(both) = self { Some(&both.1) } else { None }
    }

    pub fn zones_mut(&mut self) -> Vec<&mut Zone> {
        match self {
            Self::Wave(_) => Vec::new(),
            Self::Own(recordings) => recordings.iter_mut().collect(),
            Self::Zone(zone) | Self::Table(zone) => vec![zone],
            Self::Layers(layers) => layers.iter_mut().map(|(zone, _)| zone).collect(),
            Self::WithImpulse(both) => both.0.zones_mut().into_iter().chain([&mut both.1]).collect(),
        }
    }
}

impl Library {
    /// What plays a note at `rate` frames a second, if anything does. With no `spawn`, it waits for the loading.
    pub(crate) fn material(
        &self,
        values: &Values,
        rate: u32,
        spawn: Option<Spawn>,
        problems: &mut Vec<Problem>,
    ) -> Result<Option<Material>, NotYet> {
        // Both are asked for before either is waited for.
        let impulse = if IS_LEAN { Ok(None) } else { self.impulse(values, rate, spawn, problems) };
        let Some(material) = self.sound_material(values, rate, spawn, problems)? else { return Ok(None) };
        Ok(Some(match impulse? {
            Some(impulse) => Material::WithImpulse(Box::new((material, impulse))),
            None => material,
        }))
    }

    pub(super) fn sound_material(
        &self,
        values: &Values,
        rate: u32,
        spawn: Option<Spawn>,
        problems: &mut Vec<Problem>,
    ) -> Result<Option<Material>, NotYet> {
        if let Some(patch) = self.own_synth(values) {
            return self.own_material(patch, values, (rate, spawn), problems).map(Some);
        }
        let Found { sound, problem } = match self.find_for(values) {
            Ok(found) => found,
            Err(name) => {
                let origin = values.setting(Control::S).map_or(0, |setting| setting.origin);
                problems.push(Problem::UnknownSound { name, origin });
                return Ok(None);
            }
        };
        let kind = sound.kind(values);
        // The sound that was asked for may well have followed them.
        if !matches!(problem, Some(Problem::UnknownSound { .. })) {
            problems.extend(ignored(kind, values));
        }
        problems.extend(problem);
        let loading = Loading { cache: &self.cache, spawn };
        if let Sound::Files(files) = &sound
            && let Some(sfz) = regions::instrument(files, values)
        {
            return regions::material(sfz, &*self.files, values, loading, problems);
        }
        match &sound {
            Sound::Wave(timbre) => Ok(Some(Material::Wave(*timbre))),
            Sound::GeneralMidi(instrument) => instrument.material(values, rate, loading, problems),
            Sound::Files(_) | Sound::BuiltIn(_) | Sound::Table(_) | Sound::StandIn(_) => {
                let material = if kind == SoundKind::Wavetable { Material::Table } else { Material::Zone };
                Ok(zone(&sound, values, rate, loading, problems)?.map(material))
            }
        }
    }
}

/// The controls that are set to do something, and that this kind of sound does not follow.
pub(super) fn ignored(kind: SoundKind, values: &Values) -> impl Iterator<Item = Problem> {
    values.settings().iter().filter_map(move |&Setting { control, origin, ref datum }| {
        let followers = control.followers().filter(|followers| !followers.kinds.contains(&kind))?;
        let idle = if let Fallback::Number(default) = control.row().default { default } else { 0.0 };
        (datum.number() != Some(idle)).then_some(match followers.kinds {
            [SoundKind::Sample] => Problem::NotForSynths { control, origin },
            _ => Problem::NotForSound { control, origin },
        })
    })
}

/// The zone that plays a note. A file that is broken gives way to the next of its sound.
pub(super) fn zone(
    sound: &Sound,
    values: &Values,
    rate: u32,
    loading: Loading,
    problems: &mut Vec<Problem>,
) -> Result<Option<Zone>, NotYet> {
    for recipe in (0..).map_while(|skipped| sound.recipe(values, rate, skipped)) {
        match loading.zone(&recipe)? {
            Ok(zone) => return Ok(Some(zone)),
            Err(full @ Problem::NoRoom { .. }) => {
                problems.push(full);
                break;
            }
            Err(broken) => problems.push(broken),
        }
    }
    Ok(None)
}
