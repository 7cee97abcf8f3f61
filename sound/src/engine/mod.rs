//! The mixer that runs on the audio thread, and in the same way for `render`.
//!
//! The `new` functions in this module run on the synth's thread, and may allocate. Everything that
//! [`Engine::render`] reaches only computes: it never allocates, frees, locks or does I/O.

mod block;
mod budget;
mod cost;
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
mod outlets;
mod parameter;
mod path;
mod quota;
mod reverb;
pub mod source;
mod spectrum;
mod stage;
mod strip;
mod voice;

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Release;

use rtrb::{Consumer, RingBuffer};
use strd_controls::Voices;

pub use block::{BLOCK, Frame, whole_sample};
pub use cost::Clock;
pub use duck::Dip;
pub use effect::Effect;
pub use envelope::Adsr;
pub use fader::Fader;
pub use handle::{Handle, Limits, Message};
pub use job::{Change, Job, Timing, Write};
pub use limiter::{CEILING, Lag, Limiter};
pub use master::{GLIDE_SECONDS, MasterSetting, Turn};
pub use meters::{METERS, Meters, Peak};
pub use orbit::{Memory, Orbit, Sends};
pub use outlets::{MOST_CHANNELS, Route, Routes};
pub use parameter::Parameter;
pub use path::{Path, Points};
pub use quota::Quota;
pub use reverb::{ConvolverBus, Impulse, MOST_CONVOLVERS};
pub use stage::Stage;
pub use strip::{Booking, FIRST_BUS, MASTER, MOST_STRIPS, Strip};
pub use voice::{Placement, Voice};

use crate::denormals::without_denormals;
use block::{Block, peak};
use budget::Budget;
use cost::Stopwatch;
use fade::Fade;
use filter::SIDE_BY_SIDE;
use handle::{Hush, Inbox};
use master::Master;
use outlets::Outlets;

/// New voices are made in groups that come to about this share of real time, so that a heavy burst is noticed early.
const GROUP_LOAD: f64 = 0.25;
/// A track that fades out within this many seconds is being muted, and not crossfaded.
const MUTING_SECONDS: f64 = 0.1;
const MOST_UNREAD_TRACKS: usize = 256;

/// The channels of the tracks that an engine has had to thin out. Each comes once, until it has been light for a while.
pub struct HeavyTracks(Consumer<u32>);

impl Iterator for HeavyTracks {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        self.0.pop().ok()
    }
}

