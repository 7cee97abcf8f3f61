//! Tries each line on a copy of the session, and lets it be heard only if it has no error.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use strd_lang::{Diagnostic, Edit, Fix, Language, TypedScore};
use strd_runtime::Action;
use strd_vm::Score;

use super::answer;
use crate::files::Files;
use crate::journal::{Deed, Reader};
use crate::live::{Critic, Performance, Take};
use crate::load::Loaded;
use crate::report;

/// How many fixes are made to a line before it is given up.
const MOST_REPAIRS: usize = 8;
/// How far back `:undo` goes, in changes and in the bytes of their scores.
const MOST_UNDOS: usize = 500;
const MOST_UNDO_BYTES: usize = 64 << 20;

#[derive(Clone, Default)]
struct State {
    session: TypedScore,
    /// The used files as they were when their `use` was typed.
    files: Files,
}

pub struct Stage {
    pub performance: Performance,
    pub critic: Critic,
    /// The file that was last loaded or saved, and what it held then.
    pub file: Option<(PathBuf, String)>,
    state: State,
    score: Score,
    /// Each with the length of its text.
    past: VecDeque<(State, usize)>,
    undone: Vec<State>,
    /// Whether a line that plays is answered with one.
    pub draws_timelines: bool,
}

impl Stage {
    pub fn new(performance: Performance, critic: Critic, files: Files) -> Self {
        let state = State { files, ..State::default() };
        let (score, past, undone) = Default::default();
        Self { performance, critic, file: None, state, score, past, undone, draws_timelines: false }
    }

    pub fn score(&self) -> &Score {
        &self.score
    }

    pub fn text(&self) -> String {
        self.state.session.text()
    }

    /// The session as a score of its own, with its lines numbered as `:show` and `:save` have them.
    pub fn loaded(&self) -> Loaded {
        Loaded::among(self.state.files.clone(), TypedScore::SOURCE_NAME, &self.text())
    }

    pub fn folder(&self) -> &Path {
        self.state.files.folder()
    }

    /// Plays the session as `line` changes it, or else shows its mistakes and gives them.
    pub fn enter(&mut self, line: &str) -> Result<(), Vec<Diagnostic>> {
        if let Some(value) = answer::value(&self.state.session, &self.state.files, line) {
            io::stdout().write_all(value.as_bytes()).ok();
            return Ok(());
        }
        let verdict = self.judge(line).map_err(|mistakes| self.suggest_carrying_on(line, mistakes));
        let (next, take) = verdict.inspect_err(|mistakes| report::diagnostics(mistakes))?;
        let (state, score) = (self.state.clone(), self.score.clone());
        let lands = self.play(next, take, line);
        self.remember(state);
        if self.draws_timelines {
            let timeline = answer::timeline(&score, &self.score, &self.text(), crate::terminal::screen());
            let waits =
                lands > self.performance.now().cycle + 0.05 && !timeline.is_empty() && self.score.once.is_empty();
            let when =
                if waits { format!("      from cycle {}\n", (lands * 100.0).round() / 100.0) } else { String::new() };
            io::stdout().write_all((timeline + &when).as_bytes()).ok();
        }
        Ok(())
    }

    /// Has a take heard, and then tells of its warnings. Gives the cycle by which it is all in.
    fn play(&mut self, State { mut session, mut files }: State, mut take: Take, line: &str) -> f64 {
        if session.was_hushed() {
            self.performance.act(Action::Hush);
        }
        self.performance.play(&take.score, &session.text(), &files, &Vec::from_iter(0..take.score.once.len()));
        session.learn(&take.compiled.used);
        self.critic.review(&mut take);
        report::diagnostics(&self.news(&take, &mut files, line));
        self.critic.accept(&take).iter().for_each(|told| report::write(&told.drawn()));
        (self.state, self.score) = (State { session: session.lasting(), files }, take.score);
        self.performance.player().setlist().lands()
    }

