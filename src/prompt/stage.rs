//! Tries each line on a copy of the session, and lets it be heard only if it has no error.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use strd_lang::{Diagnostic, Edit, Evaluated, Fix, Frontend, Purpose, Session, UsedNames};
use strd_runtime::{Library, Notice, Player};
use strd_vm::Score;

use crate::files::Files;
use crate::report;
use crate::sounds::Known;

/// How many fixes are made to a line before it is given up.
const MOST_REPAIRS: usize = 8;

/// Finds and words mistakes, both in new lines and in the music as it plays.
pub struct Critic {
    frontend: Frontend,
    /// Those of the text that was examined last.
    sounds: Known,
    /// The notices that have been given about sounds and their files, which an edit does not repeat.
    told: HashSet<String>,
    /// What has been said about the score that is playing. Every line evaluates all of it again.
    said: HashSet<Remark>,
}

/// A line with no error, and all that it changes.
struct Accepted {
    session: Session,
    files: Files,
    score: Score,
    /// The warnings that have not been given yet.
    news: Vec<Diagnostic>,
    remarks: HashSet<Remark>,
}

/// A diagnostic apart from its position, which moves as statements come and go.
type Remark = (String, String);

fn remark(diagnostic: &Diagnostic) -> Remark {
    (diagnostic.message.clone(), diagnostic.place.text().to_owned())
}

impl Critic {
    pub fn new(library: Library) -> Self {
        let (frontend, sounds) = (Frontend::new(strd_stdlib::library()), Known::new(&library, &Score::default()));
        Self { frontend, sounds, told: HashSet::new(), said: HashSet::new() }
    }

    /// The score that `text` makes, the names that it takes from files, and all that is wrong with it.
    fn examine(&mut self, text: &str, files: &mut Files) -> (Score, UsedNames, Vec<Diagnostic>) {
        let compiled = self.frontend.compile_with(Session::SOURCE_NAME, text, files);
        let Evaluated { score, mut diagnostics } = self.frontend.run(&compiled);
        let (library, unreviewed) = (self.sounds.library().clone(), diagnostics.clone());
        self.sounds = Known::new(&library, &score);
        self.frontend.review(&score, &self.sounds, Purpose::Play, &mut diagnostics);
        // The sound may have been put in its folder since that was listed.
        if diagnostics.iter().any(|each| each.code == "unknown-sound") {
            library.forget_folders();
            (self.sounds, diagnostics) = (Known::new(&library, &score), unreviewed);
            self.frontend.review(&score, &self.sounds, Purpose::Play, &mut diagnostics);
        }
        (score, compiled.used, diagnostics)
    }

    /// Tries `line` on a copy of the session. What it gives points into the line, where that is what it is about.
    fn judge(&mut self, session: &Session, files: &Files, line: &str) -> Result<Accepted, Vec<Diagnostic>> {
        let mut files = files.clone();
        let mut next =
            session.after(line).map_err(|mistakes| self.explain_unread(session, &mut files, line, mistakes))?;
        next.paths_typed().iter().for_each(|path| files.forget(path));
        if next.named_samples() {
            self.sounds.library().forget_files();
        }
        let (score, used, mut news) = self.examine(&next.text(), &mut files);
        next.learn(&used);
        let remarks = news.iter().map(remark).collect();
        news.retain(|each| each.is_error() || !self.said.contains(&remark(each)));
        strd_lang::repair(&mut news, strd_stdlib::library(), &mut files, self.sounds.list());
        strd_lang::point_into(line, &mut news);
        if news.iter().any(Diagnostic::is_error) {
            self.frontend.discard();
            return Err(news);
        }
        Ok(Accepted { session: next, files, score, news, remarks })
    }

    /// A line that cannot be read has no place in the session, so its repairs are tried at the end.
    fn explain_unread(
        &mut self,
        session: &Session,
        files: &mut Files,
        line: &str,
        mistakes: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let before = session.text();
        let (_, _, mut found) = self.examine(&format!("{before}{}", line.trim()), files);
        self.frontend.discard();
        found.retain(|each| each.is_error() && each.place.span_in_score().start >= before.len());
        strd_lang::repair(&mut found, strd_stdlib::library(), files, self.sounds.list());
        let is_all_in_the_line = strd_lang::point_into(line, &mut found) == found.len();
        if is_all_in_the_line && !found.is_empty() { found } else { mistakes }
    }

    /// The errors that `line` would have. Nothing of it is kept.
    fn errors_of(&mut self, session: &Session, files: &Files, line: &str) -> Vec<Diagnostic> {
        self.judge(session, files, line).map(|_| self.frontend.discard()).err().unwrap_or_default()
    }

