//! The user's samples: which sounds a folder holds, and the reading of their files.
//!
//! Listing a folder opens none of its sound files, and gives the same result on every system.

mod decode;
mod folder;
mod map;
mod names;

use std::path::Path;
use std::sync::Arc;

pub use decode::{Failure, MOST_FRAMES, SOUND_FILE_ENDINGS, decode};
pub use folder::SampleFolder;
pub use map::MAP_FILE;
pub use names::{fold, without_maker};

/// One sound file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct File {
    pub path: Arc<Path>,
    /// A folder that the path must not leave, even by a link.
    pub fence: Option<Arc<Path>>,
}

/// The files, at least one, that play at one note. `n` chooses among them.
#[derive(Debug)]
pub struct Key {
    pub root: i16,
    pub files: Vec<File>,
}

/// All that one name can play: at least one key.
#[derive(Debug)]
pub struct Files {
    pub keys: Vec<Key>,
}

impl Files {
    fn unpitched(files: Vec<File>) -> Self {
        Self { keys: vec![Key { root: crate::engine::source::PLAIN_ROOT as i16, files }] }
    }

    /// Of two keys that are as near, the first.
    pub fn nearest(&self, note: f64) -> Option<&Key> {
        let distance = |key: &&Key| ((f64::from(key.root) - note).abs() * 1e6).round() as u64;
        self.keys.iter().min_by_key(distance)
    }

    pub fn variants(&self) -> usize {
        self.keys.iter().map(|key| key.files.len()).max().unwrap_or(0)
    }

    pub fn about(&self) -> String {
        match &self.keys[..] {
            [Key { files, .. }] if files.len() == 1 => "1 sample".to_owned(),
            [Key { files, .. }] => format!("{} samples", files.len()),
            keys => format!("an instrument sampled at {} notes", keys.len()),
        }
    }
}
