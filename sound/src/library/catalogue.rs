//! The list of every sound that a library can play.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::Library;
use crate::engine::source::Timbre;
use crate::samples::{Files, SampleFolder};
use crate::{builtin, soundfont};

/// Where a sound comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Provider {
    /// A folder of samples or a pack.
    Folder(Arc<Path>),
    /// An oscillator, a wavetable or a noise.
    Synth,
    /// A drum or an instrument that is made without a file.
    BuiltIn,
    /// A SoundFont, or else a built-in sound that stands in.
    GeneralMidi,
}

/// A line of the catalogue.
#[derive(Clone, Debug)]
pub struct Entry {
    /// In lower case. A sound in a bank is `bank_sound`.
    pub name: String,
    /// How many sounds `n` chooses among.
    pub variants: usize,
    /// Where it comes from.
    pub provider: Provider,
    /// A few words on what it is.
    pub about: String,
}

/// The names of the sounds that need no file, in lower case. A score may write them in any case.
pub fn sound_names() -> Vec<String> {
    Library::default().catalogue().into_iter().map(|entry| entry.name).collect()
}

impl Library {
    /// Every sound that would play, each name once. No sound is loaded.
    pub fn catalogue(&self) -> Vec<Entry> {
        let entry =
            |name: &str, provider, about: &str| Entry { name: name.into(), variants: 1, provider, about: about.into() };
        let folders = self.search_path.folders();
        let mut entries: Vec<_> = folders.iter().flat_map(|folder| entries_of(folder, folder.sounds())).collect();
        for (names, _, about) in Timbre::ALL {
            entries.extend(names.iter().map(|name| entry(name, Provider::Synth, about)));
        }
        entries.extend(builtin::tables::TABLES.iter().map(|table| entry(table.name, Provider::Synth, table.about)));
        for sound in builtin::catalogue() {
            entries.push(Entry { variants: sound.variants, ..entry(&sound.name, Provider::BuiltIn, &sound.about) });
        }
        entries.extend(soundfont::programs().iter().map(|it| entry(&it.name, Provider::GeneralMidi, it.family)));
        entries.extend(folders.iter().flat_map(|folder| entries_of(folder, folder.spare_sounds())));
        let mut seen = HashSet::new();
        entries.retain(|entry| seen.insert(entry.name.clone()));
        entries
    }
}

fn entries_of<'a>(folder: &SampleFolder, sounds: impl Iterator<Item = (&'a str, &'a Files)>) -> Vec<Entry> {
    let entry = |(name, files): (&str, &Files)| Entry {
        name: name.to_owned(),
        variants: files.variants(),
        provider: Provider::Folder(folder.path.clone()),
        about: files.about(),
    };
    let mut entries: Vec<_> = sounds.map(entry).collect();
    entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    entries
}