    /// What has not been said yet. It points into the line, where that is what it is about.
    fn news(&self, take: &Take, files: &mut Files, line: &str) -> Vec<Diagnostic> {
        let mut news = self.critic.news(&take.diagnostics);
        self.critic.repair(&mut news, files);
        strd_lang::point_into(line, &mut news);
        news
    }

    /// Makes `before` what `:undo` goes back to, if anything has changed since.
    fn remember(&mut self, before: State) {
        let text = before.session.text();
        if text == self.text() && before.files.texts == self.state.files.texts {
            return;
        }
        self.past.push_back((before, text.len()));
        self.undone.clear();
        while self.past.len() > MOST_UNDOS || self.past.iter().map(|(_, bytes)| bytes).sum::<usize>() > MOST_UNDO_BYTES
        {
            self.past.pop_front();
        }
    }

    /// Plays a state in place of the present one, and gives that. If it has an error, that is shown.
    fn go_to(&mut self, name: &str, mut state: State) -> Option<State> {
        let take = self.critic.audition(name, &state.session.text(), &mut state.files);
        if take.has_errors() {
            report::diagnostics(&self.news(&take, &mut state.files, ""));
            self.critic.reject();
            return None;
        }
        let before = self.state.clone();
        self.play(state, take, "");
        Some(before)
    }

    /// Plays a whole score in place of the session, unless it has an error.
    pub fn replace(&mut self, name: &str, text: &str) -> bool {
        // Tried as it is written first, so that its mistakes are shown at their own lines.
        let mut files = Files::in_folder(self.folder());
        let mut take = self.critic.audition(name, text, &mut files);
        self.critic.reject();
        let Some(session) = TypedScore::of_score(text).ok().filter(|_| !take.has_errors()) else {
            self.critic.repair(&mut take.diagnostics, &mut files);
            report::diagnostics(&take.diagnostics);
            return false;
        };
        self.critic.sounds().library().forget_files();
        self.go_to(TypedScore::SOURCE_NAME, State { session, files }).map(|before| self.remember(before)).is_some()
    }

    pub fn undo(&mut self) -> Result<String> {
        let Some((state, _)) = self.past.pop_back() else { bail!("There is nothing to undo") };
        let Some(before) = self.go_to(TypedScore::SOURCE_NAME, state) else {
            bail!("That score no longer plays, so I have passed over it")
        };
        self.undone.push(before);
        Ok("Undone. `:redo` brings it back.".to_owned())
    }

    pub fn redo(&mut self) -> Result<String> {
        let Some(state) = self.undone.pop() else { bail!("There is nothing to redo") };
        let Some(before) = self.go_to(TypedScore::SOURCE_NAME, state) else { bail!("That score no longer plays") };
        let bytes = before.session.text().len();
        self.past.push_back((before, bytes));
        Ok("Redone.".to_owned())
    }

