//! The steps of every change to the score: it is checked, then heard, and then reviewed.

use std::io::BufRead;

use strd_lang::{Diagnostic, Loader, TypedScore, UsedNames};
use strd_scheduler::Action;
use strd_vm::Score;

use super::checker::Evaluation;
use super::command::Document;
use super::history::{Form, Version};
use super::player::Player;
use super::update::{Cause, Update};
use super::{Session, Unreviewed};
use crate::files::Files;
use crate::journal::{Reader, Step};
use crate::mistake::Mistake;

/// A version that is to take the place of the present one.
pub(super) struct Edit {
    pub version: Version,
    pub cause: Cause,
    /// The line or document that its new statements come from, if it is not whole.
    pub given: Option<String>,
}

/// An edit that has no error, and has not been heard yet. Commit it, or drop it to leave the session as it was.
#[must_use]
pub struct Checked<'a, P: Player> {
    session: &'a mut Session<P>,
    /// `None` only once it has been committed.
    edit: Option<(Edit, Evaluation)>,
    files: Files,
}

/// An edit that has an error.
pub struct Refusal {
    /// Its errors and warnings, with their fixes.
    pub diagnostics: Vec<Diagnostic>,
    /// How many statements have a mistake, which may be more than there are diagnostics.
    pub faulty_statements: usize,
    /// What it read and looked for, any of which may be what mends it.
    pub files: Files,
}

impl<P: Player> Checked<'_, P> {
    /// The files that the edit uses.
    pub fn files(&self) -> &Files {
        &self.files
    }

    /// The session's player, for whatever should wait until there is something to play.
    pub fn player_mut(&mut self) -> &mut P {
        &mut self.session.player
    }

    /// Has the edit heard.
    pub fn commit(mut self) -> Vec<Update> {
        self.play();
        self.session.take_updates()
    }

    pub(super) fn play(&mut self) {
        let Some((edit, evaluation)) = self.edit.take() else { return };
        let is_document = edit.cause == Cause::Edit && matches!(edit.version.form, Form::Whole(_));
        let once = self.session.once_to_play(&edit.version, &evaluation.score, edit.cause);
        self.session.commit(edit, evaluation, &once);
        if is_document {
            self.session.restore_sliders();
        }
    }

    /// Has it heard with those of its `once` statements whose places are in `once`.
    pub(super) fn play_with(&mut self, once: &[usize]) {
        if let Some((edit, evaluation)) = self.edit.take() {
            self.session.commit(edit, evaluation, once);
        }
    }
}

impl<P: Player> Drop for Checked<'_, P> {
    fn drop(&mut self) {
        if self.edit.is_some() {
            self.session.checker.forget_last_text();
        }
    }
}

impl Refusal {
    /// The update that tells of it, for a command that gave the text `given`.
    pub fn update(&self, given: &str) -> Update {
        let mistakes = Mistake::all_in(given, &self.diagnostics);
        Update::Refused { mistakes, faulty_statements: self.faulty_statements }
    }
}

