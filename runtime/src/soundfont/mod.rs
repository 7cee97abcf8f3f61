//! The General MIDI instruments, `gm_violin` and the rest, played from a SoundFont through the sampler.
//!
//! # Invariants
//! - Naming an instrument reads nothing. A font is opened for the first note, and only the recordings that play are loaded.
//! - Every instrument sounds. A font that is broken or lacks it gives way to the next, and the last to a built-in sound.

mod contour;
mod font;
mod instrument;
mod layers;
mod programs;
mod region;
mod search;
mod tables;

use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

pub use font::Recording;
pub use instrument::Instrument;
pub use layers::Layers;
pub use programs::{program, programs};

use crate::notice::{Notice, Notices};
use crate::sound::{SOUNDFONTS_FOLDER, Sources};
use font::Font;

/// Lets a notice through once, however often the score is edited.
#[derive(Default)]
struct Told(AtomicBool);

impl Told {
    fn tell(&self, notices: &mut Notices, notice: impl FnOnce() -> Notice) {
        if !self.0.swap(true, Ordering::Relaxed) {
            notices.always(notice());
        }
    }
}

struct Candidate {
    path: PathBuf,
    font: OnceLock<Result<Font, Notice>>,
    flaw: Told,
}

/// The fonts within reach, each opened when it is first needed.
#[derive(Default)]
pub struct Fonts {
    sources: Sources,
    candidates: OnceLock<Vec<Candidate>>,
    stand_ins: Told,
}

impl Fonts {
    pub fn new(sources: &Sources) -> Self {
        Self { sources: sources.clone(), ..Self::default() }
    }

    fn candidates(&self) -> &[Candidate] {
        self.candidates.get_or_init(|| {
            let Sources { folders, data, soundfont, .. } = &self.sources;
            let own = folders.iter().cloned().chain(data.iter().map(|data| data.join(SOUNDFONTS_FOLDER)));
            let own: Vec<PathBuf> = own.collect();
            // Sources that name no place at all ask for the built-in sounds alone.
            if own.is_empty() && soundfont.is_none() {
                return Vec::new();
            }
            let candidate = |path| Candidate { path, font: OnceLock::new(), flaw: Told::default() };
            search::candidates(soundfont.as_deref(), &own).into_iter().map(candidate).collect()
        })
    }

    /// The sound ones, best first. Each is opened as the iterator reaches it.
    fn iter(&self) -> impl Iterator<Item = &Font> {
        self.candidates().iter().filter_map(|each| each.font.get_or_init(|| Font::open(&each.path)).as_ref().ok())
    }

    /// Names the fonts that have been found broken since the last call.
    fn report(&self, notices: &mut Notices) {
        for candidate in self.candidates() {
            if let Some(Err(notice)) = candidate.font.get() {
                candidate.flaw.tell(notices, || notice.clone());
            }
        }
    }
}
