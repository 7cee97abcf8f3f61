//! Gives a render the actions of a performance, each on the frame at which it first took effect.

use std::iter::Peekable;

use crate::action::Action;
use crate::offline::Offline;

pub struct Replay<'a> {
    actions: Peekable<Box<dyn Iterator<Item = (f64, Action)> + 'a>>,
    /// The second at which it ends, until that has come.
    end: Option<f64>,
    /// In seconds.
    pub length: f64,
}

impl<'a> Replay<'a> {
    pub fn new(actions: Box<dyn Iterator<Item = (f64, Action)> + 'a>, end: f64, offline: &mut Offline) -> Self {
        let mut actions = actions.peekable();
        let origin = actions.peek().map_or(end, |(seconds, _)| *seconds);
        offline.begin_at(origin);
        Self { actions, end: Some(end), length: (end - origin).max(0.0) }
    }

    /// Carries out all that is due within a frame, and gives the frames that can be rendered before more is.
    pub fn catch_up(&mut self, offline: &mut Offline) -> u64 {
        let now = offline.now();
        let rate = offline.rate();
        let frames_until = |seconds: f64| ((seconds - now) * f64::from(rate)) as u64;
        while let Some((seconds, action)) = self.actions.next_if(|(seconds, _)| frames_until(*seconds) == 0) {
            offline.perform_at(action, seconds);
            // A live player queries after each action. Otherwise the next could pass over an edit's change of tempo.
            offline.schedule();
        }
        let next = self.actions.peek().map(|(seconds, _)| *seconds);
        if let Some(end) = self.end.take_if(|end| next.is_none() && frames_until(*end) == 0) {
            offline.end_at_second(end);
        }
        next.or(self.end).map_or(u64::MAX, frames_until)
    }

    /// Its length, once it is over.
    pub fn ended(&self) -> Option<f64> {
        self.end.is_none().then_some(self.length)
    }
}
