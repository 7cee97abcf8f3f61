//! The course: lessons in Markdown, a judge that compares events, and a tutor that watches a real session.

mod check;
mod judge;
mod lesson;
mod progress;
mod tutor;

use anyhow::{Result, ensure};

pub use self::check::{Problem, check};
pub use self::lesson::{Code, Lesson, Part};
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

    /// Puts lessons in order. A teacher is told at once of every one that could not be read.
    pub fn new(lessons: Vec<Result<Lesson>>) -> Result<Self> {
        ensure!(!lessons.is_empty(), "a course needs a lesson");
        let faults = Vec::from_iter(lessons.iter().filter_map(|lesson| Some(lesson.as_ref().err()?.to_string())));
        ensure!(faults.is_empty(), faults.join("\nerror: "));
        let mut lessons = Vec::from_iter(lessons.into_iter().flatten());
        // `2-rests.md` comes before `10-chords.md`.
        let number = |file: &str| file.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok();
        lessons.sort_by_key(|lesson| (number(&lesson.file).unwrap_or(u64::MAX), lesson.file.clone()));
        Ok(Self { lessons })
    }
}
