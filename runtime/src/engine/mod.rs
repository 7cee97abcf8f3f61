//! The mixer that runs on the audio thread, and in the same way for `render`.
//!
//! The `new` functions in this module run on the scheduler's thread, and may allocate. Everything that
//! [`Engine::render`] reaches only computes: it never allocates, frees, locks or does I/O.

mod block;
mod delay;
mod dimmer;
mod dj_filter;
mod duck;
mod envelope;
mod fade;
mod filter;
mod guard;
mod lfo;
mod limiter;
mod link;
mod master;
mod math;
mod meters;
mod orbit;
mod reverb;
pub(crate) mod source;
mod stage;
mod voice;

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;
use std::sync::atomic::Ordering::Release;

pub use block::{BLOCK, Block, Frame, peak, ramp};
pub use dimmer::Dimmer;
pub use duck::Duck;
pub use envelope::Adsr;
pub use limiter::{CEILING, Lag, Limiter};
pub use link::{Limits, Link};
pub use master::{GLIDE_SECONDS, MasterSetting, Turn};
pub use meters::Meters;
pub use orbit::Orbit;
pub use source::{Kernel, Sampler, Source};
pub use voice::{Dim, Ticket, Voice};

use fade::Fade;
use filter::SIDE_BY_SIDE;
use link::{Hush, Parcel, Port};
use master::Master;
use meters::METERS;

/// A voice that has not started. The earliest is the greatest, which puts it on top of the heap.
struct Pending(Box<Voice>);

impl Ord for Pending {
    fn cmp(&self, other: &Self) -> Ordering {
        let order = |pending: &Self| (pending.0.ticket.start, pending.0.ticket.serial);
        order(other).cmp(&order(self))
    }
}

impl PartialOrd for Pending {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pending {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pending {}

/// Turns the voices sent through its [`Link`] into frames.
#[expect(clippy::vec_box, reason = "taking a value out of its box would free memory on the audio thread")]
pub struct Engine {
    port: Port,
    pending: BinaryHeap<Pending>,
    /// Oldest first.
    sounding: Vec<Box<Voice>>,
    orbits: Vec<Box<Orbit>>,
    scratch: Box<[Block; SIDE_BY_SIDE]>,
    mix: Block,
    master: Master,
    /// Whether each voice is capped.
    is_tame: bool,
    fade: Fade,
    most_voices: usize,
    meters: Option<Arc<Meters>>,
    now: u64,
}

impl Engine {
    pub(crate) fn new(rate: u32, limits: Limits) -> (Self, Link) {
        let (link, port) = link::connect(limits);
        let engine = Self {
            port,
            pending: BinaryHeap::with_capacity(limits.queued),
            sounding: Vec::with_capacity(limits.queued),
            orbits: Vec::with_capacity(limits.orbits),
            scratch: Box::new([const { Block::new() }; SIDE_BY_SIDE]),
            mix: Block::new(),
            master: Master::new(rate),
            is_tame: false,
            fade: Fade::new(rate),
            most_voices: limits.voices,
            meters: None,
            now: 0,
        };
        (engine, link)
    }

    /// Caps each voice, as is needed when a [`Limiter`] follows.
    pub(crate) fn tame_voices(&mut self) {
        self.is_tame = true;
    }

    pub(crate) fn report_to(&mut self, meters: Arc<Meters>) {
        self.meters = Some(meters);
    }

    /// Fills `out` with the next frames, all of them finite.
    pub fn render(&mut self, out: &mut [Frame]) {
        // A filter that rings down into denormal numbers would slow to a crawl.
        fundsp::denormal::prevent_denormals();
        while let Ok(command) = self.port.commands.pop() {
            // Whatever was sent before the command is in its ring by now.
            self.receive();
            self.hush(command);
        }
        self.receive();
        out.chunks_mut(BLOCK).for_each(|block| self.render_block(block));
        self.port.gauges.frames.store(self.now, Release);
    }

