//! Plays scores in real time, on a thread of its own.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::action::{Action, Moment};
use crate::device::Playback;
use crate::engine::Meters;
use crate::notice::Notice;
use crate::outboard::{Outboard, Rack};
use crate::output::Output;
use crate::pace::Pace;
use crate::recording::{Feed, Recording};
use crate::scheduler::Scheduler;
use crate::setlist::Setlist;
use crate::sound::{LONGEST_TAIL, Library, Scout};
use crate::sound_file::Container;
use crate::speakers::Speakers;
use crate::timebase::Number;

/// How long the scheduler sleeps when it is ahead. A request wakes it at once.
const NAP: Duration = Duration::from_millis(10);
/// Seconds between the first score's arrival and its first cycle.
const RUN_UP: f64 = 0.02;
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
    Perform(Box<Action>, Sender<(Moment, Setlist)>),
    Record(Option<Feed>),
    EndAt(f64),
    Quit,
}

/// Where the music is. Any thread may read it, and none can delay the sound by doing so.
#[derive(Default)]
pub struct Gauge {
    seconds: Number,
    cycle: Number,
    cps: Number,
    rate: AtomicU32,
    is_finished: AtomicBool,
    pub(crate) reads_knobs: AtomicBool,
    pub(crate) reads_names: AtomicBool,
    pub meters: Arc<Meters>,
}

impl Gauge {
    pub fn now(&self) -> Moment {
        Moment { seconds: self.seconds.get(), cycle: self.cycle.get() }
    }

    /// None until the first score.
    pub fn cps(&self) -> Option<f64> {
        Some(self.cps.get()).filter(|cps| *cps > 0.0)
    }

    fn update(&self, scheduler: &Scheduler, now: f64) {
        self.reads_knobs.store(scheduler.asked().knobs, Ordering::Relaxed);
        self.reads_names.store(scheduler.asked().names, Ordering::Relaxed);
        self.seconds.set(now);
        self.cycle.set(scheduler.cycle_at(now));
        self.cps.set(scheduler.cps_at(now).unwrap_or(0.0));
    }
}

/// A handle on the music. Dropping it fades the sound out and closes the device.
pub struct Player {
    requests: Sender<Request>,
    gauge: Arc<Gauge>,
    setlist: Setlist,
    scout: Scout,
    thread: Option<JoinHandle<()>>,
}

impl Player {
    /// Starts a player with nothing to play. Its notices arrive on the receiver, which closes when it is dropped.
    ///
    /// A missing sound device is no error: it gives [`Notice::NoDevice`], which is waiting when this returns.
    pub fn start(audio: Audio, library: Library, rack: Arc<Rack>) -> io::Result<(Self, Receiver<Notice>)> {
        let (requests, inbox) = mpsc::channel();
        let (outbox, notices) = mpsc::sync_channel(MOST_UNREAD);
        let (opening, opened) = mpsc::channel::<()>();
        let gauge = Arc::<Gauge>::default();
        let (shared, watched) = (gauge.clone(), gauge.clone());
        let scout = Scout::start(library.clone(), move || watched.now().cycle)?;
        let thread = thread::Builder::new().name("scheduler".into()).spawn(move || {
            let mut scheduler = Scheduler::new(RUN_UP, Pace::REAL_TIME);
            let speakers = Speakers::open(audio, library, shared.meters.clone(), rack.clone(), &mut scheduler.notices);
            shared.rate.store(speakers.rate(), Ordering::Relaxed);
            pass_on(&mut scheduler, &outbox);
            drop(opening);
            run(scheduler, speakers, Outboard::new(rack), &inbox, &outbox, &shared);
        })?;
        opened.recv().ok();
        Ok((Self { requests, gauge, setlist: Setlist::default(), scout, thread: Some(thread) }, notices))
    }

    /// Has the everyday drums made in the background, so that the first edit that uses one need not wait for it.
    pub fn warm_up(&self) {
        self.scout.warm_up();
    }

