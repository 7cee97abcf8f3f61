//! The names that sounds answer to besides those in the catalogue: words for those with spaces, and each file's own.

use std::collections::HashSet;

use super::lookup::Lookup;
use super::{Entry, Library, Provider, Sound};
use crate::samples::{File, as_word, fold, stem};

/// How many files one search gives.
const MOST_FOUND: usize = 50;

impl Library {
    /// Every name that `s` accepts, but for those of single files. One with spaces comes with a word for it.
    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for Entry { name, .. } in self.catalogue() {
            names.extend(name.contains(' ').then(|| as_word(&name)));
            names.push(name);
        }
        names
    }

    /// The [catalogue](Self::catalogue), and then the files inside sounds that have all of some words in their names.
    pub fn catalogue_for(&self, words: &str) -> Vec<Entry> {
        let mut entries = self.catalogue();
        let wanted = as_word(&fold(words));
        if wanted.is_empty() || !cfg!(feature = "decoding") {
            return entries;
        }
        let most = entries.len() + MOST_FOUND;
        let mut taken: HashSet<_> = entries.iter().map(|entry| as_word(&entry.name)).collect();
        for folder in self.search_path.folders().iter() {
            for (sound, n, file) in folder.files() {
                let own = as_word(&stem(&file.path));
                let after_sound = as_word(&format!("{sound} {own}"));
                let whole =
                    format!("{after_sound}_{}", fold(&file.path.extension().unwrap_or_default().to_string_lossy()));
                let is_wanted = wanted.split('_').all(|word| whole.contains(word))
                    && wanted.split('_').any(|word| own.contains(word) && !sound.contains(word));
                if !is_wanted || entries.len() >= most {
                    continue;
                }
                let name = [own, after_sound].into_iter().find(|name| self.is_name_of(name, file));
                if let Some(name) = name.filter(|name| taken.insert(name.clone())) {
                    let written = file.path.file_name().unwrap_or_default().to_string_lossy();
                    let about = format!("the file {written}, which is {sound}:{n}");
                    entries.push(Entry { name, variants: 1, provider: Provider::Folder(folder.path.clone()), about });
                }
            }
        }
        entries
    }

    fn is_name_of(&self, name: &str, file: &File) -> bool {
        let found = Lookup::by_names_alone(self).find(name, None).map(|found| found.sound);
        matches!(found, Some(Sound::Files(files)) if files.all().eq([file]))
    }
}

impl Entry {
    /// Whether a name is its own, but for capitals and the signs between its words.
    pub fn is_called(&self, name: &str) -> bool {
        matches!(self.provider, Provider::Folder(_)) && as_word(&self.name) == as_word(&fold(name))
    }
}
