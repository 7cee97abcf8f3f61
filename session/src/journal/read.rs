//! Reads a journal, an entry at a time.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use strd_lang::{Location, MAX_SCORE_BYTES};
use strd_scheduler::{Action, LATEST_CYCLE, Moment};

use super::format::{Change, Entry, Event, Header, Link};
use super::lines;
use crate::files::{Files, Written};
use crate::storage::Storage;

/// Room for the longest score and all that it uses, however much of them is escaped.
const LONGEST_LINE: u64 = 20 * MAX_SCORE_BYTES as u64;
/// Beyond this many seconds, which is three years, a time is taken for damage.
const LATEST_SECOND: f64 = 1e8;

/// What one entry does.
pub enum Step {
    /// The score is now [`Reader::text`].
    Score {
        /// Which of its `once` statements are played.
        once: Vec<usize>,
        /// Whether only a slider was moved.
        is_slid: bool,
    },
    /// An action that carries no score.
    Action(Box<Action>),
    /// Only time has passed.
    Wait,
}

/// The steps of a journal. A line that is damaged is left out.
pub struct Reader<R> {
    source: R,
    lines_read: usize,
    /// The first two lines that could not be read, other than a last one that was cut short.
    damaged: Vec<usize>,
    /// The journal's first line.
    pub header: Header,
    /// The score, as of the last entry.
    pub text: String,
    /// The files that this score uses.
    pub files: Files,
    /// The folders of samples that this score has without naming them, nearest first.
    pub sample_folders: Vec<PathBuf>,
    /// The time of the last entry.
    pub moment: Moment,
}

/// All that the first line of any format has.
#[derive(Deserialize)]
struct Mark {
    #[serde(rename = "strd-journal")]
    format: u64,
}

impl<R: BufRead> Reader<R> {
    /// Reads the header. `name` is what an error calls the journal.
    pub fn new(name: &str, mut source: R, storage: Arc<dyn Storage>) -> Result<Self> {
        let first = next_line(&mut source).unwrap_or_default();
        let not_ours = || format!("`{name}` is not a journal of strd's");
        let Mark { format } = parse(&first).with_context(not_ours)?;
        ensure!(
            format <= Header::FORMAT,
            "`{name}` was written by a newer strd. Its format is {format}, and I read up to {}",
            Header::FORMAT
        );
        let header: Header = parse(&first).with_context(not_ours)?;
        Ok(Self {
            source,
            lines_read: 1,
            damaged: Vec::new(),
            text: String::new(),
            files: Files::in_folder(storage, Path::new(&header.folder)),
            sample_folders: header.samples.iter().map(PathBuf::from).collect(),
            moment: Moment::default(),
            header,
        })
    }

    /// What to say about the lines that were left out, if there were any.
    pub fn complaint(&self) -> Option<String> {
        let more = if self.damaged.len() > 1 { ", as are later ones" } else { "" };
        Some(format!("Line {} of the journal is damaged and was left out{more}.", self.damaged.first()?))
    }

    fn step(&mut self, Entry { at, cycle, event }: Entry) -> Option<Step> {
        if at.abs() > LATEST_SECOND || cycle.abs() > 2.0 * LATEST_CYCLE {
            return None;
        }
        let step = match event {
            Event::Score(change) => self.change(*change)?,
            Event::Wait | Event::End => Step::Wait,
            other => Step::Action(Box::new(other.action()?)),
        };
        self.moment = Moment { seconds: at.max(self.moment.seconds), cycle };
        Some(step)
    }

    fn change(&mut self, change: Change) -> Option<Step> {
        let old = lines(&self.text);
        let (head, rest) = old.split_at_checked(change.keep[0])?;
        let tail = &rest[rest.len().checked_sub(change.keep[1])?..];
        let text = head.concat() + &change.text + &tail.concat();
        self.text = Some(text).filter(|text| text.len() <= MAX_SCORE_BYTES)?;
        if let Some(folder) = change.folder {
            self.files.folder = folder.into();
        }
        if let Some(samples) = change.samples {
            self.sample_folders = samples.into_iter().map(PathBuf::from).collect();
        }
        if let Some(folders) = change.folders {
            self.files.folders = folders.into_iter().map(followed).collect();
        }
        if let Some(uses) = change.uses {
            self.files.found.clear();
            self.files.texts.clear();
            for used in uses {
                let (written, identity) = followed(used.link);
                let file = Location { name: written.1.clone(), identity, bytes: used.text.len() as u64 };
                self.files.texts.insert(file.identity.clone(), used.text.into());
                self.files.found.insert(written, file);
            }
        }
        Some(Step::Score { once: change.once, is_slid: change.slid })
    }
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        loop {
            let line = next_line(&mut self.source)?;
            self.lines_read += 1;
            if let Some(step) = parse(&line).and_then(|entry| self.step(entry)) {
                return Some(step);
            }
            let is_damaged = line.ends_with(b"\n") && !line.trim_ascii().is_empty();
            if is_damaged && self.damaged.len() < 2 {
                self.damaged.push(self.lines_read);
            }
        }
    }
}

fn followed(link: Link) -> (Written, PathBuf) {
    ((link.written_in.map(PathBuf::from), link.path), link.is.into())
}

fn next_line(source: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut line = Vec::new();
    let count = source.take(LONGEST_LINE).read_until(b'\n', &mut line).ok()?;
    (count > 0).then_some(line)
}

fn parse<T: DeserializeOwned>(line: &[u8]) -> Option<T> {
    serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)).ok()
}