impl<P: Player> Session<P> {
    /// The first half of [`super::Command::Play`], for a host that has something to decide before the score is heard.
    pub fn check(&mut self, document: Document) -> Result<Checked<'_, P>, Box<Refusal>> {
        let files = self.environment().files(document.path.as_deref());
        let version = self.whole_version(document.name, document.text, files);
        self.check_edit(Edit { version, cause: Cause::Edit, given: None })
    }

    /// Plays the last score of a journal from the cycle that it had reached, with the earlier ones there to undo to.
    pub fn resume<R: BufRead>(&mut self, mut journal: Reader<R>) -> Vec<Update> {
        while let Some(step) = journal.next() {
            if let (Step::Score { .. }, Ok(statements)) = (step, TypedScore::of_score(&journal.text)) {
                let mut sample_folders = self.environment().sample_folders.clone();
                sample_folders.retain(|folder| !journal.sample_folders.contains(folder));
                sample_folders.extend_from_slice(&journal.sample_folders);
                let version = Version::typed(statements.lasting(), journal.files.clone(), sample_folders);
                self.change_to(version);
            }
        }
        self.updates.extend(journal.complaint().map(|text| Update::Notice { text }));
        let cycle = self.perform(Action::Seek(journal.moment.cycle.floor())).cycle;
        self.updates.push(Update::Moved { cycle });
        self.attempt(Edit { version: self.version.clone(), cause: Cause::Replay, given: None });
        self.take_updates()
    }

    pub(super) fn play(&mut self, document: Document) {
        let text = document.text.clone();
        if let Err(refusal) = self.check(document).map(|mut checked| checked.play()) {
            self.updates.push(refusal.update(&text));
        }
    }

    pub(super) fn load(&mut self, name: String, text: String) {
        // It is tried as it is written first, so that its mistakes are shown at their own lines.
        let files = Files::in_folder(self.environment().storage.clone(), self.files().folder());
        let sample_folders = self.version.sample_folders.clone();
        let version = Version { name, text: text.clone(), form: Form::Whole(UsedNames::new()), files, sample_folders };
        let files = match self.check_edit(Edit { version, cause: Cause::Edit, given: None }).map(|it| it.files.clone())
        {
            Ok(files) => files,
            Err(refusal) => return self.updates.push(refusal.update(&text)),
        };
        let statements = TypedScore::of_score(&text).unwrap_or_default();
        self.environment().library.forget_files();
        let version = Version::typed(statements, files, self.version.sample_folders.clone());
        self.attempt(Edit { version, cause: Cause::Edit, given: Some(text) });
    }

    pub(super) fn undo(&mut self) {
        let Some(version) = self.history.past.pop_back() else { return self.decline("There is nothing to undo") };
        if !self.attempt(Edit { version, cause: Cause::Undo, given: None }) {
            self.decline("That score no longer plays, so I have passed over it");
        }
    }

    pub(super) fn redo(&mut self) {
        let Some(version) = self.history.undone.pop() else { return self.decline("There is nothing to redo") };
        if !self.attempt(Edit { version, cause: Cause::Redo, given: None }) {
            self.decline("That score no longer plays");
        }
    }

    /// Plays an edit, or else tells of its mistakes. Gives whether it played.
    pub(super) fn attempt(&mut self, edit: Edit) -> bool {
        let given = edit.given.clone().unwrap_or_else(|| edit.version.text.clone());
        let outcome = self.check_edit(edit).map(|mut checked| checked.play());
        outcome.map_err(|refusal| self.updates.push(refusal.update(&given))).is_ok()
    }

    pub(super) fn check_edit(&mut self, mut edit: Edit) -> Result<Checked<'_, P>, Box<Refusal>> {
        // A review is about the text that was checked last, so it cannot be left until after this one.
        self.review();
        self.player.expect_wait();
        self.refused_line = None;
        let Version { name, text, form, files, sample_folders } = &mut edit.version;
        let evaluation = self.checker.check(name, text, files, sample_folders);
        if !evaluation.has_errors() {
            let files = files.clone();
            return Ok(Checked { session: self, edit: Some((edit, evaluation)), files });
        }
        let mut diagnostics = evaluation.diagnostics;
        match form {
            Form::Whole(_) => self.checker.look_past_errors(&mut diagnostics),
            Form::Typed(_) => diagnostics.retain(|each| self.checker.is_news(each)),
        }
        self.checker.repair(&mut diagnostics, files);
        if let Some(given) = &edit.given {
            strd_lang::point_into(given, &mut diagnostics);
        }
        let faulty_statements = evaluation.compiled.faulty_statements;
        Err(Box::new(Refusal { diagnostics, faulty_statements, files: edit.version.files }))
    }

    pub(super) fn whole_version(&self, name: String, text: String, files: Files) -> Version {
        let sample_folders = self.environment().samples_for(files.folder());
        Version { name, text, form: Form::Whole(UsedNames::new()), files, sample_folders }
    }

    fn commit(&mut self, Edit { version, cause, given }: Edit, mut evaluation: Evaluation, once: &[usize]) {
        if let Form::Typed(statements) = &version.form {
            if statements.was_hushed() {
                self.perform(Action::Hush);
            }
            self.switches.give_way(statements.tracks_switched(), statements.changed_solos());
        }
        self.played_text.clone_from(&version.text);
        self.score = evaluation.score.clone();
        self.diagnostics.clear();
        let version = version.after_playing(&evaluation.compiled.used);
        match cause {
            Cause::Edit => self.change_to(version),
            Cause::Undo => self.history.undone.push(std::mem::replace(&mut self.version, version)),
            Cause::Redo => self.history.past.push_back(std::mem::replace(&mut self.version, version)),
            Cause::Replay | Cause::Slide => self.version = version,
        }
        self.look_for_new_samples();
        self.send_score(once, cause);
        if self.room.is_none()
            && let Some(spotlight) = self.checker.spotlight(std::mem::take(&mut evaluation.compiled.program))
        {
            self.lights.add(spotlight);
        }
        self.unreviewed = Some(Unreviewed { evaluation, given });
    }

    fn change_to(&mut self, version: Version) {
        let before = std::mem::replace(&mut self.version, version);
        // Someone who opened a file has no empty score to go back to.
        let is_opening = matches!(self.version.form, Form::Whole(_)) && before.text.is_empty();
        if !(is_opening && self.history.past.is_empty() && self.history.undone.is_empty()) {
            self.history.note_change(before, &self.version);
        }
    }

    /// The places of the `once` statements that are to be heard. One that stays in a document has been.
    fn once_to_play(&mut self, version: &Version, score: &Score, cause: Cause) -> Vec<usize> {
        let codes = score.once.iter().map(|once| once.tracks().first().map_or(0, |track| track.identity.code));
        match (cause, &version.form) {
            (Cause::Edit, Form::Typed(_)) => (0..score.once.len()).collect(),
            (Cause::Edit, Form::Whole(_)) => {
                let heard = std::mem::replace(&mut self.heard_once, codes.collect());
                (0..score.once.len()).filter(|index| !heard.contains(&self.heard_once[*index])).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Looks for the warnings of the edit that is being heard, unless that has been done.
    pub(super) fn review(&mut self) {
        let Some(Unreviewed { mut evaluation, given }) = self.unreviewed.take() else { return };
        self.player.expect_wait();
        self.checker.review(&mut evaluation);
        if evaluation.found_new_sounds && !self.is_stopped {
            self.replay();
        }
        let is_whole = matches!(self.version.form, Form::Whole(_));
        if is_whole && self.version.files.score().is_some() && self.version.text.trim().is_empty() {
            evaluation.diagnostics.push(Diagnostic::empty_score(&self.version.name));
        }
        let (mut new, mut standing): (Vec<_>, Vec<_>) =
            evaluation.diagnostics.iter().cloned().partition(|each| self.checker.is_news(each));
        self.checker.accept(&evaluation);
        self.checker.repair(&mut new, &mut self.version.files);
        // A document is shown with all its warnings, but a line only with those that it brings.
        if is_whole {
            self.checker.repair(&mut standing, &mut self.version.files);
        }
        strd_lang::merge(&mut self.diagnostics, [&new[..], &standing].concat());
        let [new, standing] = [new, standing].map(|mut diagnostics| {
            if let Some(given) = &given {
                strd_lang::point_into(given, &mut diagnostics);
            }
            Mistake::all_in(given.as_ref().unwrap_or(&self.played_text), &diagnostics)
        });
        self.updates.push(Update::Reviewed { new, standing });
        for problem in self.checker.sample_problems() {
            self.tell(problem);
        }
    }
}
