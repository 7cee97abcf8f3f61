//! Drives the scheduler and the engine with no device, as fast as they go.

use std::io;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use strd_vm::Score;

use crate::engine::{Engine, Frame, Limits};
use crate::notice::Notice;
use crate::output::Output;
use crate::scheduler::{Scheduler, tempo};
use crate::sound::{LONGEST_TAIL, Synth};
use crate::wav::{Format, WavFile};

/// The sample rates that can be rendered, in Hz.
pub const RATES: RangeInclusive<u32> = 8_000..=384_000;
/// Frames between turns of the scheduler. At the lowest rate that is still well inside its lead.
const CHUNK: usize = 1024;
/// A tail that outlasts its limit fades out over this many seconds.
const LAST_FADE: f64 = 1.0;

/// A performance whose time is the count of frames taken from it. It answers to the same calls as a player.
pub struct Offline {
    scheduler: Scheduler,
    synth: Synth,
    engine: Engine,
}

impl Offline {
    pub fn new(rate: u32, limits: Limits) -> Self {
        let (engine, link) = Engine::new(rate, limits);
        Self { scheduler: Scheduler::new(0.0), synth: Synth::new(link, rate, 0.0), engine }
    }

    pub fn set_score(&mut self, score: Score) {
        self.scheduler.set_score(score, self.synth.now(), &mut [&mut self.synth]);
    }

    pub fn once(&mut self, score: Score) {
        self.scheduler.once(score, self.synth.now(), &mut [&mut self.synth]);
    }

    pub fn hush(&mut self) {
        self.scheduler.hush(&mut [&mut self.synth]);
    }

    pub fn notices(&mut self) -> impl Iterator<Item = Notice> {
        self.scheduler.notices.drain()
    }

    /// Does the scheduler's work, and gives the engine, ready to render up to 1024 frames.
    pub fn schedule(&mut self) -> &mut Engine {
        self.synth.tidy();
        while self.scheduler.step(self.synth.now(), &mut [&mut self.synth]) {}
        &mut self.engine
    }

    /// Fills `out` with the next frames.
    pub fn fill(&mut self, out: &mut [Frame]) {
        out.chunks_mut(CHUNK).for_each(|chunk| self.schedule().render(chunk));
        self.synth.tidy();
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Length {
    /// Exactly this long.
    Seconds(f64),
    /// This many cycles, and then until their sound has died away.
    Cycles(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct RenderOptions {
    pub length: Length,
    /// Within [`RATES`].
    pub rate: u32,
    pub format: Format,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rendered {
    pub frames: u64,
    /// The size of the largest sample, before any clipping. Full scale is 1.
    pub peak: f32,
}

#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it would be too long: at this rate and format, a WAV file holds {most_minutes} minutes")]
    TooLong { most_minutes: u64 },
    #[error("it was interrupted")]
    Interrupted,
}

/// Writes `score` to the WAV file `path`, in constant memory. Setting `interrupt` gives up and writes nothing.
pub fn render(
    score: Score,
    path: &Path,
    options: RenderOptions,
    interrupt: &AtomicBool,
    mut on_notice: impl FnMut(Notice),
) -> Result<Rendered, RenderError> {
    let RenderOptions { length, rate, format } = options;
    let frames_in = |seconds: f64| (seconds * f64::from(rate)).round() as u64;
    let check_fits = |frames: u64| {
        let too_long = RenderError::TooLong { most_minutes: format.most_frames() / u64::from(rate) / 60 };
        if frames <= format.most_frames() { Ok(()) } else { Err(too_long) }
    };
    let mut offline = Offline::new(rate, Limits::default());
    let (expected, mut limit) = match length {
        Length::Seconds(seconds) => (frames_in(seconds), frames_in(seconds)),
        Length::Cycles(cycles) => {
            offline.scheduler.end_at(cycles);
            (frames_in(cycles / tempo(&score)), u64::MAX)
        }
    };
    check_fits(expected)?;
    offline.set_score(score);

    let mut file = WavFile::create(path, rate, format)?;
    let mut done = Rendered::default();
    let mut buffer = [[0.0; 2]; CHUNK];
    while done.frames < limit {
        if interrupt.load(Ordering::Relaxed) {
            return Err(RenderError::Interrupted);
        }
        let mut chunk = &mut buffer[..(limit - done.frames).min(CHUNK as u64) as usize];
        offline.fill(chunk);
        offline.notices().for_each(&mut on_notice);
        if let Some(end) = offline.scheduler.end_seconds().map(frames_in) {
            limit = end + frames_in(LONGEST_TAIL);
            fade_towards(chunk, limit - done.frames, frames_in(LAST_FADE));
            if offline.synth.is_idle() {
                let heard = chunk.iter().rposition(|frame| *frame != [0.0; 2]).map_or(0, |last| last + 1);
                limit = end.max(done.frames + heard as u64);
                let kept = (limit - done.frames).min(chunk.len() as u64);
                chunk = &mut chunk[..kept as usize];
            }
        }
        done.frames += chunk.len() as u64;
        done.peak = chunk.as_flattened().iter().fold(done.peak, |peak, sample| sample.abs().max(peak));
        check_fits(done.frames)?;
        file.write(chunk)?;
    }
    file.finish()?;
    Ok(done)
}

/// Applies the part that falls in `chunk` of a fade of `length` frames, which ends `remaining` frames from its start.
fn fade_towards(chunk: &mut [Frame], remaining: u64, length: u64) {
    for (frame, left) in chunk.iter_mut().zip((0..remaining).rev()).filter(|(_, left)| *left < length) {
        *frame = frame.map(|sample| sample * left as f32 / length as f32);
    }
}
