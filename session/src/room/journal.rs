//! A room's journal, which is in the same format as anyone's.

use std::path::Path;

use strd_scheduler::Moment;

use super::RoomMusic;
use crate::journal::{Entry, Event, Header, Writer};
use crate::{Environment, Files};

/// An entry stands this many seconds before the cycle that it waits for.
const LEAD: f64 = 0.05;

/// Makes the entries from which a room's music can be rendered.
pub struct RoomJournal {
    writer: Writer,
    files: Files,
    samples: Vec<std::path::PathBuf>,
    has_begun: bool,
    /// The second of the last entry, before which no later one can stand.
    reached: f64,
}

impl RoomJournal {
    /// `has_begun` says that its entries follow those of an earlier run.
    pub fn new(environment: &Environment, has_begun: bool) -> Self {
        let (files, samples) = (environment.files(None::<&Path>), environment.samples_for(&environment.folder));
        Self { writer: Writer::new(environment), files, samples, has_begun, reached: 0.0 }
    }

    /// The first line.
    pub fn header(&self) -> &Header {
        self.writer.header()
    }

    /// The entries for a change that lands on a cycle. There are none until something has a track.
    pub fn change(&mut self, music: &RoomMusic, cycle: f64) -> Vec<Entry> {
        let (text, seconds) = (format!("snap 1\n{}", music.score_at(cycle)), music.seconds_at(cycle));
        let mut events = Vec::new();
        if !self.has_begun {
            if crate::LoadedScore::new(&text).score.tracks().is_empty() {
                return Vec::new();
            }
            events.push(Event::Seek { to: cycle });
            (self.has_begun, self.reached) = (true, seconds);
        }
        events.push(Event::Score(Box::new(self.writer.score(&text, &self.files, &self.samples))));
        events.into_iter().map(|event| self.entry(event, music, seconds - LEAD)).collect()
    }

    /// An entry that only says that the music went on until now, if it has begun.
    pub fn wait(&mut self, music: &RoomMusic, seconds: f64) -> Option<Entry> {
        (self.has_begun && seconds > self.reached).then(|| self.entry(Event::Wait, music, seconds))
    }

    fn entry(&mut self, event: Event, music: &RoomMusic, seconds: f64) -> Entry {
        self.reached = self.reached.max(seconds);
        self.writer.entry(Moment { seconds: self.reached, cycle: music.cycle_at(self.reached) }, event)
    }
}
