//! The steps to light in a text, while scores wait to land and the text runs ahead of them.

use std::sync::Arc;

use strd_lang::Span;
use strd_lang::assist::Spotlight;
use strd_scheduler::Timeline;
use strd_vm::Context;

/// How many scores can be waiting to land, and the one that plays till then still have its steps lit.
const MOST_KEPT: usize = 16;
/// The least seconds between two looks at which steps are sounding.
const FRAME: f64 = 0.03;

/// A copy of what is playing, from which a view can draw on a thread of its own.
#[derive(Clone, Default)]
pub struct Lights {
    /// What plays at each cycle.
    pub timeline: Timeline,
    pub(super) is_paused: bool,
    /// Each with the first edition that it lights.
    spotlights: Vec<(u64, Arc<Spotlight>)>,
}

impl Lights {
    /// The share of the limit on work that one frame's queries may use for a track.
    pub const EFFORT: f64 = 0.02;

    /// The steps of `text` that sound at `cycle`, in order.
    pub fn lit(&self, text: &str, cycle: f64, context: &mut Context) -> Vec<Span> {
        if self.is_paused {
            return Vec::new();
        }
        context.effort = Self::EFFORT;
        let Some(edition) = self.timeline.cue_at(cycle, context) else { return Vec::new() };
        let playing = self.spotlights.iter().rfind(|(first, _)| *first <= edition);
        playing.map(|(_, spotlight)| spotlight.lit_in(text, cycle, context)).unwrap_or_default()
    }

    /// For the score that has just been put on the timeline.
    pub(super) fn add(&mut self, spotlight: Spotlight) {
        self.spotlights.push((self.timeline.edition(), Arc::new(spotlight)));
        self.spotlights.drain(..self.spotlights.len().saturating_sub(MOST_KEPT));
    }
}

/// A text whose steps a host wants to hear of.
#[derive(Default)]
pub(super) struct LitText {
    pub text: String,
    steps: Vec<Span>,
    looked_at: Option<f64>,
    context: Context,
}

impl LitText {
    /// The steps, if it is time to look and they have changed.
    pub fn look(&mut self, lights: &Lights, seconds: f64, cycle: f64) -> Option<&[Span]> {
        if self.looked_at.is_some_and(|last| seconds < last + FRAME) {
            return None;
        }
        self.looked_at = Some(seconds);
        let steps = lights.lit(&self.text, cycle, &mut self.context);
        if steps == self.steps {
            return None;
        }
        self.steps = steps;
        Some(&self.steps)
    }
}
