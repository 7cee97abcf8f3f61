//! Which lessons are done, kept in the data folder.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use strd_session::course::{Mark, Marks, Progress};

use crate::{files, messages};

/// The progress in one course.
pub struct StoredProgress {
    course: String,
    has_failed: bool,
}

fn path() -> Result<PathBuf> {
    Ok(strd_runtime::data_folder().context("there is no home folder")?.join("progress.json"))
}

/// A file that is not ours to read is not ours to write over either.
fn read() -> Result<Progress> {
    let path = path()?;
    if !path.exists() {
        return Ok(Progress::default());
    }
    Progress::read(&files::read_file(&path)?.0)
        .with_context(|| format!("`{}` is damaged, or from a later strd", path.display()))
}

/// Reads the file afresh, since another window may have moved on.
fn change(act: impl FnOnce(&mut Progress)) -> Result<()> {
    let mut progress = read()?;
    act(&mut progress);
    let path = path()?;
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder).map_err(|error| files::unwritable(&path, &error))?;
    }
    files::write_whole(&path, progress.to_json().as_bytes())
}

impl StoredProgress {
    /// For the course in a folder, or the built-in one.
    pub fn of(folder: Option<&Path>) -> Self {
        let course = folder.map_or("built-in".to_owned(), |folder| folder.display().to_string());
        Self { course, has_failed: false }
    }

    /// The course can be taken without them.
    pub fn marks(&self) -> Marks {
        read().map(|progress| progress.marks(&self.course)).unwrap_or_default()
    }

    /// A failure is told once, and the course goes on.
    pub fn note(&mut self, lesson: &str, mark: Mark) {
        if let Err(error) = change(|progress| progress.set(&self.course, lesson, mark))
            && !std::mem::replace(&mut self.has_failed, true)
        {
            messages::line(&format!("I can't keep your progress for next time: {error}."));
        }
    }

    pub fn forget(&self) -> Result<()> {
        change(|progress| progress.forget(&self.course))
    }
}
