//! A terminal's or an editor's place in a room. Whatever it would have played alone becomes its pane.

mod line;
mod samples;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use strd_lang::{Location, NoFolder, Unreadable, harmless};
use strd_runtime::SAMPLES_FOLDER;
use strd_session::room::{RoomMusic, SHARED_FILE, SHARED_PANE};
use strd_session::{Environment, Storage};
use tempfile::TempDir;
use url::Url;

use self::line::{Heard, Line};
use super::protocol::News;
use crate::files::Disk;

/// How many readings of the room's clock are kept, and how often the session is given them.
const READINGS: usize = 64;
const RETELL: Duration = Duration::from_secs(1);
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Hearing {
    #[default]
    Everyone,
    Me,
    Nothing,
}

/// What the options ask for.
pub struct Joining {
    pub link: String,
    pub name: String,
    pub hearing: Hearing,
}

pub struct Guest {
    line: Line,
    heard: Receiver<Heard>,
    hearing: Hearing,
    pane: u32,
    music: RoomMusic,
    /// When each was asked for, what it said, and when it came.
    readings: VecDeque<(Instant, f64, Instant)>,
    told: Option<Instant>,
    /// It has the room's samples, and its shared pane.
    folder: TempDir,
    notices: Vec<String>,
}

impl Guest {
    /// Waits until it is in, with the room's samples.
    pub fn join(Joining { link, name, hearing }: Joining) -> Result<Self> {
        let advice = "give the whole link of the room, in quotes, with its `#`";
        let link = Url::parse(link.trim())
            .ok()
            .filter(|link| link.fragment().is_some_and(|secret| !secret.is_empty()))
            .context(advice)?;
        ensure!(link.scheme() == "http", "a terminal can join a room only over plain http");
        let folder = tempfile::tempdir().context("I can't make a folder for the room's samples")?;
        let notices = samples::fetch(&link, &folder.path().join(SAMPLES_FOLDER)).context("I can't join that room")?;
        let (sender, heard) = mpsc::channel();
        let line = Line::open(link, name, sender)?;
        let mut guest = Self {
            line,
            heard,
            hearing,
            pane: 0,
            music: RoomMusic::default(),
            readings: VecDeque::new(),
            told: None,
            folder,
            notices,
        };
        while guest.readings.is_empty() {
            match guest.heard.recv_timeout(PATIENCE).context("the room does not answer")? {
                Heard::News(News::Goodbye { reason }) => bail!("{}", harmless(reason.trim_end_matches('.'))),
                heard => guest.take_in(heard),
            }
        }
        Ok(guest)
    }

    /// The same, with the room's samples, and its shared pane for `use`.
    pub fn surround(&self, mut environment: Environment) -> Environment {
        environment.sample_folders.insert(0, self.folder.path().join(SAMPLES_FOLDER));
        Environment { storage: Arc::new(WithShared(self.folder.path().to_owned())), ..environment }
    }

    pub fn play(&self, text: &str) {
        self.line.play(text);
    }

    /// What there is to tell, and the music if the session should have it again. `now` is the second that is being heard.
    pub fn poll(&mut self, now: f64) -> (Vec<String>, Option<RoomMusic>) {
        let instant = Instant::now();
        while let Ok(heard) = self.heard.try_recv() {
            self.take_in(heard);
        }
        let music = self.told.is_none_or(|told| told.elapsed() > RETELL).then(|| {
            self.told = Some(instant);
            let second = |at: &Instant| now - instant.saturating_duration_since(*at).as_secs_f64();
            let mut music = self.music.clone();
            music.readings =
                self.readings.iter().map(|(asked, room, came)| [second(asked), *room, second(came)]).collect();
            music.parts.retain(|part| match self.hearing {
                Hearing::Everyone => true,
                Hearing::Me => [SHARED_PANE, self.pane].contains(&part.pane),
                Hearing::Nothing => false,
            });
            music
        });
        (std::mem::take(&mut self.notices), music)
    }

    fn take_in(&mut self, heard: Heard) {
        match heard {
            Heard::Reading(asked, seconds, came) => {
                self.readings.drain(..self.readings.len().saturating_sub(READINGS - 1));
                self.readings.push_back((asked, seconds, came));
            }
            Heard::Break => {
                self.notices.push("The room is out of reach. Its music plays on, and I will keep trying.".to_owned())
            }
            Heard::Back => {
                // Its clock may be another's now.
                self.readings.clear();
                self.notices.push("The room is back.".to_owned());
            }
            Heard::News(News::Room(view)) => self.pane = view.you,
            Heard::News(News::Music { pane, parts, pulses }) => {
                self.music.parts.retain(|part| pane.is_some_and(|pane| pane != part.pane));
                self.music.parts.extend(parts);
                (self.music.pulses, self.told) = (pulses, None);
            }
            Heard::News(News::Shared { text }) => drop(std::fs::write(self.folder.path().join(SHARED_FILE), text)),
            Heard::News(News::Refused { reason }) => self.notices.push(harmless(&reason).to_string()),
            Heard::News(News::Goodbye { reason }) => {
                self.notices.push(harmless(&reason).to_string());
                (self.music.parts, self.told) = (Vec::new(), None);
            }
            Heard::News(_) => {}
        }
    }
}

/// This computer's files, with a room's folder in the place of the user's library.
struct WithShared(PathBuf);

impl Storage for WithShared {
    fn find_file(&self, path: &Path, name: &Path) -> Result<Location, Unreadable> {
        Disk.find_file(path, name)
    }

    fn read(&self, file: &Location) -> Result<String, Unreadable> {
        Disk.read(file)
    }

    fn find_folder(&self, path: &Path) -> Result<PathBuf, NoFolder> {
        Disk.find_folder(path)
    }

    fn library(&self) -> Option<PathBuf> {
        Some(self.0.clone())
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        Disk.absolute(path)
    }
}

/// The address of one of a room's routes, with the link's secret.
fn route(link: &Url, path: &str) -> Result<Url> {
    let mut address = link.join(path.trim_start_matches('/'))?;
    address.query_pairs_mut().append_pair("secret", link.fragment().unwrap_or_default());
    Ok(address)
}
