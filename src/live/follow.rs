//! Plays a score, follows its file, and obeys the keys of the stage view.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use anyhow::Result;
use strd_lang::Diagnostic;
use strd_runtime::{Action, Library, Notice};

use super::watch::Watch;
use super::{Critic, Performance, Switches, Take, Told, new_once};
use crate::files::Files;
use crate::journal::Journal;
use crate::load;
use crate::settings::Gear;
use crate::view::{Scene, View};
use crate::{report, signals, sounds};

/// How often to look for notices, knobs, signals and the end of the score.
const TICK: Duration = Duration::from_millis(10);

/// What a key asks for.
#[derive(Clone, Copy)]
pub enum Command {
    Mute(u32),
    Solo(u32),
    Pause,
    Skip(f64),
    Rewind,
    /// Silences everything, or brings it back.
    Hush,
    Quit,
}

pub enum Message {
    Disk(notify::Event),
    Key(Command),
}

/// One reading of the score.
struct Version {
    text: String,
    files: Files,
    take: Take,
}

/// A score that has been read and has no error, and is ready to be played.
pub struct Follower {
    name: String,
    /// None for a score that cannot be read again.
    path: Option<PathBuf>,
    library: Library,
    critic: Critic,
    playing: Version,
    /// The text and the used files as they were read last, even if they were refused.
    read: Option<(String, Files)>,
    scene: Scene,
    has_view: bool,
    has_errors: bool,
}

impl Follower {
    /// Prints the score's errors and gives `None`, if it has any.
    pub fn open((name, text): (String, String), file: Option<PathBuf>, gear: &Gear) -> Option<Self> {
        let mut files = file.as_deref().map(Files::around).unwrap_or_default();
        let library = sounds::library(files.folder());
        let mut critic = Critic::new(&library, &gear.rack);
        let take = critic.audition(&name, &text, &mut files);
        let (path, scene) = (file.filter(|path| path.is_file()), Scene::new(&name));
        let (read, playing) = (Some((text.clone(), files.clone())), Version { text, files, take });
        let mut follower =
            Self { name, path, library, critic, playing, read, scene, has_view: false, has_errors: false };
        if !follower.playing.take.has_errors() {
            return Some(follower);
        }
        let Version { take, files, .. } = &mut follower.playing;
        follower.critic.look_past_errors(take);
        follower.critic.repair(&mut take.diagnostics, files);
        report::write(&report::drawn_among(&take.diagnostics, take.compiled.faulty_statements));
        None
    }

    /// Opens the sound device.
    pub fn prepare(&self, gear: Gear, has_journal: bool) -> Result<(Performance, Receiver<Notice>)> {
        let folder = self.playing.files.folder();
        let journal = if has_journal { Journal::new(folder, self.library.sources()) } else { Journal::none() };
        Performance::start(gear, &self.library, journal)
    }

    /// Plays until the score ends or is stopped.
    pub fn run(mut self, mut performance: Performance, notices: Receiver<Notice>, has_view: bool) -> Result<ExitCode> {
        let (stop, (sender, messages)) = (signals::any_with_patience()?, mpsc::channel());
        let once = Vec::from_iter(0..self.playing.take.score.once.len());
        self.perform(&mut performance, &once);
        let gauge = performance.player().gauge().clone();
        let view = has_view.then(|| View::open(self.scene.clone(), gauge, sender.clone()).ok()).flatten();
        self.has_view = view.is_some();
        self.accept(&performance);
        let mut watch = self.watch(sender);
        performance.player().warm_up();
        let mut has_changed = true;
        while !performance.player().is_finished() && !stop.load(Ordering::Relaxed) {
            let (came_in, is_changed) = performance.tick();
            if is_changed {
                (self.scene.setlist, has_changed) = (performance.player().setlist().clone(), true);
                self.scene.is_paused = performance.is_paused();
            }
            for told in
                Vec::from_iter(notices.try_iter().chain(came_in).filter_map(|notice| self.critic.notice(notice)))
            {
                self.tell(told);
                has_changed = true;
            }
            if std::mem::take(&mut has_changed) {
                view.iter().for_each(|view| view.show(self.scene.clone()));
            }
            match messages.recv_timeout(watch.as_ref().map_or(TICK, |watch| watch.patience().min(TICK))) {
                Ok(Message::Key(Command::Quit)) => break,
                Ok(Message::Key(command)) => {
                    self.obey(command, &mut performance);
                    has_changed = true;
                }
                Ok(Message::Disk(event)) => watch.iter_mut().for_each(|watch| watch.hear(&event)),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => std::thread::sleep(TICK),
            }
            if let Some(watch) = &mut watch
                && let Some(samples) = watch.changes()
            {
                self.reload(&samples, &mut performance);
                self.aim(watch);
                has_changed = true;
            }
        }
        let recorded = performance.close();
        drop(view);
        if std::mem::take(&mut self.has_view) {
            self.scene.news.iter().for_each(|(line, _)| report::line(line));
            report::diagnostics(&self.scene.diagnostics);
        }
        Vec::from_iter(notices.try_iter().filter_map(|notice| self.critic.notice(notice)))
            .into_iter()
            .for_each(|told| self.tell(told));
        recorded.transpose()?.iter().for_each(|line| report::line(line));
        Ok(report::status(self.has_errors))
    }

