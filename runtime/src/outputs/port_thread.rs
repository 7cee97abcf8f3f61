//! A thread that holds one port's messages, sends each at its time, and opens the port again when it has gone.

use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use strd_outputs::Message;
use strd_scheduler::Notice;
use strd_vm::{Destination, Medium, Unreachable};

use super::port::{Item, Port, Trouble};
use crate::system::timer::receive_within;
use crate::timebase::{Number, Timebase, wall};

/// All times here are in seconds. An event that is later than this is dropped, not sent in a rush.
const LATEST: f64 = 0.25;
const LOOK_EVERY: f64 = 0.25;
/// A port is looked at only when there is this long to spare, unless it has gone unseen for a long time.
const SPARE: f64 = 0.008;
const REOPEN_EVERY: f64 = 1.0;
/// A thread that has not come round in this long is stuck in a write.
const STUCK: f64 = 2.0;
/// A port must work for this long to count as back, so that one that comes and goes is reported once.
const STEADY: f64 = 1.0;
const MOST_MESSAGES: usize = 16_384;

pub enum Order {
    /// With a cue, the messages replace those from then on.
    Add(Option<f64>, Vec<Message>),
    Hush,
    Close,
}

pub type Opener = Box<dyn Fn() -> Result<Box<dyn Port>, Unreachable> + Send>;

struct Status {
    name: Destination,
    notices: SyncSender<Notice>,
    /// How the first try at opening went.
    first_try: OnceLock<Result<(), Unreachable>>,
    was_ever_open: AtomicBool,
    is_down: AtomicBool,
    /// When the thread last came round, or will have by.
    alive: Number,
    troubled: Number,
    /// The latest cue that has been sent, and can no longer be taken back.
    sent: Number,
    /// The messages on their way to the thread or waiting there.
    messages: AtomicUsize,
    is_sounding: AtomicBool,
}

impl Status {
    fn trouble(&self, notice: impl FnOnce(Destination) -> Notice) {
        self.troubled.set(wall());
        if !self.is_down.swap(true, Relaxed) {
            self.notices.try_send(notice(self.name.clone())).ok();
        }
    }

    fn down(&self, reason: &str) {
        self.trouble(|name| Notice::OutputDown(name, reason.to_owned()));
    }

    fn works(&self) {
        if wall() > self.troubled.get() + STEADY && self.is_down.swap(false, Relaxed) {
            self.notices.try_send(Notice::OutputBack(self.name.clone())).ok();
        }
    }
}

pub struct PortThread {
    orders: Sender<Order>,
    status: Arc<Status>,
    thread: JoinHandle<()>,
    /// How long before its time an event is sent.
    pub ahead: f64,
    /// When it was last sent anything, or found in a score.
    pub used: Number,
    was_stuck: AtomicBool,
}

impl PortThread {
    /// `lead` is how long the receiver wants to hold a message, and `latency` how long it then takes to sound.
    pub fn start(
        name: &Destination,
        open: Opener,
        (lead, latency): (f64, f64),
        timebase: &Arc<Timebase>,
        notices: &SyncSender<Notice>,
        tells: bool,
    ) -> io::Result<Self> {
        let (first_try, was_ever_open, is_down, alive, troubled, sent, messages, is_sounding) = Default::default();
        let (name, notices) = (name.clone(), notices.clone());
        let status = Arc::new(Status {
            name,
            notices,
            first_try,
            was_ever_open,
            is_down,
            alive,
            troubled,
            sent,
            messages,
            is_sounding,
        });
        status.alive.set(f64::INFINITY);
        status.sent.set(f64::NEG_INFINITY);
        let ((orders, inbox), shared, timebase) = (mpsc::channel(), status.clone(), timebase.clone());
        let thread = thread::Builder::new().name("output".into()).spawn(move || {
            let worker = Worker {
                status: shared,
                open,
                port: None,
                queue: VecDeque::new(),
                timebase,
                lead,
                latency,
                looked: f64::NEG_INFINITY,
            };
            worker.run(&inbox, tells);
        })?;
        let used = Number::default();
        used.set(wall());
        Ok(Self { orders, status, thread, ahead: lead + latency, used, was_stuck: AtomicBool::new(false) })
    }

    pub fn wait_until_open(&self) -> Result<(), Unreachable> {
        let patience = wall() + if self.status.name.medium == Medium::Csound { 90.0 } else { 5.0 };
        while self.status.first_try.get().is_none() && wall() < patience && !self.has_ended() {
            thread::sleep(Duration::from_micros(200));
        }
        let first = self
            .status
            .first_try
            .get()
            .cloned()
            .unwrap_or_else(|| Err(Unreachable::Other("it does not answer".into())));
        if self.was_ever_open() { Ok(()) } else { first }
    }

    pub fn was_ever_open(&self) -> bool {
        self.status.was_ever_open.load(Relaxed)
    }

    fn is_stuck(&self) -> bool {
        wall() > self.status.alive.get() + STUCK
    }

    /// Says if the thread is stuck, which it cannot do itself. Gives false once it has ended.
    pub fn look_after(&self) -> bool {
        // After the whole program was stopped, the thread may not have had its turn yet. So it takes two looks.
        let is_stuck = self.is_stuck();
        if self.was_stuck.swap(is_stuck, Relaxed) && is_stuck {
            self.status.down("it is not reading");
        }
        !self.has_ended()
    }

