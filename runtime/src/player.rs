//! Plays scores in real time, on a thread of its own.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use strd_vm::Score;

use crate::device::Playback;
use crate::notice::Notice;
use crate::output::Output;
use crate::pace::Pace;
use crate::scheduler::Scheduler;
use crate::sound::{LONGEST_TAIL, Library, Scout};
use crate::speakers::Speakers;

/// How long the scheduler sleeps when it is ahead. A request wakes it at once.
const NAP: Duration = Duration::from_millis(10);
/// Seconds between the first score's arrival and its cycle 0.
const RUN_UP: f64 = 0.05;
/// Notices that nobody reads are dropped beyond this many.
const MOST_UNREAD: usize = 256;

/// Whether to open the sound device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Audio {
    On(Playback),
    /// Keep time in silence.
    Off,
}

enum Request {
    Score(Score),
    Once(Score),
    Hush,
    EndAt(f64),
    Quit,
}

#[derive(Default)]
struct Progress {
    /// The bits of an `f64`.
    cycle: AtomicU64,
    finished: AtomicBool,
}

/// A handle on the music. No method waits for the scheduler. Dropping it fades the sound out and closes the device.
pub struct Player {
    requests: Sender<Request>,
    progress: Arc<Progress>,
    scout: Scout,
    thread: Option<JoinHandle<()>>,
}

impl Player {
    /// Starts a player with nothing to play. Its notices arrive on the receiver, which closes when it is dropped.
    ///
    /// A missing sound device is no error: it gives [`Notice::NoDevice`], which is waiting when this returns.
    pub fn start(audio: Audio, library: Library) -> io::Result<(Self, Receiver<Notice>)> {
        let (requests, inbox) = mpsc::channel();
        let (outbox, notices) = mpsc::sync_channel(MOST_UNREAD);
        let (opening, opened) = mpsc::channel::<()>();
        let progress = Arc::<Progress>::default();
        let (shared, watched) = (progress.clone(), progress.clone());
        let scout = Scout::start(library.clone(), move || f64::from_bits(watched.cycle.load(Ordering::Relaxed)))?;
        let thread = thread::Builder::new().name("scheduler".into()).spawn(move || {
            let mut scheduler = Scheduler::new(RUN_UP, Pace::REAL_TIME);
            let speakers = match audio {
                Audio::On(playback) => Speakers::open(playback, library, &mut scheduler.notices),
                Audio::Off => Speakers::silent(),
            };
            pass_on(&mut scheduler, &outbox);
            drop(opening);
            run(scheduler, speakers, &inbox, &outbox, &shared);
        })?;
        opened.recv().ok();
        Ok((Self { requests, progress, scout, thread: Some(thread) }, notices))
    }

    /// Plays `score` in place of the last one, at once and without resetting the clock. Notes that have started
    /// ring on. The first score starts the clock, at cycle 0. Anything in its `once` starts now.
    ///
    /// The call waits a moment for the sounds that `score` opens with, while the last one plays on.
    pub fn set_score(&self, score: Score) {
        self.scout.follow(&score, self.cycle());
        self.ask(Request::Score(score));
    }

    /// Plays one cycle of `score`, starting now, over the rest.
    pub fn once(&self, score: Score) {
        self.scout.prepare_once(&score);
        self.ask(Request::Once(score));
    }

    /// Drops the score, and fades out all notes and echoes. The clock runs on.
    pub fn hush(&self) {
        self.scout.rest();
        self.ask(Request::Hush);
    }

    /// Starts no event at or after `cycle`. Call it before [`Self::set_score`].
    pub fn end_at(&self, cycle: f64) {
        self.ask(Request::EndAt(cycle));
    }

    /// The cycle that is playing now.
    pub fn cycle(&self) -> f64 {
        f64::from_bits(self.progress.cycle.load(Ordering::Relaxed))
    }

    /// Whether the cycle given to [`Self::end_at`] has passed, and the last sounds have died away.
    pub fn is_finished(&self) -> bool {
        self.progress.finished.load(Ordering::Acquire) || self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    fn ask(&self, request: Request) {
        // The thread only ends when asked to, and `is_finished` tells if it has.
        self.requests.send(request).ok();
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.ask(Request::Quit);
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

fn run(
    mut scheduler: Scheduler,
    mut speakers: Speakers,
    inbox: &Receiver<Request>,
    outbox: &SyncSender<Notice>,
    progress: &Progress,
) {
    let mut busy = false;
    loop {
        let request = inbox.recv_timeout(if busy { Duration::ZERO } else { NAP });
        let now = speakers.poll(&mut scheduler.notices);
        if speakers.take_change() {
            scheduler.resume(now, &mut [&mut speakers]);
        }
        let outputs: &mut [&mut dyn Output] = &mut [&mut speakers];
        match request {
            Ok(Request::Score(score)) => scheduler.set_score(score, now, outputs),
            Ok(Request::Once(score)) => scheduler.once(score, now, outputs),
            Ok(Request::Hush) => scheduler.hush(outputs),
            Ok(Request::EndAt(cycle)) => scheduler.end_at(cycle),
            Ok(Request::Quit) | Err(RecvTimeoutError::Disconnected) => return speakers.close(),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let began = Instant::now();
        busy = scheduler.step(now, outputs);
        if busy {
            scheduler.took(began.elapsed().as_secs_f64());
        }
        pass_on(&mut scheduler, outbox);
        let is_idle = outputs.iter().all(|output| output.is_idle());
        let finished = scheduler.end_seconds().is_some_and(|end| now >= end + if is_idle { 0.0 } else { LONGEST_TAIL });
        progress.cycle.store(scheduler.cycle_at(now).to_bits(), Ordering::Relaxed);
        progress.finished.store(finished, Ordering::Release);
    }
}

fn pass_on(scheduler: &mut Scheduler, outbox: &SyncSender<Notice>) {
    for notice in scheduler.notices.drain() {
        outbox.try_send(notice).ok();
    }
}