    fn watch(&self, sender: Sender<Message>) -> Option<Watch> {
        self.path.as_ref()?;
        let mut watch = Watch::new(move |event| _ = sender.send(Message::Disk(event)));
        self.aim(&mut watch);
        // It may have been saved since it was read.
        watch.hear(
            &notify::Event::default().add_some_path(self.path.as_ref().and_then(|path| path.canonicalize().ok())),
        );
        Some(watch)
    }

    fn aim(&self, watch: &mut Watch) {
        let readings = || self.read.iter().map(|(_, files)| files).chain([&self.playing.files]);
        let files = readings().flat_map(|files| &files.sought).chain(&self.path);
        let folders = readings().flat_map(|files| &files.sought_folders).chain(&self.library.sources().folders);
        watch.aim(files.map(PathBuf::as_path), folders.map(PathBuf::as_path));
    }

    fn reload(&mut self, samples: &[PathBuf], performance: &mut Performance) {
        let Some(path) = self.path.clone() else { return };
        if !samples.is_empty() {
            self.library.forget_changed(samples);
        }
        let text = match load::read_file(&path) {
            Ok((text, _)) => text,
            Err(error) if self.read.take().is_some() => {
                return self.tell(Told::Line(format!("{error}. The last score plays on.")));
            }
            Err(_) => return,
        };
        let mut files = Files::around(&path);
        let mut take = self.critic.audition(&self.name, &text, &mut files);
        let is_same =
            |(old, used): (String, Files)| old == text && used.texts == files.texts && used.folders == files.folders;
        let is_same = self.read.replace((text.clone(), files.clone())).is_some_and(is_same);
        if take.has_errors() && !is_same {
            self.critic.look_past_errors(&mut take);
            self.critic.repair(&mut take.diagnostics, &mut files);
            self.refuse(text, take.diagnostics);
        } else if !take.has_errors() && (!is_same || !samples.is_empty()) {
            let once = new_once(&self.playing.take.score, &take.score);
            self.playing = Version { text, files, take };
            if !(is_same && self.scene.is_hushed) {
                self.perform(performance, &once);
            }
            let lands = self.scene.setlist.lands().max(performance.now().cycle);
            if !self.has_view {
                report::line(&format!("{}: playing from cycle {lands:.2}.", self.name));
            }
            return self.accept(performance);
        }
        self.critic.reject();
    }

    fn refuse(&mut self, text: String, diagnostics: Vec<Diagnostic>) {
        if !self.has_view {
            report::diagnostics(&diagnostics);
            report::line(&format!("{}: not played, since it has an error. The last score plays on.", self.name));
        }
        (self.scene.text, self.scene.diagnostics, self.scene.is_refused) = (text.into(), diagnostics, true);
    }

    fn perform(&mut self, performance: &mut Performance, once: &[usize]) {
        let Version { text, files, take } = &self.playing;
        performance.play(&take.score, text, files, once);
        self.scene.set_tracks(&take.score, performance.player().setlist());
        self.scene.is_hushed = false;
        self.switch(performance);
    }

    /// Reviews the score that has just begun to play.
    fn accept(&mut self, performance: &Performance) {
        let Version { text, files, take } = &mut self.playing;
        let spotlight = self.critic.spotlight(std::mem::take(&mut take.compiled.program));
        self.scene.spotlights.add(performance.player().setlist(), spotlight);
        self.critic.review(take);
        if self.path.is_some() && text.trim().is_empty() {
            take.diagnostics.push(Diagnostic::empty_score(&self.name));
        }
        let is_new = self.critic.news(&take.diagnostics);
        let problems = self.critic.accept(take);
        let mut shown = if self.has_view { take.diagnostics.clone() } else { is_new };
        self.critic.repair(&mut shown, files);
        if !self.has_view {
            report::diagnostics(&shown);
        }
        (self.scene.text, self.scene.diagnostics, self.scene.is_refused) = (text.as_str().into(), shown, false);
        self.has_errors = false;
        problems.into_iter().for_each(|told| self.tell(told));
    }

    fn obey(&mut self, command: Command, performance: &mut Performance) {
        let scene = &mut self.scene;
        match command {
            Command::Mute(channel) => Switches::flip(&mut scene.switches.muted, channel),
            Command::Solo(channel) => Switches::flip(&mut scene.switches.soloed, channel),
            Command::Pause => {
                scene.is_paused = !scene.is_paused;
                performance.act(if scene.is_paused { Action::Pause } else { Action::Resume });
            }
            Command::Skip(cycles) => _ = performance.act(Action::Skip(cycles)),
            Command::Rewind => _ = performance.act(Action::Seek(0.0)),
            Command::Hush if scene.is_hushed => self.perform(performance, &[]),
            Command::Hush => {
                scene.is_hushed = true;
                performance.act(Action::Hush);
            }
            Command::Quit => {}
        }
        self.switch(performance);
    }

    /// Has the player silence what the keys say, if it does not already.
    fn switch(&mut self, performance: &mut Performance) {
        let channels = Vec::from_iter(self.scene.tracks.iter().map(|track| track.channel));
        let silenced = self.scene.switches.silenced_among(&channels);
        if silenced != performance.player().setlist().silenced() {
            performance.act(Action::Silence(silenced));
        }
        self.scene.setlist = performance.player().setlist().clone();
    }

    fn tell(&mut self, told: Told) {
        self.has_errors |= matches!(&told, Told::Mistake(mistake) if mistake.is_error());
        match told {
            _ if !self.has_view => report::write(&told.drawn()),
            Told::Mistake(mistake) => _ = strd_lang::merge(&mut self.scene.diagnostics, vec![*mistake]),
            Told::Line(line) => self.scene.add_news(line),
        }
    }
}
