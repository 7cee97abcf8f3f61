//! Where samples and SoundFonts come from. The library knows of no disk: it asks its host.

mod memory;
pub mod riff;

use std::ffi::OsString;
use std::io::{self, Read, Seek};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use memory::MemoryFiles;

/// The name of the usual folder of samples.
pub const SAMPLES_FOLDER: &str = "samples";

/// The endings of SoundFonts, in lower case.
pub const SOUNDFONT_ENDINGS: &[&str] = &["sf2", "sf3"];

/// An open file.
pub trait Reader: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> Reader for T {}

/// What a path leads to, once any links are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// An ordinary file.
    File,
    /// A folder.
    Folder,
    /// Anything else, such as a pipe. It is never opened.
    Other,
}

/// The names that lie directly in a folder, in any order.
pub type FolderEntries = Box<dyn Iterator<Item = (OsString, FileKind)>>;

/// The files that a [`Library`](crate::Library) plays. The rules that turn them into sounds are the same on every host.
pub trait SoundFiles: Send + Sync {
    /// The folders of samples, nearest first. Those that a score names come before them all.
    fn sample_folders(&self) -> Vec<PathBuf>;

    /// A folder that holds packs of samples, which are searched last.
    fn packs_folder(&self) -> Option<PathBuf> {
        None
    }

    /// The SoundFonts to try, best first.
    fn soundfonts(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// What is at `path`.
    fn kind(&self, path: &Path) -> io::Result<FileKind>;

    /// What is in `folder`.
    fn entries(&self, folder: &Path) -> io::Result<FolderEntries>;

    /// The one name of what is at `path`, with any links followed.
    fn real_path(&self, path: &Path) -> io::Result<PathBuf>;

    /// Opens an ordinary file.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Reader>>;

    /// Keeps `bytes` as the file at `path`. Only a host whose files are in memory should allow it.
    fn add(&self, _path: &Path, _bytes: Arc<[u8]>) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Whether `path` leads to that kind of thing.
pub fn is(files: &dyn SoundFiles, kind: FileKind, path: &Path) -> bool {
    files.kind(path).is_ok_and(|found| found == kind)
}

/// The length of a file, which is left at its start.
pub fn length(file: &mut dyn Reader) -> io::Result<u64> {
    let length = file.seek(io::SeekFrom::End(0))?;
    file.rewind()?;
    Ok(length)
}

/// Some bytes of a file. The caller sees that they are not too many.
pub fn bytes_at(file: &mut dyn Reader, place: Range<u64>) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; place.end.saturating_sub(place.start) as usize];
    file.seek(io::SeekFrom::Start(place.start))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// Opens an ordinary file, unless it lies outside the folder `fence`. The error is in words that follow its name.
pub fn open_within(files: &dyn SoundFiles, path: &Path, fence: Option<&Path>) -> Result<Box<dyn Reader>, String> {
    // Opening a pipe would wait for a writer.
    if files.kind(path).map_err(worded)? != FileKind::File {
        return Err("it is not an ordinary file".to_owned());
    }
    if let Some(fence) = fence
        && !files.real_path(path).map_err(worded)?.starts_with(files.real_path(fence).map_err(worded)?)
    {
        return Err("it lies outside its pack".to_owned());
    }
    files.open(path).map_err(worded)
}

/// An error, in words that follow the name of its file.
pub fn worded(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "it is not there".to_owned(),
        kind => kind.to_string(),
    }
}
