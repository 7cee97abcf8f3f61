//! From `FILE` or `-e CODE` to a score.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use strd_lang::{Compiled, Diagnostic, Evaluated, Frontend, MAX_SCORE_BYTES, Purpose};
use strd_vm::{Fault, Score};

use crate::files::{self, Files};
use crate::report;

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
            Some(path) => Ok((path.display().to_string(), read_file(path)?)),
            None => Ok(("code".to_owned(), self.code.clone().unwrap_or_default())),
        }
    }

    /// Reads and compiles the score and the files that it uses. Only a score that cannot be read is an `Err`.
    pub fn compile(&self) -> Result<(Frontend, Compiled)> {
        let (name, text) = self.read()?;
        Ok(compile(&name, &text, self.file.as_deref().map(Files::around).unwrap_or_default()))
    }

    /// As [`Self::compile`], and evaluates it.
    pub fn load(&self) -> Result<Loaded> {
        self.compile().map(Loaded::evaluate)
    }

    /// Loads and rehearses a score that is to be heard, and prints its mistakes. It is `None` if one is an error.
    pub fn load_to_play(&self) -> Result<Option<Loaded>> {
        let mut loaded = self.load()?;
        loaded.rehearse(Purpose::Play);
        report::diagnostics(&loaded.diagnostics);
        Ok((!loaded.has_errors()).then_some(loaded))
    }
}

/// A score, less any statements that failed, with all that is known to be wrong with it.
pub struct Loaded {
    pub score: Score,
    pub diagnostics: Vec<Diagnostic>,
    frontend: Frontend,
}

impl Loaded {
    /// The paths in `text` start from the working folder.
    pub fn new(name: &str, text: &str) -> Self {
        Self::evaluate(compile(name, text, Files::default()))
    }

    fn evaluate((frontend, compiled): (Frontend, Compiled)) -> Self {
        let Evaluated { score, diagnostics } = frontend.run(&compiled);
        Self { score, diagnostics, frontend }
    }

    /// Plays the first cycles in silence, and adds what goes wrong there to the diagnostics.
    pub fn rehearse(&mut self, purpose: Purpose) {
        let found = self.frontend.rehearse(&self.score, &sounds(), purpose);
        strd_lang::merge(&mut self.diagnostics, found);
    }

    /// Words the faults that queries met, and gives those that were not already known.
    pub fn note(&mut self, faults: impl IntoIterator<Item = Fault>) -> Vec<Diagnostic> {
        let found = faults.into_iter().filter_map(|fault| self.frontend.explain(&fault)).collect();
        strd_lang::merge(&mut self.diagnostics, found)
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// The names that `s` can play.
pub fn sounds() -> Vec<String> {
    strd_runtime::sound_names().into_iter().map(|name| name.to_string()).collect()
}

fn compile(name: &str, text: &str, mut files: Files) -> (Frontend, Compiled) {
    let mut frontend = Frontend::new(strd_stdlib::library());
    let compiled = frontend.compile_with(name, text, &mut files);
    (frontend, compiled)
}

fn read_file(path: &Path) -> Result<String> {
    let name = path.display();
    let mut bytes = Vec::new();
    // Reading stops just past the limit, so a file that never ends is refused like any other that is too long.
    let read = File::open(path).and_then(|file| file.take(MAX_SCORE_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => anyhow!("there is no file called `{name}`"),
        _ if path.is_dir() => anyhow!("`{name}` is a folder. Name a score inside it"),
        io::ErrorKind::PermissionDenied => anyhow!("you don't have permission to read `{name}`"),
        _ => anyhow!("I can't read `{name}`: {error}"),
    })?;
    if bytes.len() > MAX_SCORE_BYTES {
        bail!("`{name}` is too long: the limit for a score is {} MB", MAX_SCORE_BYTES >> 20);
    }
    files::decode(bytes)
        .ok_or_else(|| anyhow!("`{name}` is not text in UTF-8. If it is a score, save it again as UTF-8"))
}
