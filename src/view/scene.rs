//! All that the stage view knows of the performance, apart from the gauges.

use std::sync::Arc;
use std::time::Instant;

use strd_lang::Diagnostic;
use strd_runtime::Setlist;
use strd_vm::Score;

use crate::live::{Spotlights, Switches};

const MOST_NEWS: usize = 8;

#[derive(Clone)]
pub struct Track {
    pub name: String,
    pub channel: u32,
    /// By the score itself.
    pub is_muted: bool,
}

#[derive(Clone, Default)]
pub struct Scene {
    pub name: String,
    /// As it was last saved.
    pub text: Arc<str>,
    pub diagnostics: Vec<Diagnostic>,
    /// The text has an error, so an older one is playing.
    pub is_refused: bool,
    /// What has no place in the text, oldest first, with when it came.
    pub news: Vec<(String, Instant)>,
    pub tracks: Vec<Track>,
    pub setlist: Setlist,
    pub switches: Switches,
    pub is_paused: bool,
    pub is_hushed: bool,
    pub spotlights: Spotlights,
}

impl Scene {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub fn set_tracks(&mut self, score: &Score, setlist: &Setlist) {
        let tracks = score.tracks().iter().zip(setlist.channels()).zip(1..).map(|((track, channel), number)| Track {
            name: track.name.map_or_else(|| format!("track {number}"), |name| name.to_string()),
            channel,
            is_muted: track.muted,
        });
        self.tracks = tracks.collect();
    }

    pub fn add_news(&mut self, line: String) {
        self.news.retain(|(old, _)| *old != line);
        self.news.push((line, Instant::now()));
        self.news.drain(..self.news.len().saturating_sub(MOST_NEWS));
    }
}
