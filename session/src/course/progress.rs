//! Which lessons are done, as it is stored.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

const FORMAT: u64 = 1;

/// What became of a lesson.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mark {
    /// Its task was passed.
    Done,
    /// It was left for later.
    Skipped,
}

impl Mark {
    /// How a list of lessons says it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Skipped => "skipped",
        }
    }
}

/// The marks of one course, by the name of each lesson's file.
pub type Marks = BTreeMap<String, Mark>;

/// The progress in every course: `{"format": 1, "courses": {COURSE: {LESSON: "done" or "skipped"}}}`.
///
/// Whatever else it holds is written back as it was.
#[derive(Serialize, Deserialize)]
pub struct Progress {
    format: u64,
    courses: Map<String, Value>,
    #[serde(flatten)]
    others: Map<String, Value>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { format: FORMAT, courses: Map::new(), others: Map::new() }
    }
}

impl Progress {
    /// `None` if it is damaged, or from a later strd.
    pub fn read(json: &str) -> Option<Self> {
        serde_json::from_str::<Self>(json).ok().filter(|progress| progress.format == FORMAT)
    }

    /// The text to store.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("its keys are strings") + "\n"
    }

    /// The marks of one course.
    pub fn marks(&self, course: &str) -> Marks {
        let stored = self.courses.get(course).and_then(Value::as_object).into_iter().flatten();
        stored.filter_map(|(lesson, mark)| Some((lesson.clone(), Mark::deserialize(mark).ok()?))).collect()
    }

    /// Marks one lesson.
    pub fn set(&mut self, course: &str, lesson: &str, mark: Mark) {
        let mut stored = self.courses.get(course).and_then(Value::as_object).cloned().unwrap_or_default();
        stored.insert(lesson.to_owned(), mark.word().into());
        self.courses.insert(course.to_owned(), stored.into());
    }

    /// Forgets the marks of one course.
    pub fn forget(&mut self, course: &str) {
        self.courses.insert(course.to_owned(), Map::new().into());
    }
}