    pub fn order(&self, mut order: Order) {
        if let Order::Add(_, messages) = &mut order {
            if self.is_stuck() {
                return;
            }
            let room = MOST_MESSAGES.saturating_sub(self.status.messages.load(Relaxed));
            if messages.drain(room.min(messages.len())..).count() > 0 {
                self.status.down("there are too many");
            }
            self.status.messages.fetch_add(messages.len(), Relaxed);
        }
        self.orders.send(order).ok();
    }

    /// Until it has sent anything, this leaves the first event its whole lead.
    pub fn committed(&self, now: f64) -> f64 {
        let sent = self.status.sent.get();
        if sent.is_finite() { sent.next_up() } else { now + self.ahead }
    }

    pub fn is_idle(&self) -> bool {
        self.is_stuck() || (self.status.messages.load(Relaxed) == 0 && !self.status.is_sounding.load(Relaxed))
    }

    pub fn has_ended(&self) -> bool {
        self.thread.is_finished()
    }
}

/// The thread's side.
struct Worker {
    status: Arc<Status>,
    open: Opener,
    port: Option<Box<dyn Port>>,
    /// In order of time.
    queue: VecDeque<Message>,
    timebase: Arc<Timebase>,
    lead: f64,
    latency: f64,
    looked: f64,
}

impl Worker {
    fn run(mut self, inbox: &Receiver<Order>, tells: bool) {
        let first = self.reopen();
        if let (Err(why), true) = (&first, tells) {
            self.status.trouble(|name| Notice::Unreachable(name, why.clone()));
        }
        self.status.first_try.get_or_init(|| first);
        loop {
            self.status.alive.set(wall());
            match receive_within(inbox, Duration::from_secs_f64((self.next_due() - wall()).clamp(0.0, LOOK_EVERY))) {
                Ok(Order::Add(from, messages)) => self.add(from, messages),
                Ok(Order::Hush) => {
                    self.drop_unless(Message::is_pulse);
                    if let Some(port) = &mut self.port {
                        port.hush();
                    }
                }
                Ok(Order::Close) | Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {}
            }
            self.send_what_is_due();
            self.look();
        }
    }

    fn reopen(&mut self) -> Result<(), Unreachable> {
        self.status.alive.set(f64::INFINITY);
        let opened = (self.open)();
        self.looked = wall();
        self.port = Some(opened?);
        self.status.was_ever_open.store(true, Relaxed);
        Ok(())
    }

    fn takes_effect(&self, message: &Message) -> f64 {
        self.timebase.wall_at(message.seconds) - self.latency
    }

    fn next_due(&self) -> f64 {
        let message = self.queue.front().map(|message| self.takes_effect(message) - self.lead);
        message.into_iter().chain(self.port.as_ref().and_then(|port| port.next_due())).fold(f64::INFINITY, f64::min)
    }

    fn drop_unless(&mut self, stays: impl Fn(&Message) -> bool) {
        let before = self.queue.len();
        self.queue.retain(stays);
        self.status.messages.fetch_sub(before - self.queue.len(), Relaxed);
    }

    fn add(&mut self, from: Option<f64>, messages: Vec<Message>) {
        if let Some(from) = from {
            self.drop_unless(|message| message.cue < from);
        }
        for message in messages {
            // While the edit was on its way, the message that this one replaces had its turn.
            let is_late = from.is_some_and(|from| (from..=self.status.sent.get() + 1e-6).contains(&message.cue));
            if is_late && !matches!(message.item, Item::Cut(_)) {
                self.status.messages.fetch_sub(1, Relaxed);
            } else {
                self.queue.insert(self.queue.partition_point(|other| other.seconds <= message.seconds), message);
            }
        }
    }

    fn send_what_is_due(&mut self) {
        // Notes that end now go before those that start now.
        if let Some(port) = &mut self.port {
            port.tend(wall());
        }
        let now = wall();
        while let Some(at) =
            self.queue.front().map(|message| self.takes_effect(message)).filter(|at| at - self.lead <= now)
            && let Some(Message { cue, channel, item, .. }) = self.queue.pop_front()
        {
            self.status.sent.set(self.status.sent.get().max(cue));
            let (began, is_cut) = (wall(), matches!(item, Item::Cut(_)));
            if let Some(port) = self.port.as_mut().filter(|_| began < at + LATEST || is_cut) {
                self.status.is_sounding.store(true, Relaxed);
                let outcome = port.deliver(item, channel, at);
                if outcome.is_ok() && wall() > began + LATEST / 2.0 && self.status.name.medium == Medium::Serial {
                    self.status.down("it is too slow");
                }
                match outcome {
                    Ok(()) if !is_cut => self.status.works(),
                    other => self.note(other),
                }
            }
            self.status.messages.fetch_sub(1, Relaxed);
        }
        self.status.is_sounding.store(self.port.as_ref().is_some_and(|port| port.next_due().is_some()), Relaxed);
    }

    fn note(&mut self, outcome: Result<(), Trouble>) {
        match outcome {
            Ok(()) => {}
            Err(Trouble::Refused(reason)) => self.status.down(&reason),
            Err(Trouble::Gone(reason)) => {
                self.status.down(&reason);
                self.port = None;
                self.looked = wall();
            }
        }
    }

    fn look(&mut self) {
        let (unseen, spare) = (wall() - self.looked, self.next_due() - wall());
        match &mut self.port {
            None if unseen > REOPEN_EVERY => _ = self.reopen(),
            Some(port) if unseen > LOOK_EVERY && (spare > SPARE || unseen > STUCK) => {
                let outcome = port.look();
                self.looked = wall();
                self.note(outcome);
            }
            _ => {}
        }
    }
}
