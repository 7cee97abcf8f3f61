//! The samples and SoundFonts on this computer's disks, and the threads that load them.

mod prefetch;
mod soundfonts;
mod sources;

use std::fs::{self, DirEntry, File, FileType};
use std::io;
use std::path::{Path, PathBuf};
use std::thread;

use strd_sound::{FileKind, FolderEntries, Library, LoadJob, Reader, SAMPLES_FOLDER, SoundFiles};

pub use prefetch::Prefetch;
pub use sources::{SOUNDFONTS_FOLDER, Sources, data_folder};

/// Loads sounds on a thread of their own, or on this one if there can be no more.
pub fn spawn_loader(job: LoadJob) {
    let copy = job.clone();
    if thread::Builder::new().name("loader".into()).spawn(move || copy.run()).is_err() {
        job.run();
    }
}

impl Sources {
    /// The built-in sounds and those in these places. Nothing is read until a sound is asked for.
    pub fn library(&self) -> Library {
        Library::new(self.clone())
    }
}

impl SoundFiles for Sources {
    fn sample_folders(&self) -> Vec<PathBuf> {
        self.folders.clone()
    }

    fn packs_folder(&self) -> Option<PathBuf> {
        Some(self.data.as_ref()?.join(SAMPLES_FOLDER))
    }

    fn soundfonts(&self) -> Vec<PathBuf> {
        let mut own = self.folders.clone();
        own.extend(self.data.as_ref().map(|data| data.join(SOUNDFONTS_FOLDER)));
        // Sources that name no place at all ask for the built-in sounds alone.
        if own.is_empty() && self.soundfont.is_none() {
            return Vec::new();
        }
        soundfonts::candidates(self.soundfont.as_deref(), &own)
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        Ok(kind_of(fs::metadata(path)?.file_type()))
    }

    fn entries(&self, folder: &Path) -> io::Result<FolderEntries> {
        let entries = fs::read_dir(folder)?.map_while(Result::ok);
        Ok(Box::new(entries.map(|entry| (entry.file_name(), followed(&entry).map_or(FileKind::Other, kind_of)))))
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        path.canonicalize()
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Reader>> {
        Ok(Box::new(File::open(path)?))
    }
}

/// Listing a folder tells the types of its entries, so only a link costs a further look.
fn followed(entry: &DirEntry) -> io::Result<FileType> {
    let listed = entry.file_type()?;
    if listed.is_symlink() { Ok(entry.path().metadata()?.file_type()) } else { Ok(listed) }
}

fn kind_of(found: FileType) -> FileKind {
    if found.is_dir() {
        FileKind::Folder
    } else if found.is_file() {
        FileKind::File
    } else {
        FileKind::Other
    }
}
