//! Journals on disk. `strd_session::journal` has their format.

mod folder;

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
pub use folder::latest;
use strd_runtime::Piece;
use strd_session::journal::{Entry, Event, Header, Step};
use strd_session::{Library, Storage};

use crate::app::App;
use crate::files::Disk;
use crate::messages;

/// The bytes of entries that are kept from before the first score.
const MOST_WAITING: usize = 1 << 20;

pub type Reader = strd_session::journal::Reader<BufReader<File>>;

pub fn read(path: &Path) -> Result<Reader> {
    let name = path.display().to_string();
    ensure!(path.is_file(), "I can't find the journal `{name}`");
    let file = File::open(path).with_context(|| format!("I can't read `{name}`"))?;
    Reader::new(&name, BufReader::new(file), Arc::new(Disk))
}

/// The performance that a journal holds, and the sounds that it had.
pub fn performance(path: &Path, app: &App) -> Result<(Piece<'static>, Library)> {
    let mut whole = read(path)?;
    let scores = whole.by_ref().filter(|step| matches!(step, Step::Score { .. })).count();
    ensure!(scores > 0, "nothing was played in `{}`", path.display());
    if let Some(complaint) = whole.complaint() {
        messages::line(&complaint);
    }
    let environment = app.with_soundfont(whole.header.soundfont.as_deref()).environment(whole.files.folder());
    let actions = strd_session::journal::replay(read(path)?, environment.sample_folders, |line| messages::line(&line));
    Ok((Piece::Performance { actions: Box::new(actions), end: whole.moment.seconds }, environment.library))
}

/// The file that a performance's entries go to, each as it comes.
pub enum JournalFile {
    /// There is no file until there is a score. These lines wait for it.
    Unopened {
        started: String,
        waiting: String,
    },
    Open(File),
    Closed,
}

impl JournalFile {
    pub fn new(header: &Header, soundfont: Option<&Path>) -> Self {
        let started = humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string();
        // `none` is no path.
        let soundfont = soundfont.map(|font| if font.exists() { Disk.absolute(font) } else { font.to_owned() });
        let soundfont = soundfont.map(|font| font.to_string_lossy().into_owned());
        let waiting = messages::json_line_of(&Header { started: started.clone(), soundfont, ..header.clone() });
        Self::Unopened { started, waiting }
    }

    /// After an error it writes no more.
    pub fn write(&mut self, entry: &Entry) -> io::Result<()> {
        let outcome = self.append(entry);
        if outcome.is_err() || entry.event == Event::End {
            *self = Self::Closed;
        }
        outcome
    }

    fn append(&mut self, entry: &Entry) -> io::Result<()> {
        if let (Self::Unopened { started, waiting }, Event::Score(_)) = (&*self, &entry.event) {
            let mut file = folder::create(started)?;
            file.write_all(waiting.as_bytes())?;
            *self = Self::Open(file);
        }
        match self {
            Self::Unopened { waiting, .. } if waiting.len() < MOST_WAITING => {
                *waiting += &messages::json_line_of(entry)
            }
            Self::Open(file) => file.write_all(messages::json_line_of(entry).as_bytes())?,
            Self::Unopened { .. } | Self::Closed => {}
        }
        Ok(())
    }
}
