//! Files that are kept in memory, for a host that has no disk.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here: a voice arrives holding its sample")]

use std::collections::BTreeMap;
use std::io::{self, Cursor};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{FileKind, FolderEntries, Reader, SAMPLES_FOLDER, SOUNDFONT_ENDINGS, SoundFiles};
use crate::lock::lock;

/// Samples are looked for under `samples/`, and any file that ends in `.sf2` or `.sf3` is a SoundFont.
#[derive(Default)]
pub struct MemoryFiles(Mutex<BTreeMap<PathBuf, Arc<[u8]>>>);

/// There is one tree and it has no links, so `/a/./b`, `a/c/../b` and `a/b` are the same.
fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::Normal(name) => normal.push(name),
            Component::ParentDir => _ = normal.pop(),
            Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
        }
    }
    normal
}

impl SoundFiles for MemoryFiles {
    fn sample_folders(&self) -> Vec<PathBuf> {
        vec![SAMPLES_FOLDER.into()]
    }

    fn soundfonts(&self) -> Vec<PathBuf> {
        let is_font = |path: &&PathBuf| {
            path.extension().is_some_and(|ending| SOUNDFONT_ENDINGS.iter().any(|it| ending.eq_ignore_ascii_case(it)))
        };
        lock(&self.0).keys().filter(is_font).cloned().collect()
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        let path = normal(path);
        // Paths are ordered part by part, so all that is under a folder follows its own name.
        match lock(&self.0).range(path.clone()..).next() {
            Some((first, _)) if *first == path => Ok(FileKind::File),
            Some((first, _)) if first.starts_with(&path) => Ok(FileKind::Folder),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn entries(&self, folder: &Path) -> io::Result<FolderEntries> {
        let folder = normal(folder);
        let mut entries = BTreeMap::new();
        for (path, _) in lock(&self.0).range(folder.clone()..) {
            let Ok(inside) = path.strip_prefix(&folder) else { break };
            let mut parts = inside.iter();
            if let Some(name) = parts.next() {
                let kind = if parts.next().is_some() { FileKind::Folder } else { FileKind::File };
                entries.insert(name.to_owned(), kind);
            }
        }
        Ok(Box::new(entries.into_iter()))
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        self.kind(path).map(|_| normal(path))
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Reader>> {
        let bytes = lock(&self.0).get(&normal(path)).cloned().ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(Cursor::new(bytes)))
    }

    fn add(&self, path: &Path, bytes: Arc<[u8]>) -> io::Result<()> {
        lock(&self.0).insert(normal(path), bytes);
        Ok(())
    }
}
