//! Plays scores in real time, on a thread of its own.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here, and the lock is only held to copy")]

mod worker;

use std::io;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use strd_scheduler::{Action, Moment, Notice, Timeline};
use strd_sound::{Library, lock};

use crate::device::Audio;
use crate::gauge::Gauge;
use crate::incoming::Incoming;
use crate::microphone::{Order, Take};
use crate::outputs::Ports;
use crate::recording::Recording;
use crate::sound_file::Container;
use crate::sounds::Prefetch;
use worker::{Performed, Request, Worker};

/// Notices that nobody reads are dropped beyond this many.
const MOST_UNREAD: usize = 256;

/// A handle on the music. Dropping it fades the sound out and closes the device.
pub struct Player {
    requests: Sender<Request>,
    performed: Receiver<Performed>,
    gauge: Arc<Gauge>,
    timeline: Timeline,
    /// The scheduler's newest timeline, which inputs may have changed since.
    latest: Arc<Mutex<Timeline>>,
    prefetch: Prefetch,
    thread: Option<JoinHandle<()>>,
}

impl Player {
    /// Starts a player with nothing to play. Its notices arrive on the receiver, which closes when it is dropped.
    ///
    /// A missing sound device is no error: it gives [`Notice::NoDevice`], which is waiting when this returns.
    pub fn start(audio: Audio, library: impl Into<Library>, ports: Arc<Ports>) -> io::Result<(Self, Receiver<Notice>)> {
        let library = library.into();
        let (requests, inbox) = mpsc::channel();
        let (notice_sender, notices) = mpsc::sync_channel(MOST_UNREAD);
        let (performed_sender, performed) = mpsc::channel();
        let (opening, opened) = mpsc::channel::<()>();
        let gauge = Arc::<Gauge>::default();
        let (prefetch, timelines) = Prefetch::start(library.clone(), ports.clone(), gauge.clone())?;
        let latest = Arc::<Mutex<Timeline>>::default();
        let reports = worker::Reports {
            gauge: gauge.clone(),
            notices: notice_sender,
            performed: performed_sender,
            timeline: latest.clone(),
            timelines,
        };
        let thread = thread::Builder::new().name("scheduler".into()).spawn(move || {
            let worker = Worker::new(audio, library, ports, reports);
            drop(opening);
            worker.run(&inbox);
        })?;
        opened.recv().ok();
        let player =
            Self { requests, performed, gauge, timeline: Timeline::default(), latest, prefetch, thread: Some(thread) };
        Ok((player, notices))
    }

    /// Has the everyday drums made in the background, so that the first edit that uses one need not wait for it.
    pub fn warm_up(&self) {
        self.prefetch.warm_up();
    }

    /// Has knobs and other clocks act on the music from now on, however busy the caller's thread is.
    ///
    /// [`Self::take_inputs`] and [`Self::perform_after_inputs`] tell what they did. One must be called now and then.
    pub fn listen(&self, incoming: Incoming) {
        let requests = self.requests.clone();
        incoming.wake_with(move || _ = requests.send(Request::Wake));
        self.ask(Request::Listen(Box::new(incoming)));
    }

    /// Records the microphone while these seconds are heard. With no microphone, the receiver is closed instead.
    pub fn take(&self, seconds: [f64; 2]) -> Receiver<Take> {
        let (reply, take) = mpsc::channel();
        self.ask(Request::Take(Order { seconds, reply, samples: Vec::new() }));
        take
    }

    /// What knobs and other clocks have done since the last call, in order.
    pub fn take_inputs(&mut self) -> Vec<(Moment, Action)> {
        let inputs = self.performed.try_iter().filter_map(|Performed { moment, input }| Some((moment, input?)));
        let inputs: Vec<_> = inputs.collect();
        if !inputs.is_empty() {
            self.timeline = lock(&self.latest).clone();
        }
        inputs
    }

    /// Carries out an action, and tells when it takes effect. A score first waits a moment for the sounds and ports that
    /// it opens with, while the last one plays on.
    pub fn perform(&mut self, action: Action) -> Moment {
        self.perform_after_inputs(action).1
    }

    /// As [`Self::perform`]. It also takes the inputs that came before the action, so that a journal has all in order.
    pub fn perform_after_inputs(&mut self, action: Action) -> (Vec<(Moment, Action)>, Moment) {
        match &action {
            Action::Score(score) => self.prefetch.prepare(score, self.gauge.now().cycle, self.gauge.cps().is_none()),
            Action::Once(score) => self.prefetch.prepare(score, 0.0, false),
            _ => {}
        }
        self.ask(Request::Perform(Box::new(action)));
        let mut inputs = Vec::new();
        let moment = loop {
            match self.performed.recv() {
                Ok(Performed { moment, input: Some(action) }) => inputs.push((moment, action)),
                Ok(Performed { moment, input: None }) => break moment,
                Err(_) => break self.gauge.now(),
            }
        };
        self.timeline = lock(&self.latest).clone();
        (inputs, moment)
    }

    /// What plays from the last action on.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// Where the music is.
    pub fn gauge(&self) -> &Arc<Gauge> {
        &self.gauge
    }

    /// Starts no event at or after `cycle`.
    pub fn end_at(&self, cycle: f64) {
        self.ask(Request::EndAt(cycle));
    }

    /// Writes all that is heard from now on to a file, which is playable at any moment.
    pub fn record(&self, path: &Path, container: Container) -> io::Result<Recording> {
        let (recording, feed) = Recording::start(path, container, self.gauge.rate())?;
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
