//! Drives the scheduler and the engine with no device, as fast as they go.

use strd_vm::Score;

use crate::engine::{Engine, Frame, Limits};
use crate::notice::Notice;
use crate::output::Output;
use crate::pace::Pace;
use crate::scheduler::{Outputs, Scheduler};
use crate::sound::{Library, Synth};
use crate::stems::Part;

/// Frames between turns of the scheduler. At the lowest rate that is still well inside its lead.
pub const CHUNK: usize = 1024;

/// A performance whose time is the count of frames taken from it. It answers to the same calls as a player.
pub struct Offline {
    scheduler: Scheduler,
    /// The mix, then any stems.
    parts: Vec<(Part, Engine)>,
    rate: u32,
    limits: Limits,
    /// The second of its first frame.
    origin: f64,
}

impl Offline {
    pub fn new(rate: u32, limits: Limits) -> Self {
        let (engine, link) = Engine::new(rate, limits);
        let mix = Part { synth: Synth::new(link, rate, 0.0), track: None };
        Self { scheduler: Scheduler::new(0.0, Pace::UNHURRIED), parts: vec![(mix, engine)], rate, limits, origin: 0.0 }
    }

    /// Plays the sounds of `library` from now on.
    pub fn use_library(&mut self, library: Library) {
        self.parts.iter_mut().for_each(|(part, _)| part.synth.use_library(library.clone()));
    }

    /// Caps each voice, as is needed when a [`crate::Limiter`] follows.
    pub fn tame_voices(&mut self) {
        self.parts.iter_mut().for_each(|(_, engine)| engine.tame_voices());
    }

    pub fn set_score(&mut self, score: Score) {
        self.drive(|scheduler, now, outputs| scheduler.set_score(score, now, outputs));
    }

    pub fn once(&mut self, score: Score) {
        self.drive(|scheduler, now, outputs| scheduler.once(score, now, outputs));
    }

    pub fn hush(&mut self) {
        self.drive(|scheduler, _, outputs| scheduler.hush(outputs));
    }

    pub fn notices(&mut self) -> impl Iterator<Item = Notice> {
        self.scheduler.notices.drain()
    }

    /// Does the scheduler's work, and gives the engine, ready to render up to 1024 frames.
    pub fn schedule(&mut self) -> &mut Engine {
        self.tidy();
        self.drive(|scheduler, now, outputs| while scheduler.step(now, outputs) {});
        &mut self.parts[0].1
    }

    /// Fills `out` with the next frames.
    pub fn fill(&mut self, out: &mut [Frame]) {
        out.chunks_mut(CHUNK).for_each(|chunk| self.schedule().render(chunk));
        self.tidy();
    }

    pub(crate) fn add_stem(&mut self, track: u32) {
        let (engine, link) = Engine::new(self.rate, self.limits);
        self.parts.push((Part { synth: self.parts[0].0.synth.twin(link), track: Some(track) }, engine));
    }

    /// Makes `score` the first, and plays the events that start from cycle `from` until `end`.
    pub(crate) fn play_excerpt(&mut self, score: Score, from: f64, end: f64) {
        self.scheduler.end_at(end);
        self.set_score(score);
        if from > 0.0 {
            self.origin = self.scheduler.seconds_at(from);
            self.parts.iter_mut().for_each(|(part, _)| part.synth.begin_at(self.origin));
            self.drive(Scheduler::resume);
        }
    }

    /// Fills a chunk for the mix and one for each stem, all of one length of at most [`CHUNK`].
    pub(crate) fn fill_parts(&mut self, chunks: &mut [Vec<Frame>]) {
        self.schedule();
        self.parts.iter_mut().zip(chunks).for_each(|((_, engine), chunk)| engine.render(chunk));
        self.tidy();
    }

    /// How long after the first frame the score ends, once all of it has been queried.
    pub(crate) fn end_seconds(&self) -> Option<f64> {
        self.scheduler.end_seconds().map(|end| end - self.origin)
    }

    pub(crate) fn cycle(&self) -> f64 {
        self.scheduler.cycle_at(self.now())
    }

    /// Whether the mix has died away.
    pub(crate) fn is_idle(&self) -> bool {
        self.parts[0].0.is_idle()
    }

    fn now(&self) -> f64 {
        self.parts[0].0.synth.now()
    }

    fn tidy(&mut self) {
        self.parts.iter_mut().for_each(|(part, _)| part.synth.tidy());
    }

    fn drive(&mut self, act: impl FnOnce(&mut Scheduler, f64, Outputs)) {
        let now = self.now();
        let mut outputs: Vec<_> = self.parts.iter_mut().map(|(part, _)| part as &mut dyn Output).collect();
        act(&mut self.scheduler, now, &mut outputs);
    }
}
