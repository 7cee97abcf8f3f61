//! A session on this computer: what the prompt, the stage view, `play` and editors all drive.
//!
//! [`Live`] adds to the portable session only what needs a disk or a device: the sound, the journal's file, and a watch
//! on the score's file and samples.

mod player;
mod samples;
mod taking;
mod watch;
mod watched;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use strd_session::journal::Event;
use strd_session::{Cause, Command, Document, Environment, Files, Refusal, Session, Update};

pub use self::player::DevicePlayer;
use self::taking::Taking;
use self::watch::Watch;
use crate::app::App;
use crate::files;
use crate::journal::{JournalFile, Reader};
use crate::room::Guest;
use crate::settings::Devices;

/// How often to look for notices, signals and the end of the score.
const TICK: Duration = Duration::from_millis(10);

pub struct Live {
    session: Session<DevicePlayer>,
    journal: Option<JournalFile>,
    /// Whether the score came from an earlier journal, which a mere look at it must not displace.
    is_resumed: bool,
    watch: Watch,
    followed: Option<Followed>,
    /// The followed file's text and its mistakes, while it is refused and an older score plays.
    refused: Option<(String, Box<Refusal>)>,
    /// Whether the score that is playing has met an error.
    has_errors: bool,
    guest: Option<Guest>,
    taking: Option<Taking>,
    started: Instant,
}

/// A file that is played whenever it is saved.
struct Followed {
    path: PathBuf,
    /// The text and the used files as they were read last, even if they were refused. `None` while it cannot be read.
    read: Option<(String, Files)>,
    /// The last text of it that had no error.
    played: String,
    /// Whether the score has been changed in some other way since then.
    is_overtaken: bool,
}

impl Live {
    /// Opens the sound device. `wake` is called from another thread when there is reason to [`Self::tick`] early.
    pub fn start(app: &App, folder: &Path, mut devices: Devices, wake: impl Fn() + Send + 'static) -> Result<Self> {
        let environment = Environment { destinations: Some(devices.destinations()), ..app.environment(folder) };
        let guest = devices.guest.take();
        let environment = guest.iter().fold(environment, |environment, guest| guest.surround(environment));
        let mut session = Session::new(DevicePlayer::start(devices, &environment.library)?, environment);
        if guest.is_some() {
            // Not even the first score is heard but through the room.
            session.apply(Command::Room(Default::default()));
        }
        Ok(Self {
            journal: Some(JournalFile::new(session.journal_header(), app.sounds.soundfont.as_deref())),
            is_resumed: false,
            session,
            watch: Watch::new(wake),
            followed: None,
            refused: None,
            has_errors: false,
            guest,
            taking: None,
            started: Instant::now(),
        })
    }

    /// For code that is no performance.
    pub fn keep_no_journal(&mut self) {
        self.journal = None;
    }

    pub fn session(&self) -> &Session<DevicePlayer> {
        &self.session
    }

    pub fn player(&mut self) -> &mut DevicePlayer {
        self.session.player_mut()
    }

    /// The file that is followed.
    pub fn followed(&self) -> Option<&Path> {
        self.followed.as_ref().map(|followed| followed.path.as_path())
    }

    /// What that file held when it was last played.
    pub fn followed_text(&self) -> Option<&str> {
        Some(&self.followed.as_ref()?.played)
    }

    pub fn refused(&self) -> Option<(&str, &Refusal)> {
        self.refused.as_ref().map(|(text, refusal)| (text.as_str(), &**refusal))
    }

    pub fn has_microphone(&self) -> bool {
        self.session.player().ports.settings.sound.mic
    }

    pub fn has_errors(&self) -> bool {
        self.has_errors
    }

    /// How long a driver may wait before the next [`Self::tick`].
    pub fn patience(&self) -> Duration {
        self.watch.patience().min(TICK)
    }

    /// Carries out a command. If it is an edit, the updates end with its warnings, which are looked for once it is heard.
    pub fn apply(&mut self, command: Command) -> Vec<Update> {
        self.hear_of_samples();
        let updates = self.session.apply(command);
        self.settle(updates)
    }

    /// Plays a whole score, and follows its file from now on if it has one. `before_playing` is called only if the
    /// score has no error.
    pub fn open(
        &mut self,
        document: Document,
        before_playing: impl FnOnce(&mut DevicePlayer) -> Result<()>,
    ) -> Result<Vec<Update>> {
        self.hear_of_samples();
        let mut checked = match self.session.check(document.clone()) {
            Ok(checked) => checked,
            Err(refusal) => return Ok(vec![refusal.update(&document.text)]),
        };
        before_playing(checked.player_mut())?;
        let read = Some((document.text.clone(), checked.files().clone()));
        let updates = checked.commit();
        self.followed = None;
        let updates = self.settle(updates);
        self.followed = document.path.map(|path| Followed { path, read, played: document.text, is_overtaken: false });
        self.aim_watch();
        // It may have been saved since it was read.
        self.watch.look_soon();
        Ok(updates)
    }

    pub fn stop_following(&mut self) {
        self.followed = None;
        self.refused = None;
        self.aim_watch();
    }

    pub fn resume(&mut self, journal: Reader) -> Vec<Update> {
        self.is_resumed = true;
        let updates = self.session.resume(journal);
        self.settle(updates)
    }

    /// Tells what has happened, and plays whatever has changed on disk.
    pub fn tick(&mut self) -> Vec<Update> {
        let mut updates = self.tick_session();
        updates.extend(self.hear_room());
        if let Some(outcome) = self.taking.as_mut().and_then(Taking::poll) {
            self.taking = None;
            self.session.environment().library.forget_folders();
            updates.push(outcome);
        }
        let Some(changes) = self.watch.changes() else { return updates };
        self.hear_of_samples();
        updates.extend(self.reload(changes.has_saved_files));
        if changes.has_new_samples {
            updates.extend(self.apply(Command::RefreshSamples));
        }
        self.aim_watch();
        updates
    }

