//! A player with its journal and any recording, so that nothing is played without being written down.

use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;

use anyhow::{Context, Result, bail};
use strd_runtime::{Action, Container, Incoming, Library, Moment, Notice, Player, Recording};
use strd_vm::Score;

use crate::files::{self, Files};
use crate::journal::Journal;
use crate::settings::Gear;

pub struct Performance {
    player: Player,
    incoming: Incoming,
    journal: Journal,
    is_paused: bool,
    untold: Vec<Notice>,
    recording: Option<(Recording, PathBuf)>,
}

/// Leaves a score with those of its `once` statements whose places are in `kept`.
pub fn keep_once(mut score: Score, kept: &[usize]) -> Score {
    let once = std::mem::take(&mut score.once).into_iter().enumerate();
    score.once = once.filter(|(index, _)| kept.contains(index)).map(|(_, once)| once).collect();
    score
}

/// The places of the `once` statements that `score` has and `heard` had not. One that stays in a file has been played.
pub fn new_once(heard: &Score, score: &Score) -> Vec<usize> {
    let code = |once: &Score| once.tracks().first().map(|track| track.identity.code);
    (0..score.once.len()).filter(|index| heard.once.iter().all(|old| code(old) != code(&score.once[*index]))).collect()
}

impl Performance {
    pub fn start(
        Gear { audio, rack, incoming }: Gear,
        library: &Library,
        journal: Journal,
    ) -> Result<(Self, Receiver<Notice>)> {
        let (player, notices) = Player::start(audio, library.clone(), rack).context("I can't start playing")?;
        Ok((Self { player, incoming, journal, is_paused: false, untold: Vec::new(), recording: None }, notices))
    }

    pub fn player(&self) -> &Player {
        &self.player
    }

    pub fn now(&self) -> Moment {
        self.player.gauge().now()
    }

    /// Plays the score that `text` made, with those of its `once` statements whose places are in `once`.
    pub fn play(&mut self, score: &Score, text: &str, files: &Files, once: &[usize]) -> Moment {
        self.incoming.propose(score);
        // The first score must know whether it is to wait for another clock, and where that is.
        let waiting = self.listen().0;
        self.untold.extend(waiting);
        let moment = self.player.perform(Action::Score(keep_once(score.clone(), once)));
        self.journal.note_score(moment, text, files, once);
        moment
    }

    /// Carries out an action that has no score.
    pub fn act(&mut self, action: Action) -> Moment {
        let entry = Journal::entry(&action);
        self.is_paused = matches!(action, Action::Pause) || (self.is_paused && !matches!(action, Action::Resume));
        let moment = self.player.perform(action);
        self.journal.write(moment, entry);
        moment
    }

    /// To be called many times a second. Gives anything that there is to tell, and whether an input changed the music.
    pub fn tick(&mut self) -> (Vec<Notice>, bool) {
        self.journal.heartbeat(self.now());
        let (notices, has_changed) = self.listen();
        (
            self.untold.drain(..).chain(notices).chain(self.journal.take_failure().map(Notice::Remark)).collect(),
            has_changed,
        )
    }

    fn listen(&mut self) -> (Vec<Notice>, bool) {
        let (actions, notices) = self.incoming.poll(self.player.gauge());
        (notices, actions.into_iter().map(|action| self.act(action)).count() > 0)
    }

    pub fn is_paused(&self) -> bool {
        self.is_paused
    }

    /// Refuses a name that is taken, since a take that is written over cannot be played again.
    pub fn record(&mut self, path: &Path) -> Result<()> {
        if let Some((_, current)) = &self.recording {
            bail!("I am already recording to `{}`. `:record` alone ends that", current.display());
        }
        let container = match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("wav") => Container::Wav,
            Some("flac") => Container::Flac,
            _ => bail!("I record WAV and FLAC files. Try `{}`", path.with_extension("wav").display()),
        };
        if path.exists() {
            bail!("`{}` is there already. Give the recording another name", path.display());
        }
        let recording = self.player.record(path, container).map_err(|error| files::unwritable(path, &error))?;
        self.recording = Some((recording, path.to_owned()));
        Ok(())
    }

    /// Completes any recording, and tells how that went.
    pub fn finish_recording(&mut self) -> Option<Result<String>> {
        let (recording, path) = self.recording.take()?;
        let seconds = self.player.finish_recording(recording).map_err(|error| files::unwritable(&path, &error));
        Some(seconds.map(|seconds| format!("Wrote `{}`: {seconds:.1} s.", path.display())))
    }

    /// Fades the sound out, and completes the journal and any recording.
    pub fn close(&mut self) -> Option<Result<String>> {
        self.journal.close(self.now());
        self.player.close();
        self.finish_recording()
    }
}
