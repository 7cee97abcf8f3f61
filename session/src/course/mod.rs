//! The course: lessons in Markdown, a judge that compares events, and a tutor that watches a real session.

mod cause;
mod check;
mod exercise;
mod goal;
mod judge;
mod lesson;
mod markdown;
mod progress;
mod tutor;

use anyhow::{Result, ensure};

pub use self::check::{Problem, check};
pub use self::exercise::{Bar, Exercise, Timelines, Verdict};
pub use self::goal::Condition;
pub use self::lesson::{Lesson, Part};
pub use self::markdown::{Code, Prose, Role, Run, Table, plain};
pub use self::progress::{Mark, Marks, Progress};
pub use self::tutor::{Reply, Tutor};

/// Lessons, in the order in which they are taken.
pub struct Course {
    /// There is at least one.
    pub lessons: Vec<Lesson>,
}

impl Course {
    /// The most lessons that a course may have.
    pub const MOST_LESSONS: usize = 500;

    /// Whether a file in a course's folder is a lesson.
    pub fn is_lesson(file: &str) -> bool {
        let name = file.to_lowercase();
        !name.starts_with('.') && name != "readme.md" && name.trim_end_matches(".txt").ends_with(".md")
    }

    /// Reads files, each a name with its text, and puts their lessons in order. A teacher is told at once of every file
    /// that could not be read.
    pub fn read<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self> {
        let files = Vec::from_iter(files.into_iter().map(|(name, text)| Lesson::read_all(name, text)));
        let faults = Vec::from_iter(files.iter().filter_map(|file| Some(file.as_ref().err()?.to_string())));
        ensure!(faults.is_empty(), faults.join("\nerror: "));
        let mut lessons = Vec::from_iter(files.into_iter().flatten().flatten());
        ensure!(
            (1..=Self::MOST_LESSONS).contains(&lessons.len()),
            "a course may have from 1 to {} lessons",
            Self::MOST_LESSONS
        );
        // `2-rests.md` comes before `10-chords.md`.
        let number = |file: &str| file.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok();
        lessons.sort_by_key(|lesson| (number(&lesson.file).unwrap_or(u64::MAX), lesson.file.clone()));
        Ok(Self { lessons })
    }

    /// The marks of its lessons, from those that were stored. A lesson keeps its mark when its file gets another number.
    pub fn marks(&self, stored: &Marks) -> Marks {
        let name = |key: &'_ str| key.trim_start_matches(|each: char| each.is_ascii_digit()).to_owned();
        let is_gone = |key: &&String| self.lessons.iter().all(|lesson| lesson.key != **key);
        let moved =
            Marks::from_iter(stored.iter().filter(|(key, _)| is_gone(key)).map(|(key, mark)| (name(key), *mark)));
        let mark_of = |lesson: &Lesson| {
            let is_named = lesson.key.trim_end_matches(".md").contains(char::is_alphabetic);
            let mark = stored.get(&lesson.key).or_else(|| moved.get(&name(&lesson.key)).filter(|_| is_named))?;
            Some((lesson.key.clone(), *mark))
        };
        self.lessons.iter().filter_map(mark_of).collect()
    }

    /// The first lesson that has not been tried, or else the first that was skipped, counted from 0.
    pub fn next_to_take(&self, marks: &Marks) -> usize {
        let first_with = |mark| self.lessons.iter().position(|lesson| marks.get(&lesson.key) == mark);
        first_with(None).or_else(|| first_with(Some(&Mark::Skipped))).unwrap_or(0)
    }
}
