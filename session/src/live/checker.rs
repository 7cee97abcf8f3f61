//! Finds and words mistakes, both in edits and in the music as it plays.
//!
//! An edit first gets a quick check, which is enough to know that it has no error. Its warnings and their repairs take
//! longer to find, and wait until it is being heard.

use std::collections::HashSet;
use std::path::PathBuf;

use strd_lang::assist::Spotlight;
use strd_lang::{Compiled, Diagnostic, Evaluated, Frontend, Place, Purpose, codes};
use strd_scheduler::Notice;
use strd_vm::{Identity, Origin, Program, Score};

use crate::environment::{Environment, Sounds, add_sample_folders};
use crate::files::Files;
use crate::notices;

pub(super) struct Checker {
    pub environment: Environment,
    frontend: Frontend,
    /// Those of the score that was reviewed last.
    sounds: Sounds,
    /// The tracks of the score that is playing, which need no second check.
    proven: HashSet<Identity>,
    /// The notices that have been given about sounds and their files, which an edit does not repeat.
    told: HashSet<String>,
    /// What has been said about the score that is playing.
    said: HashSet<Remark>,
}

/// A text that has been compiled and evaluated.
pub(super) struct Evaluation {
    pub score: Score,
    pub compiled: Compiled,
    pub diagnostics: Vec<Diagnostic>,
    is_reviewed: bool,
    /// Whether its review found a sound only by listing the folders again.
    pub found_new_sounds: bool,
}

/// What a notice from the player comes to.
pub(super) enum Explained {
    Mistake(Box<Diagnostic>),
    Line(String),
}

/// A diagnostic apart from its position, which moves as statements come and go.
type Remark = (String, String);

fn remark(diagnostic: &Diagnostic) -> Remark {
    (diagnostic.message.clone(), diagnostic.place.text().to_owned())
}

fn count_unknown_sounds(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().filter(|each| each.code == codes::UNKNOWN_SOUND).count()
}

impl Evaluation {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl Checker {
    pub fn new(environment: Environment) -> Self {
        Self {
            frontend: Frontend::new(strd_stdlib::library()),
            sounds: environment.sounds(),
            proven: HashSet::new(),
            told: HashSet::new(),
            said: HashSet::new(),
            environment,
        }
    }

    /// Finds out whether a text has an error. One that has is reviewed in full, and then forgotten.
    pub fn check(&mut self, name: &str, text: &str, files: &mut Files, sample_folders: &[PathBuf]) -> Evaluation {
        let compiled = self.frontend.compile_with(name, text, files);
        let Evaluated { mut score, diagnostics } = self.frontend.run(&compiled);
        add_sample_folders(&mut score, sample_folders);
        let mut evaluation = Evaluation { score, compiled, diagnostics, is_reviewed: false, found_new_sounds: false };
        let is_proven = |track: &strd_vm::Track| self.proven.contains(&track.identity);
        if evaluation.has_errors() || self.frontend.fails_rehearsal(&evaluation.score, &self.sounds, is_proven) {
            self.review(&mut evaluation);
        }
        if evaluation.has_errors() {
            self.forget_last_text();
        }
        evaluation
    }

    /// For a text that will never play, so that such texts cannot crowd out the one that does.
    pub fn forget_last_text(&mut self) {
        self.frontend.discard();
    }

    /// Finds all else that is wrong with the text that was checked last.
    pub fn review(&mut self, evaluation: &mut Evaluation) {
        if std::mem::replace(&mut evaluation.is_reviewed, true) {
            return;
        }
        let mut found = self.rehearse(evaluation);
        // The sound may have been put in a folder of which the player keeps no watch.
        let unknown = count_unknown_sounds(&found);
        if unknown > 0 {
            self.environment.library.forget_folders();
            found = self.rehearse(evaluation);
            evaluation.found_new_sounds = count_unknown_sounds(&found) < unknown;
        }
        evaluation.diagnostics = found;
    }

