//! The `synth` that a note carries, and the recordings that it plays.

use strd_controls::patch::Patch;
use strd_controls::{Control, Datum, SoundKind, Values, superdirt};

use super::material::ignored;
use super::{Library, Material, NotYet, Spawn};
use crate::engine::source::{Sample, Zone};
use crate::problem::Problem;

impl Library {
    /// The values of a note for each sound that a synth plays.
    pub fn recordings_as_notes(patch: &Patch) -> impl Iterator<Item = Values> {
        patch.recordings.iter().map(|(name, n)| {
            Values::from_iter([(Control::S, name.as_str().into()), (Control::N, Datum::Number((*n).into()))])
        })
    }

    /// A score's own synth comes before any other sound of its name, and one from the shelf after.
    pub(super) fn own_synth<'a>(&self, values: &'a Values) -> Option<&'a Patch> {
        let patch = values.patch().filter(|_| !strd_controls::lean::IS_LEAN)?;
        (!patch.is_shelved || !self.has(&patch.name, values.word(Control::BANK))).then_some(patch)
    }

    pub(super) fn own_material(
        &self,
        patch: &Patch,
        values: &Values,
        (rate, spawn): (u32, Option<Spawn>),
        problems: &mut Vec<Problem>,
    ) -> Result<Material, NotYet> {
        let origin_of = |control| values.setting(control).map_or(0, |setting| setting.origin);
        if patch.is_shelved && superdirt::stand_in(&patch.name).is_some() {
            let name = values.word(Control::S).unwrap_or(&patch.name).to_owned();
            problems.push(Problem::UnknownSound { name, origin: origin_of(Control::S) });
        } else {
            let mut left = values.clone();
            left.remove(&patch.taken);
            problems.extend(ignored(SoundKind::Own, &left));
        }
        let load = |mut note: Values| {
            note.settings_mut().iter_mut().for_each(|setting| setting.origin = origin_of(Control::PATCH));
            let mut material = self.sound_material(&note, rate, spawn, problems)?;
            let zone = material.as_mut().and_then(|material| material.zones_mut().into_iter().next().cloned());
            Ok(zone.unwrap_or_else(|| Zone::plain(Sample::default())))
        };
        // All are asked for before any is waited for.
        let zones = Vec::from_iter(Self::recordings_as_notes(patch).map(load));
        zones.into_iter().collect::<Result<_, _>>().map(Material::Own)
    }
}
