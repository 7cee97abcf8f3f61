//! The tables hold together. How their stand-ins sound is tested through `strd render`.

use std::collections::HashSet;

use super::*;
use crate::engine::source::Timbre;
use crate::library::Library;

fn rows() -> impl Iterator<Item = &'static (&'static str, Likeness)> {
    names::HOMES.iter().flat_map(|(_, rows)| *rows)
}

#[test]
fn every_name_is_listed_once_and_is_not_built_in() {
    let (mut seen, library) = (HashSet::new(), Library::default());
    for name in rows().flat_map(|(names, _)| names.split(' ')) {
        assert!(seen.insert(name) && !library.has(name, None) && name == fold(name), "{name}");
    }
}

#[test]
fn every_stand_in_is_a_built_in_sound_of_the_right_sort() {
    let is_instrument = |name| matches!(builtin::stand_in(name), Some(builtin::BuiltIn::Instrument(_)));
    for (names, likeness) in rows().chain(&names::KINDS) {
        let is_fine = match *likeness {
            Likeness::Hits(hits) => hits.split(' ').all(|hit| {
                let name = hit.split(':').next().unwrap();
                builtin::stand_in(name).is_some() && !is_instrument(name)
            }),
            Likeness::Recorded(name, keys, seconds) => is_instrument(name) && !keys.is_empty() && seconds > 0.1,
            Likeness::Keyed(name) => is_instrument(name) || Timbre::named(name).is_some(),
            Likeness::Nothing | Likeness::Shelved(_) => true,
        };
        assert!(is_fine, "{names}");
    }
}

#[test]
fn a_bank_is_known_with_or_without_its_maker() {
    for bank in ["AkaiLinn", "Linn", "LinnDrum", "RolandTR707", "tr707", "707", "MFB512", "SoundmastersR88", "KorgM1"] {
        assert_eq!(Home::of_bank(bank), Some(Home::Pack(packs::MACHINES)), "{bank}");
    }
    for bank in ["", "_", "roland", "tr708", "é"] {
        assert_eq!(Home::of_bank(bank), None, "{bank}");
    }
}

#[test]
fn a_name_of_ones_own_is_known_by_its_words() {
    let stand_in = |name| Missing::sound(name).and_then(|missing| missing.stand_in());
    for (name, like) in [("Kick_2", "bd"), ("909kick", "bd"), ("bassdrum", "bd"), ("deepbass", "bass"), ("hat3", "hh")]
    {
        assert_eq!(stand_in(name), Some(format!("`{like}` stands in")), "{name}");
    }
    for name in ["what", "tomato", "gm_basss", "pianno", "", "crow"] {
        assert_eq!(stand_in(name), None, "{name}");
    }
}
