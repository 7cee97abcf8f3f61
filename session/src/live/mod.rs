//! A live session: a score that changes while it plays.
//!
//! Every host drives the same [`Session`], so each has every ability. `edit` has the steps of a change, `typing` the
//! changes that are made a statement at a time, and `transport` all that is sent to the player.

mod capture;
mod checker;
mod command;
mod edit;
mod history;
mod lights;
mod playback;
mod player;
mod remote;
mod roll;
mod room;
mod sliders;
mod switches;
mod transport;
mod typing;
mod update;
mod value;

use std::path::PathBuf;

use strd_controls::lean::IS_LEAN;
use strd_lang::{Diagnostic, TypedScore};
use strd_scheduler::{Action, Notice};
use strd_vm::Score;

pub use self::capture::Capture;
use self::capture::Capturing;
use self::checker::{Checker, Evaluation, Explained};
pub use self::command::{Command, Document};
pub use self::edit::{Checked, Refusal};
use self::history::{History, Version};
pub use self::lights::Lights;
use self::lights::LitText;
pub use self::playback::Playback;
pub use self::player::{LocalPlayer, Performed, Player, Progress};
pub use self::remote::RemotePlayer;
pub use self::roll::{RollEvent, RollValue};
use self::sliders::Slid;
use self::switches::Switches;
pub use self::update::{Cause, Status, TrackStatus, Update};
use crate::environment::{Environment, Sounds};
use crate::files::Files;
use crate::journal::{Entry, Event, Header, Writer};
use crate::loaded::LoadedScore;
use crate::mistake::{Bytes, Mistake};

/// A score that changes while it plays, with its history, its warnings and its journal.
///
/// It has no clock, thread or file of its own. Give it [`Command`]s, call [`Self::tick`] many times a second, and act
/// on the [`Update`]s that both give.
pub struct Session<P> {
    player: P,
    checker: Checker,
    journal: Writer,
    version: Version,
    history: History,
    /// What the version evaluated to, and its text with any `once` that was typed.
    score: Score,
    played_text: String,
    /// All that is known to be wrong with that text.
    diagnostics: Vec<Diagnostic>,
    /// The edit that is being heard, until its warnings have been looked for.
    unreviewed: Option<Unreviewed>,
    /// The code of each `once` in the last whole score, which has been heard.
    heard_once: Vec<u64>,
    /// The last command, if it was a line that was refused, with its mistakes.
    refused_line: Option<(String, Vec<Diagnostic>)>,
    /// The sliders that stay where they were moved when a document is played again.
    slid: Vec<Slid>,
    capturing: Option<Capturing>,
    room: Option<Box<room::InRoom>>,
    switches: Switches,
    lights: Lights,
    lit: Option<LitText>,
    is_stopped: bool,
    /// Samples have changed since the player was last given the score.
    has_new_samples: bool,
    /// As it was last told.
    status: Status,
    /// What the call in progress will give.
    updates: Vec<Update>,
}

struct Unreviewed {
    evaluation: Evaluation,
    /// The line or document that a command took its statements from, into which messages should point.
    given: Option<String>,
}

impl<P: Player> Session<P> {
    /// A session with no tracks.
    pub fn new(player: P, environment: Environment) -> Self {
        let sample_folders = environment.samples_for(&environment.folder);
        let mut score = Score::default();
        crate::environment::add_sample_folders(&mut score, &sample_folders);
        Self {
            player,
            journal: Writer::new(&environment),
            version: Version::typed(TypedScore::default(), environment.files(None), sample_folders),
            checker: Checker::new(environment),
            history: History::default(),
            score,
            played_text: String::new(),
            diagnostics: Vec::new(),
            unreviewed: None,
            heard_once: Vec::new(),
            refused_line: None,
            slid: Vec::new(),
            capturing: None,
            room: None,
            switches: Switches::default(),
            lights: Lights::default(),
            lit: None,
            is_stopped: false,
            has_new_samples: false,
            status: Status::default(),
            updates: Vec::new(),
        }
    }

    /// Carries out a command. An edit is on its way to the outputs when this returns, and its warnings come later.
    pub fn apply(&mut self, command: Command) -> Vec<Update> {
        match command {
            Command::Play(document) => self.play(document),
            Command::Enter { line } => self.enter(line),
            Command::PlayStatement { document, at } => self.play_statement(document, at),
            Command::Load { name, text } => self.load(name, text),
            Command::Repair => self.repair_line(),
            Command::Undo => self.undo(),
            Command::Redo => self.redo(),
            Command::Hush => self.hush(),
            Command::Stop => self.stop(),
            Command::Replay => self.replay(),
            Command::Mute { channel, is_on } => self.switch(channel, |switches| switches.mute(channel, is_on)),
            Command::Solo { channel, is_on } => self.switch(channel, |switches| switches.solo(channel, is_on)),
            Command::Pause => _ = self.perform(Action::Pause),
            Command::Resume => _ = self.perform(Action::Resume),
            Command::Seek { to } => self.perform_if_valid(Event::Seek { to }),
            Command::SeekSection { name } => self.seek_section(&name),
            Command::Skip { by } => self.perform_if_valid(Event::Skip { by }),
            Command::Turn { inputs } => self.perform_if_valid(Event::Turn { inputs }),
            Command::Key { port, bytes } => self.perform_if_valid(Event::Key { port, bytes }),
            Command::Capture(_) | Command::Room(_) if IS_LEAN => {}
            Command::Capture(capture) => self.capture(capture),
            Command::Room(music) => self.hear_of_room(music),
            Command::Slide { slider, to, outlasts_edits } => self.slide(&slider, to, outlasts_edits),
            Command::Follow { beat } => self.perform_if_valid(Event::Follow { beat }),
            Command::RefreshSamples => self.refresh_samples(),
            Command::Light { text: Some(text) } => self.lit.get_or_insert_default().text = text,
            Command::Light { text: None } => self.lit = None,
            Command::End => self.write(self.player.now(), Event::End),
        }
        self.take_updates()
    }

