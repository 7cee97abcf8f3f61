//! What strd knows of sounds that it does not have: where each comes from, and which built-in sound is of its kind.
//!
//! Only names are known, with the pitch and length of some recordings. A build that reads no sound files knows none of
//! this, which keeps it out of a page's first download.

mod names;
mod packs;
#[cfg(test)]
mod tests;

pub use packs::KnownPack;

use crate::builtin;
use crate::samples::{fold, without_maker};

const KNOWS_NAMES: bool = cfg!(feature = "decoding");
/// A shorter word counts only when it stands alone: `hat` is in `what`.
const SHORTEST_PART: usize = 4;

/// Where a missing sound comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// It can be fetched.
    Pack(KnownPack),
    /// A synth that only SuperDirt has.
    SuperDirt,
    /// A synth that only Strudel has.
    Strudel,
}

/// What plays in place of a missing sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Likeness {
    /// Built-in drums and other hits, among which `n` chooses. `perc:1` is always that variant.
    Hits(&'static str),
    /// A recording for each of these keys of an instrument, cut to so many seconds. `n` chooses among them, and
    /// like any sample with no key of its own, each plays unchanged at `note 36`.
    Recorded(&'static str, &'static [u8], f32),
    /// An instrument or a synth, which plays the note that is written.
    Keyed(&'static str),
    /// An instrument on the shelf, which the note carries with it.
    Shelved(&'static str),
    /// No built-in sound is of its kind.
    Nothing,
}

/// What is known of a sound that a library lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Missing {
    /// There is none for a name that only says what kind of sound it is, as `kick` does.
    pub home: Option<Home>,
    pub(crate) likeness: Likeness,
}

impl Missing {
    /// What is known of a name, which may be in any case. It does not ask whether some library has it.
    pub fn sound(name: &str) -> Option<Self> {
        if !KNOWS_NAMES {
            return None;
        }
        let name = fold(name);
        if let Some(instrument) = strd_controls::superdirt::stand_in(&name) {
            return Some(Self { home: Some(Home::SuperDirt), likeness: Likeness::Shelved(instrument) });
        }
        let listed = names::HOMES.iter().find_map(|(home, rows)| {
            let (_, likeness) = rows.iter().find(|(names, _)| has_word(names, &name))?;
            Some(Self { home: *home, likeness: *likeness })
        });
        listed.or_else(|| Self::in_machine(&name)).or_else(|| Self::by_its_words(&name))
    }

    /// `AkaiLinn_bd`
    fn in_machine(name: &str) -> Option<Self> {
        let (bank, drum) = name.rsplit_once('_')?;
        let drum = names::MACHINE_DRUMS.split(' ').find(|each| *each == drum)?;
        let drum = if builtin::find(drum).is_some() { drum } else { "perc" };
        Some(Self { home: Some(Home::of_bank(bank)?), likeness: Likeness::Hits(drum) })
    }

    /// People name their own samples for what they are: `kick2`, `my_snare`, `deepbass`.
    fn by_its_words(name: &str) -> Option<Self> {
        let is_in_name = |kind: &str| {
            let is_part = |word: &str| kind.len() >= SHORTEST_PART && (word.starts_with(kind) || word.ends_with(kind));
            name.split(|each: char| !each.is_alphabetic()).any(|word| word == kind || is_part(word))
        };
        let (_, likeness) = names::KINDS.iter().find(|(kinds, _)| kinds.split(' ').any(is_in_name))?;
        // Every General MIDI name is known, so another is a slip.
        (!name.starts_with("gm_")).then_some(Self { home: None, likeness: *likeness })
    }

    /// What is heard instead, as a few words that can follow "so": "`bd` stands in". Nothing is, if there are none.
    pub fn stand_in(&self) -> Option<String> {
        let name = match self.likeness {
            Likeness::Nothing => return None,
            Likeness::Hits(hits) if hits.contains(' ') => return Some("built-in drums stand in".to_owned()),
            Likeness::Hits(name) | Likeness::Recorded(name, ..) | Likeness::Keyed(name) | Likeness::Shelved(name) => {
                name
            }
        };
        Some(match builtin::unlisted_about(name) {
            Some(about) => format!("a built-in {about} stands in"),
            None => format!("`{name}` stands in"),
        })
    }
}

impl Home {
    /// The pack that has a bank, under its whole name or without its maker's.
    pub fn of_bank(bank: &str) -> Option<Self> {
        let short = KNOWS_NAMES.then(|| without_maker(&format!("{}_", fold(bank))))??;
        has_word(names::MACHINES, short.strip_suffix('_')?).then_some(Self::Pack(packs::MACHINES))
    }

    /// A few words that can follow a sound's name: "from the pack `vcsl`".
    pub fn phrase(&self) -> String {
        match self {
            Self::Pack(pack) => format!("from the pack `{}`", pack.name),
            Self::SuperDirt => "a synth of SuperDirt's".to_owned(),
            Self::Strudel => "a synth of Strudel's".to_owned(),
        }
    }

    /// A sentence on how to hear the real thing.
    pub fn advice(&self) -> String {
        match self {
            Self::Pack(pack) => format!("`strd sounds add {}` fetches the pack ({}).", pack.name, pack.terms()),
            Self::SuperDirt => "If SuperDirt is running, `# osc superdirt` has it play the track.".to_owned(),
            Self::Strudel => "My own synths include `sine`, `square`, `sawtooth`, `supersaw` and `pulse`.".to_owned(),
        }
    }
}

/// Whether SuperDirt has a folder of samples by this name, unless its user has changed that.
pub fn is_in_dirt_samples(name: &str) -> bool {
    let is_missing_from_dirt = |missing: Missing| missing.home == Some(Home::Pack(packs::DIRT));
    has_word(names::ALSO_IN_DIRT, name) || Missing::sound(name).is_some_and(is_missing_from_dirt)
}

fn has_word(words: &str, word: &str) -> bool {
    words.split(' ').any(|each| each == word)
}
