//! Which General MIDI instrument a wrong name was meant to be.

use crate::suggest::nearest;

const PREFIX: &str = "gm_";

/// Names that no part of the instrument's own would lead to, or that would lead to a rarer one first.
const OTHER_NAMES: [(&str, &str); 12] = [
    ("gm_piano", "grand_piano acoustic_piano acoustic_grand_piano bright_acoustic_piano honky_tonk_piano"),
    ("gm_piano", "electric_grand_piano keyboard"),
    ("gm_epiano1", "epiano electric_piano electric_piano_1 rhodes"),
    ("gm_epiano2", "electric_piano_2"),
    ("gm_vibraphone", "vibes"),
    ("gm_drawbar_organ", "organ hammond"),
    ("gm_bandoneon", "tango_accordion"),
    ("gm_acoustic_guitar_nylon", "ukulele"),
    ("gm_contrabass", "double_bass"),
    ("gm_string_ensemble_1", "strings orchestra"),
    ("gm_alto_sax", "sax saxophone"),
    ("gm_bagpipe", "bagpipes"),
];

/// The `gm_` sound that `name` is another name for, with or without the prefix: `violin`, `gm_harp`, `musicbox`.
pub(super) fn called<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let name = name.strip_prefix(PREFIX).unwrap_or(name);
    let bare = |name: &str| name.replace(['_', '-'], "");
    let (letters, words) = (bare(name), format!("_{name}_"));
    let by_other_name = || {
        let (meant, _) = OTHER_NAMES.iter().find(|(_, names)| names.split(' ').any(|each| bare(each) == letters))?;
        known.iter().copied().find(|each| each == meant)
    };
    let by_part = || instruments(known).find(|(_, own)| name.len() > 3 && format!("_{own}_").contains(&words));
    let by_letters = instruments(known).find(|(whole, own)| bare(own) == letters || bare(whole) == letters);
    by_letters.map(|(whole, _)| whole).or_else(by_other_name).or_else(|| by_part().map(|(whole, _)| whole))
}

/// The `gm_` sound that `name` would be a slip for, if it had the prefix.
pub(super) fn resembled<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    called(nearest(name, instruments(known).map(|(_, own)| own))?, known)
}

/// Each name, and what follows its prefix.
fn instruments<'a>(known: &[&'a str]) -> impl Iterator<Item = (&'a str, &'a str)> {
    known.iter().filter_map(|whole| Some((*whole, whole.strip_prefix(PREFIX)?)))
}
