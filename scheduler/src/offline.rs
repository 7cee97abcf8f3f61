//! Drives the scheduler and the engine with no device, as fast as they go.

use strd_controls::Command;
use strd_sound::{Engine, Frame, Library, Limits, Synth};
use strd_vm::Score;

use crate::action::{Action, Moment};
use crate::clock::tempo;
use crate::notice::{Notice, Notices};
use crate::pace::Pace;
use crate::scheduler::Scheduler;
use crate::sound_output::{CommandSink, SoundOutput};
use crate::timeline::Timeline;

/// Frames between turns of the scheduler. At the lowest rate that is still well inside its lead.
pub const CHUNK: usize = 1024;

/// The synth of the mix, then those of any stems. Each is given every command, so the stems add up to the mix.
struct Synths(Vec<Synth>);

impl CommandSink for Synths {
    fn take(&mut self, command: Command) {
        for synth in &mut self.0 {
            synth.apply(&command);
        }
    }

    fn report(&mut self, notices: &mut Notices) {
        for synth in &mut self.0 {
            synth.report(notices);
        }
    }
}

/// A performance whose time is the count of frames taken from it. It needs no device, thread or clock.
pub struct Offline {
    scheduler: Scheduler,
    output: SoundOutput<Synths>,
    /// One for each synth.
    engines: Vec<Engine>,
    rate: u32,
    limits: Limits,
    /// The second of its first frame.
    origin: f64,
}

impl Offline {
    /// A silent performance of `rate` frames a second, with the built-in sounds.
    pub fn new(rate: u32, limits: Limits) -> Self {
        let (synth, engine) = Synth::new(rate, limits);
        Self {
            scheduler: Scheduler::new(0.0, Pace::UNHURRIED),
            output: SoundOutput::new(Synths(vec![synth])),
            engines: vec![engine],
            rate,
            limits,
            origin: 0.0,
        }
    }

    /// Plays the sounds of `library` from now on, and those in the folders that each score names.
    pub fn use_library(&mut self, library: impl Into<Library>) {
        let library = library.into();
        for synth in &mut self.output.sink.0 {
            synth.use_library(library.clone());
        }
    }

    /// Caps each voice, as is needed when a [`strd_sound::Limiter`] follows.
    pub fn tame_voices(&mut self) {
        self.engines.iter_mut().for_each(Engine::tame_voices);
    }

    /// Carries out an action at the next frame.
    pub fn perform(&mut self, action: Action) -> Moment {
        self.use_folders_of(&action);
        let now = self.now();
        self.scheduler.perform(action, now, &mut [&mut self.output])
    }

    /// Plays `score` in place of the last, from the next frame.
    pub fn set_score(&mut self, score: Score) {
        self.perform(Action::Score(score));
    }

    /// Gives the sound a command beside those that the score makes.
    pub fn send(&mut self, command: Command) {
        self.output.sink.take(command);
        self.output.sink.report(&mut self.scheduler.notices);
    }

    /// What there is to tell since the last call.
    pub fn notices(&mut self) -> impl Iterator<Item = Notice> {
        self.scheduler.notices.drain()
    }

    /// Does the scheduler's work, and gives the engine, ready to render up to 1024 frames.
    pub fn schedule(&mut self) -> &mut Engine {
        &mut self.schedule_all()[0]
    }

    /// Fills `out` with the next frames, which no limiter has seen.
    pub fn fill(&mut self, out: &mut [Frame]) {
        for chunk in out.chunks_mut(CHUNK) {
            self.schedule().render(chunk);
        }
        self.poll();
    }

    /// Where the next frame is.
    pub fn moment(&self) -> Moment {
        let seconds = self.now();
        Moment { seconds, cycle: self.scheduler.cycle_at(seconds) }
    }

    /// The tempo there. None until the first score.
    pub fn cps(&self) -> Option<f64> {
        self.scheduler.cps_at(self.now())
    }

    /// What plays from the last action on.
    pub fn timeline(&self) -> Timeline {
        self.scheduler.timeline()
    }

    /// Its frames a second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// Carries out an action at a second of the scheduler's clock, which must not have passed.
    pub(crate) fn perform_at(&mut self, action: Action, seconds: f64) {
        self.use_folders_of(&action);
        self.scheduler.perform_at(action, seconds, &mut [&mut self.output]);
    }

    fn use_folders_of(&self, action: &Action) {
        if let Action::Score(score) | Action::Once(score) = action {
            self.mix().library().use_folders(&score.samples);
        }
    }

    /// As [`Self::schedule`], and gives the engines of the stems too.
    pub(crate) fn schedule_all(&mut self) -> &mut [Engine] {
        self.poll();
        let now = self.now();
        while self.scheduler.step(now, &mut [&mut self.output]) {}
        &mut self.engines
    }

    pub(crate) fn add_stem(&mut self, channel: u32) {
        let (mut synth, engine) = Synth::new(self.rate, self.limits);
        synth.use_library(self.mix().library().clone());
        synth.solo(channel);
        self.output.sink.0.push(synth);
        self.engines.push(engine);
    }

    pub(crate) fn use_channels(&mut self, count: usize) {
        self.output.sink.0[0].use_channels(count, &mut self.engines[0]);
    }

    /// Sets the second of the first frame.
    pub(crate) fn begin_at(&mut self, origin: f64) {
        self.origin = origin;
        for synth in &mut self.output.sink.0 {
            synth.begin_at(origin);
        }
    }

    /// Makes `score` the first, and plays the events that start from cycle `from` until `end`.
    pub(crate) fn play_excerpt(&mut self, score: Score, from: f64, end: f64) {
        // Voices take their phases from the time, so it is what it would be had the score played from its start.
        self.begin_at(from / tempo(&score));
        self.mix().library().use_folders(&score.samples);
        self.scheduler.play_excerpt(score, from..end, self.origin, &mut [&mut self.output]);
    }

    /// Starts no event from this second on.
    pub(crate) fn end_at_second(&mut self, seconds: f64) {
        self.scheduler.stop_at(seconds, &mut [&mut self.output]);
    }

    /// How long after the first frame the score ends, once all of it has been queried.
    pub(crate) fn end_seconds(&self) -> Option<f64> {
        self.scheduler.end_seconds().map(|end| end - self.origin)
    }

    /// Whether the mix had died away by the last [`Self::poll`].
    pub(crate) fn is_idle(&self) -> bool {
        self.mix().is_idle()
    }

    pub(crate) fn now(&self) -> f64 {
        self.mix().now()
    }

    pub(crate) fn poll(&mut self) {
        self.output.sink.0.iter_mut().for_each(Synth::poll);
    }

    fn mix(&self) -> &Synth {
        &self.output.sink.0[0]
    }
}
