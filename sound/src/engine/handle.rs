//! The way into the audio thread and out again: four rings of fixed size, and a few counters.
//!
//! Jobs go in on one ring and come back on another to be freed. [`Handle`] counts how many are away, and never
//! lets that pass what the rings and the engine's lists can hold, so the audio thread always has room.
//! `hush` has a ring of its own, so that it gets through however many jobs are waiting.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rtrb::{Consumer, Producer, RingBuffer};

use super::job::Job;
use super::master::{MOST_TURNS, Turn};
use super::orbit::{Memory, Orbit};

/// How many hushes, and how many swaps, can wait for a device that has stalled.
const MOST_UNREAD: usize = 256;
/// An orbit is sent, is given a few memories, and may be waiting to be reset.
const MESSAGES_AN_ORBIT: usize = 8;

/// How much an engine can hold.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Voices that sound at once. Beyond it, the oldest fade out.
    pub voices: usize,
    /// Voices sounding or waiting for their time. Beyond it, new events are left out.
    pub queued: usize,
    /// Values of `orbit` that are in use at once.
    pub orbits: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { voices: 2048, queued: 16_384, orbits: 64 }
    }
}

pub enum Message {
    Job(Job),
    Orbit(Box<Orbit>),
    /// For the orbit at an index.
    Memory(usize, Memory),
    /// The orbit at this index goes on under another number.
    Reset(usize),
    /// The next `count` jobs replace those that are waiting with a cue of `from` or later.
    Swap {
        from: f64,
        count: usize,
    },
}

/// Ends the jobs whose serial is below `sent`, and the orbits' tails.
#[derive(Clone, Copy)]
pub struct Hush {
    pub sent: u64,
}

pub struct Progress {
    /// Frames rendered so far.
    pub frames: AtomicU64,
    /// Whether any orbit still has a tail.
    pub ringing: AtomicBool,
    /// Whether it is being given a microphone's sound.
    pub has_input: AtomicBool,
    /// For each orbit, the last frame at which it was in use.
    pub orbits_used: Box<[AtomicU64]>,
}

/// The audio thread's ends of the rings.
pub struct Inbox {
    pub messages: Consumer<Message>,
    pub hushes: Consumer<Hush>,
    pub turns: Consumer<Turn>,
    retired: Producer<Job>,
    pub progress: Arc<Progress>,
}

impl Inbox {
    /// Sends a job back to be freed.
    pub fn retire(&mut self, job: Job) {
        let returned = self.retired.push(job);
        debug_assert!(returned.is_ok(), "the handle never sends more jobs than this ring holds");
    }
}

/// An edit on its way to the engine.
struct Swap {
    /// The cue from which it replaces jobs.
    from: f64,
    jobs: Vec<Job>,
    /// Whether it is whole, and only waits for room.
    is_ready: bool,
}

/// The other ends of the rings.
pub struct Handle {
    messages: Producer<Message>,
    hushes: Producer<Hush>,
    turns: Producer<Turn>,
    retired: Consumer<Job>,
    progress: Arc<Progress>,
    /// A hush that found its ring full, which only happens while a device stalls.
    unsent: Option<Hush>,
    swap: Option<Swap>,
    limits: Limits,
    sent: u64,
    away: usize,
}

pub fn connect(limits: Limits) -> (Handle, Inbox) {
    let (messages, messages_in) = RingBuffer::new(limits.queued + MESSAGES_AN_ORBIT * limits.orbits + MOST_UNREAD);
    let (hushes, hushes_in) = RingBuffer::new(MOST_UNREAD);
    let (turns, turns_in) = RingBuffer::new(MOST_TURNS);
    let (retired_out, retired) = RingBuffer::new(limits.queued);
    let orbits_used = (0..limits.orbits).map(|_| AtomicU64::new(0)).collect();
    let progress = Arc::new(Progress {
        frames: AtomicU64::new(0),
        ringing: AtomicBool::new(false),
        has_input: AtomicBool::new(false),
        orbits_used,
    });
    let inbox = Inbox {
        messages: messages_in,
        hushes: hushes_in,
        turns: turns_in,
        retired: retired_out,
        progress: progress.clone(),
    };
    let handle =
        Handle { messages, hushes, turns, retired, progress, unsent: None, swap: None, limits, sent: 0, away: 0 };
    (handle, inbox)
}

