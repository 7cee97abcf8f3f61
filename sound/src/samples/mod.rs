//! The user's samples: which sounds a folder holds, and the reading of their files.
//!
//! Listing a folder opens none of its sound files, and gives the same result on every system.

mod decode;
mod folder;
mod lister;
mod map;
mod names;
mod notes;
mod sfz;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use decode::{Claim, Failure, MOST_FRAMES, SOUND_FILE_ENDINGS, decode, decode_part};
pub use folder::SampleFolder;
pub use map::{MAP_FILE, MAP_NOTES};
pub use names::{as_word, fold, stem, without_maker};
pub use notes::notes_in_names;
pub use sfz::{SFZ_ENDING, Sfz, SfzRegion};

use crate::engine::source::PLAIN_ROOT;
use crate::files::SoundFiles;
use crate::problem::Problem;

/// How many broken files in a row are passed over for the next.
pub const MOST_SKIPPED: usize = 16;

/// One sound file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct File {
    pub path: Arc<Path>,
    /// A folder that the path must not leave, even by a link.
    pub fence: Option<Arc<Path>>,
}

/// A file or folder that would give a sound, if it could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnreadFile {
    /// Where it is.
    pub path: PathBuf,
    /// A few words that follow its name.
    pub reason: String,
}

impl From<UnreadFile> for Problem {
    fn from(UnreadFile { path, reason }: UnreadFile) -> Self {
        Self::BrokenFile { path, reason }
    }
}

/// The files, at least one, that play at one note. `n` chooses among them.
#[derive(Clone)]
pub struct Key {
    pub root: i16,
    pub files: Vec<File>,
}

/// All that one name can play: at least one key, an SFZ instrument, or both.
#[derive(Default)]
pub struct Files {
    pub keys: Vec<Key>,
    /// The note that each file of its one key is named after. It is empty unless most are.
    pub notes: Vec<Option<i16>>,
    pub sfz: Option<Arc<Sfz>>,
    flaw: OnceLock<Option<UnreadFile>>,
    singles: OnceLock<Vec<Arc<Files>>>,
}

impl Files {
    fn pitched(keys: Vec<Key>) -> Self {
        Self { keys, ..Self::default() }
    }

    fn unpitched(files: Vec<File>) -> Self {
        Self::pitched(vec![Key { root: PLAIN_ROOT as i16, files }])
    }

    fn instrument(sfz: Sfz) -> Self {
        Self { sfz: Some(Arc::new(sfz)), ..Self::default() }
    }

    /// An instrument together with the samples that share its name.
    fn with_keys_of(&self, samples: &Self) -> Self {
        Self { keys: samples.keys.clone(), notes: samples.notes.clone(), sfz: self.sfz.clone(), ..Self::default() }
    }

    /// Notes that do not go with the files one for one are ignored.
    fn with_notes(self, notes: Vec<Option<i16>>) -> Self {
        let fits = notes.len() == self.all().count() && notes.iter().any(Option::is_some);
        if fits { Self { notes, ..self } } else { self }
    }

    /// The file that `n` chooses at the key nearest to `note`, with that key. Of two that are as near, the first.
    /// `skipped` counts the files that have turned out to be broken.
    pub fn by_number(&self, n: i64, note: f64, skipped: usize) -> Option<(&File, i16)> {
        let key = self.keys.iter().min_by_key(|key| distance(key.root, note))?;
        let index = (n.rem_euclid(key.files.len() as i64) as usize + skipped) % key.files.len();
        (skipped < key.files.len()).then(|| (&key.files[index], key.root))
    }

    /// As [`Self::by_number`], for the file that is named after the nearest note.
    pub fn by_note(&self, note: f64, skipped: usize) -> Option<(&File, i16)> {
        let named = self.notes.iter().zip(0..).filter_map(|(root, index)| Some((distance((*root)?, note), index)));
        let mut named: Vec<(u64, usize)> = named.collect();
        let (_, index) = (skipped < named.len()).then(|| *named.select_nth_unstable(skipped).1)?;
        self.keys.first()?.files.get(index).zip(self.notes[index])
    }

    pub fn all(&self) -> impl Iterator<Item = &File> {
        self.keys.iter().flat_map(|key| &key.files)
    }

    /// Each of its files as a sound of its own. They are kept, so that each is examined only once.
    fn singles(&self) -> &[Arc<Self>] {
        self.singles.get_or_init(|| self.all().map(|file| Arc::new(Self::unpitched(vec![file.clone()]))).collect())
    }

    /// Why none of it can be read, if that is so. The first call opens a file.
    pub fn flaw(&self, host: &dyn SoundFiles) -> Option<&UnreadFile> {
        let examine = || {
            let files = match self.sfz.as_ref().map(|sfz| sfz.regions(host)) {
                Some(Ok(regions)) => Vec::from_iter(regions.iter().map(|region| &region.file).take(MOST_SKIPPED)),
                Some(Err(flaw)) => return Some(flaw.clone()),
                None => Vec::from_iter(self.all().take(MOST_SKIPPED)),
            };
            let reasons: Vec<_> = files.iter().map(|file| decode::flaw_in(host, file)).collect::<Option<_>>()?;
            Some(UnreadFile { path: files.first()?.path.to_path_buf(), reason: reasons.into_iter().next()? })
        };
        self.flaw.get_or_init(examine).as_ref()
    }

    pub fn is_pitched(&self) -> bool {
        self.sfz.is_some() || !self.notes.is_empty() || self.keys.iter().any(|key| f64::from(key.root) != PLAIN_ROOT)
    }

    pub fn variants(&self) -> usize {
        self.keys.iter().map(|key| key.files.len()).max().unwrap_or(1)
    }

    pub fn about(&self) -> String {
        match &self.keys[..] {
            _ if self.sfz.is_some() => "an SFZ instrument".to_owned(),
            [Key { files, .. }] if files.len() == 1 => "1 sample".to_owned(),
            [Key { files, .. }] if self.notes.is_empty() => format!("{} samples", files.len()),
            [Key { files, .. }] => format!("{} samples, named after their notes", files.len()),
            keys => format!("an instrument sampled at {} notes", keys.len()),
        }
    }
}

/// In millionths of a semitone, so that rounding cannot break a tie.
fn distance(root: i16, note: f64) -> u64 {
    ((f64::from(root) - note).abs() * 1e6).round() as u64
}
