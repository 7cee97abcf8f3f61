//! The file that a performance's entries go to, each as it comes.
//!
//! Entries wait in memory until there is a performance, and again whenever the disk is full.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use strd_session::Storage;
use strd_session::journal::{Entry, Event, Header};

use super::folder;
use crate::files::Disk;
use crate::messages;

/// When more than this would wait, the entries give way to one that has the whole score.
const MOST_WAITING_BYTES: usize = 16 << 20;
const RETRY_EVERY: Duration = Duration::from_secs(1);

pub struct JournalFile {
    started: String,
    /// The first line, until it has been written.
    header: String,
    /// The lines that are still to be written.
    waiting: String,
    /// The bytes of the entry that stands for those that were dropped, which may itself be past the limit.
    restated_bytes: usize,
    file: Option<File>,
    /// The bytes of the whole lines in the file.
    length: u64,
    /// Whether anything has been performed.
    is_wanted: bool,
    has_ended: bool,
    /// When writing last failed, unless it has worked since.
    failed: Option<Instant>,
}

impl JournalFile {
    pub fn new(header: &Header, soundfont: Option<&Path>) -> Self {
        let started = humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string();
        // `none` is no path.
        let soundfont = soundfont.map(|font| if font.exists() { Disk.absolute(font) } else { font.to_owned() });
        let soundfont = soundfont.map(|font| font.to_string_lossy().into_owned());
        Self {
            header: messages::json_line_of(&Header { started: started.clone(), soundfont, ..header.clone() }),
            started,
            waiting: String::new(),
            restated_bytes: 0,
            file: None,
            length: 0,
            is_wanted: false,
            has_ended: false,
            failed: None,
        }
    }

    /// There is no file before this is called.
    pub fn want(&mut self) {
        self.is_wanted = true;
    }

    pub fn add(&mut self, entry: &Entry) {
        if !self.has_ended {
            self.waiting += &messages::json_line_of(entry);
            self.has_ended = entry.event == Event::End;
        }
    }

    /// Writes what is waiting, if it can. Gives what to tell when it first fails, and when it works again.
    ///
    /// `whole_score` gives an entry that needs none of the earlier ones.
    pub fn flush(&mut self, whole_score: impl FnOnce() -> Entry) -> Option<String> {
        let is_resting = !self.has_ended && self.failed.is_some_and(|failed| failed.elapsed() < RETRY_EVERY);
        let news = if self.is_wanted && !self.waiting.is_empty() && !is_resting { self.attempt() } else { None };
        if self.waiting.len() > MOST_WAITING_BYTES + self.restated_bytes {
            self.waiting = messages::json_line_of(&whole_score());
            self.restated_bytes = self.waiting.len();
        }
        news
    }

    fn attempt(&mut self) -> Option<String> {
        let outcome = self.write();
        let had_failed = std::mem::replace(&mut self.failed, outcome.is_err().then(Instant::now)).is_some();
        match outcome {
            Ok(()) if had_failed => Some("The journal is being kept again, with the whole score.".to_owned()),
            Err(error) if !had_failed => Some(format!(
                "I can't keep a journal ({error}), so `strd --resume` won't bring this back yet. \
                 The music goes on, and I will keep trying."
            )),
            _ => None,
        }
    }

    fn write(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            unopened => unopened.insert(folder::create(&self.started)?),
        };
        let lines = [self.header.as_str(), &self.waiting].concat();
        file.seek(SeekFrom::Start(self.length))?;
        // What was written of these lines will be written again.
        file.write_all(lines.as_bytes()).inspect_err(|_| _ = file.set_len(self.length))?;
        self.length += lines.len() as u64;
        self.header.clear();
        self.waiting = String::new();
        self.restated_bytes = 0;
        Ok(())
    }
}
