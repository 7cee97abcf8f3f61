//! The mixer that runs on the audio thread, and in the same way for `render`.
//!
//! The `new` functions in this module run on the synth's thread, and may allocate. Everything that
//! [`Engine::render`] reaches only computes: it never allocates, frees, locks or does I/O.

mod block;
mod delay;
mod dj_filter;
mod duck;
mod effect;
mod envelope;
mod fade;
mod fader;
mod filter;
mod guard;
mod handle;
mod job;
mod level;
mod lfo;
mod limiter;
mod master;
mod math;
mod meters;
mod orbit;
mod parameter;
mod reverb;
pub mod source;
mod voice;

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;
use std::sync::atomic::Ordering::Release;

use strd_controls::Voices;

pub use block::{BLOCK, Frame};
pub use duck::Dip;
pub use envelope::Adsr;
pub use fader::Fader;
pub use handle::{Handle, Limits};
pub use job::{Change, Job, Timing};
pub use limiter::{CEILING, Lag, Limiter};
pub use master::{GLIDE_SECONDS, MasterSetting, Turn};
pub use meters::{Meters, Peak};
pub use orbit::Orbit;
pub use voice::{Placement, Voice};

use crate::denormals::without_denormals;
use block::{Block, peak};
use fade::Fade;
use filter::SIDE_BY_SIDE;
use handle::{Hush, Inbox, Message};
use master::Master;
use meters::METERS;

/// Mixes what its [`Synth`](crate::Synth) sends it into frames. It belongs on the audio thread.
#[expect(clippy::vec_box, reason = "taking a value out of its box would free memory on the audio thread")]
pub struct Engine {
    inbox: Inbox,
    pending: BinaryHeap<Job>,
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
    pub(crate) fn new(rate: u32, limits: Limits) -> (Self, Handle) {
        let (handle, inbox) = handle::connect(limits);
        let engine = Self {
            inbox,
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
        (engine, handle)
    }

    /// Caps each voice, as is needed when a [`Limiter`] follows.
    pub fn tame_voices(&mut self) {
        self.is_tame = true;
    }

    /// Writes the levels of the mix and of each channel to `meters` from now on.
    pub fn report_to(&mut self, meters: Arc<Meters>) {
        self.meters = Some(meters);
    }

    /// Fills `out` with the next frames, all of them finite. It never allocates, frees, locks or waits.
    pub fn render(&mut self, out: &mut [Frame]) {
        while let Ok(hush) = self.inbox.hushes.pop() {
            // Whatever was sent before the hush is in its ring by now.
            self.receive();
            self.hush(hush);
        }
        self.receive();
        without_denormals(|| out.chunks_mut(BLOCK).for_each(|block| self.render_block(block)));
        self.inbox.progress.frames.store(self.now, Release);
    }

    fn receive(&mut self) {
        while let Ok(turn) = self.inbox.turns.pop() {
            self.master.plan(turn);
        }
        let mut replaced_from = 0.0;
        let mut replacements = 0_usize;
        while let Ok(message) = self.inbox.messages.pop() {
            match message {
                Message::Job(job) => {
                    // The job that it replaces has had its turn.
                    let Timing { start, cue, .. } = job.timing();
                    let is_late = replacements > 0 && cue >= replaced_from && start < self.now;
                    replacements = replacements.saturating_sub(1);
                    if is_late && !job.is_never_too_late() {
                        self.inbox.retire(job);
                    } else {
                        self.pending.push(job);
                    }
                }
                Message::Orbit(orbit) => self.orbits.push(orbit),
                Message::Swap { from, count } => {
                    self.take_back(|timing| timing.cue >= from);
                    replaced_from = from;
                    replacements = count;
                }
            }
        }
    }

    /// Takes back jobs that have not started.
    fn take_back(&mut self, is_taken: impl Fn(Timing) -> bool) {
        let mut pending = std::mem::take(&mut self.pending).into_vec();
        for job in pending.extract_if(.., |job| is_taken(job.timing())) {
            self.inbox.retire(job);
        }
        self.pending = pending.into();
    }

    fn hush(&mut self, Hush { sent }: Hush) {
        self.take_back(|timing| timing.serial < sent);
        for voice in self.sounding.iter_mut().filter(|voice| voice.placement.serial < sent) {
            voice.stop(self.fade);
        }
        for orbit in &mut self.orbits {
            orbit.hush(self.fade);
        }
    }

    /// Starts the jobs that are due in the next `len` frames, and makes room for voices by fading out the oldest.
    fn start_jobs(&mut self, len: usize) {
        let end = self.now + len as u64;
        while let Some(job) = self.pending.peek_mut().filter(|next| next.timing().start < end).map(PeekMut::pop) {
            match job {
                Job::Voice(voice) => self.start_voice(voice),
                Job::Change(ref timed) => {
                    let (timing, change) = **timed;
                    self.make_change(change, timing, len);
                    self.inbox.retire(job);
                }
            }
        }
        if self.sounding.len() > self.most_voices {
            let newest_first = self.sounding.iter_mut().rev().filter(|voice| !voice.is_stopping());
            newest_first.skip(self.most_voices).for_each(|voice| voice.stop(self.fade));
        }
    }

    fn start_voice(&mut self, voice: Box<Voice>) {
        if let Some(group) = voice.cut_group()
            && let Some(last) = self.sounding.iter_mut().rfind(|last| last.cut_group() == Some(group))
        {
            last.cut(voice.placement.start, self.now);
        }
        self.sounding.push(voice);
    }

    fn make_change(&mut self, change: Change, timing: Timing, len: usize) {
        match change {
            Change::Duck { orbit, dip } => {
                let offset = timing.start.saturating_sub(self.now) as usize;
                self.orbits[orbit].duck(dip, offset, len);
            }
            Change::Fade { voices, frames } => {
                for voice in self.sounding_among(voices).filter(|voice| voice.placement.cue < timing.cue) {
                    voice.placement.fader.fall(frames);
                }
            }
            Change::Set { voices, control, value } => {
                for voice in self.sounding_among(voices) {
                    voice.set(control, value);
                }
            }
        }
    }

    fn sounding_among(&mut self, voices: Voices) -> impl Iterator<Item = &mut Voice> {
        let sounding = self.sounding.iter_mut().map(|voice| &mut **voice);
        sounding.filter(move |voice| voices.include(voice.placement.channel, voice.placement.note))
    }

    fn render_block(&mut self, out: &mut [Frame]) {
        let len = out.len();
        self.start_jobs(len);
        let mut powers = [0.0; METERS];
        for voices in self.sounding.chunks_mut(SIDE_BY_SIDE) {
            Voice::begin_all(voices, &mut self.scratch, self.now, len);
            for (voice, block) in voices.iter_mut().zip(&mut *self.scratch).filter(|(voice, _)| !voice.is_done()) {
                let peak = voice.finish(self.now, len, block, &mut self.orbits[voice.placement.orbit], self.is_tame);
                powers[voice.placement.channel as usize % METERS] += peak * peak;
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
        // Before the voices go back, so that the handle never sees a moment with neither a voice nor its echo.
        let is_ringing = self.master.is_ringing() || self.orbits.iter().any(|orbit| orbit.is_ringing());
        self.inbox.progress.ringing.store(is_ringing, Release);
        for voice in self.sounding.extract_if(.., |voice| voice.is_done()) {
            self.inbox.retire(Job::Voice(voice));
        }
        self.now += len as u64;
    }
}
