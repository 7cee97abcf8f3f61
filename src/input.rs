//! From `FILE` or `-e CODE` to a score.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use strd_lang::{Compiled, Diagnostic, Frontend, Purpose};
use strd_runtime::Notice;
use strd_session::{Destinations, Environment, LoadedScore};

use crate::app::App;
use crate::{files, messages};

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
            Some(path) => Ok((path.display().to_string(), files::read_file(path)?.0)),
            None => Ok(("code".to_owned(), self.code.clone().unwrap_or_default())),
        }
    }

    /// Reads and compiles the score and the files that it uses. Only a score that cannot be read is an `Err`.
    pub fn compile(&self) -> Result<(Frontend, Compiled)> {
        let (name, text) = self.read()?;
        let mut frontend = Frontend::new(strd_stdlib::library());
        let mut compiled = frontend.compile_with(&name, &text, &mut files::around(self.file.as_deref()));
        compiled.diagnostics.extend(self.emptiness(&name, &text));
        Ok((frontend, compiled))
    }

    /// As [`Self::compile`], and evaluates it.
    pub(crate) fn open(&self, app: &App) -> Result<LoadedScore> {
        self.open_for(app, None)
    }

    /// Opens and rehearses a score that is to be heard, and prints its mistakes. It is `None` if one is an error.
    pub(crate) fn open_to_play(
        &self,
        app: &App,
        outputs: Option<Arc<dyn Destinations>>,
    ) -> Result<Option<LoadedScore>> {
        let mut loaded = self.open_for(app, outputs)?;
        loaded.rehearse(Purpose::Play);
        app.report.mistakes_of(&loaded);
        for problem in loaded.sounds().library().problems() {
            messages::line(&Notice::from(problem).to_string());
        }
        Ok((!loaded.has_errors()).then_some(loaded))
    }

    fn open_for(&self, app: &App, destinations: Option<Arc<dyn Destinations>>) -> Result<LoadedScore> {
        let (name, text) = self.read()?;
        let files = files::around(self.file.as_deref());
        let environment = Environment { destinations, ..app.environment(files.folder()) };
        let mut loaded = LoadedScore::open(&name, &text, files, &environment);
        loaded.diagnostics.extend(self.emptiness(&name, &text));
        Ok(loaded)
    }

    fn emptiness(&self, name: &str, text: &str) -> Option<Diagnostic> {
        (self.file.is_some() && text.trim().is_empty()).then(|| Diagnostic::empty_score(name))
    }
}
