//! A strip of the mixer: the stages through which the sum of a track's notes passes, or all that is sent to it, or the mix.
//!
//! A strip lives for as long as it is booked or still sounds, whatever edits come, and then goes back to be freed.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};

use super::block::Block;
use super::cost::Cost;
use super::fade::Fade;
use super::job::Timing;
use super::stage::Stage;
use super::voice::RUNAWAY;

/// How many strips can sound at once.
pub const MOST_STRIPS: usize = 64;
/// The channel of the strips of `master`.
pub const MASTER: u32 = u32::MAX;
/// The channel of `bus 0`, which is above that of any track.
pub const FIRST_BUS: u32 = 1 << 31;
/// Below this (-100 dB) a strip has died away.
const SILENT: f32 = 1e-5;

/// The frame until which a strip is needed. The synth and the engine settle between them, with no lock, whether it still is.
#[derive(Clone)]
pub struct Booking(Arc<AtomicU64>);

impl Booking {
    const ENDED: u64 = u64::MAX;

    pub fn new(until: u64) -> Self {
        Self(Arc::new(AtomicU64::new(until.min(Self::ENDED - 1))))
    }

    /// Tells whether the strip was still there to be booked.
    pub fn extend(&self, until: u64) -> bool {
        self.0.fetch_max(until.min(Self::ENDED - 1), AcqRel) != Self::ENDED
    }

    pub fn has_ended(&self) -> bool {
        self.0.load(Acquire) == Self::ENDED
    }

    fn end_if_past(&self, now: u64) {
        self.0.fetch_update(AcqRel, Acquire, |until| (until < now).then_some(Self::ENDED)).ok();
    }
}

pub struct Strip {
    /// Its serial is its id, and its stages count their age from its start.
    pub timing: Timing,
    pub channel: u32,
    /// An index into the engine's orbits.
    pub orbit: usize,
    /// In a stem, another track's strip still feeds its sends.
    pub is_heard: bool,
    pub booking: Booking,
    pub input: Block,
    pub cost: Cost,
    /// Until this frame, it takes what is sent to its channel.
    pub open_until: u64,
    stages: Vec<Stage>,
    /// Frames since it last made a sound.
    quiet: u64,
    fade: Option<Fade>,
}

impl Strip {
    pub fn new(
        stages: Vec<Stage>,
        timing: Timing,
        channel: u32,
        orbit: usize,
        is_heard: bool,
        booking: Booking,
    ) -> Box<Self> {
        let (input, cost) = (Block::new(), Cost::default());
        Box::new(Self {
            timing,
            channel,
            orbit,
            is_heard,
            booking,
            input,
            cost,
            open_until: 0,
            stages,
            quiet: 0,
            fade: None,
        })
    }

    pub fn id(&self) -> u64 {
        self.timing.serial
    }

    pub fn sends_to(&self, channel: u32) -> bool {
        self.stages.iter().any(|stage| stage.send.as_ref().is_some_and(|(target, _)| *target == channel))
    }

    /// Fades out, tails and all. It cannot be booked again.
    pub fn stop(&mut self, fade: Fade) {
        self.booking.0.store(Booking::ENDED, Release);
        self.fade.get_or_insert(fade);
    }

    /// Turns its input into its output, and feeds those of `later` that it sends to. Gives its peak.
    pub fn process(&mut self, now: u64, later: &mut [Box<Self>]) -> f32 {
        let (block, age) = (&mut self.input, now.saturating_sub(self.timing.start));
        for stage in &mut self.stages {
            stage.process(block, age);
            let Some((channel, amount)) = stage.send.as_ref().filter(|_| block.is_within(RUNAWAY)) else { continue };
            if let Some(target) = open_input(later, *channel, now) {
                let mut sent = block.clone();
                amount.scale(&mut sent, age);
                target.add(&sent, 0, 1.0);
            }
        }
        let mut peak = block.peak();
        if !block.is_within(RUNAWAY) {
            // Its track's next note has a fresh one made.
            self.booking.0.store(Booking::ENDED, Release);
            block.begin_stereo(block.len());
            peak = 0.0;
        }
        self.fade.iter_mut().for_each(|fade| fade.apply(block));
        self.quiet = if peak < SILENT { self.quiet + block.len() as u64 } else { 0 };
        let tail: u64 = self.stages.iter().map(|stage| stage.tails[0]).sum();
        if self.quiet > tail && !self.stages.iter().any(Stage::is_ringing) {
            self.booking.end_if_past(now);
        }
        peak
    }

    pub fn is_stopping(&self) -> bool {
        self.fade.is_some()
    }

    pub fn is_done(&self) -> bool {
        self.fade.map_or(self.booking.has_ended(), |fade| fade.is_over())
    }
}

/// The input of the strip that takes what is sent to a channel.
pub fn open_input(strips: &mut [Box<Strip>], channel: u32, now: u64) -> Option<&mut Block> {
    strips.iter_mut().find(|strip| strip.channel == channel && now < strip.open_until).map(|strip| &mut strip.input)
}

/// Runs the strips of tracks, each after those that send to it, and hands each to `hear` with its peak. In a circle, one
/// send is lost. The strips of `master` are left at the end, and the number of the others is given.
pub fn process_tracks(strips: &mut [Box<Strip>], now: u64, mut hear: impl FnMut(&mut Strip, f32)) -> usize {
    for done in 0..strips.len() {
        let waiting = &mut strips[done..];
        let of_tracks = || (0..waiting.len()).filter(|&index| waiting[index].channel != MASTER);
        let is_ready = |&index: &usize| !waiting.iter().any(|other| other.sends_to(waiting[index].channel));
        let Some(next) = of_tracks().find(is_ready).or_else(|| of_tracks().next()) else { return done };
        waiting[..=next].rotate_right(1);
        let [strip, later @ ..] = waiting else { break };
        let peak = strip.process(now, later);
        hear(strip, peak);
    }
    strips.len()
}

/// Passes the mix through the strip of `master` that is open. The tails of any others ring on.
pub fn process_master(strips: &mut [Box<Strip>], now: u64, mix: &mut Block) {
    if let Some(open) = open_input(strips, MASTER, now) {
        open.add(mix, 0, 1.0);
        mix.begin_stereo(mix.len());
    }
    for strip in strips {
        strip.process(now, &mut []);
        mix.add(&strip.input, 0, 1.0);
    }
}
