//! The way into the audio thread and out again: four rings of fixed size, and a few counters.
//!
//! Voices go in on one ring and come back on another to be freed. [`Link`] counts how many are away, and never
//! lets that pass what the rings and the engine's lists can hold, so the audio thread always has room.
//! Commands have a ring of their own, so that `hush` gets through however many voices are waiting.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rtrb::{Consumer, Producer, RingBuffer};

use super::master::{MOST_TURNS, Turn};
use super::orbit::Orbit;
use super::voice::Voice;

const COMMANDS: usize = 256;

/// How much an engine can hold.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Voices that sound at once. Beyond it, the oldest fade out.
    pub voices: usize,
    /// Voices sounding or waiting for their time. Beyond it, new events are left out.
    pub queued: usize,
    /// Different values of `orbit`.
    pub orbits: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { voices: 2048, queued: 16_384, orbits: 64 }
    }
}

pub enum Parcel {
    Voice(Box<Voice>),
    Orbit(Box<Orbit>),
    /// The next `count` voices replace those that are waiting with a cue of `from` or later.
    Swap {
        from: f64,
        count: usize,
    },
}

/// Ends the voices whose serial is below `sent`, and the orbits' tails.
#[derive(Clone, Copy)]
pub struct Hush {
    pub sent: u64,
}

#[derive(Default)]
pub struct Gauges {
    /// Frames rendered so far.
    pub frames: AtomicU64,
    /// Whether any orbit still has a tail.
    pub ringing: AtomicBool,
}

/// The audio thread's ends of the rings.
pub struct Port {
    pub parcels: Consumer<Parcel>,
    pub commands: Consumer<Hush>,
    pub turns: Consumer<Turn>,
    pub retired: Producer<Box<Voice>>,
    pub gauges: Arc<Gauges>,
}

/// The scheduler's ends of the rings.
#[expect(clippy::vec_box, reason = "each voice travels in its box")]
pub struct Link {
    parcels: Producer<Parcel>,
    commands: Producer<Hush>,
    turns: Producer<Turn>,
    retired: Consumer<Box<Voice>>,
    gauges: Arc<Gauges>,
    /// A command that found its ring full, which only happens while a device stalls.
    unsent: Option<Hush>,
    /// While an edit is being built: the cue from which it replaces voices, and its own.
    swap: Option<(f64, Vec<Box<Voice>>)>,
    /// Whether that edit is whole, and only waits for room.
    is_swap_ready: bool,
    limits: Limits,
    sent: u64,
    away: usize,
}

pub fn connect(limits: Limits) -> (Link, Port) {
    let (parcels, parcels_in) = RingBuffer::new(limits.queued + limits.orbits + COMMANDS);
    let (commands, commands_in) = RingBuffer::new(COMMANDS);
    let (turns, turns_in) = RingBuffer::new(MOST_TURNS);
    let (retired_out, retired) = RingBuffer::new(limits.queued);
    let gauges = Arc::<Gauges>::default();
    let port = Port {
        parcels: parcels_in,
        commands: commands_in,
        turns: turns_in,
        retired: retired_out,
        gauges: gauges.clone(),
    };
    (
        Link {
            parcels,
            commands,
            turns,
            retired,
            gauges,
            unsent: None,
            swap: None,
            is_swap_ready: false,
            limits,
            sent: 0,
            away: 0,
        },
        port,
    )
}

impl Link {
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// The serial of the next voice, if there is room for one. A flood leaves a quarter of the room to the rest.
    pub fn next_serial(&self, is_flood: bool) -> Option<u64> {
        let kept = if is_flood { self.limits.queued / 4 } else { 0 };
        (self.away + kept < self.limits.queued).then_some(self.sent)
    }

    /// The ring is only full while a device stalls, and more turns follow when it has emptied.
    pub fn send_turn(&mut self, turn: Turn) {
        self.turns.push(turn).ok();
    }

    /// Sends a voice that carries the serial from [`Self::next_serial`].
    pub fn send_voice(&mut self, voice: Box<Voice>) {
        match &mut self.swap {
            Some((_, voices)) => voices.push(voice),
            None if self.parcels.push(Parcel::Voice(voice)).is_ok() => {}
            None => return,
        }
        self.sent += 1;
        self.away += 1;
    }

    /// Sends the next orbit, of no more than the limit.
    pub fn send_orbit(&mut self, orbit: Box<Orbit>) {
        let sent = self.parcels.push(Parcel::Orbit(orbit));
        debug_assert!(sent.is_ok(), "the ring keeps a place for every orbit");
    }

    /// Holds back the voices that follow, to replace those whose cue is `from` or later.
    pub fn begin_swap(&mut self, from: f64) {
        let (earliest, mut voices) = self.swap.take().unwrap_or((from, Vec::new()));
        self.away -= voices.extract_if(.., |voice| voice.ticket.cue >= from).count();
        (self.swap, self.is_swap_ready) = (Some((earliest.min(from), voices)), false);
    }

    pub fn finish_swap(&mut self) {
        self.is_swap_ready = true;
        self.tidy();
    }

    /// The engine sees all of a chunk or none, so it never plays a block with half an edit.
    fn send_swap(&mut self) {
        // While a device stalls, swaps must not take the places that are kept for voices and orbits.
        let held = self.swap.as_ref().map_or(0, |(_, voices)| voices.len());
        let has_room = self.parcels.slots() + self.away - held > self.limits.queued + self.limits.orbits;
        let Some((from, voices)) = self.swap.take_if(|_| self.is_swap_ready && has_room) else { return };
        let swap = Parcel::Swap { from, count: voices.len() };
        if let Ok(chunk) = self.parcels.write_chunk_uninit(1 + voices.len()) {
            chunk.fill_from_iter([swap].into_iter().chain(voices.into_iter().map(Parcel::Voice)));
        }
    }

    /// Ends all that has been sent.
    pub fn hush(&mut self) {
        self.away -= self.swap.take().map_or(0, |(_, voices)| voices.len());
        self.unsent = Some(Hush { sent: self.sent });
        self.tidy();
    }

    /// Frees the voices that have come back, and sends what was waiting for room.
    pub fn tidy(&mut self) {
        self.unsent.take_if(|command| self.commands.push(*command).is_ok());
        self.send_swap();
        while self.retired.pop().is_ok() {
            self.away -= 1;
        }
    }

    pub fn frames(&self) -> u64 {
        self.gauges.frames.load(Ordering::Acquire)
    }

    /// Whether everything sent has been played out, as of the last [`Self::tidy`].
    pub fn is_idle(&self) -> bool {
        self.away == 0 && !self.gauges.ringing.load(Ordering::Acquire)
    }
}