    fn receive(&mut self) {
        while let Ok(turn) = self.port.turns.pop() {
            self.master.plan(turn);
        }
        let (mut replaced_from, mut replacements) = (0.0, 0_usize);
        while let Ok(parcel) = self.port.parcels.pop() {
            match parcel {
                Parcel::Voice(voice) => {
                    // The voice that it replaces has had its turn.
                    let is_late =
                        replacements > 0 && voice.ticket.cue >= replaced_from && voice.ticket.start < self.now;
                    replacements = replacements.saturating_sub(1);
                    match is_late && voice.dim.is_none() {
                        true => retire(&mut self.port, voice),
                        false => self.pending.push(Pending(voice)),
                    }
                }
                Parcel::Orbit(orbit) => self.orbits.push(orbit),
                Parcel::Swap { from, count } => {
                    self.take_back(|ticket| ticket.cue >= from);
                    (replaced_from, replacements) = (from, count);
                }
            }
        }
    }

    /// Takes back voices that have not started.
    fn take_back(&mut self, is_taken: impl Fn(&Ticket) -> bool) {
        let mut pending = std::mem::take(&mut self.pending).into_vec();
        for Pending(voice) in pending.extract_if(.., |pending| is_taken(&pending.0.ticket)) {
            retire(&mut self.port, voice);
        }
        self.pending = pending.into();
    }

    fn hush(&mut self, Hush { sent }: Hush) {
        self.take_back(|ticket| ticket.serial < sent);
        self.sounding.iter_mut().filter(|voice| voice.ticket.serial < sent).for_each(|voice| voice.stop(self.fade));
        self.orbits.iter_mut().for_each(|orbit| orbit.hush(self.fade));
    }

    /// Starts the voices that are due before frame `end`, and makes room for them by fading out the oldest.
    fn start_voices(&mut self, end: u64) {
        while let Some(next) = self.pending.peek_mut().filter(|next| next.0.ticket.start < end) {
            let voice = PeekMut::pop(next).0;
            if let Some(Dim { channel, frames }) = voice.dim {
                let earlier =
                    self.sounding.iter_mut().map(|each| &mut each.ticket).filter(|each| each.cue < voice.ticket.cue);
                let dimmed = earlier.filter(|each| channel.is_none_or(|channel| channel == each.channel));
                dimmed.for_each(|each| each.dimmer.fall(frames));
            }
            if let Some(group) = voice.cut_group()
                && let Some(last) = self.sounding.iter_mut().rfind(|last| last.cut_group() == Some(group))
            {
                last.cut(voice.ticket.start, self.now);
            }
            self.sounding.push(voice);
        }
        if self.sounding.len() > self.most_voices {
            let newest_first = self.sounding.iter_mut().rev().filter(|voice| !voice.is_stopping());
            newest_first.skip(self.most_voices).for_each(|voice| voice.stop(self.fade));
        }
    }

    fn render_block(&mut self, out: &mut [Frame]) {
        let (len, end) = (out.len(), self.now + out.len() as u64);
        self.start_voices(end);
        let mut powers = [0.0; METERS];
        for voices in self.sounding.chunks_mut(SIDE_BY_SIDE) {
            Voice::begin_all(voices, &mut self.scratch, self.now, len);
            for (voice, block) in voices.iter_mut().zip(&mut *self.scratch).filter(|(voice, _)| !voice.is_done()) {
                let peak = voice.finish(self.now, len, block, &mut self.orbits[voice.ticket.orbit], self.is_tame);
                powers[voice.ticket.channel as usize % METERS] += peak * peak;
            }
        }
        self.mix.begin_stereo(len);
        self.orbits.iter_mut().for_each(|orbit| orbit.finish(&mut self.mix));
        let [left, right] = self.mix.sides();
        for (frame, (&left, &right)) in out.iter_mut().zip(left.iter().zip(right)) {
            *frame = [left, right];
        }
        self.master.process(out, self.now);
        if let Some(meters) = &self.meters {
            meters.mix.raise(peak(out.as_flattened()));
            let heard = (0..).zip(powers).filter(|(_, power)| *power > 0.0);
            heard.for_each(|(channel, power)| meters.channel(channel).raise(power.sqrt()));
        }
        // Before the voices go back, so that the link never sees a moment with neither a voice nor its echo.
        let is_ringing = self.master.is_ringing() || self.orbits.iter().any(|orbit| orbit.is_ringing());
        self.port.gauges.ringing.store(is_ringing, Release);
        for voice in self.sounding.extract_if(.., |voice| voice.is_done()) {
            retire(&mut self.port, voice);
        }
        self.now = end;
    }
}

/// Sends a voice back to be freed.
fn retire(port: &mut Port, voice: Box<Voice>) {
    let returned = port.retired.push(voice);
    debug_assert!(returned.is_ok(), "the link never sends more voices than this ring holds");
}
