//! The half that has the library.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use strd_controls::{Command, Note, Values};

use super::{Contents, GENERATION_SHIFT, Message, Packet};
use crate::engine::source::Sample;
use crate::library::{Library, Material};
use crate::problem::Problem;

/// These keep a packet small enough to be taken in between two blocks of sound.
const MOST_MESSAGES: usize = 64;
const MOST_SAMPLES: usize = 1 << 14;
/// A flood is cut down to so many notes in so many seconds, since the receiver must build a voice for each.
const MOST_OF_A_FLOOD: (usize, f64) = (256, 0.25);

/// Takes [`Command`]s, and turns them into [`Packet`]s. It waits for each sound to load.
pub struct Sender {
    library: Library,
    rate: u32,
    post: Box<dyn FnMut(Packet)>,
    messages: Vec<Message>,
    /// The recordings that the receiver has, with their ids. A weak pointer keeps its address from being used again.
    sent: HashMap<*const Sample, (u64, Weak<Sample>)>,
    next_id: u64,
    /// How many notes of floods have been sent since a second.
    flood: (usize, f64),
    problems: Vec<Problem>,
}

impl Sender {
    /// `post` carries each packet away. A sender that takes over from another must have a higher `generation`.
    pub fn new(library: Library, rate: u32, generation: u32, post: impl FnMut(Packet) + 'static) -> Self {
        Self {
            library,
            rate,
            post: Box::new(post),
            messages: Vec::new(),
            sent: HashMap::new(),
            next_id: u64::from(generation) << GENERATION_SHIFT,
            flood: (0, 0.0),
            problems: Vec::new(),
        }
    }

    /// The sounds that it plays.
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// Takes the next command. It may wait here until [`Self::flush`].
    pub fn apply(&mut self, command: Command) {
        let message = match command {
            Command::Start(note) => self.found(note),
            other => Some(Message::Other(other)),
        };
        self.messages.extend(message);
        if self.messages.len() >= MOST_MESSAGES {
            self.flush();
        }
    }

    /// Posts the commands that are waiting.
    pub fn flush(&mut self) {
        if !self.messages.is_empty() {
            (self.post)(Packet(Contents::Messages(std::mem::take(&mut self.messages))));
        }
    }

    /// Loads and sends what a note with these values will need. With `files_only`, nothing is synthesised.
    pub fn prepare(&mut self, values: &Values, files_only: bool) {
        if !files_only || !self.library.needs(values, self.rate).iter().all(|needed| needed.is_built_in()) {
            self.material(values);
        }
    }

    /// What has gone wrong since the last call.
    pub fn problems(&mut self) -> impl Iterator<Item = Problem> {
        self.problems.drain(..)
    }

    fn found(&mut self, note: Note) -> Option<Message> {
        if note.is_flood && !self.has_room_for_flood(note.seconds) {
            self.problems.push(Problem::TooManyNotes);
            return None;
        }
        let (material, ids) = self.material(&note.values)?;
        Some(Message::Note(Box::new((note, material, ids))))
    }

    fn has_room_for_flood(&mut self, seconds: f64) -> bool {
        let (most, span) = MOST_OF_A_FLOOD;
        if (seconds - self.flood.1).abs() > span {
            self.flood = (0, seconds);
        }
        self.flood.0 += 1;
        self.flood.0 <= most
    }

    /// With the ids of its recordings, which are on their way.
    fn material(&mut self, values: &Values) -> Option<(Material, Vec<u64>)> {
        let mut material = self.library.material(values, self.rate, None, &mut self.problems).ok()??;
        let ids = material.zones_mut().into_iter().map(|zone| self.id_of(&zone.sample)).collect();
        Some((material, ids))
    }

    fn id_of(&mut self, sample: &Arc<Sample>) -> u64 {
        if let Some((id, _)) = self.sent.get(&Arc::as_ptr(sample)) {
            return *id;
        }
        for (_, (id, _)) in self.sent.extract_if(|_, (_, sample)| sample.strong_count() == 0) {
            (self.post)(Packet(Contents::Forget(id)));
        }
        self.next_id += 1;
        let id = self.next_id;
        self.sent.insert(Arc::as_ptr(sample), (id, Arc::downgrade(sample)));
        let is_stereo = sample.right.is_some();
        (self.post)(Packet(Contents::Sample { id, frames: sample.left.len(), is_stereo, rate: sample.rate }));
        for part in [&sample.left].into_iter().chain(&sample.right).flat_map(|side| side.chunks(MOST_SAMPLES)) {
            (self.post)(Packet(Contents::Samples(part.to_vec())));
        }
        id
    }
}
