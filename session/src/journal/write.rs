//! Makes a journal's entries. Each score is written as its difference from the last.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use strd_scheduler::Moment;

use super::format::{Change, Entry, Event, Header, Link, Used};
use super::lines;
use crate::environment::Environment;
use crate::files::{Files, Written};
use crate::storage::Storage;

/// While nothing else is written, the time is noted this often, so that a crash loses little of the last stretch.
const HEARTBEAT_SECONDS: f64 = 5.0;

pub(crate) struct Writer {
    storage: Arc<dyn Storage>,
    header: Header,
    /// What the entries so far have left a reader with.
    text: String,
    uses: Vec<Used>,
    folders: Vec<Link>,
    folder: String,
    samples: Vec<String>,
    has_score: bool,
    written_at: f64,
}

impl Writer {
    pub fn new(environment: &Environment) -> Self {
        let storage = environment.storage.clone();
        let folder = absolute(&*storage, &environment.folder);
        let samples = all_absolute(&*storage, &environment.samples_for(&environment.folder));
        let header = Header {
            format: Header::FORMAT,
            started: String::new(),
            folder: folder.clone(),
            samples: samples.clone(),
            soundfont: None,
        };
        Self {
            storage,
            header,
            text: String::new(),
            uses: Vec::new(),
            folders: Vec::new(),
            folder,
            samples,
            has_score: false,
            written_at: 0.0,
        }
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// How a score differs from the last.
    pub fn score(&mut self, text: &str, files: &Files, sample_folders: &[PathBuf]) -> Change {
        let old = lines(&self.text);
        let new = lines(text);
        let head = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
        let uses = files.found.iter().map(|(written, file)| Used {
            link: link(written, &file.identity),
            text: files.texts.get(&file.identity).map(ToString::to_string).unwrap_or_default(),
        });
        let folders = files.folders.iter().map(|(written, folder)| link(written, folder));
        let change = Change {
            keep: [head, tail],
            text: new[head..new.len() - tail].concat(),
            uses: if_changed(&mut self.uses, uses.collect()),
            folders: if_changed(&mut self.folders, folders.collect()),
            folder: if_changed(&mut self.folder, absolute(&*self.storage, files.folder())),
            samples: if_changed(&mut self.samples, all_absolute(&*self.storage, sample_folders)),
            ..Change::default()
        };
        text.clone_into(&mut self.text);
        self.has_score = true;
        change
    }

    /// The event for a score, for a reader that may have missed any earlier entry.
    pub fn whole_score(&mut self, text: &str, files: &Files, sample_folders: &[PathBuf]) -> Event {
        self.score(text, files, sample_folders);
        Event::Score(Box::new(Change {
            text: text.to_owned(),
            uses: Some(self.uses.clone()),
            folders: Some(self.folders.clone()),
            folder: Some(self.folder.clone()),
            samples: Some(self.samples.clone()),
            ..Change::default()
        }))
    }

    pub fn entry(&mut self, moment: Moment, event: Event) -> Entry {
        self.written_at = moment.seconds;
        Entry { at: moment.seconds, cycle: (moment.cycle * 1e4).round() / 1e4, event }
    }

    pub fn heartbeat(&mut self, now: Moment) -> Option<Entry> {
        let is_due = self.has_score && now.seconds > self.written_at + HEARTBEAT_SECONDS;
        is_due.then(|| self.entry(now, Event::Wait))
    }
}

/// Takes note of `new`, and gives it if it is not what was known.
fn if_changed<T: Clone + PartialEq>(known: &mut T, new: T) -> Option<T> {
    if *known == new {
        return None;
    }
    known.clone_from(&new);
    Some(new)
}

fn link((from, path): &Written, to: &Path) -> Link {
    Link { written_in: from.as_deref().map(text_of), path: path.clone(), is: text_of(to) }
}

fn absolute(storage: &dyn Storage, path: &Path) -> String {
    text_of(&storage.absolute(path))
}

fn all_absolute(storage: &dyn Storage, paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| absolute(storage, path)).collect()
}

fn text_of(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}