    fn rehearse(&mut self, evaluation: &Evaluation) -> Vec<Diagnostic> {
        let mut found = evaluation.diagnostics.clone();
        self.use_sounds_of(&evaluation.score);
        self.frontend.review(&evaluation.score, &self.sounds, Purpose::Play, &mut found);
        found
    }

    pub fn use_sounds_of(&mut self, score: &Score) {
        self.sounds = Sounds::of(score, &self.environment);
    }

    /// Adds the warnings that hide behind an error in the same statement.
    pub fn look_past_errors(&self, diagnostics: &mut Vec<Diagnostic>) {
        let hidden = self.frontend.rehearse_remains(diagnostics, &self.sounds);
        strd_lang::merge(diagnostics, hidden);
    }

    pub fn repair(&self, diagnostics: &mut [Diagnostic], files: &mut Files) {
        if !diagnostics.is_empty() {
            self.sounds.repair(diagnostics, files, self.sounds.list());
        }
    }

    /// Whether it is an error, or a warning that was not given for the score that is playing.
    pub fn is_news(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.is_error() || !self.said.contains(&remark(diagnostic))
    }

    /// Takes note that a reviewed text is the one that is playing.
    pub fn accept(&mut self, evaluation: &Evaluation) {
        let playing = evaluation.score.tracks().iter().filter(|track| !track.muted);
        self.proven = playing.map(|track| track.identity).collect();
        self.said = evaluation.diagnostics.iter().map(remark).collect();
    }

    /// What is wrong with the folders of samples.
    pub fn sample_problems(&self) -> Vec<Notice> {
        self.sounds.library().problems().into_iter().map(Notice::from).collect()
    }

    /// Where a value of a recent score was written.
    pub fn place(&self, origin: Origin) -> Option<Place> {
        self.frontend.place(origin)
    }

    /// What lights the steps of the text that was checked last.
    pub fn spotlight(&self, program: Program) -> Option<Spotlight> {
        self.frontend.spotlight(program)
    }

    /// What to show for a notice from the player, unless it has been said. `known` is all that is wrong with the score.
    pub fn explain(&mut self, notice: Notice, known: &[Diagnostic]) -> Option<Explained> {
        let diagnostic = match &notice {
            Notice::Fault(fault) => self.frontend.explain(fault)?,
            Notice::UnknownSound { name, origin } => self.frontend.unknown_sound(name, *origin, &self.sounds)?,
            Notice::BeyondLimit(clamp) => self.frontend.clamped(clamp, known)?,
            Notice::Unplayed { key, origin } => {
                let line = notices::unplayed(key.name(), self.frontend.place(*origin))?;
                return self.tell_once(notice.to_string(), line);
            }
            Notice::NoImpulse { name, .. } if self.has_warned_of("impulse ", name) => return None,
            Notice::NoImpulse { origin, .. } | Notice::PatchFailed { origin, .. } => {
                let line = notices::placed(&notice.to_string(), self.frontend.place(*origin));
                return self.tell_once(notice.to_string(), line);
            }
            Notice::Unreachable(destination, why) => {
                let line = notices::unreachable(destination, why);
                return self.tell_once(line.clone(), line);
            }
            Notice::Clamped { key, .. } => return self.tell_once(key.to_string(), notice.to_string()),
            Notice::UnknownBank { bank } if self.has_warned_of("bank ", bank) => return None,
            Notice::BrokenSample { .. }
            | Notice::SamplesAbsent { .. }
            | Notice::UnknownBank { .. }
            | Notice::NoSoundFont { .. } => return self.tell_once(notice.to_string(), notice.to_string()),
            other => return Some(Explained::Line(other.to_string())),
        };
        self.said.insert(remark(&diagnostic)).then(|| Explained::Mistake(Box::new(diagnostic)))
    }

    fn has_warned_of(&self, kind: &str, name: &str) -> bool {
        self.said.iter().any(|(message, _)| message.contains(kind) && message.contains(&format!("`{name}`")))
    }

    fn tell_once(&mut self, subject: String, line: String) -> Option<Explained> {
        self.told.insert(subject).then_some(Explained::Line(line))
    }
}
