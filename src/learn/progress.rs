//! Which lessons are done, kept in the data folder.
//!
//! The file is `{"format": 1, "courses": {COURSE: {LESSON: "done" or "skipped"}}}`. A course is its folder, or
//! `built-in`, and a lesson is its file's name.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::Course;
use crate::{files, load};

const FORMAT: u64 = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Done,
    Skipped,
}

impl Mark {
    pub fn word(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Skipped => "skipped",
        }
    }
}

pub struct Progress {
    course: String,
    marks: serde_json::Map<String, Value>,
}

fn path() -> Result<PathBuf> {
    Ok(strd_runtime::data_folder().context("there is no home folder")?.join("progress.json"))
}

/// A file that is not ours to read is not ours to write over either.
fn read() -> Result<Value> {
    let path = path()?;
    if !path.exists() {
        return Ok(json!({"format": FORMAT, "courses": {}}));
    }
    let all: Value = serde_json::from_str(&load::read_file(&path)?.0).unwrap_or_default();
    ensure!(
        all["format"] == FORMAT && all["courses"].is_object(),
        "`{}` is damaged, or from a later strd",
        path.display()
    );
    Ok(all)
}

impl Progress {
    /// The course can be taken without it.
    pub fn of(course: &Course) -> Self {
        let course = course.folder.as_ref().map_or("built-in".to_owned(), |folder| folder.display().to_string());
        let marks = read().ok().and_then(|all| all["courses"][&course].as_object().cloned()).unwrap_or_default();
        Self { course, marks }
    }

    pub fn mark(&self, lesson: &str) -> Option<Mark> {
        [Mark::Done, Mark::Skipped].into_iter().find(|mark| self.marks.get(lesson).is_some_and(|it| it == mark.word()))
    }

    /// A lesson that is done stays done.
    pub fn note(&mut self, lesson: &str, mark: Mark) -> Result<()> {
        if self.mark(lesson) == Some(Mark::Done) {
            return Ok(());
        }
        self.marks.insert(lesson.to_owned(), mark.word().into());
        // Another window may have moved on since the file was read.
        self.save(|kept| _ = kept.insert(lesson.to_owned(), mark.word().into()))
    }

    pub fn forget(&mut self) -> Result<()> {
        self.marks.clear();
        self.save(serde_json::Map::clear)
    }

    fn save(&self, change: impl FnOnce(&mut serde_json::Map<String, Value>)) -> Result<()> {
        let (mut all, path) = (read()?, path()?);
        let mut kept = all["courses"][&self.course].as_object().cloned().unwrap_or_default();
        change(&mut kept);
        all["courses"][&self.course] = kept.into();
        path.parent().map(std::fs::create_dir_all).transpose().map_err(|error| files::unwritable(&path, &error))?;
        files::write_whole(&path, format!("{all:#}\n").as_bytes())
    }
}
