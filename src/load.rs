//! From `FILE` or `-e CODE` to a score.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use strd_lang::{Compiled, Diagnostic, Evaluated, Frontend, Purpose};
use strd_runtime::{Library, Rack};
use strd_vm::{Fault, Score};

use crate::files::{self, Files};
use crate::report;
use crate::saved::Saved;
use crate::sounds::{self, Known};

/// Where a command's score comes from.
#[derive(clap::Args, Clone, Debug)]
#[group(required = true, multiple = false)]
pub struct ScoreInput {
    /// The file that holds the score
    pub file: Option<PathBuf>,
    /// The score itself, in place of a file
    #[arg(short = 'e', long = "eval", value_name = "CODE", allow_hyphen_values = true)]
    pub code: Option<String>,
}

impl ScoreInput {
    /// The name that messages give the score, and its text.
    pub fn read(&self) -> Result<(String, String)> {
        match &self.file {
            Some(path) => Ok((path.display().to_string(), read_file(path)?.0)),
            None => Ok(("code".to_owned(), self.code.clone().unwrap_or_default())),
        }
    }

    /// Reads and compiles the score and the files that it uses. Only a score that cannot be read is an `Err`.
    pub fn compile(&self) -> Result<(Frontend, Compiled)> {
        let (name, text) = self.read()?;
        let (frontend, mut compiled) =
            compile(&name, &text, self.file.as_deref().map(Files::around).unwrap_or_default());
        if self.file.is_some() && text.trim().is_empty() {
            compiled.diagnostics.push(Diagnostic::empty_score(&name));
        }
        Ok((frontend, compiled))
    }

    /// As [`Self::compile`], and evaluates it.
    pub fn load(&self) -> Result<Loaded> {
        Ok(Loaded::evaluate(self.compile()?, self.file.as_deref().map(Files::around).unwrap_or_default()))
    }

    /// Loads and rehearses a score that is to be heard, and prints its mistakes. It is `None` if one is an error.
    pub fn load_to_play(&self, rack: Option<Arc<Rack>>) -> Result<Option<Loaded>> {
        let mut loaded = self.load()?;
        if let Some(rack) = rack {
            loaded.sounds = loaded.sounds.through(rack, false);
        }
        loaded.rehearse(Purpose::Play);
        loaded.report();
        loaded.library().problems().iter().for_each(|problem| report::line(&problem.to_string()));
        Ok((!loaded.has_errors()).then_some(loaded))
    }
}

/// A score, less any statements that failed, with all that is known to be wrong with it.
pub struct Loaded {
    pub score: Score,
    pub diagnostics: Vec<Diagnostic>,
    /// As [`Compiled::faulty_statements`].
    pub faulty_statements: usize,
    frontend: Frontend,
    files: Files,
    sounds: Known,
}

impl Loaded {
    /// The paths in `text` start from the working folder.
    pub fn new(name: &str, text: &str) -> Self {
        Self::among(Files::default(), name, text)
    }

    pub(crate) fn among(files: Files, name: &str, text: &str) -> Self {
        Self::evaluate(compile(name, text, files.clone()), files)
    }

    /// `text` as it would be if it were saved at `path`.
    pub fn in_file(path: &Path, text: &str) -> Self {
        Self::among(Files::around(path), &path.display().to_string(), text)
    }

    fn evaluate((frontend, compiled): (Frontend, Compiled), files: Files) -> Self {
        let Evaluated { score, diagnostics } = frontend.run(&compiled);
        let sounds = Known::new(&sounds::library(files.folder()), &score);
        let faulty_statements = compiled.faulty_statements;
        let mut loaded = Self { score, diagnostics, faulty_statements, frontend, files, sounds };
        // Only a rehearsal lists folders, so that `query` and `show` never do.
        if !loaded.diagnostics.is_empty() {
            loaded.repair(&strd_runtime::sound_names());
        }
        loaded
    }

    fn repair(&mut self, sounds: &[String]) {
        strd_lang::repair(&mut self.diagnostics, strd_stdlib::library(), &mut self.files, sounds);
    }

    /// Plays the first cycles in silence, and adds what goes wrong there to the diagnostics.
    pub fn rehearse(&mut self, purpose: Purpose) {
        self.frontend.review(&self.score, &self.sounds, purpose, &mut self.diagnostics);
        if !self.diagnostics.is_empty() {
            let sounds = self.sounds.list().to_vec();
            let beside_errors = self.frontend.rehearse_remains(&self.diagnostics, &sounds);
            strd_lang::merge(&mut self.diagnostics, beside_errors);
            self.repair(&sounds);
        }
    }

    /// Words the faults that queries met, and gives those that were not already known.
    pub fn note(&mut self, faults: impl IntoIterator<Item = Fault>) -> Vec<Diagnostic> {
        let found = faults.into_iter().filter_map(|fault| self.frontend.explain(&fault)).collect();
        strd_lang::merge(&mut self.diagnostics, found)
    }

    /// Where a value in an event was written.
    pub fn place(&self, origin: strd_vm::Origin) -> Option<strd_lang::Place> {
        self.frontend.place(origin)
    }

    /// Whether a comment says that this unknown sound is meant.
    pub fn allows_sound(&self, name: &str, origin: strd_vm::Origin) -> bool {
        self.frontend.unknown_sound(name, origin, &self.sounds).is_none()
    }

    /// The sounds that the score can play.
    pub fn library(&self) -> Library {
        self.sounds.library().clone()
    }

    /// Draws the diagnostics on standard error.
    pub fn report(&self) {
        report::write(&report::drawn_among(&self.diagnostics, self.faulty_statements));
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

fn compile(name: &str, text: &str, mut files: Files) -> (Frontend, Compiled) {
    let mut frontend = Frontend::new(strd_stdlib::library());
    let compiled = frontend.compile_with(name, text, &mut files);
    (frontend, compiled)
}

/// The text of a score's file, and how it was saved. The error is an [`Unread`].
pub fn read_file(path: &Path) -> Result<(String, Saved)> {
    Ok(files::read_score(path)
        .map_err(|why| Unread(Diagnostic::unreadable_score(&path.display().to_string(), &why)))?)
}

/// Why a score could not be read at all.
#[derive(Debug)]
pub struct Unread(pub Diagnostic);

impl fmt::Display for Unread {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl std::error::Error for Unread {}
