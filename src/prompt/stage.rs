//! Tries each line on a copy of the session, and lets it be heard only if it has no error.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use strd_lang::{Diagnostic, Evaluated, Frontend, Purpose, Session};
use strd_runtime::{Notice, Player};
use strd_vm::Score;

use crate::files::Files;
use crate::{load, report};

/// Finds and words mistakes, both in new lines and in the music as it plays.
pub struct Critic {
    frontend: Frontend,
    sounds: Vec<String>,
    /// What has been said about the score that is playing. Every line evaluates all of it again.
    said: HashSet<Remark>,
}

/// A diagnostic apart from its position, which moves as statements come and go.
type Remark = (String, String);

fn remark(diagnostic: &Diagnostic) -> Remark {
    (diagnostic.message.clone(), diagnostic.place.text().to_owned())
}

impl Default for Critic {
    fn default() -> Self {
        Self { frontend: Frontend::new(strd_stdlib::library()), sounds: load::sounds(), said: HashSet::new() }
    }
}

impl Critic {
    /// The session's score unless it has an error, and whatever is new to say about it.
    fn judge(&mut self, session: &mut Session, files: &mut Files) -> (Option<Score>, Vec<Diagnostic>) {
        let compiled = self.frontend.compile_with(Session::SOURCE_NAME, &session.text(), files);
        session.learn(&compiled.used);
        let Evaluated { score, mut diagnostics } = self.frontend.run(&compiled);
        strd_lang::merge(&mut diagnostics, self.frontend.rehearse(&score, &self.sounds, Purpose::Play));
        let remarks = diagnostics.iter().map(remark).collect();
        diagnostics.retain(|each| each.is_error() || !self.said.contains(&remark(each)));
        if diagnostics.iter().any(Diagnostic::is_error) {
            self.frontend.discard();
            return (None, diagnostics);
        }
        self.said = remarks;
        (Some(score), diagnostics)
    }

    /// What to show for a notice from the player, which is nothing if it has been said.
    pub fn notice(&mut self, notice: Notice) -> String {
        let diagnostic = match &notice {
            Notice::Fault(fault) => self.frontend.explain(fault),
            Notice::UnknownSound { name, origin } => self.frontend.unknown_sound(name, *origin, &self.sounds),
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

    /// Plays the session as `line` changes it, and tells whether the line was accepted.
    pub fn enter(&mut self, line: &str) -> bool {
        let Ok(mut next) = self.session.after(line).map_err(|mistakes| report::diagnostics(&mistakes)) else {
            return false;
        };
        let mut files = self.files.clone();
        next.paths_typed().iter().for_each(|path| files.forget(path));
        let (score, diagnostics) = lock(self.critic).judge(&mut next, &mut files);
        report::diagnostics(&diagnostics);
        let Some(mut score) = score else { return false };
        if next.was_hushed() {
            self.player.hush();
        }
        let once = std::mem::take(&mut score.once);
        // The clock waits for the first track, so that it is heard from its beginning.
        self.has_started |= !score.tracks().is_empty();
        if self.has_started {
            self.player.set_score(score);
        }
        once.into_iter().for_each(|once| self.player.once(once));
        (self.session, self.files) = (next, files);
        true
    }
}
