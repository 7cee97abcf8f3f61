//! The `gm_` names: which General MIDI program each plays, and which built-in sound stands in for it.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// General MIDI's families in the order of its programs. Each has runs of instruments that share a stand-in.
const FAMILIES: [(&str, &[(&str, &str)]); 16] = [
    ("piano", &[("piano", "piano"), ("epiano", "epiano1 epiano2"), ("pluck", "harpsichord clavinet")]),
    (
        "tuned percussion",
        &[
            ("bell", "celesta glockenspiel music_box"),
            ("epiano", "vibraphone"),
            ("marimba", "marimba xylophone"),
            ("bell", "tubular_bells"),
            ("pluck", "dulcimer"),
        ],
    ),
    (
        "organ",
        &[("organ", "drawbar_organ percussive_organ rock_organ church_organ reed_organ accordion harmonica bandoneon")],
    ),
    (
        "guitar",
        &[
            ("pluck", "acoustic_guitar_nylon acoustic_guitar_steel"),
            ("pluck", "electric_guitar_jazz electric_guitar_clean electric_guitar_muted"),
            ("lead", "overdriven_guitar distortion_guitar"),
            ("pluck", "guitar_harmonics"),
        ],
    ),
    (
        "bass",
        &[
            ("bass", "acoustic_bass electric_bass_finger electric_bass_pick fretless_bass"),
            ("bass", "slap_bass_1 slap_bass_2 synth_bass_1 synth_bass_2"),
        ],
    ),
    (
        "strings",
        &[
            ("strings", "violin viola cello contrabass tremolo_strings"),
            ("pluck", "pizzicato_strings orchestral_harp"),
            ("lt", "timpani"),
        ],
    ),
    (
        "ensemble",
        &[
            ("strings", "string_ensemble_1 string_ensemble_2 synth_strings_1 synth_strings_2"),
            ("choir", "choir_aahs voice_oohs synth_choir"),
            ("brass", "orchestra_hit"),
        ],
    ),
    (
        "brass",
        &[("brass", "trumpet trombone tuba muted_trumpet french_horn brass_section synth_brass_1 synth_brass_2")],
    ),
    ("reed", &[("reed", "soprano_sax alto_sax tenor_sax baritone_sax oboe english_horn bassoon clarinet")]),
    ("pipe", &[("flute", "piccolo flute recorder pan_flute blown_bottle shakuhachi whistle ocarina")]),
    (
        "synth lead",
        &[
            ("lead", "lead_1_square lead_2_sawtooth"),
            ("flute", "lead_3_calliope"),
            ("lead", "lead_4_chiff lead_5_charang"),
            ("choir", "lead_6_voice"),
            ("lead", "lead_7_fifths lead_8_bass_lead"),
        ],
    ),
    (
        "synth pad",
        &[
            ("pad", "pad_new_age pad_warm pad_poly"),
            ("choir", "pad_choir"),
            ("pad", "pad_bowed pad_metallic pad_halo pad_sweep"),
        ],
    ),
    (
        "synth effect",
        &[
            ("pad", "fx_rain fx_soundtrack"),
            ("bell", "fx_crystal"),
            ("pad", "fx_atmosphere fx_brightness fx_goblins fx_echoes fx_sci_fi"),
        ],
    ),
    (
        "folk",
        &[
            ("pluck", "sitar banjo shamisen koto"),
            ("marimba", "kalimba"),
            ("reed", "bagpipe"),
            ("strings", "fiddle"),
            ("reed", "shanai"),
        ],
    ),
    (
        "percussion",
        &[
            ("bell", "tinkle_bell"),
            ("cb", "agogo"),
            ("bell", "steel_drums"),
            ("rim", "woodblock"),
            ("lt", "taiko_drum"),
            ("mt", "melodic_tom synth_drum"),
            ("cr", "reverse_cymbal"),
        ],
    ),
    (
        "sound effect",
        &[
            ("sh", "guitar_fret_noise breath_noise"),
            ("cr", "seashore"),
            ("flute", "bird_tweet"),
            ("bell", "telephone"),
            ("lt", "helicopter"),
            ("cp", "applause"),
            ("sd", "gunshot"),
        ],
    ),
];

/// The first name covers this many programs: the grand, bright, electric grand and honky-tonk pianos.
const PIANOS: i32 = 4;

/// A General MIDI instrument.
pub struct Program {
    /// As `s` takes it: `gm_violin`.
    pub name: String,
    /// Such as `strings`.
    pub family: &'static str,
    /// The programs that `n` chooses among, counted from 0.
    pub numbers: RangeInclusive<i32>,
    /// The name of a built-in sound.
    pub stand_in: &'static str,
}

static PROGRAMS: LazyLock<Vec<Program>> = LazyLock::new(|| {
    let runs = FAMILIES.iter().flat_map(|(family, runs)| runs.iter().map(move |run| (*family, *run)));
    let names = runs.flat_map(|(family, (stand_in, names))| names.split(' ').map(move |name| (family, stand_in, name)));
    let program = |((family, stand_in, name), last)| {
        let first = if last < PIANOS { 0 } else { last };
        Program { name: format!("gm_{name}"), family, numbers: first..=last, stand_in }
    };
    names.zip(PIANOS - 1..).map(program).collect()
});

pub fn programs() -> &'static [Program] {
    &PROGRAMS
}

/// The instrument with this name, which is in lower case: `gm_violin`.
pub fn program(name: &str) -> Option<&'static Program> {
    name.starts_with("gm_").then(|| programs().iter().find(|each| each.name == name))?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_has_its_eight_programs() {
        assert_eq!(programs().iter().flat_map(|each| each.numbers.clone()).collect::<Vec<_>>(), Vec::from_iter(0..128));
        for each in programs() {
            assert_eq!(FAMILIES[*each.numbers.end() as usize / 8].0, each.family, "{}", each.name);
        }
        assert_eq!(program("gm_violin").unwrap().numbers, 40..=40);
    }
}
