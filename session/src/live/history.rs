//! The versions that a score has had, for undo and redo.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::path::PathBuf;

use strd_lang::{TypedScore, UsedNames};

use crate::files::Files;

/// How far back undo goes, in changes and in the bytes of their scores.
const MOST_UNDOS: usize = 500;
const MOST_UNDO_BYTES: usize = 64 << 20;

/// All that is needed to play a score again.
#[derive(Clone)]
pub(super) struct Version {
    /// What messages call it.
    pub name: String,
    pub text: String,
    pub form: Form,
    /// The used files as they were when they were read.
    pub files: Files,
    /// The folders of samples that it has without naming them, nearest first.
    pub sample_folders: Vec<PathBuf>,
}

#[derive(Clone)]
pub(super) enum Form {
    /// It came whole, and is taken apart only if a line is entered. These are the names that its `use`s brought in.
    Whole(UsedNames),
    Typed(TypedScore),
}

impl Version {
    pub fn typed(statements: TypedScore, files: Files, sample_folders: Vec<PathBuf>) -> Self {
        let name = TypedScore::SOURCE_NAME.to_owned();
        Self { name, text: statements.text(), form: Form::Typed(statements), files, sample_folders }
    }

    pub fn statements(&self) -> Cow<'_, TypedScore> {
        match &self.form {
            Form::Typed(statements) => Cow::Borrowed(statements),
            Form::Whole(used) => {
                // It has played, so it can be read.
                let mut statements = TypedScore::of_score(&self.text).unwrap_or_default().lasting();
                statements.learn(used);
                Cow::Owned(statements)
            }
        }
    }

    /// As it is kept once it has played. A `once` that was typed does not last.
    pub fn after_playing(self, used: &UsedNames) -> Self {
        match self.form {
            Form::Whole(_) => Self { form: Form::Whole(used.clone()), ..self },
            Form::Typed(mut statements) => {
                statements.learn(used);
                Self::typed(statements.lasting(), self.files, self.sample_folders)
            }
        }
    }

    fn sounds_like(&self, other: &Self) -> bool {
        self.text == other.text && self.files.texts == other.files.texts && self.sample_folders == other.sample_folders
    }
}

#[derive(Default)]
pub(super) struct History {
    /// Oldest first.
    pub past: VecDeque<Version>,
    /// The one that was undone last is last.
    pub undone: Vec<Version>,
}

impl History {
    /// Makes `before` what undo goes back to, if `after` is any different.
    pub fn note_change(&mut self, before: Version, after: &Version) {
        if before.sounds_like(after) {
            return;
        }
        self.past.push_back(before);
        self.undone.clear();
        while self.past.len() > MOST_UNDOS || self.bytes() > MOST_UNDO_BYTES {
            self.past.pop_front();
        }
    }

    fn bytes(&self) -> usize {
        self.past.iter().map(|version| version.text.len()).sum()
    }
}
