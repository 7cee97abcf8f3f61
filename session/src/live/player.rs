//! What a session plays its scores on.

use std::path::PathBuf;

use strd_scheduler::{Action, Moment, Notice, Offline, Output, Pace, Scheduler, Timeline};

/// Carries out a session's actions. [`LocalPlayer`] and [`Offline`] do so on the caller's thread, and a host may pass
/// them to a thread of its own.
pub trait Player {
    /// Carries out an action as soon as it can.
    fn perform(&mut self, action: Action) -> Performed;

    /// Does the work that is due by the second `now`. A player that has its own clock goes by that.
    fn advance(&mut self, now: f64) -> Progress;

    /// Where the music is.
    fn now(&self) -> Moment;

    /// Its cycles a second, if it knows them better than the score does.
    fn tempo(&self) -> Option<f64> {
        None
    }

    /// What plays at each cycle, from the last action on.
    fn timeline(&self) -> Timeline;

    /// Is told that the session is about to do work that may be slow. One that shares its thread gets ahead first.
    fn expect_wait(&mut self) {}

    /// The files and folders at or under `folders` that have changed since it was last asked about them.
    fn changed_samples(&mut self, _folders: &[PathBuf]) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// The answer to [`Player::perform`].
pub struct Performed {
    /// As [`Progress::inputs`]: those that took effect before this action.
    pub inputs: Vec<(Moment, Action)>,
    /// When the action takes effect.
    pub moment: Moment,
}

/// The answer to [`Player::advance`].
pub struct Progress {
    /// What the player has done by itself for knobs and other clocks, in order, so that they never wait for the
    /// session and are still in its journal.
    pub inputs: Vec<(Moment, Action)>,
    /// What it has to tell.
    pub notices: Vec<Notice>,
}

/// A scheduler that sends events to one output, on the caller's thread. Its time is whatever the last tick said.
pub struct LocalPlayer<O> {
    /// Where the events go.
    pub output: O,
    scheduler: Scheduler,
    now: f64,
}

impl<O: Output> LocalPlayer<O> {
    /// Its clock starts at 0 seconds.
    pub fn new(output: O) -> Self {
        Self { output, scheduler: Scheduler::new(0.0, Pace::REAL_TIME), now: 0.0 }
    }

    fn send_what_is_due(&mut self) {
        while self.scheduler.step(self.now, &mut [&mut self.output]) {}
    }
}

impl<O: Output> Player for LocalPlayer<O> {
    fn perform(&mut self, action: Action) -> Performed {
        let moment = self.scheduler.perform(action, self.now, &mut [&mut self.output]);
        self.send_what_is_due();
        Performed { inputs: Vec::new(), moment }
    }

    fn advance(&mut self, now: f64) -> Progress {
        // Time never runs backwards, or to a second that the scheduler could not reach.
        if now.is_finite() {
            self.now = self.now.max(now);
        }
        self.send_what_is_due();
        Progress { inputs: Vec::new(), notices: self.scheduler.notices.drain().collect() }
    }

    fn now(&self) -> Moment {
        Moment { seconds: self.now, cycle: self.scheduler.cycle_at(self.now) }
    }

    fn timeline(&self) -> Timeline {
        self.scheduler.timeline()
    }
}

/// The built-in sound. Its clock is the count of frames that [`Offline::fill`] has given.
impl Player for Offline {
    fn perform(&mut self, action: Action) -> Performed {
        let moment = Offline::perform(self, action);
        // An edit's tempo is set by its first query, which another action must not pass over.
        self.schedule();
        Performed { inputs: Vec::new(), moment }
    }

    fn advance(&mut self, _: f64) -> Progress {
        Progress { inputs: Vec::new(), notices: self.notices().collect() }
    }

    fn now(&self) -> Moment {
        self.moment()
    }

    fn timeline(&self) -> Timeline {
        Offline::timeline(self)
    }
}
