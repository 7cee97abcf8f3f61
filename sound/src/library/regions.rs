//! Turns an event on an SFZ instrument into the zones that play it.

use strd_controls::{Control, Values};

use super::cache::{Loading, NotYet};
use super::general_midi::{held, n, note, touch, written_note};
use super::material::Material;
use super::recipe::{Playback, Recipe};
use crate::engine::source::Zone;
use crate::files::SoundFiles;
use crate::problem::Problem;
use crate::samples::{Files, Sfz, SfzRegion};

/// Whether an event asks for a note, instead of for a file by its number.
pub fn is_by_note(values: &Values) -> bool {
    values.datum(Control::N).is_none() && written_note(values).is_some()
}

/// The instrument that plays an event, unless that is left to the samples that share its name.
pub fn instrument<'a>(files: &'a Files, values: &Values) -> Option<&'a Sfz> {
    files.sfz.as_deref().filter(|_| cfg!(feature = "decoding") && (files.keys.is_empty() || is_by_note(values)))
}

fn struck<'a>(sfz: &'a Sfz, host: &dyn SoundFiles, values: &Values) -> Vec<&'a SfzRegion> {
    let touch = touch(values);
    sfz.struck(host, touch.key.into(), touch.velocity.into(), n(values))
}

fn recipe(region: &SfzRegion) -> Recipe {
    Recipe::File { file: region.file.clone(), root: 0, playback: Playback::Region }
}

pub fn recipes(sfz: &Sfz, host: &dyn SoundFiles, values: &Values) -> Vec<Recipe> {
    struck(sfz, host, values).into_iter().map(recipe).collect()
}

/// What plays an event. A region whose file is broken is left out.
pub fn material(
    sfz: &Sfz,
    host: &dyn SoundFiles,
    values: &Values,
    loading: Loading,
    problems: &mut Vec<Problem>,
) -> Result<Option<Material>, NotYet> {
    let regions = struck(sfz, host, values);
    // All are asked for before any is waited for.
    let asked = Vec::from_iter(regions.iter().map(|region| loading.zone(&recipe(region))));
    let mut layers = Vec::new();
    for (region, made) in regions.into_iter().zip(asked) {
        match made?.map(|recording| region.zone(recording)) {
            Ok(zone) => {
                let zone = Zone { held: zone.held, ..held(zone.clone(), region.transposition(note(values)), values) };
                layers.push((zone, region.settings));
            }
            Err(problem) => problems.push(problem),
        }
    }
    Ok((!layers.is_empty()).then_some(Material::Layers(layers)))
}