    /// What to show for a notice from the player, which is nothing if it has been said.
    pub fn notice(&mut self, notice: Notice) -> String {
        let diagnostic = match &notice {
            Notice::Fault(fault) => self.frontend.explain(fault),
            Notice::UnknownSound { name, origin } => self.frontend.unknown_sound(name, *origin, &self.sounds),
            Notice::Unplayed { key, origin } => {
                let line = crate::unplayed::notice(*key, self.frontend.place(*origin));
                let line = line.filter(|_| self.told.insert(notice.to_string()));
                return line.map(|line| strd_lang::harmless(&format!("{line}\n"))).unwrap_or_default();
            }
            Notice::BrokenSample { .. } | Notice::SamplesAbsent { .. } | Notice::UnknownBank { .. }
                if !self.told.insert(notice.to_string()) =>
            {
                None
            }
            other => return strd_lang::harmless(&format!("{other}\n")),
        };
        report::drawn(diagnostic.filter(|each| self.said.insert(remark(each))).as_slice())
    }
}

pub fn lock(critic: &Mutex<Critic>) -> MutexGuard<'_, Critic> {
    critic.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Stage<'a> {
    player: Player,
    critic: &'a Mutex<Critic>,
    session: Session,
    /// The used files as they were when their `use` was typed.
    files: Files,
    has_started: bool,
}

impl<'a> Stage<'a> {
    pub fn new(player: Player, critic: &'a Mutex<Critic>) -> Self {
        Self { player, critic, session: Session::default(), files: Files::default(), has_started: false }
    }

    /// The sounds that the session can play, with any that were added to their folders since it began.
    pub fn sounds(&self) -> Vec<strd_runtime::Entry> {
        let library = lock(self.critic).sounds.library().clone();
        library.forget_folders();
        library.catalogue()
    }

    /// Plays the session as `line` changes it, or else shows its mistakes and gives them.
    pub fn enter(&mut self, line: &str) -> Result<(), Vec<Diagnostic>> {
        let verdict = lock(self.critic).judge(&self.session, &self.files, line);
        let Accepted { session: next, files, mut score, news, remarks } = verdict
            .map_err(|mistakes| self.suggest_carrying_on(line, mistakes))
            .inspect_err(|mistakes| report::diagnostics(mistakes))?;
        lock(self.critic).said = remarks;
        report::diagnostics(&news);
        let problems = lock(self.critic).sounds.library().problems();
        problems.into_iter().for_each(|problem| report::write(&lock(self.critic).notice(problem)));
        if next.was_hushed() {
            self.player.hush();
        }
        let once = std::mem::take(&mut score.once);
        // The clock waits for the first track, so that it is heard from its beginning. `master` needs the clock.
        self.has_started |= !score.tracks().is_empty() || (score.master.is_some() && !once.is_empty());
        if self.has_started {
            self.player.set_score(score);
        }
        once.into_iter().for_each(|once| self.player.once(once));
        (self.session, self.files) = (next, files);
        Ok(())
    }

    /// `fast 2` alone was meant for the last track, which the session no longer holds if it had no name.
    fn suggest_carrying_on(&self, line: &str, mut mistakes: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let carried_on = format!("# {}", line.trim());
        if let [only] = &mut mistakes[..]
            && ["unfinished-function", "missing-hash"].contains(&only.code)
            && only.fixes.is_empty()
            && only.place.source.text == line
            && lock(self.critic).errors_of(&self.session, &self.files, &carried_on).is_empty()
        {
            let edits = vec![Edit::insert(line.len() - line.trim_start().len(), "# ")];
            only.fixes.push(Fix { title: "Add it to the last track with `#`".to_owned(), edits, is_sure: true });
        }
        mistakes
    }

    /// `line` after the first fix of each of its errors, if that leaves none.
    pub fn repaired(&self, line: &str, mut mistakes: Vec<Diagnostic>) -> Option<String> {
        let mut line = line.to_owned();
        for _ in 0..MOST_REPAIRS {
            let mut errors = mistakes.iter().filter(|each| each.is_error() && each.place.source.text == line);
            line = errors.find_map(|each| each.fixes.first())?.apply(&line);
            let errors = lock(self.critic).errors_of(&self.session, &self.files, &line);
            mistakes = self.suggest_carrying_on(&line, errors);
            if mistakes.is_empty() {
                return Some(line);
            }
        }
        None
    }
}
