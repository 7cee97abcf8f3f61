//! Journals on disk. `strd_session::journal` has their format.

mod file;
mod folder;

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
pub use file::JournalFile;
pub use folder::latest;
use strd_session::journal::{Step, replay};
use strd_session::{Action, Environment};

use crate::app::App;
use crate::files::Disk;
use crate::messages;

pub type Reader = strd_session::journal::Reader<BufReader<File>>;

pub fn read(path: &Path) -> Result<Reader> {
    let name = path.display().to_string();
    ensure!(path.is_file(), "I can't find the journal `{name}`");
    let file = File::open(path).with_context(|| format!("I can't read `{name}`"))?;
    Reader::new(&name, BufReader::new(file), Arc::new(Disk))
}

/// Whether a file is named as a journal is, or begins as one.
pub fn is_one(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == folder::ENDING) || read(path).is_ok()
}

/// The performance that a journal holds.
pub struct Performance {
    path: PathBuf,
    /// The second of its last entry.
    pub end: f64,
    /// The sounds that it had.
    pub environment: Environment,
}

impl Performance {
    pub fn open(path: &Path, app: &App) -> Result<Self> {
        let mut whole = read(path)?;
        let scores = whole.by_ref().filter(|step| matches!(step, Step::Score { .. })).count();
        ensure!(scores > 0, "nothing was played in `{}`", path.display());
        if let Some(complaint) = whole.complaint() {
            messages::line(&complaint);
        }
        let environment = app.with_soundfont(whole.header.soundfont.as_deref()).environment(whole.files.folder());
        Ok(Self { path: path.to_owned(), end: whole.moment.seconds, environment })
    }

    /// Each with its second. `tell` hears of any statement that no longer compiles.
    pub fn actions(&self, tell: fn(&str)) -> Result<impl Iterator<Item = (f64, Action)> + use<>> {
        Ok(replay(read(&self.path)?, self.environment.sample_folders.clone(), move |line| tell(&line)))
    }

    /// The seconds from its first sound to its end.
    pub fn length(&self) -> Result<f64> {
        Ok(self.actions(|_| {})?.next().map_or(0.0, |(first, _)| self.end - first))
    }
}
