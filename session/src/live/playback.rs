//! Has a new session take up earlier music: a journal, which the listener can take over at any moment, or a lost session.

use std::io::BufRead;

use strd_lang::UsedNames;
use strd_scheduler::{Action, Beat};

use super::Session;
use super::command::Document;
use super::edit::Edit;
use super::history::{Form, Version};
use super::player::Player;
use super::remote::RemotePlayer;
use super::update::{Cause, Update};
use crate::journal::{Reader, Step};

/// An entry is performed this many seconds before its time, to take effect exactly then.
const LEAD: f64 = 0.06;

/// A journal that is being performed. Drop it, and the session plays on from where it is.
pub struct Playback<R> {
    /// It has read the entry of `next`.
    reader: Reader<R>,
    next: Option<Step>,
    /// The journal's second of its first sound.
    first: f64,
    /// What to add to a second of the journal to have the session's.
    offset: f64,
}

impl<R: BufRead> Playback<R> {
    /// Starts from the last entry before `from` seconds after the first sound. The session must be new, so that its
    /// tracks get the channels that they had.
    pub fn start(mut reader: Reader<R>, from: f64, session: &mut Session<RemotePlayer>) -> (Self, Vec<Update>) {
        session.perform(Action::Pause);
        let mut first = None;
        let mut is_paused = false;
        let mut reached = reader.moment;
        let next = loop {
            let Some(step) = reader.next() else { break None };
            if first.is_none() && matches!(step, Step::Score { .. }) && !reader.text.trim().is_empty() {
                first = Some(reader.moment.seconds);
            }
            if first.is_some_and(|first| reader.moment.seconds >= first + from) {
                break Some(step);
            }
            reached = reader.moment;
            match step {
                Step::Score { .. } => session.play_entry(&reader, &[], false),
                Step::Action(action) => match *action {
                    Action::Pause | Action::Resume => is_paused = matches!(*action, Action::Pause),
                    Action::Follow(_) => {}
                    other => session.perform_entry(other, 0.0),
                },
                Step::Wait => {}
            }
        };
        if from <= 0.0 {
            reached = reader.moment;
        }
        session.perform(Action::Seek(reached.cycle));
        let begins = session.player.now().seconds + LEAD;
        if !is_paused {
            session.resume_at(begins);
        }
        let playback = Self { reader, next, first: first.unwrap_or(0.0), offset: begins - reached.seconds };
        (playback, session.take_updates())
    }

    /// Performs the entries that are due. Call it before each tick.
    pub fn advance(&mut self, session: &mut Session<RemotePlayer>) -> Vec<Update> {
        let until = session.player.now().seconds + LEAD;
        while self.reader.moment.seconds + self.offset <= until
            && let Some(step) = self.next.take()
        {
            session.player.due = Some(self.reader.moment.seconds + self.offset);
            match step {
                Step::Score { once, is_slid } => session.play_entry(&self.reader, &once, is_slid),
                Step::Action(action) => session.perform_entry(*action, self.offset),
                Step::Wait => {}
            }
            session.player.due = None;
            self.next = self.reader.next();
        }
        session.take_updates()
    }

    /// How far it is past the first sound at the session's second `now`.
    pub fn seconds(&self, now: f64) -> f64 {
        (now - self.offset - self.first).max(0.0)
    }

    /// Whether every entry has been performed.
    pub fn is_over(&self) -> bool {
        self.next.is_none()
    }
}

impl Session<RemotePlayer> {
    /// Has a new session go on from one that was lost, in step with what that one sent ahead. `beat` is where it was.
    pub fn carry_on(&mut self, document: Document, beat: Beat) -> Vec<Update> {
        self.perform(Action::Pause);
        let version =
            self.whole_version(document.name, document.text, self.environment().files(document.path.as_deref()));
        self.attempt(Edit { version, cause: Cause::Replay, given: None });
        let seconds = self.player.now().seconds + LEAD;
        self.perform(Action::Seek(beat.cycle + (seconds - beat.seconds) * beat.cps));
        self.player.take_back_from(seconds);
        self.resume_at(seconds);
        self.take_updates()
    }

    fn resume_at(&mut self, seconds: f64) {
        self.player.due = Some(seconds);
        self.perform(Action::Resume);
        self.player.due = None;
    }

    fn play_entry<R>(&mut self, reader: &Reader<R>, once: &[usize], is_slid: bool) {
        let version = Version {
            name: "performance".to_owned(),
            text: reader.text.clone(),
            form: Form::Whole(UsedNames::new()),
            files: reader.files.clone(),
            sample_folders: reader.sample_folders.clone(),
        };
        let cause = if is_slid { Cause::Slide } else { Cause::Edit };
        let outcome = self.check_edit(Edit { version, cause, given: None }).map(|mut checked| checked.play_with(once));
        if let Err(refusal) = outcome {
            self.updates.push(refusal.update(&reader.text));
        }
    }

    fn perform_entry(&mut self, action: Action, offset: f64) {
        match action {
            // Through the switches, so that a listener who takes over can see a mute and end it.
            Action::Silence(channels) => {
                self.switches.mute_only(&channels);
                self.send_silences();
                self.tell_status();
            }
            Action::Follow(mut beat) => {
                beat.seconds += offset;
                self.perform(Action::Follow(beat));
            }
            other => _ = self.perform(other),
        }
    }
}