/// Mixes what its [`Synth`](crate::Synth) sends it into frames. It belongs on the audio thread.
#[expect(clippy::vec_box, reason = "taking a value out of its box would free memory on the audio thread")]
pub struct Engine {
    inbox: Inbox,
    pending: BinaryHeap<Job>,
    /// Oldest first.
    sounding: Vec<Box<Voice>>,
    orbits: Vec<Box<Orbit>>,
    strips: Vec<Box<Strip>>,
    scratch: Box<[Block; SIDE_BY_SIDE]>,
    mix: Block,
    /// What the microphone has heard during this block.
    input: [f32; BLOCK],
    outlets: Outlets,
    master: Master,
    /// Whether each voice is capped.
    is_tame: bool,
    fade: Fade,
    most_voices: usize,
    meters: Option<Arc<Meters>>,
    /// The sum of the squared peaks of each meter's voices, in this block.
    powers: [f32; METERS],
    budget: Option<Budget>,
    rate: u32,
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
            // As many again may be fading out.
            strips: Vec::with_capacity(2 * MOST_STRIPS),
            scratch: Box::new([const { Block::new() }; SIDE_BY_SIDE]),
            mix: Block::new(),
            input: [0.0; BLOCK],
            outlets: Outlets::new(Routes::default()),
            master: Master::new(rate),
            is_tame: false,
            fade: Fade::new(rate),
            most_voices: limits.voices,
            meters: None,
            powers: [0.0; METERS],
            budget: None,
            rate,
            now: 0,
        };
        (engine, handle)
    }

    /// Caps each voice, as is needed when a [`Limiter`] follows.
    pub fn tame_voices(&mut self) {
        self.is_tame = true;
    }

    /// Has it keep up with real time by `clock` from now on. When it cannot, the costliest tracks lose their oldest voices.
    pub fn keep_up(&mut self, clock: Clock) -> HeavyTracks {
        let (reports, heavy) = RingBuffer::new(MOST_UNREAD_TRACKS);
        self.budget = Some(Budget::new(clock, self.rate, self.most_voices, reports));
        HeavyTracks(heavy)
    }

    /// Writes the levels of the mix and of each channel to `meters` from now on.
    pub fn report_to(&mut self, meters: Arc<Meters>) {
        self.meters = Some(meters);
    }

    pub(crate) fn use_routes(&mut self, routes: Routes) {
        self.outlets = Outlets::new(routes);
    }

    /// What the last [`Self::render`], of up to 1024 frames, made for channels 3 and 4, 5 and 6, and so on.
    pub fn further_pairs(&mut self) -> &mut [Vec<Frame>] {
        &mut self.outlets.pairs
    }

    /// Fills `out` with the next frames, all of them finite. It never allocates, frees, locks or waits.
    pub fn render(&mut self, out: &mut [Frame]) {
        self.render_hearing(out, &[]);
    }

    /// The same, with a sample of the microphone for each frame, for `s mic` to play. Any that are missing are silent.
    pub fn render_hearing(&mut self, out: &mut [Frame], input: &[f32]) {
        self.inbox.progress.has_input.store(!input.is_empty(), Release);
        while let Ok(hush) = self.inbox.hushes.pop() {
            // Whatever was sent before the hush is in its ring by now.
            self.receive();
            self.hush(hush);
        }
        self.receive();
        self.outlets.clear();
        let mut heard = input.iter().map(|sample| if sample.is_finite() { *sample } else { 0.0 });
        for block in out.chunks_mut(BLOCK) {
            self.input.fill_with(|| heard.next().unwrap_or(0.0));
            without_denormals(|| self.render_block(block));
        }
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
                Message::Memory(index, memory) => self.orbits[index].use_memory(memory),
                Message::Reset(index) => self.orbits[index].forget(),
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
        for strip in self.strips.iter_mut().filter(|strip| strip.id() < sent) {
            strip.stop(self.fade);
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
                Job::Strip(strip) if self.strips.len() < self.strips.capacity() => self.strips.push(strip),
                Job::Strip(mut strip) => {
                    strip.stop(self.fade);
                    self.inbox.retire(Job::Strip(strip));
                }
                Job::Write(ref write) => {
                    write.points.write(write.first, &write.values);
                    self.inbox.retire(job);
                }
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
            last.cut(voice.placement.start, self.now, self.fade);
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
                // A return has no voices, so muting it would otherwise leave it ringing.
                let is_muted = frames <= MUTING_SECONDS * f64::from(self.rate);
                let is_return =
                    |strip: &&mut Box<Strip>| voices == Voices::Channel(strip.channel) && strip.open_until > 0;
                self.strips.iter_mut().filter(|_| is_muted).filter(is_return).for_each(|strip| strip.stop(self.fade));
            }
            Change::Hold { note, seconds } => {
                self.sounding_among(Voices::Note(note)).for_each(|voice| voice.hold_for(seconds))
            }
            Change::Open { channel, strip: id, until } => {
                for strip in self.strips.iter_mut().filter(|strip| strip.channel == channel) {
                    strip.open_until = if strip.id() == id { until } else { strip.open_until.min(self.now) };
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

    /// Adds a few neighbouring voices to their orbits.
    fn mix_voices(&mut self, group: Range<usize>, len: usize, is_timed: bool) {
        let voices = &mut self.sounding[group];
        let is_wanted = |_: &&mut Budget| is_timed || voices.iter().any(|voice| voice.cost.known().is_none());
        let mut stopwatch = Stopwatch::start(self.budget.as_mut().filter(is_wanted).map(|budget| &mut budget.clock));
        Voice::begin_all(voices, &mut self.scratch, self.now, &self.input[..len], &mut stopwatch);
        for (voice, block) in voices.iter_mut().zip(&mut *self.scratch).filter(|(voice, _)| !voice.is_done()) {
            let (offset, frames) = voice.place(self.now, len);
            let strip = voice.strip.and_then(|(id, _)| self.strips.iter_mut().find(|strip| strip.id() == id));
            if let Some(strip) = strip.as_ref().filter(|_| voice.has_open_end()) {
                strip.booking.extend(self.now + len as u64);
            }
            let takers = (&mut *self.orbits[voice.placement.orbit], strip.map(|strip| &mut strip.input));
            let peak = voice.finish(self.now, len, block, takers, self.is_tame);
            if let Some((channel, gain)) = voice.bus.filter(|_| peak > 0.0)
                && let Some(input) = strip::open_input(&mut self.strips, channel, self.now)
            {
                input.add(block, offset, gain);
            }
            self.powers[voice.placement.channel as usize % METERS] += peak * peak;
            if stopwatch.is_running() {
                voice.cost.add(stopwatch.lap());
                voice.cost.close(frames, len);
            }
        }
    }

    /// Mixes the voices from `first` on, which start in this block, as far as the budget admits them.
    fn mix_new_voices(&mut self, mut first: usize, len: usize) {
        let mut last_group = None;
        while let Some((voice, budget)) = self.sounding.get_mut(first).zip(self.budget.as_mut()) {
            let channel = voice.placement.channel;
            if !budget.admits(channel) {
                voice.stop(self.fade);
                first += 1;
                continue;
            }
            let room = match last_group {
                Some((last_channel, load)) if last_channel == channel => (GROUP_LOAD / load) as usize,
                _ => 1,
            };
            let next = self.sounding[first..].iter().take(room.clamp(1, SIDE_BY_SIDE));
            let group = first..first + next.take_while(|voice| voice.placement.channel == channel).count();
            self.mix_voices(group.clone(), len, true);
            first = group.end;
            if let Some(budget) = &mut self.budget {
                let loads = self.sounding[group].iter().map(|voice| budget.note_start(voice));
                last_group = Some((channel, loads.fold(0.0, f64::max)));
            }
        }
    }

    /// Adds the tracks' strips to their orbits, and gives how many there are.
    fn mix_strips(&mut self, len: usize, is_timed: bool) -> usize {
        let is_wanted = is_timed || self.strips.iter().any(|it| it.channel != MASTER && it.cost.known().is_none());
        let clock = self.budget.as_mut().filter(|_| is_wanted).map(|budget| &mut budget.clock);
        let mut stopwatch = Stopwatch::start(clock);
        strip::process_tracks(&mut self.strips, self.now, |strip, peak| {
            if strip.is_heard {
                self.orbits[strip.orbit].pass_on(&strip.input);
            }
            let power = &mut self.powers[strip.channel as usize % METERS];
            *power = power.max(peak * peak);
            if stopwatch.is_running() {
                strip.cost.add(stopwatch.lap());
                strip.cost.close(len, len);
            }
        })
    }

    fn mix_orbits(&mut self, len: usize, is_timed: bool) {
        self.mix.begin_stereo(len);
        self.outlets.begin_block(len);
        let mut stopwatch = Stopwatch::start(self.budget.as_mut().filter(|_| is_timed).map(|budget| &mut budget.clock));
        for (index, (orbit, used)) in self.orbits.iter_mut().zip(&self.inbox.progress.orbits_used).enumerate() {
            if orbit.is_in_use() {
                used.store(self.now + len as u64, Release);
            }
            self.outlets.take(index, &mut self.mix, |block| orbit.finish(block));
            if stopwatch.is_running() {
                orbit.cost.add(stopwatch.lap());
                orbit.cost.close(len, len);
            }
        }
    }

    fn render_block(&mut self, out: &mut [Frame]) {
        let len = out.len();
        let is_timed = self.budget.as_mut().is_some_and(Budget::begin_block);
        let already_sounding = self.sounding.len();
        self.start_jobs(len);
        self.powers.fill(0.0);
        self.strips.iter_mut().for_each(|strip| strip.input.begin_mono(len).fill(0.0));
        let admitted = if self.budget.is_some() { already_sounding } else { self.sounding.len() };
        for first in (0..admitted).step_by(SIDE_BY_SIDE) {
            self.mix_voices(first..admitted.min(first + SIDE_BY_SIDE), len, is_timed);
        }
        self.mix_new_voices(admitted, len);
        let of_tracks = self.mix_strips(len, is_timed);
        self.mix_orbits(len, is_timed);
        strip::process_master(&mut self.strips[of_tracks..], self.now, &mut self.mix);
        let [left, right] = self.mix.sides();
        for (frame, (&left, &right)) in out.iter_mut().zip(left.iter().zip(right)) {
            *frame = [left, right];
        }
        self.master.process(out, self.now);
        if let Some(meters) = &self.meters {
            meters.mix.raise(peak(out.as_flattened()));
            let heard = (0..).zip(self.powers).filter(|(_, power)| *power > 0.0);
            heard.for_each(|(channel, power)| meters.channel(channel).raise(power.sqrt()));
        }
        // Before the voices go back, so that the handle never sees a moment with neither a voice nor its echo.
        let is_ringing = self.master.is_ringing() || self.orbits.iter().any(|orbit| orbit.is_ringing());
        self.inbox.progress.ringing.store(is_ringing, Release);
        for voice in self.sounding.extract_if(.., |voice| voice.is_done()) {
            self.inbox.retire(Job::Voice(voice));
        }
        for strip in self.strips.extract_if(.., |strip| strip.is_done()) {
            self.inbox.retire(Job::Strip(strip));
        }
        if let Some(budget) = &mut self.budget {
            budget.end_block((&mut self.sounding, &mut self.strips, &mut self.orbits), len);
        }
        self.now += len as u64;
    }
}
