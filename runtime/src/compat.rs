//! The names that this crate has had in a release, and that now live elsewhere or are called something else.

use std::ops::Deref;
use std::sync::Arc;

pub use strd_scheduler::{Action, Beat, LATEST_CYCLE, Length, Moment, Notice, Offline, Piece, RATES};
pub use strd_sound::{
    CEILING, Engine, Entry, Frame, Limiter, Limits, Meters, Provider, SAMPLES_FOLDER, SOUND_FILE_ENDINGS, lock,
    sound_names,
};

use strd_scheduler::Timeline;
use strd_vm::Score;

use crate::outputs::{EventFormat, Ports};
use crate::player::Player;
use crate::sounds::Sources;

#[deprecated = "it is now `strd_scheduler::Timeline`"]
pub type Setlist = Timeline;

#[deprecated = "it is now `Ports`"]
pub type Rack = Ports;

#[deprecated = "it is now `EventFormat`"]
pub type Sheet = EventFormat;

impl Player {
    #[deprecated = "it is now `timeline`"]
    pub fn setlist(&self) -> &Timeline {
        self.timeline()
    }
}

/// A [`strd_sound::Library`] that remembers its sources. New code takes the plain one from [`Sources::library`].
#[derive(Clone)]
pub struct Library {
    sounds: strd_sound::Library,
    sources: Arc<Sources>,
}

impl Library {
    /// Reads nothing until a sound is asked for.
    pub fn new(sources: Sources) -> Self {
        Self { sounds: sources.library(), sources: Arc::new(sources) }
    }

    /// The places that its sounds come from.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// This library with the folders that `score` names, and without those of any other score.
    pub fn for_score(&self, score: &Score) -> Self {
        Self { sounds: self.sounds.with_folders(&score.samples), sources: self.sources.clone() }
    }

    /// What was wrong with the folders and their maps.
    pub fn problems(&self) -> Vec<Notice> {
        self.sounds.problems().into_iter().map(Notice::from).collect()
    }
}

impl Default for Library {
    fn default() -> Self {
        Self::new(Sources::default())
    }
}

impl Deref for Library {
    type Target = strd_sound::Library;

    fn deref(&self) -> &Self::Target {
        &self.sounds
    }
}

impl From<Library> for strd_sound::Library {
    fn from(library: Library) -> Self {
        library.sounds
    }
}
