//! Where the files of scores are kept: on a disk, in a browser, or in memory.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use strd_lang::{Location, NoFolder, Unreadable};

/// The files that `use` can read, and the folders that `samples` can name.
pub trait Storage: Send + Sync {
    /// Looks at the file at `path` without reading it. `name` is what messages should call it.
    fn find_file(&self, path: &Path, name: &Path) -> Result<Location, Unreadable>;

    /// The text of a file that has been found.
    fn read(&self, file: &Location) -> Result<String, Unreadable>;

    /// The one name of the folder at `path`, whichever path leads to it.
    fn find_folder(&self, path: &Path) -> Result<PathBuf, NoFolder>;

    /// The name of a score beside a missing file that is much like its own.
    fn similar_name(&self, _missing: &Path) -> Option<String> {
        None
    }

    /// The folder of the pack that was fetched from an address.
    fn find_pack(&self, _address: &str) -> Option<PathBuf> {
        None
    }

    /// The folder that `~` stands for at the start of a path.
    fn home(&self) -> Option<PathBuf> {
        None
    }

    /// The folder of the user's own scores that any score can `use` by name.
    fn library(&self) -> Option<PathBuf> {
        None
    }

    /// A path that means the same to a later run, for the journal.
    fn absolute(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// Whether the path of a `samples` statement is the address of a pack.
pub fn is_address(path: &str) -> bool {
    path.contains("://") || path.starts_with("github:") || path.starts_with("bubo:")
}

/// What follows the `~` of a path that starts from the home folder.
pub fn within_home(path: &str) -> Option<&str> {
    if path == "~" { Some("") } else { path.strip_prefix('~')?.strip_prefix(['/', '\\']) }
}

/// Files in memory. It has every folder, since it cannot tell which of them hold samples.
#[derive(Clone, Debug, Default)]
pub struct MemoryStorage {
    texts: BTreeMap<PathBuf, String>,
}

impl MemoryStorage {
    /// Adds a file, in place of any other at that path.
    pub fn insert(&mut self, path: impl AsRef<Path>, text: impl Into<String>) {
        self.texts.insert(without_dots(path.as_ref()), text.into());
    }
}

impl Storage for MemoryStorage {
    fn find_file(&self, path: &Path, name: &Path) -> Result<Location, Unreadable> {
        let identity = without_dots(path);
        let bytes = self.texts.get(&identity).ok_or(Unreadable::Missing)?.len() as u64;
        Ok(Location { name: name.display().to_string(), identity, bytes })
    }

    fn read(&self, file: &Location) -> Result<String, Unreadable> {
        self.texts.get(&file.identity).cloned().ok_or(Unreadable::Missing)
    }

    fn find_folder(&self, path: &Path) -> Result<PathBuf, NoFolder> {
        Ok(without_dots(path))
    }
}

/// A path that leads out of the top keeps its `..`, so that it is not taken for one inside.
pub(crate) fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            other => plain.push(other),
        }
    }
    plain
}
