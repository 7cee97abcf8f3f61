//! See [`strd_session::LoadedScore`].

use std::mem::{swap, take};
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use strd_lang::{Diagnostic, Place, Purpose};
use strd_runtime::{Ports, Sources};
use strd_session::LoadedScore;
use strd_vm::{Fault, Origin, Score};

use crate::app::App;
pub use crate::files::{Unread, read_file};
pub use crate::input::ScoreInput;
use crate::messages::{self, Reporter};
use crate::settings::UsualOutputs;

/// A [`LoadedScore`] that has this computer's files and sounds.
pub struct Loaded {
    pub score: Score,
    pub diagnostics: Vec<Diagnostic>,
    pub faulty_statements: usize,
    /// It is lent the fields above whenever it needs them, since a caller may change them or move them out.
    rest: LoadedScore,
}

impl ScoreInput {
    pub fn load(&self) -> Result<Loaded> {
        self.open(&App::default()).map(Loaded::from)
    }

    pub fn load_to_play(&self, ports: Option<Arc<Ports>>) -> Result<Option<Loaded>> {
        Ok(self.open_to_play(&App::default(), ports.as_deref().map(UsualOutputs::of))?.map(Loaded::from))
    }
}

impl From<LoadedScore> for Loaded {
    fn from(mut rest: LoadedScore) -> Self {
        let score = take(&mut rest.score);
        Self { score, diagnostics: take(&mut rest.diagnostics), faulty_statements: rest.faulty_statements, rest }
    }
}

impl Loaded {
    /// The paths in `text` start from the working folder.
    pub fn new(name: &str, text: &str) -> Self {
        let environment = App::default().environment(Path::new(""));
        LoadedScore::open(name, text, environment.files(None), &environment).into()
    }

    /// `text` as it would be if it were saved at `path`.
    pub fn in_file(path: &Path, text: &str) -> Self {
        App::default().load_as(path, text).into()
    }

    pub fn rehearse(&mut self, purpose: Purpose) {
        self.lend(|loaded| loaded.rehearse(purpose));
    }

    pub fn note(&mut self, faults: impl IntoIterator<Item = Fault>) -> Vec<Diagnostic> {
        self.lend(|loaded| loaded.note(faults))
    }

    pub fn place(&self, origin: Origin) -> Option<Place> {
        self.rest.place(origin)
    }

    pub fn allows_sound(&self, name: &str, origin: Origin) -> bool {
        self.rest.allows_sound(name, origin)
    }

    #[allow(deprecated, reason = "this is the type that the release gave")]
    pub fn library(&self) -> strd_runtime::Library {
        strd_runtime::Library::new(Sources::around(self.rest.files().folder(), &[])).for_score(&self.score)
    }

    /// Draws the diagnostics on standard error.
    pub fn report(&self) {
        messages::write(&Reporter::default().drawn_among(&self.diagnostics, self.faulty_statements));
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn lend<T>(&mut self, act: impl FnOnce(&mut LoadedScore) -> T) -> T {
        self.exchange();
        let result = act(&mut self.rest);
        self.exchange();
        result
    }

    fn exchange(&mut self) {
        swap(&mut self.score, &mut self.rest.score);
        swap(&mut self.diagnostics, &mut self.rest.diagnostics);
    }
}
