//! The versions that a score has had, for undo and redo.

use std::borrow::Cow;
use std::collections::{HashSet, VecDeque};
use std::path::PathBuf;

use strd_lang::{TypedScore, UsedNames};

use crate::files::Files;

/// How far back undo goes, in changes and in the bytes of their scores and the files that those use.
const MOST_UNDOS: usize = 500;
const MOST_UNDO_BYTES: usize = 64 << 20;

/// About what a statement takes beside its text, once the score has been taken apart, and what a name in it does.
const BYTES_A_LINE: usize = 160;
const BYTES_A_NAME: usize = 64;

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

    /// Its memory, but for the used files, which versions share.
    fn own_bytes(&self) -> usize {
        let parts = match &self.form {
            Form::Whole(used) => used.values().map(|names| names.len()).sum::<usize>() * BYTES_A_NAME,
            Form::Typed(statements) => {
                self.text.len() + statements.statement_count() * BYTES_A_LINE + statements.name_count() * BYTES_A_NAME
            }
        };
        self.text.len() + parts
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
        let mut counted = HashSet::new();
        let mut bytes = 0;
        let fits = |version: &&Version| {
            let new_files = version.files.texts.values().filter(|text| counted.insert(text.as_ptr()));
            bytes += version.own_bytes() + new_files.map(|text| text.len()).sum::<usize>();
            bytes <= MOST_UNDO_BYTES
        };
        // However large the score is, its last change can be taken back.
        let kept = self.past.iter().rev().take(MOST_UNDOS).take_while(fits).count().max(1);
        self.past.drain(..self.past.len() - kept);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::Environment;

    fn kept_of_forty(used_text: impl Fn() -> Arc<str>) -> usize {
        let version = |number: usize| {
            let mut files = Environment::default().files(None);
            files.texts.insert("kit.strd".into(), used_text());
            Version { text: number.to_string(), ..Version::typed(TypedScore::default(), files, Vec::new()) }
        };
        let mut history = History::default();
        (0..40).for_each(|number| history.note_change(version(number), &version(number + 1)));
        history.past.len()
    }

    #[test]
    fn a_used_file_counts_towards_the_limit_once_for_each_reading() {
        let text: Arc<str> = "x".repeat(MOST_UNDO_BYTES / 16).into();
        assert_eq!([kept_of_forty(|| text.clone()), kept_of_forty(|| Arc::from(&*text))], [40, 15]);
    }
}