    /// Lets time pass until the second `now`, and tells what has happened. A hundred calls a second are enough.
    pub fn tick(&mut self, now: f64) -> Vec<Update> {
        let Progress { inputs, notices } = self.player.advance(now);
        self.note_inputs(inputs);
        let moment = self.player.now();
        self.fade_if_landed(moment.cycle);
        if !IS_LEAN {
            self.finish_capture(moment.cycle);
            self.keep_up_with_room();
        }
        self.review();
        for notice in notices {
            self.tell(notice);
        }
        if let Some(entry) = self.journal.heartbeat(moment) {
            self.updates.push(Update::Journal { entry });
        }
        if let Some(steps) = self.lit.as_mut().and_then(|lit| lit.look(&self.lights, now, moment.cycle)) {
            self.updates.push(Update::Lit { steps: steps.iter().copied().map(Bytes::from).collect() });
        }
        self.take_updates()
    }

    /// The player, for whatever a host can do with it that is not part of the performance.
    pub fn player_mut(&mut self) -> &mut P {
        &mut self.player
    }

    /// The player.
    pub fn player(&self) -> &P {
        &self.player
    }

    /// What its scores can reach.
    pub fn environment(&self) -> &Environment {
        &self.checker.environment
    }

    /// What messages call the score.
    pub fn name(&self) -> &str {
        &self.version.name
    }

    /// The score, as it should be saved.
    pub fn text(&self) -> &str {
        &self.version.text
    }

    /// The score with only the statements that are in force, so that it has one statement for each track.
    pub fn statements(&self) -> String {
        self.version.statements().text()
    }

    /// The text that was played last. Unlike [`Self::text`], it has any `once` that was just entered.
    pub fn played_text(&self) -> &str {
        &self.played_text
    }

    /// All that is known to be wrong with [`Self::played_text`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The tracks and the tempo that were played last.
    pub fn score(&self) -> &Score {
        &self.score
    }

    /// The files that the score uses.
    pub fn files(&self) -> &Files {
        &self.version.files
    }

    /// The folders of samples that the score has without naming them, nearest first.
    pub fn sample_folders(&self) -> &[PathBuf] {
        &self.version.sample_folders
    }

    /// The sounds that the score can play.
    pub fn sounds(&self) -> Sounds {
        Sounds::of(&self.score, self.environment())
    }

    /// The score on its own, to describe, query or render.
    pub fn loaded(&self) -> LoadedScore {
        LoadedScore::open(&self.version.name, self.text(), self.files().clone(), self.environment())
    }

    /// What the last [`Update::Status`] said.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// What is playing, for a view that does its own queries.
    pub fn lights(&self) -> &Lights {
        &self.lights
    }

    /// The first line of the journal. The host fills in when it started, and any SoundFont.
    pub fn journal_header(&self) -> &Header {
        self.journal.header()
    }

    /// An entry with the whole score, for a host that has had to leave some out. Later ones follow on from it.
    pub fn whole_score_entry(&mut self) -> Entry {
        let event = self.journal.whole_score(&self.played_text, &self.version.files, &self.version.sample_folders);
        self.journal.entry(self.player.now(), event)
    }

    fn decline(&mut self, reason: &str) {
        self.updates.push(Update::Declined { reason: reason.to_owned() });
    }

    fn tell(&mut self, notice: Notice) {
        match self.checker.explain(notice, &self.diagnostics) {
            // It lies in what someone else has written, and the author's own check has found it.
            Some(Explained::Mistake(_)) if self.room.is_some() => {}
            Some(Explained::Mistake(diagnostic)) => {
                self.updates.push(Update::Mistake { mistake: Mistake::from(&*diagnostic) });
                strd_lang::merge(&mut self.diagnostics, vec![*diagnostic]);
            }
            Some(Explained::Line(text)) => self.updates.push(Update::Notice { text }),
            None => {}
        }
    }

    fn take_updates(&mut self) -> Vec<Update> {
        // Whatever changes the status gives some other update too, so an idle tick costs nothing here.
        if !self.updates.is_empty() {
            self.tell_status();
        }
        std::mem::take(&mut self.updates)
    }

    fn tell_status(&mut self) {
        let status = Status {
            tracks: self.switches.statuses(),
            is_paused: self.lights.is_paused,
            is_stopped: self.is_stopped,
            can_undo: !self.history.past.is_empty(),
            can_redo: !self.history.undone.is_empty(),
        };
        if status != self.status {
            self.status.clone_from(&status);
            self.updates.push(Update::Status(status));
        }
    }
}