    /// Fades the sound out and completes the journal. A recording is still to be finished.
    pub fn close(&mut self) -> Vec<Update> {
        let mut updates = self.apply(Command::End);
        self.player().close();
        updates.extend(self.tick_session());
        updates
    }

    fn hear_room(&mut self) -> Vec<Update> {
        let Some(guest) = &mut self.guest else { return Vec::new() };
        let (notices, music) = guest.poll(self.session.player().ports.heard_seconds());
        let mut updates = music.map(|music| self.apply(Command::Room(music))).unwrap_or_default();
        updates.extend(notices.into_iter().map(|text| Update::Notice { text }));
        updates
    }

    fn tick_session(&mut self) -> Vec<Update> {
        let updates = self.session.tick(self.started.elapsed().as_secs_f64());
        self.note(updates)
    }

    fn settle(&mut self, updates: Vec<Update>) -> Vec<Update> {
        let mut updates = self.note(updates);
        if updates.iter().any(|update| matches!(update, Update::Played { .. })) {
            updates.extend(self.tick_session());
            self.aim_watch();
        }
        updates
    }

    /// Does this computer's part for each update, and passes them all on.
    fn note(&mut self, mut updates: Vec<Update>) -> Vec<Update> {
        if let Some(taking) = &mut self.taking {
            taking.code = updates
                .extract_if(.., |it| matches!(it, Update::Captured { code } if code.contains("loopAt")))
                .next()
                .or(taking.code.take());
        }
        for update in &updates {
            if let (Some(guest), Update::Played { text, .. }) = (&self.guest, update) {
                guest.play(text);
            }
            match update {
                Update::Capturing { seconds, sample: Some(name), .. } => {
                    let path =
                        self.session.files().folder().join(strd_runtime::SAMPLES_FOLDER).join(format!("{name}.wav"));
                    self.taking =
                        Some(Taking { take: self.session.player().take(*seconds), path, code: None, is_saved: false });
                }
                Update::Played { cause: Cause::Replay | Cause::Slide, .. } => {}
                Update::Played { .. } => {
                    self.has_errors = false;
                    self.refused = None;
                    if let Some(followed) = &mut self.followed {
                        followed.is_overtaken = true;
                    }
                }
                Update::Mistake { mistake } => self.has_errors |= mistake.is_error,
                _ => {}
            }
        }
        let news = self.keep_journal(&updates);
        updates.extend(news.map(|text| Update::Notice { text }));
        updates
    }

    fn keep_journal(&mut self, updates: &[Update]) -> Option<String> {
        let journal = self.journal.as_mut()?;
        let score = self.session.score();
        // Silencing a score that was resumed is still only looking at it.
        let is_music = !score.tracks().is_empty() || !score.once.is_empty();
        for update in updates {
            match update {
                Update::Played { cause: Cause::Edit | Cause::Slide, .. } if is_music || !self.is_resumed => {
                    journal.want()
                }
                Update::Journal { entry } => {
                    journal.add(entry);
                    if is_music && matches!(entry.event, Event::Turn { .. } | Event::Key { .. }) {
                        journal.want();
                    }
                }
                _ => {}
            }
        }
        journal.flush(|| self.session.whole_score_entry())
    }

    fn hear_of_samples(&mut self) {
        let paths = self.watch.take_changed_samples();
        self.player().samples.hear(paths);
    }

    fn aim_watch(&mut self) {
        let followed = self.followed.iter();
        let last_read = followed.clone().filter_map(|followed| Some(&followed.read.as_ref()?.1));
        let readings = last_read.chain([self.session.files()]);
        // Used files are read again only along with a file that is followed.
        let used = readings.clone().flat_map(Files::sought_files).filter(|_| self.followed.is_some());
        let files = used.chain(followed.map(|followed| followed.path.as_path()));
        let unnamed = self.session.sample_folders().iter().map(PathBuf::as_path);
        self.watch.aim(files, readings.flat_map(Files::sought_folders).chain(unnamed));
    }

    /// Plays the followed file again, if it or what it uses has changed.
    fn reload(&mut self, was_saved: bool) -> Vec<Update> {
        let Some(followed) = &mut self.followed else { return Vec::new() };
        let text = match files::read_file(&followed.path) {
            Ok((text, _)) => text,
            Err(_) if followed.read.take().is_none() => return Vec::new(),
            Err(error) => return vec![Update::Notice { text: format!("{error}. The last score plays on.") }],
        };
        // A save brings the file back after an undo, a typed line or a hush, even if it has not changed.
        let brings_back = was_saved && (followed.is_overtaken || self.session.status().is_stopped);
        let name = followed.path.display().to_string();
        let updates = match self.session.check(Document { name, text: text.clone(), path: Some(followed.path.clone()) })
        {
            Ok(checked) if followed.note_reading(&text, checked.files()) || brings_back => checked.commit(),
            Err(refusal) if followed.note_reading(&text, &refusal.files) => {
                let update = refusal.update(&text);
                self.refused = Some((text, refusal));
                return vec![update];
            }
            _ => return Vec::new(),
        };
        let updates = self.settle(updates);
        if let Some(followed) = &mut self.followed {
            followed.played = text;
            followed.is_overtaken = false;
        }
        updates
    }
}

impl Followed {
    /// Tells whether it differs from the last.
    fn note_reading(&mut self, text: &str, files: &Files) -> bool {
        let last = self.read.replace((text.to_owned(), files.clone()));
        last.is_none_or(|(last_text, last_files)| last_text != text || !last_files.has_read_the_same(files))
    }
}
