//! The sounds that `s` can name: the one place where a name is looked up, and the catalogue of them all.

use std::sync::Arc;

use super::cache::Cache;
use super::recipe::Recipe;
use super::waves::Waveform;
use super::{Params, Sources};
use crate::notice::Notice;

/// The sound of an event that names none.
pub const DEFAULT_SOUND: &str = "triangle";

const DRUMS: &[&str] = &["bd", "sd", "sn", "hh", "cp"];
const WAVES: &[(&[&str], Waveform)] = &[
    (&["sine", "sin"], Waveform::Sine),
    (&[DEFAULT_SOUND, "tri"], Waveform::Triangle),
    (&["square", "sqr"], Waveform::Square),
    (&["sawtooth", "saw"], Waveform::Sawtooth),
];

/// The names of the sounds that need no file, in lower case. A score may write them in any case.
pub fn sound_names() -> Vec<String> {
    Library::default().catalogue().into_iter().map(|entry| entry.name).collect()
}

/// What a name stands for.
#[derive(Clone)]
pub enum Sound {
    Wave(Waveform),
    BuiltIn(&'static str),
}

impl Sound {
    /// The zone that plays an event, for a sound that goes through the sampler.
    pub fn recipe(&self, _params: &Params, rate: u32) -> Option<Recipe> {
        match self {
            Self::Wave(_) => None,
            Self::BuiltIn(name) => Some(Recipe::BuiltIn { name, rate }),
        }
    }
}

pub struct Found {
    pub sound: Sound,
    /// What to tell the musician when it only stands in for what was asked for.
    pub notice: Option<Notice>,
}

/// Where a sound comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Provider {
    /// A folder of samples or a pack.
    Folder(Arc<std::path::Path>),
    Synth,
    BuiltIn,
    GeneralMidi,
}

/// A line of the catalogue.
#[derive(Clone, Debug)]
pub struct Entry {
    /// In lower case. A sound in a bank is `bank_sound`.
    pub name: String,
    /// How many sounds `n` chooses among.
    pub variants: usize,
    pub provider: Provider,
    /// A few words on what it is.
    pub about: String,
}

/// A handle on all the sounds there are. Its clones share what has been listed and loaded.
#[derive(Clone, Default)]
pub struct Library {
    sources: Arc<Sources>,
    pub(super) cache: Arc<Cache>,
}

impl Library {
    /// Reads nothing until a sound is asked for.
    pub fn new(sources: Sources) -> Self {
        Self { sources: Arc::new(sources), ..Self::default() }
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Whether an event with this `s` and `bank` is heard.
    pub fn has(&self, name: &str, bank: Option<&str>) -> bool {
        self.find(name, bank).is_some()
    }

    pub(crate) fn find(&self, name: &str, _bank: Option<&str>) -> Option<Found> {
        self.find_exactly(&name.to_lowercase())
    }

    /// The sound with this whole name, which is in lower case. Each kind of sound has its turn here.
    fn find_exactly(&self, name: &str) -> Option<Found> {
        let wave = || WAVES.iter().find(|(names, _)| names.contains(&name)).map(|(_, wave)| Sound::Wave(*wave));
        let built_in = || DRUMS.iter().find(|drum| **drum == name).map(|drum| Sound::BuiltIn(drum));
        wave().or_else(built_in).map(|sound| Found { sound, notice: None })
    }

    /// Every sound that would play, each name once. No sound is loaded.
    pub fn catalogue(&self) -> Vec<Entry> {
        let entry = |name: &str, provider, about: &str| Entry { name: name.into(), variants: 1, provider, about: about.into() };
        let mut entries = Vec::new();
        entries.extend(WAVES.iter().flat_map(|(names, _)| *names).map(|name| entry(name, Provider::Synth, "oscillator")));
        entries.extend(DRUMS.iter().map(|name| entry(name, Provider::BuiltIn, "drum")));
        let mut seen = std::collections::HashSet::new();
        entries.retain(|entry| seen.insert(entry.name.clone()));
        entries
    }
}
