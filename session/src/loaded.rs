//! One score, to check, query or render.

use std::ops::Range;

use strd_controls::Clamp;
use strd_lang::{Diagnostic, Evaluated, Frontend, Place, Purpose};
use strd_scheduler::{Length, Notice, Piece};
use strd_sound::Frame;
use strd_vm::{Context, Fault, Hap, Origin, Score, Span};

use crate::environment::{Environment, Sounds, add_sample_folders};
use crate::events::{self, Windows};
use crate::files::Files;
use crate::mistake::Mistake;

/// A score, less any statements that failed, with all that is known to be wrong with it.
pub struct LoadedScore {
    /// Its tracks and its tempo.
    pub score: Score,
    /// In the order of the text. Checking, querying and rendering add to them.
    pub diagnostics: Vec<Diagnostic>,
    /// How many statements have a mistake, which may be more than there are diagnostics.
    pub faulty_statements: usize,
    text: String,
    frontend: Frontend,
    files: Files,
    sounds: Sounds,
}

impl LoadedScore {
    /// Loads a score that uses no other file, and only the built-in sounds.
    pub fn new(text: &str) -> Self {
        let environment = Environment::default();
        Self::open("score", text, environment.files(None), &environment)
    }

    /// Loads a score with the files that it uses. `name` is what messages call it.
    pub fn open(name: &str, text: &str, mut files: Files, environment: &Environment) -> Self {
        let mut frontend = Frontend::new(strd_stdlib::library());
        let compiled = frontend.compile_with(name, text, &mut files);
        let Evaluated { mut score, diagnostics } = frontend.run(&compiled);
        add_sample_folders(&mut score, &environment.samples_for(files.folder()));
        let sounds = Sounds::of(&score, environment);
        let faulty_statements = compiled.faulty_statements;
        let mut loaded = Self { score, diagnostics, faulty_statements, text: text.to_owned(), frontend, files, sounds };
        // Only a rehearsal lists folders, so that a query never does.
        if !loaded.diagnostics.is_empty() {
            loaded.repair(&strd_sound::sound_names());
        }
        loaded
    }

    /// Every error and warning, each with its fixes, as `strd check` gives them.
    pub fn check(&mut self) -> Vec<Mistake> {
        self.rehearse(Purpose::Inspect);
        Mistake::all(&self.diagnostics)
    }

    /// The events that touch some cycles, in order. [`events::to_json`] writes one down.
    pub fn query(&mut self, cycles: Range<i64>) -> Vec<Hap> {
        let mut context = Context::for_score(&self.score);
        let mut haps = Vec::new();
        if !cycles.is_empty() {
            for window in Windows::new(Span::new(cycles.start.into(), cycles.end.into()), None) {
                self.score.query(&window, &mut context, &mut haps);
            }
        }
        self.note(context.take_faults());
        events::sort(&mut haps);
        haps
    }

    /// The stereo frames that `strd render` would write, and what else there is to tell, such as a missing sound.
    pub fn render(&mut self, length: Length, sample_rate: u32) -> (Vec<Frame>, Vec<Notice>) {
        let piece = Piece::Excerpt { score: Box::new(self.score.clone()), from: 0.0, length };
        let (frames, notices) = strd_scheduler::render_frames(piece, sample_rate, self.sounds.library());
        let mut others = Vec::new();
        for notice in notices {
            match notice {
                Notice::Fault(fault) => _ = self.note([fault]),
                Notice::BeyondLimit(clamp) => _ = self.note_clamp(&clamp),
                other => others.push(other),
            }
        }
        (frames, others)
    }

    /// Plays the first cycles in silence, and adds what goes wrong there to the diagnostics.
    pub fn rehearse(&mut self, purpose: Purpose) {
        self.frontend.review(&self.score, &self.sounds, purpose, &mut self.diagnostics);
        if !self.diagnostics.is_empty() {
            let sounds = self.sounds.list().to_vec();
            let beside_errors = self.frontend.rehearse_remains(&self.diagnostics, &self.sounds);
            strd_lang::merge(&mut self.diagnostics, beside_errors);
            self.repair(&sounds);
        }
    }

    /// Words the faults that queries met, and gives those that were not already known.
    pub fn note(&mut self, faults: impl IntoIterator<Item = Fault>) -> Vec<Diagnostic> {
        let found = faults.into_iter().filter_map(|fault| self.frontend.explain(&fault)).collect();
        strd_lang::merge(&mut self.diagnostics, found)
    }

    /// The same for a number that the sound has clamped.
    pub fn note_clamp(&mut self, clamp: &Clamp) -> Vec<Diagnostic> {
        let found = Vec::from_iter(self.frontend.clamped(clamp, &self.diagnostics));
        strd_lang::merge(&mut self.diagnostics, found)
    }

    /// Where a value in an event was written.
    pub fn place(&self, origin: Origin) -> Option<Place> {
        self.frontend.place(origin)
    }

    /// Whether a comment says that this unknown sound is meant.
    pub fn allows_sound(&self, name: &str, origin: Origin) -> bool {
        self.frontend.unknown_sound(name, origin, &self.sounds).is_none()
    }

    /// The text that it was loaded from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The sounds that the score can play.
    pub fn sounds(&self) -> &Sounds {
        &self.sounds
    }

    /// The files that the score uses.
    pub fn files(&self) -> &Files {
        &self.files
    }

    /// Whether any of the diagnostics is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn repair(&mut self, sounds: &[String]) {
        self.sounds.repair(&mut self.diagnostics, &mut self.files, sounds);
    }
}
