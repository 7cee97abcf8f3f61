//! Reads SoundFonts, which play the General MIDI instruments: `gm_violin` and the rest.
//!
//! # Invariants
//! - Naming an instrument reads nothing. A font is opened for the first note, and only the recordings that play are loaded.
//! - A font that is broken gives way to the next.

mod font;
mod programs;
mod region;
mod setting;
mod tables;

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

pub use font::{Font, Recording};
pub use programs::{Program, program, programs};
pub use region::{Region, Touch, regions};
pub use tables::Preset;

pub use crate::files::SOUNDFONT_ENDINGS;
use crate::files::SoundFiles;
use crate::problem::Problem;

/// Lets a problem through once, however often the score is edited.
#[derive(Default)]
struct Once(AtomicBool);

impl Once {
    fn is_first(&self) -> bool {
        !self.0.swap(true, Ordering::Relaxed)
    }
}

struct Candidate {
    path: PathBuf,
    font: OnceLock<Result<Font, Problem>>,
    flaw: Once,
}

/// The fonts within reach, each opened when it is first needed.
pub struct Fonts {
    files: Arc<dyn SoundFiles>,
    candidates: OnceLock<Vec<Candidate>>,
    missing: Once,
    opening: Once,
}

impl Fonts {
    pub fn new(files: Arc<dyn SoundFiles>) -> Self {
        Self { files, candidates: OnceLock::new(), missing: Once::default(), opening: Once::default() }
    }

    fn candidates(&self) -> &[Candidate] {
        let candidate = |path| Candidate { path, font: OnceLock::new(), flaw: Once::default() };
        self.candidates.get_or_init(|| self.files.soundfonts().into_iter().map(candidate).collect())
    }

    /// The sound ones, best first. Each is opened as the iterator reaches it.
    pub fn iter(&self) -> impl Iterator<Item = &Font> {
        let candidates = self.candidates().iter();
        candidates.filter_map(|each| each.font.get_or_init(|| Font::open(&*self.files, &each.path)).as_ref().ok())
    }

    /// As [`Self::iter`], but it opens nothing, and gives `None` for a font that is not open yet.
    pub fn iter_open(&self) -> impl Iterator<Item = Option<&Font>> {
        let candidates = self.candidates.get();
        let fonts = candidates.into_iter().flatten().filter_map(|each| match each.font.get() {
            Some(Ok(font)) => Some(Some(font)),
            Some(Err(_)) => None,
            None => Some(None),
        });
        fonts.chain(candidates.is_none().then_some(None))
    }

    /// Whether this is the first time that anyone has offered to have them all opened.
    pub fn wants_opening(&self) -> bool {
        self.opening.is_first()
    }

    pub fn open_all(&self) {
        self.iter().for_each(drop);
    }

    /// Names the fonts that have been found broken since the last call.
    pub fn report_broken(&self, problems: &mut Vec<Problem>) {
        for candidate in self.candidates.get().into_iter().flatten() {
            if let Some(Err(problem)) = candidate.font.get()
                && candidate.flaw.is_first()
            {
                problems.push(problem.clone());
            }
        }
    }

    /// Says that no font has `program`, unless that has been said of any.
    pub fn report_missing(&self, program: &Program, problems: &mut Vec<Problem>) {
        if self.missing.is_first() {
            problems.push(Problem::NoSoundFont { name: program.name.clone() });
        }
    }
}
