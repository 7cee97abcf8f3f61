//! The scheduler's thread. It carries out requests and inputs, and keeps the outputs supplied with events.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use strd_scheduler::{Action, LONGEST_TAIL, Moment, Notice, Output, Pace, Scheduler, Timeline};
use strd_sound::{Library, lock};

use crate::device::Audio;
use crate::gauge::Gauge;
use crate::incoming::Incoming;
use crate::microphone::Order;
use crate::outputs::{PortOutput, Ports};
use crate::recording::Feed;
use crate::speakers::Speakers;

/// How long the scheduler sleeps when it is ahead. A request wakes it at once.
const NAP: Duration = Duration::from_millis(10);
/// Each turn of a knob has the music queried again. So that this gets somewhere, inputs wait while it goes on, up to this long.
const LONGEST_DEAFNESS: Duration = Duration::from_millis(100);
/// Seconds between the first score's arrival and its first cycle.
const RUN_UP: f64 = 0.02;

pub enum Request {
    Perform(Box<Action>),
    Listen(Box<Incoming>),
    Record(Option<Feed>),
    EndAt(f64),
    Take(Order),
    /// A key has been played.
    Wake,
    Quit,
}

/// An action that has been carried out.
pub struct Performed {
    pub moment: Moment,
    /// The action, if it was an input's. Otherwise it is the one that was requested.
    pub input: Option<Action>,
}

/// All the ways in which the thread tells others what is going on.
pub struct Reports {
    pub gauge: Arc<Gauge>,
    pub notices: SyncSender<Notice>,
    pub performed: Sender<Performed>,
    /// What plays from the last action on.
    pub timeline: Arc<Mutex<Timeline>>,
    /// For reading ahead.
    pub timelines: Sender<Timeline>,
}

pub struct Worker {
    scheduler: Scheduler,
    speakers: Speakers,
    ports: PortOutput,
    incoming: Option<Box<Incoming>>,
    /// When the inputs were last looked at.
    listened: Instant,
    reports: Reports,
    now: f64,
}

impl Worker {
    /// Opens the sound device.
    pub fn new(audio: Audio, library: Library, ports: Arc<Ports>, reports: Reports) -> Self {
        let mut scheduler = Scheduler::new(RUN_UP, Pace::REAL_TIME);
        let meters = reports.gauge.meters.clone();
        let speakers = Speakers::open(audio, library, meters, ports.clone(), &mut scheduler.notices);
        let ports = PortOutput::new(ports);
        let mut worker =
            Self { scheduler, speakers, ports, incoming: None, listened: Instant::now(), reports, now: 0.0 };
        worker.report();
        worker
    }

    pub fn run(mut self, inbox: &Receiver<Request>) {
        let mut is_busy = false;
        loop {
            let request = inbox.recv_timeout(if is_busy { Duration::ZERO } else { NAP });
            self.poll_outputs();
            match request {
                Ok(Request::Perform(action)) => self.perform_request(*action),
                Ok(Request::Listen(incoming)) => self.incoming = Some(incoming),
                Ok(Request::Record(feed)) => self.speakers.record(feed),
                Ok(Request::Take(order)) => self.speakers.order = Some(order),
                Ok(Request::Wake) => self.listen(),
                Ok(Request::EndAt(cycle)) => self.scheduler.end_at(cycle),
                Ok(Request::Quit) | Err(RecvTimeoutError::Disconnected) => return self.close(),
                Err(RecvTimeoutError::Timeout) if is_busy && self.listened.elapsed() < LONGEST_DEAFNESS => {}
                Err(RecvTimeoutError::Timeout) => self.listen(),
            }
            is_busy = self.step();
            self.report();
        }
    }

    fn poll_outputs(&mut self) {
        self.now = self.speakers.poll(&mut self.scheduler.notices);
        for channel in self.speakers.heavy_tracks() {
            self.scheduler.tell_of_heavy_track(channel);
        }
        self.ports.poll(&mut self.scheduler.notices);
        if self.speakers.take_change() {
            self.scheduler.send_again(self.now, &mut [&mut self.speakers, &mut self.ports]);
        }
    }

    fn perform_request(&mut self, action: Action) {
        if let (Action::Score(score), Some(incoming)) = (&action, &mut self.incoming) {
            incoming.propose(score);
            incoming.open_keyboards(score);
        }
        // The first score must know whether it is to wait for another clock, and where that is.
        self.listen();
        self.perform(action, None);
    }

    fn listen(&mut self) {
        self.listened = Instant::now();
        let Some(incoming) = &mut self.incoming else { return };
        let (actions, notices) = incoming.poll(&self.reports.gauge);
        for notice in notices {
            self.scheduler.notices.always(notice);
        }
        for action in actions {
            self.perform(action.clone(), Some(action));
            // The next action takes effect a moment later, and the events until then must have been sent.
            self.step();
        }
    }

    fn perform(&mut self, action: Action, input: Option<Action>) {
        let is_new_music = !matches!(action, Action::Turn(_) | Action::Follow(_) | Action::Key(_));
        if matches!(action, Action::Score(_) | Action::Hush) {
            self.ports.note_edit();
        }
        let moment = self.scheduler.perform(action, self.now, &mut [&mut self.speakers, &mut self.ports]);
        let timeline = self.scheduler.timeline();
        if is_new_music {
            self.reports.timelines.send(timeline.clone()).ok();
        }
        self.reports.gauge.update(&self.scheduler, self.now, self.speakers.rate());
        *lock(&self.reports.timeline) = timeline;
        self.reports.performed.send(Performed { moment, input }).ok();
    }

    /// Gives false if the outputs have all that they want for now.
    fn step(&mut self) -> bool {
        let began = Instant::now();
        let has_queried = self.scheduler.step(self.now, &mut [&mut self.speakers, &mut self.ports]);
        if has_queried {
            let load = self.scheduler.took(began.elapsed().as_secs_f64());
            self.reports.gauge.meters.load.raise(load as f32);
        }
        has_queried
    }

    fn report(&mut self) {
        pass_on(&mut self.scheduler, &self.reports);
        let tail = if self.speakers.is_idle() && self.ports.is_idle() { 0.0 } else { LONGEST_TAIL };
        let is_finished = self.scheduler.end_seconds().is_some_and(|end| self.now >= end + tail);
        self.reports.gauge.update(&self.scheduler, self.now, self.speakers.rate());
        self.reports.gauge.is_finished.store(is_finished, Ordering::Release);
    }

    fn close(mut self) {
        self.ports.hush();
        self.speakers.close();
        self.ports.close(&mut self.scheduler.notices);
        pass_on(&mut self.scheduler, &self.reports);
    }
}

fn pass_on(scheduler: &mut Scheduler, reports: &Reports) {
    for notice in scheduler.notices.drain() {
        reports.notices.try_send(notice).ok();
    }
}
