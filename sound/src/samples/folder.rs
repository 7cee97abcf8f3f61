//! The sounds in one folder, by every name that they answer to.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::{File, Files, UnreadFile, as_word, fold, stem, without_maker};
use crate::problem::Problem;

/// The sounds that have each name, in the order in which they are tried.
type Names = HashMap<String, Vec<Arc<Files>>>;

/// All names are folded.
pub struct SampleFolder {
    pub path: Arc<Path>,
    sounds: Names,
    /// The sounds in banks, by their short names.
    short: Names,
    /// The sounds in deeper folders, by their own folder's name alone. Any other sound of that name comes first.
    spare: Names,
    /// The sounds whose names would need quotes, by the words for them.
    words: Names,
    /// Each sound, with its first name, in the order in which they were found.
    in_order: Vec<(String, Arc<Files>)>,
    /// The files of those by their own names. Few scores need this, and a large library takes a while to index.
    files: OnceLock<HashMap<String, Arc<Files>>>,
    /// What would have been a sound, by the word for its name.
    pub(super) unread: HashMap<String, UnreadFile>,
    /// The same, for what would have given way to any other sound.
    pub(super) unread_spare: HashMap<String, UnreadFile>,
    pub problems: Vec<Problem>,
}

impl SampleFolder {
    pub(super) fn empty(path: &Path) -> Self {
        let (sounds, short, spare, words, in_order, files, unread, unread_spare, problems) = Default::default();
        Self { path: path.into(), sounds, short, spare, words, in_order, files, unread, unread_spare, problems }
    }

    pub(super) fn add(&mut self, name: String, files: Arc<Files>) {
        if let Some(short) = without_maker(&name) {
            self.short.entry(short).or_default().push(files.clone());
        }
        self.add_word(&name, &files);
        self.in_order.push((name.clone(), files.clone()));
        let namesakes = self.sounds.entry(name).or_default();
        if let [instrument] = &mut namesakes[..]
            && instrument.keys.is_empty()
        {
            *instrument = Arc::new(instrument.with_keys_of(&files));
        }
        namesakes.push(files);
    }

    pub(super) fn add_spare(&mut self, name: String, files: Arc<Files>) {
        self.add_word(&name, &files);
        self.spare.entry(name).or_default().push(files);
    }

    fn add_word(&mut self, name: &str, files: &Arc<Files>) {
        let word = as_word(name);
        if word != name && !word.is_empty() {
            self.words.entry(word).or_default().push(files.clone());
        }
    }

    pub fn find(&self, name: &str) -> Vec<Arc<Files>> {
        if self.sounds.is_empty() {
            return Vec::new();
        }
        let short = || self.short.get(&without_maker(name)?);
        self.sounds.get(name).or_else(short).cloned().unwrap_or_default()
    }

    pub fn find_spare(&self, name: &str) -> Vec<Arc<Files>> {
        let by_word = || self.words.get(name).or_else(|| self.words.get(&as_word(name)).filter(|_| name.contains('_')));
        self.spare.get(name).or_else(by_word).cloned().unwrap_or_default()
    }

    /// The file called `name` in the folder called `bank`, for a kit that has one file for each drum.
    pub fn find_in_kit(&self, bank: &str, name: &str) -> Option<Arc<Files>> {
        let kits = self.sounds.get(bank).or_else(|| self.words.get(bank))?;
        let files = || kits.iter().flat_map(|kit| kit.singles());
        let stem = |single: &Files| stem(&single.keys[0].files[0].path);
        let by_word = || files().find(|single| as_word(&stem(single)) == name);
        files().find(|single| stem(single) == name).or_else(by_word).cloned()
    }

    /// A file by its own name, with or without its ending, or by the word for that, which may follow its sound's.
    pub fn find_file(&self, name: &str) -> Option<Arc<Files>> {
        let files = self.files.get_or_init(|| self.index_files());
        files.get(name).or_else(|| files.get(&as_word(name))).cloned()
    }

    fn index_files(&self) -> HashMap<String, Arc<Files>> {
        let mut index = HashMap::new();
        let mut words = Vec::new();
        let singles = self.in_order.iter().flat_map(|(_, files)| files.singles());
        for ((sound, _, file), single) in self.files().zip(singles) {
            let (whole, stem) = (fold(&file.path.file_name().unwrap_or_default().to_string_lossy()), stem(&file.path));
            index.entry(whole).or_insert_with(|| single.clone());
            // `s [0 1]` is a mistake that is worth its warning, however many folders have a `0.wav`.
            if stem.contains(char::is_alphabetic) {
                words.extend([as_word(&stem), as_word(&format!("{sound} {stem}"))].map(|word| (word, single)));
                index.entry(stem).or_insert_with(|| single.clone());
            }
        }
        for (word, single) in words {
            index.entry(word).or_insert_with(|| single.clone());
        }
        index
    }

    /// Each file, with the name of its sound and the `n` that chooses it there.
    pub fn files(&self) -> impl Iterator<Item = (&str, usize, &File)> {
        self.in_order.iter().flat_map(|(sound, files)| {
            let numbered = files.keys.iter().flat_map(|key| key.files.iter().enumerate());
            numbered.map(|(n, file)| (sound.as_str(), n, file))
        })
    }

    /// What would have had this name, if it could be read.
    pub fn unread(&self, name: &str) -> Option<&UnreadFile> {
        if self.unread.is_empty() { None } else { self.unread.get(&as_word(name)) }
    }

    pub fn unread_spare(&self, name: &str) -> Option<&UnreadFile> {
        self.unread_spare.get(&as_word(name))
    }

    pub fn sounds(&self) -> impl Iterator<Item = (&str, &Files)> {
        firsts(&self.sounds)
    }

    pub fn spare_sounds(&self) -> impl Iterator<Item = (&str, &Files)> {
        firsts(&self.spare)
    }
}

fn firsts(names: &Names) -> impl Iterator<Item = (&str, &Files)> {
    names.iter().map(|(name, files)| (name.as_str(), &*files[0]))
}
