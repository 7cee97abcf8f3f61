//! The table of open ports: one for all the ways of naming it, and none for long once no score uses it.

use std::collections::HashMap;
use std::sync::Arc;

use strd_vm::{Destination, Medium};

use super::midi;
use super::port_thread::{Order, PortThread};
use crate::timebase::wall;

pub const MOST_PORTS: usize = 64;
/// After an edit, checking and reading ahead have this many seconds to find a port in the new score.
const GRACE: f64 = 3.0;
/// Spellings beyond this many are forgotten, and looked up again when they are next met.
const MOST_SPELLINGS: usize = 1024;

struct Entry {
    thread: Arc<PortThread>,
    /// What the system calls it, if that has been looked up.
    whole_name: Option<String>,
    /// Whether the user's settings name it, and so it stays.
    is_asked_for: bool,
    /// When the first edit came since it was last used.
    left_out_at: f64,
}

impl Entry {
    /// Whether nothing has used it since an edit, which was at least so many seconds ago.
    fn is_unused_for(&self, seconds: f64) -> bool {
        let is_left_out = self.thread.used.get() < self.left_out_at && wall() >= self.left_out_at + seconds;
        is_left_out && !self.is_asked_for && self.thread.is_idle()
    }
}

#[derive(Default)]
pub struct OpenPorts {
    /// By the spelling under which each was opened.
    entries: HashMap<Destination, Entry>,
    other_spellings: HashMap<Destination, Destination>,
}

impl OpenPorts {
    /// The spelling under which a port is open, or else this one.
    pub fn key(&self, spelling: Destination) -> Destination {
        self.other_spellings.get(&spelling).cloned().unwrap_or(spelling)
    }

    /// Finds a port's thread, and notes that it is in use.
    pub fn touch(&self, key: &Destination) -> Option<Arc<PortThread>> {
        let thread = &self.entries.get(key)?.thread;
        thread.used.set(wall());
        Some(thread.clone())
    }

    /// As [`Self::touch`], by the system's name for it. `spelling` leads there from now on.
    pub fn touch_as(&mut self, spelling: &Destination, whole_name: &str) -> Option<Arc<PortThread>> {
        let is_it = |(key, entry): &(&Destination, &Entry)| {
            key.medium == spelling.medium && entry.whole_name.as_deref() == Some(whole_name)
        };
        let key = self.entries.iter().find(is_it)?.0.clone();
        if self.other_spellings.len() >= MOST_SPELLINGS {
            self.other_spellings.clear();
        }
        let thread = self.touch(&key);
        self.other_spellings.insert(spelling.clone(), key);
        thread
    }

    /// Whether one more could be opened, if need be in place of one that is unused.
    pub fn has_room(&self) -> bool {
        self.entries.len() < MOST_PORTS || self.entries.values().any(|entry| entry.is_unused_for(0.0))
    }

    pub fn add(&mut self, key: Destination, whole_name: Option<String>, thread: Arc<PortThread>) {
        let unused = self.entries.iter().filter(|(_, entry)| entry.is_unused_for(0.0));
        let stalest = unused.min_by(|(_, a), (_, b)| a.left_out_at.total_cmp(&b.left_out_at));
        if let Some(stalest) = stalest.filter(|_| self.entries.len() >= MOST_PORTS).map(|(key, _)| key.clone()) {
            self.close(&stalest);
        }
        self.entries.insert(key, Entry { thread, whole_name, is_asked_for: false, left_out_at: f64::NEG_INFINITY });
    }

    pub fn keep(&mut self, key: &Destination) {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.is_asked_for = true;
        }
    }

    pub fn close(&mut self, key: &Destination) {
        if let Some(entry) = self.entries.remove(key) {
            entry.thread.order(Order::Close);
        }
        self.other_spellings.retain(|_, own| own != key);
    }

    /// From now on a port counts as unused until something uses it.
    pub fn note_edit(&mut self) {
        for entry in self.entries.values_mut().filter(|entry| entry.thread.used.get() >= entry.left_out_at) {
            entry.left_out_at = wall();
        }
    }

    /// A port that we have made stays while there is room, since other programs would lose their connections to it.
    pub fn close_unused(&mut self) {
        let is_ours = |key: &Destination| key.medium == Medium::Midi && midi::virtual_name(&key.target).is_some();
        let unused = self.entries.iter().filter(|(key, entry)| entry.is_unused_for(GRACE) && !is_ours(key));
        for key in Vec::from_iter(unused.map(|(key, _)| key.clone())) {
            self.close(&key);
        }
    }

    pub fn threads(&self) -> impl Iterator<Item = (&Destination, &Arc<PortThread>)> {
        self.entries.iter().map(|(key, entry)| (key, &entry.thread))
    }
}
