//! Finds the recording that `ir` names.

use strd_controls::{Control, Datum, Values};

use super::material::zone;
use super::recipe::Recipe;
use super::{Library, Loading, NotYet, Sound, Spawn};
use crate::builtin;
use crate::engine::source::Zone;
use crate::problem::Problem;
use crate::samples::fold;

impl Library {
    /// The values of a note that would play the `ir` of these values as a sound, if they have one.
    pub fn impulse_as_note(values: &Values) -> Option<Values> {
        let name = Self::text_of(values, Control::IR)?;
        let index = Datum::Number(values.number_or_default(Control::I));
        Some(Values::from_iter([(Control::S, name.as_ref().into()), (Control::N, index)]))
    }

    /// Whether `ir` can play this name.
    pub fn has_impulse(&self, name: &str) -> bool {
        self.find_impulse(name).is_some()
    }

    /// The user's samples come first, as they do for `s`. A synth has no recording to offer.
    fn find_impulse(&self, name: &str) -> Option<Sound> {
        match self.find(name, None).map(|found| found.sound) {
            Some(files @ Sound::Files(_)) => Some(files),
            other => {
                let other = other.filter(|sound| matches!(sound, Sound::BuiltIn(_)));
                builtin::impulse(&fold(name)).map(Sound::BuiltIn).or(other)
            }
        }
    }

    /// What must be loaded for the `ir` of these values.
    pub(super) fn impulse_recipe(&self, values: &Values, rate: u32) -> Option<Recipe> {
        let note = Self::impulse_as_note(values).filter(|_| values.has(Control::ROOM))?;
        self.find_impulse(note.word(Control::S)?)?.recipe(&note, rate, 0)
    }

    /// The impulse response for the reverb of these values. With none, the ordinary reverb plays.
    pub(crate) fn impulse(
        &self,
        values: &Values,
        rate: u32,
        spawn: Option<Spawn>,
        problems: &mut Vec<Problem>,
    ) -> Result<Option<Zone>, NotYet> {
        let Some(note) = Self::impulse_as_note(values).filter(|_| values.has(Control::ROOM)) else { return Ok(None) };
        let name = note.word(Control::S).unwrap_or_default();
        let Some(sound) = self.find_impulse(name) else {
            let origin = values.setting(Control::IR).map_or(0, |setting| setting.origin);
            problems.push(Problem::NoImpulse { name: name.to_owned(), origin });
            return Ok(None);
        };
        zone(&sound, &note, rate, Loading { cache: &self.cache, spawn }, problems)
    }
}
