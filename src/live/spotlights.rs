//! The steps to light in a text, while scores wait to land and the text runs ahead of them.

use std::sync::Arc;

use strd_lang::Span;
use strd_lang::assist::Spotlight;
use strd_runtime::Setlist;
use strd_vm::Context;

/// How many scores can be waiting to land, and the one that plays till then still have its steps lit.
const MOST_KEPT: usize = 16;
/// The share of the limit on work that one frame's queries may use for a track.
pub const EFFORT: f64 = 0.02;

/// Each with the first edition that it lights.
#[derive(Clone, Default)]
pub struct Spotlights(Vec<(u64, Arc<Spotlight>)>);

impl Spotlights {
    /// For the score that has just been put on the setlist.
    pub fn add(&mut self, setlist: &Setlist, spotlight: Option<Spotlight>) {
        self.0.extend(spotlight.map(|spotlight| (setlist.edition(), Arc::new(spotlight))));
        self.0.drain(..self.0.len().saturating_sub(MOST_KEPT));
    }

    pub fn lit(&self, text: &str, setlist: &Setlist, cycle: f64, cx: &mut Context) -> Vec<Span> {
        cx.effort = EFFORT;
        let playing = setlist.cue_at(cycle, cx).and_then(|edition| self.0.iter().rfind(|(first, _)| *first <= edition));
        playing.map(|(_, spotlight)| spotlight.lit_in(text, cycle, cx)).unwrap_or_default()
    }
}
