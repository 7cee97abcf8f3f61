//! Finds and words mistakes, both in edits and in the music as it plays.
//!
//! An edit is first given a quick audition, which is enough to know that it has no error. Its warnings and their repairs
//! take longer to find, and can wait until it is being heard.

use std::collections::HashSet;
use std::sync::Arc;

use strd_lang::assist::Spotlight;
use strd_lang::{Compiled, Diagnostic, Evaluated, Frontend, Purpose};
use strd_runtime::{Library, Notice, Rack};
use strd_vm::{Identity, Program, Score};

use crate::files::Files;
use crate::report;
use crate::sounds::Known;

pub struct Critic {
    frontend: Frontend,
    /// Those of the text that was examined last.
    sounds: Known,
    /// The tracks of the score that is playing, which need no second audition.
    proven: HashSet<Identity>,
    /// The notices that have been given about sounds and their files, which an edit does not repeat.
    told: HashSet<String>,
    /// What has been said about the score that is playing.
    said: HashSet<Remark>,
}

/// A text that has been compiled and evaluated.
pub struct Take {
    pub score: Score,
    pub compiled: Compiled,
    pub diagnostics: Vec<Diagnostic>,
    is_reviewed: bool,
}

impl Take {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Something to tell the musician.
pub enum Told {
    Mistake(Box<Diagnostic>),
    Line(String),
}

impl Told {
    pub fn drawn(&self) -> String {
        match self {
            Self::Mistake(diagnostic) => report::drawn(std::slice::from_ref(diagnostic)),
            Self::Line(line) => report::paragraph(line),
        }
    }
}

/// A diagnostic apart from its position, which moves as statements come and go.
type Remark = (String, String);

fn remark(diagnostic: &Diagnostic) -> Remark {
    (diagnostic.message.clone(), diagnostic.place.text().to_owned())
}

impl Critic {
    pub fn new(library: &Library, rack: &Arc<Rack>) -> Self {
        let (frontend, sounds) =
            (Frontend::new(strd_stdlib::library()), Known::new(library, &Score::default()).through(rack.clone(), true));
        Self { frontend, sounds, proven: HashSet::new(), told: HashSet::new(), said: HashSet::new() }
    }

    pub fn sounds(&self) -> &Known {
        &self.sounds
    }

    /// Finds out whether a text has an error. [`Self::accept`] or [`Self::reject`] must follow.
    pub fn audition(&mut self, name: &str, text: &str, files: &mut Files) -> Take {
        let compiled = self.frontend.compile_with(name, text, files);
        let Evaluated { score, diagnostics } = self.frontend.run(&compiled);
        let mut take = Take { score, compiled, diagnostics, is_reviewed: false };
        if take.has_errors()
            || self.frontend.fails_rehearsal(&take.score, &self.sounds, |track| self.proven.contains(&track.identity))
        {
            self.review(&mut take);
        }
        take
    }

    /// Finds all else that is wrong with it.
    pub fn review(&mut self, take: &mut Take) {
        if std::mem::replace(&mut take.is_reviewed, true) {
            return;
        }
        let (library, unreviewed) = (self.sounds.library().clone(), take.diagnostics.clone());
        self.sounds = self.sounds.for_score(&take.score);
        self.frontend.review(&take.score, &self.sounds, Purpose::Play, &mut take.diagnostics);
        // The sound may have been put in its folder since that was listed.
        if take.diagnostics.iter().any(|each| each.code == "unknown-sound") {
            library.forget_folders();
            (self.sounds, take.diagnostics) = (self.sounds.for_score(&take.score), unreviewed);
            self.frontend.review(&take.score, &self.sounds, Purpose::Play, &mut take.diagnostics);
        }
    }

    /// Adds the warnings that hide behind an error in the same statement.
    pub fn look_past_errors(&self, take: &mut Take) {
        if take.has_errors() {
            let hidden = self.frontend.rehearse_remains(&take.diagnostics, self.sounds.list());
            strd_lang::merge(&mut take.diagnostics, hidden);
        }
    }

    pub fn repair(&self, diagnostics: &mut [Diagnostic], files: &mut Files) {
        if !diagnostics.is_empty() {
            strd_lang::repair(diagnostics, strd_stdlib::library(), files, self.sounds.list());
        }
    }

    /// The errors, and the warnings that were not given for the score that is playing.
    pub fn news(&self, diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
        diagnostics.iter().filter(|each| each.is_error() || !self.said.contains(&remark(each))).cloned().collect()
    }

    /// Takes note that this reviewed take is now playing. Gives what is wrong with its folders of samples.
    pub fn accept(&mut self, take: &Take) -> Vec<Told> {
        self.proven = take.score.tracks().iter().filter(|track| !track.muted).map(|track| track.identity).collect();
        self.said = take.diagnostics.iter().map(remark).collect();
        self.sounds.library().problems().into_iter().filter_map(|problem| self.notice(problem)).collect()
    }

    pub fn reject(&mut self) {
        self.frontend.discard();
    }

    /// What lights the steps of the text that was auditioned last.
    pub fn spotlight(&self, program: Program) -> Option<Spotlight> {
        self.frontend.spotlight(program)
    }

    /// What to show for a notice from the player, unless it has been said.
    pub fn notice(&mut self, notice: Notice) -> Option<Told> {
        let diagnostic = match &notice {
            Notice::Fault(fault) => self.frontend.explain(fault),
            Notice::UnknownSound { name, origin } => self.frontend.unknown_sound(name, *origin, &self.sounds),
            Notice::Unplayed { key, origin } => {
                let line = crate::unplayed::notice(*key, self.frontend.place(*origin));
                return line.filter(|_| self.told.insert(notice.to_string())).map(Told::Line);
            }
            Notice::Unreachable(destination, why) => {
                let line = crate::settings::unreachable(destination, why).to_string();
                return self.told.insert(line.clone()).then_some(Told::Line(line));
            }
            Notice::Clamped { key, .. } if !self.told.insert(key.to_string()) => None,
            Notice::BrokenSample { .. }
            | Notice::SamplesAbsent { .. }
            | Notice::UnknownBank { .. }
            | Notice::NoSoundFont { .. }
                if !self.told.insert(notice.to_string()) =>
            {
                None
            }
            other => return Some(Told::Line(other.to_string())),
        };
        diagnostic.filter(|each| self.said.insert(remark(each))).map(|each| Told::Mistake(Box::new(each)))
    }
}