    /// What Ctrl-C does. Gives what to say.
    pub fn silence(&mut self) -> &'static str {
        self.performance.act(Action::Hush);
        if self.score.tracks().is_empty() || self.enter("hush").is_err() {
            return "All is silent. `quit` or Ctrl-D leaves.";
        }
        "Silenced. `:undo` brings the tracks back, and `quit` or Ctrl-D leaves."
    }

    /// Plays the last score of a journal from the cycle that it had reached, with the earlier ones there to go back to.
    pub fn resume(&mut self, mut journal: Reader) -> Result<()> {
        while let Some(deed) = journal.next() {
            if let (Deed::Score { .. }, Ok(session)) = (deed, TypedScore::of_score(&journal.text)) {
                let before = std::mem::replace(
                    &mut self.state,
                    State { session: session.lasting(), files: journal.files.clone() },
                );
                self.remember(before);
            }
        }
        journal.complaint().iter().for_each(|line| report::line(line));
        let cycle = journal.moment.cycle.floor();
        self.performance.act(Action::Seek(cycle));
        ensure!(
            self.go_to(TypedScore::SOURCE_NAME, self.state.clone()).is_some(),
            "the journal's last score has an error"
        );
        io::stdout().write_all(crate::terminal::screen().paint_code(&self.text(), None).as_bytes()).ok();
        report::line(&format!(
            "Resumed at cycle {cycle}. `:undo` goes back through the edits, and `:save FILE` keeps the score."
        ));
        Ok(())
    }

    /// Tries `line` on a copy of the session.
    fn judge(&mut self, line: &str) -> Result<(State, Take), Vec<Diagnostic>> {
        let mut files = self.state.files.clone();
        let session =
            self.state.session.after(line).map_err(|mistakes| self.explain_unread(&mut files, line, mistakes))?;
        session.paths_typed().iter().for_each(|path| files.forget(path));
        if session.named_samples() {
            self.critic.sounds().library().forget_files();
        }
        let take = self.critic.audition(TypedScore::SOURCE_NAME, &session.text(), &mut files);
        if take.has_errors() {
            self.critic.reject();
            return Err(self.news(&take, &mut files, line));
        }
        Ok((State { session, files }, take))
    }

    /// A line that cannot be read has no place in the session, so its repairs are tried at the end.
    fn explain_unread(&mut self, files: &mut Files, line: &str, mistakes: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let before = self.text();
        let mut found =
            self.critic.audition(TypedScore::SOURCE_NAME, &format!("{before}{}", line.trim()), files).diagnostics;
        self.critic.reject();
        found.retain(|each| each.is_error() && each.place.span_in_score().start >= before.len());
        self.critic.repair(&mut found, files);
        let is_all_in_the_line = strd_lang::point_into(line, &mut found) == found.len();
        if is_all_in_the_line && !found.is_empty() { found } else { mistakes }
    }

    /// The errors that `line` would have. Nothing of it is kept.
    fn errors_of(&mut self, line: &str) -> Vec<Diagnostic> {
        self.judge(line).map(|_| self.critic.reject()).err().unwrap_or_default()
    }

    /// `fast 2` alone was meant for the last track, which the session no longer holds if it had no name.
    fn suggest_carrying_on(&mut self, line: &str, mut mistakes: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let carried_on = format!("# {}", line.trim());
        if let [only] = &mut mistakes[..]
            && ["unfinished-function", "missing-hash"].contains(&only.code)
            && only.fixes.is_empty()
            && only.place.source.text == line
            && self.errors_of(&carried_on).is_empty()
        {
            let edits = vec![Edit::insert(line.len() - line.trim_start().len(), "# ")];
            only.fixes.push(Fix { title: "Add it to the last track with `#`".to_owned(), edits, is_sure: true });
        }
        mistakes
    }

    /// A pasted song from Strudel, as `strd import` would have it.
    fn imported(&mut self, text: &str, mistakes: &[Diagnostic]) -> Option<String> {
        let is_strudel =
            |each: &Diagnostic| ["method-call", "foreign-let", "arrow-function", "strudel-only"].contains(&each.code);
        if !text.trim().contains('\n') || !mistakes.iter().any(is_strudel) {
            return None;
        }
        let song = strd_lang::import(
            TypedScore::SOURCE_NAME,
            text,
            Language::Strudel,
            strd_stdlib::library(),
            &mut self.state.files.clone(),
        );
        let is_all_script = song.has_code && song.is_all_read;
        (is_all_script && self.errors_of(&song.score).is_empty()).then(|| {
            report::write(&report::drawn_in_full(&song.diagnostics));
            song.score.trim_end().to_owned()
        })
    }

    /// `line` after the first fix of each of its errors, if that leaves none.
    pub fn repaired(&mut self, line: &str, mut mistakes: Vec<Diagnostic>) -> Option<String> {
        if let Some(song) = self.imported(line, &mistakes) {
            return Some(song);
        }
        let mut line = line.to_owned();
        for _ in 0..MOST_REPAIRS {
            let mut errors = mistakes.iter().filter(|each| each.is_error() && each.place.source.text == line);
            line = errors.find_map(|each| each.fixes.first())?.apply(&line);
            let errors = self.errors_of(&line);
            mistakes = self.suggest_carrying_on(&line, errors);
            if mistakes.is_empty() {
                return Some(line);
            }
        }
        None
    }
}