    /// Carries out an action, and tells when it takes effect. A score first waits a moment for the sounds that it
    /// opens with, while the last one plays on.
    pub fn perform(&mut self, action: Action) -> Moment {
        match &action {
            Action::Score(score) => self.scout.prepare(score, self.gauge.now().cycle, self.gauge.cps().is_none()),
            Action::Once(score) => self.scout.prepare(score, 0.0, false),
            _ => {}
        }
        let is_new_music = !matches!(action, Action::Turn(_) | Action::Follow(_));
        let (reply, answer) = mpsc::channel();
        self.ask(Request::Perform(Box::new(action), reply));
        let Ok((moment, setlist)) = answer.recv() else { return self.gauge.now() };
        if is_new_music {
            self.scout.follow(setlist.clone());
        }
        self.setlist = setlist;
        moment
    }

    /// What plays from the last action on.
    pub fn setlist(&self) -> &Setlist {
        &self.setlist
    }

    pub fn gauge(&self) -> &Arc<Gauge> {
        &self.gauge
    }

    /// Starts no event at or after `cycle`.
    pub fn end_at(&self, cycle: f64) {
        self.ask(Request::EndAt(cycle));
    }

    /// Writes all that is heard from now on to a file, which takes its name when the recording is finished.
    pub fn record(&self, path: &Path, container: Container) -> io::Result<Recording> {
        let (recording, feed) = Recording::start(path, container, self.gauge.rate.load(Ordering::Relaxed))?;
        self.ask(Request::Record(Some(feed)));
        Ok(recording)
    }

    /// Completes the file, and gives its length in seconds.
    pub fn finish_recording(&self, recording: Recording) -> io::Result<f64> {
        self.ask(Request::Record(None));
        recording.wait()
    }

    /// Whether the cycle given to [`Self::end_at`] has passed, and the last sounds have died away.
    pub fn is_finished(&self) -> bool {
        self.gauge.is_finished.load(Ordering::Acquire) || self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Fades the sound out and closes the device. Later actions do nothing.
    pub fn close(&mut self) {
        self.ask(Request::Quit);
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }

    fn ask(&self, request: Request) {
        // The thread only ends when asked to, and `is_finished` tells if it has.
        self.requests.send(request).ok();
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.close();
    }
}

fn run(
    mut scheduler: Scheduler,
    mut speakers: Speakers,
    mut outboard: Outboard,
    inbox: &Receiver<Request>,
    outbox: &SyncSender<Notice>,
    gauge: &Gauge,
) {
    let mut busy = false;
    loop {
        let request = inbox.recv_timeout(if busy { Duration::ZERO } else { NAP });
        let now = speakers.poll(&mut scheduler.notices);
        outboard.poll(&mut scheduler.notices);
        if speakers.take_change() {
            gauge.rate.store(speakers.rate(), Ordering::Relaxed);
            scheduler.send_again(now, &mut [&mut speakers, &mut outboard]);
        }
        match request {
            Ok(Request::Perform(action, reply)) => {
                let moment = scheduler.perform(*action, now, &mut [&mut speakers, &mut outboard]);
                gauge.update(&scheduler, now);
                reply.send((moment, scheduler.setlist())).ok();
            }
            Ok(Request::Record(feed)) => speakers.record(feed),
            Ok(Request::EndAt(cycle)) => scheduler.end_at(cycle),
            Ok(Request::Quit) | Err(RecvTimeoutError::Disconnected) => {
                outboard.hush();
                speakers.close();
                outboard.close(&mut scheduler.notices);
                return pass_on(&mut scheduler, outbox);
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let outputs: &mut [&mut dyn Output] = &mut [&mut speakers, &mut outboard];
        let began = Instant::now();
        busy = scheduler.step(now, outputs);
        if busy {
            gauge.meters.load.raise(scheduler.took(began.elapsed().as_secs_f64()) as f32);
        }
        pass_on(&mut scheduler, outbox);
        let is_idle = outputs.iter().all(|output| output.is_idle());
        let finished = scheduler.end_seconds().is_some_and(|end| now >= end + if is_idle { 0.0 } else { LONGEST_TAIL });
        gauge.update(&scheduler, now);
        gauge.is_finished.store(finished, Ordering::Release);
    }
}

fn pass_on(scheduler: &mut Scheduler, outbox: &SyncSender<Notice>) {
    for notice in scheduler.notices.drain() {
        outbox.try_send(notice).ok();
    }
}
