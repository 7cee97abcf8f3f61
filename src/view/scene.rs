//! All that the stage view knows of the performance, apart from the gauges.

use std::sync::Arc;
use std::time::Instant;

use strd_lang::Diagnostic;
use strd_lang::assist::Slider;
use strd_session::{Lights, Status};

const MOST_NEWS: usize = 8;

#[derive(Clone, Default)]
pub struct Scene {
    pub name: String,
    /// The score that is playing, or the save that was refused.
    pub text: Arc<str>,
    pub diagnostics: Vec<Diagnostic>,
    /// The text has an error, so an older one is playing.
    pub is_refused: bool,
    /// What has no place in the text, oldest first, with when it came.
    pub news: Vec<(String, Instant)>,
    /// What came of the last key, if that needs saying.
    pub answer: Option<(String, Instant)>,
    pub status: Status,
    pub lights: Lights,
    pub sliders: Vec<Slider>,
}

impl Scene {
    pub fn add_news(&mut self, line: String) {
        self.news.retain(|(old, _)| *old != line);
        self.news.push((line, Instant::now()));
        self.news.drain(..self.news.len().saturating_sub(MOST_NEWS));
    }

    pub fn show_answer(&mut self, line: String) {
        self.answer = Some((line, Instant::now()));
    }
}
