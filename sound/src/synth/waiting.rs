//! Notes whose sound is still being loaded. In real time they are set aside, since nothing may wait for a file.

use strd_controls::Note;

/// A note that has not started this many seconds after its time is dropped, since it would be out of place.
const LATEST: f64 = 1.0;
const MOST: usize = 4096;

#[derive(Default)]
pub struct Waiting(Vec<Note>);

impl Waiting {
    /// Gives false if there is no room.
    pub fn add(&mut self, note: &Note) -> bool {
        let has_room = self.0.len() < MOST;
        if has_room {
            self.0.push(note.clone());
        }
        has_room
    }

    /// Takes out those that can still be played.
    pub fn take(&mut self, now: f64) -> impl Iterator<Item = Note> + use<> {
        std::mem::take(&mut self.0).into_iter().filter(move |note| now - note.seconds < LATEST)
    }

    pub fn cancel(&mut self, from: f64) {
        self.0.retain(|note| note.cue < from);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