impl Handle {
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// The serial of the next job, if there is room for one. A flood leaves a quarter of the room to the rest.
    pub fn next_serial(&self, is_flood: bool) -> Option<u64> {
        let kept = if is_flood { self.limits.queued / 4 } else { 0 };
        (self.away + kept < self.limits.queued).then_some(self.sent)
    }

    /// The ring is only full while a device stalls, and more turns follow when it has emptied.
    pub fn send_turn(&mut self, turn: Turn) {
        self.turns.push(turn).ok();
    }

    /// Sends a job that carries the serial from [`Self::next_serial`].
    pub fn send(&mut self, job: Job) {
        match &mut self.swap {
            Some(swap) => swap.jobs.push(job),
            None if self.messages.push(Message::Job(job)).is_ok() => {}
            None => return,
        }
        self.sent += 1;
        self.away += 1;
    }

    /// Sends a message about an orbit. The ring keeps places for those, unless a device has stalled for long.
    pub fn send_about_orbit(&mut self, message: Message) -> bool {
        self.messages.push(message).is_ok()
    }

    /// The last frame at which the orbit at an index was in use.
    pub fn orbit_used(&self, index: usize) -> u64 {
        self.progress.orbits_used[index].load(Ordering::Acquire)
    }

    /// Holds back the jobs that follow, to replace those whose cue is `from` or later.
    pub fn begin_swap(&mut self, from: f64) {
        let swap = self.swap.get_or_insert(Swap { from, jobs: Vec::new(), is_ready: false });
        self.away -= swap.jobs.extract_if(.., |job| job.timing().cue >= from).count();
        swap.from = swap.from.min(from);
        swap.is_ready = false;
    }

    pub fn finish_swap(&mut self) {
        if let Some(swap) = &mut self.swap {
            swap.is_ready = true;
        }
        self.tidy();
    }

    /// The engine sees all of a chunk or none, so it never plays a block with half an edit.
    fn send_swap(&mut self) {
        // While a device stalls, swaps must not take the places that are kept for jobs and orbits.
        let held = self.swap.as_ref().map_or(0, |swap| swap.jobs.len());
        let has_room =
            self.messages.slots() + self.away - held > self.limits.queued + MESSAGES_AN_ORBIT * self.limits.orbits;
        let Some(Swap { from, jobs, .. }) = self.swap.take_if(|swap| swap.is_ready && has_room) else { return };
        let swap = Message::Swap { from, count: jobs.len() };
        if let Ok(chunk) = self.messages.write_chunk_uninit(1 + jobs.len()) {
            chunk.fill_from_iter([swap].into_iter().chain(jobs.into_iter().map(Message::Job)));
        }
    }

    /// Ends all that has been sent.
    pub fn hush(&mut self) {
        self.away -= self.swap.take().map_or(0, |swap| swap.jobs.len());
        self.unsent = Some(Hush { sent: self.sent });
        self.tidy();
    }

    /// Frees the jobs that have come back, and sends what was waiting for room.
    pub fn tidy(&mut self) {
        self.unsent.take_if(|hush| self.hushes.push(*hush).is_ok());
        self.send_swap();
        while self.retired.pop().is_ok() {
            self.away -= 1;
        }
    }

    pub fn has_input(&self) -> bool {
        self.progress.has_input.load(Ordering::Acquire)
    }

    pub fn frames(&self) -> u64 {
        self.progress.frames.load(Ordering::Acquire)
    }

    /// Whether everything sent has been played out, as of the last [`Self::tidy`].
    pub fn is_idle(&self) -> bool {
        self.away == 0 && !self.progress.ringing.load(Ordering::Acquire)
    }
}
