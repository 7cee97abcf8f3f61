//! Drives the scheduler and the engine with no device, as fast as they go.

use rayon::prelude::*;
use strd_vm::Score;

use crate::action::{Action, Moment};
use crate::engine::{Engine, Frame, Limits};
use crate::notice::Notice;
use crate::output::{Output, Outputs};
use crate::pace::Pace;
use crate::scheduler::{Scheduler, tempo};
use crate::sound::{Library, Synth};
use crate::stems::Part;

/// Frames between turns of the scheduler. At the lowest rate that is still well inside its lead.
pub const CHUNK: usize = 1024;

/// A score as it stands at cycle `from`. After the start, its `once` is over.
pub(crate) fn excerpt(mut score: Score, from: f64) -> Score {
    score.once.retain(|_| from == 0.0);
    score
}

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

    /// Carries out an action at the next frame.
    pub fn perform(&mut self, action: Action) -> Moment {
        self.follow(&action);
        self.drive(|scheduler, now, outputs| scheduler.perform(action, now, outputs))
    }

    pub fn set_score(&mut self, score: Score) {
        self.perform(Action::Score(score));
    }

    /// Carries out an action at a second of the scheduler's clock, which must not have passed.
    pub(crate) fn perform_at(&mut self, action: Action, seconds: f64) {
        self.follow(&action);
        self.drive(|scheduler, _, outputs| scheduler.perform_at(action, seconds, outputs));
    }

    fn follow(&self, action: &Action) {
        if let Action::Score(score) | Action::Once(score) = action {
            self.parts[0].0.synth.library().follow(score);
        }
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

    /// Sets the second of the first frame.
    pub(crate) fn begin_at(&mut self, origin: f64) {
        self.origin = origin;
        self.parts.iter_mut().for_each(|(part, _)| part.synth.begin_at(origin));
    }

    /// Makes `score` the first, and plays the events that start from cycle `from` until `end`.
    pub(crate) fn play_excerpt(&mut self, score: Score, from: f64, end: f64) {
        self.scheduler.end_at(end);
        // Voices take their phases from the time, so it is what it would be had the score played from its start.
        self.begin_at(from / tempo(&score));
        self.perform_at(Action::Seek(from), self.origin);
        self.perform_at(Action::Score(excerpt(score, from)), self.origin);
    }

    /// Starts no event from this second on.
    pub(crate) fn end_at_second(&mut self, seconds: f64) {
        self.drive(|scheduler, _, outputs| scheduler.stop_at(seconds, outputs));
    }

    /// Fills a chunk for the mix and one for each stem, all of one length of at most [`CHUNK`].
    pub(crate) fn fill_parts(&mut self, chunks: &mut [Vec<Frame>]) {
        self.schedule();
        match (&mut self.parts[..], chunks) {
            ([(_, engine)], [chunk]) => engine.render(chunk),
            (parts, chunks) => {
                let engines = Vec::from_iter(parts.iter_mut().map(|(_, engine)| engine).zip(chunks));
                engines.into_par_iter().for_each(|(engine, chunk)| engine.render(chunk));
            }
        }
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

    pub(crate) fn now(&self) -> f64 {
        self.parts[0].0.synth.now()
    }

    fn tidy(&mut self) {
        self.parts.iter_mut().for_each(|(part, _)| part.synth.tidy());
    }

    fn drive<T>(&mut self, act: impl FnOnce(&mut Scheduler, f64, Outputs) -> T) -> T {
        let now = self.now();
        let mut outputs: Vec<_> = self.parts.iter_mut().map(|(part, _)| part as &mut dyn Output).collect();
        act(&mut self.scheduler, now, &mut outputs)
    }
}
