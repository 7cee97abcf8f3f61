//! The ports and addresses that are open, shared by whoever checks a score and the scheduler that plays it.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here, and no lock is held while waiting")]

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use strd_outputs::csound::is_instrument;
use strd_scheduler::Notice;
use strd_sound::lock;
use strd_vm::{Destination, Medium, Unreachable};

use super::open_ports::{MOST_PORTS, OpenPorts};
use super::port_thread::{Opener, Order, PortThread};
use super::{Settings, csound, midi, osc, serial};
use crate::timebase::Timebase;

const MOST_UNREAD: usize = 256;
/// How long ports that are stuck may hold up the end.
const CLOSING: Duration = Duration::from_millis(1500);

/// The MIDI ports, serial ports, OSC addresses and Csound that are open, each with a thread of its own.
pub struct Ports {
    /// The user's settings for them.
    pub settings: Settings,
    /// Where the events go that name no output.
    pub usual: Vec<Destination>,
    /// Those that are sent MIDI's clock.
    pub clocked: Vec<Destination>,
    pub(crate) timebase: Arc<Timebase>,
    open: Mutex<OpenPorts>,
    /// Set when a player has ended, so that reading ahead opens nothing more for it.
    is_closed: AtomicBool,
    /// Whether a score can reach only those that the settings name.
    is_sealed: bool,
    outbox: SyncSender<Notice>,
    notices: Mutex<Receiver<Notice>>,
}

impl Ports {
    /// Opens nothing yet.
    pub fn new(mut settings: Settings, usual: Vec<Destination>) -> Self {
        // The user has asked for these by name.
        let hosts =
            usual.iter().filter(|usual| usual.medium == Medium::Osc).filter_map(|usual| usual.host_and_port().0);
        settings.osc.allow.extend(hosts.map(String::from));
        let clocked =
            settings.midi.clock.iter().map(|port| Destination { medium: Medium::Midi, target: port.clone() }).collect();
        let (outbox, notices) = mpsc::sync_channel(MOST_UNREAD);
        Self {
            settings,
            usual,
            clocked,
            timebase: Arc::default(),
            open: Mutex::default(),
            is_closed: AtomicBool::new(false),
            is_sealed: false,
            outbox,
            notices: Mutex::new(notices),
        }
    }

    /// The same for music that others write, which may send to nothing but what the user has named.
    pub fn sealed(mut self) -> Self {
        self.is_sealed = true;
        self
    }

    /// The scheduler's second that is coming out of the speakers.
    pub fn heard_seconds(&self) -> f64 {
        self.timebase.seconds_at(crate::timebase::wall())
    }

    /// All that the settings ask to have open from the start.
    pub fn asked_for(&self) -> impl Iterator<Item = Destination> {
        let csound = self
            .settings
            .csound
            .orchestra
            .as_ref()
            .map(|_| Destination { medium: Medium::Csound, target: String::new() });
        csound.into_iter().chain(self.usual.iter().chain(&self.clocked).cloned())
    }

    /// Whether events could be sent to a destination. Nothing is opened, started or looked up on a network.
    ///
    /// One that has been open and has gone since is waited for, and is no error.
    pub fn check(&self, destination: &Destination) -> Result<(), Unreachable> {
        let shared = self.shared_name(destination)?;
        let open = lock(&self.open);
        match open.touch(&shared) {
            Some(thread) if thread.was_ever_open() => return Ok(()),
            None if !open.has_room() => return Err(Unreachable::TooMany(MOST_PORTS)),
            _ => drop(open),
        }
        whole_name(&shared).map(drop)
    }

    /// Opens a destination that is about to be played, so that its first event is on time. One that will not open gives
    /// a notice, and is tried again and again.
    pub(crate) fn prepare(&self, destination: &Destination) {
        if !self.is_closed.load(Relaxed)
            && let Ok(shared) = self.shared_name(destination)
            && self.open_thread(&shared).is_none()
            && let Ok(thread) = self.look_up_thread(&shared, true)
        {
            thread.wait_until_open().ok();
        }
    }

    /// Opens a destination for good, unless it has been open before. One that has gone since is waited for, and is no error.
    pub fn reach(&self, destination: &Destination) -> Result<(), Unreachable> {
        let shared = self.shared_name(destination)?;
        let opened = self.look_up_thread(&shared, false)?.wait_until_open();
        let mut open = lock(&self.open);
        let key = open.key(shared);
        match opened {
            Ok(()) => open.keep(&key),
            Err(_) => open.close(&key),
        }
        opened
    }

    /// The same for all the ways of writing one address, and for all of Csound's instruments. This is where a score is
    /// kept from sending to another computer.
    pub(super) fn shared_name(&self, destination: &Destination) -> Result<Destination, Unreachable> {
        if self.is_sealed && self.asked_for().all(|asked| asked != *destination) {
            return Err(Unreachable::Other("the music of a room goes to no port".to_owned()));
        }
        let target = match destination.medium {
            Medium::Osc => osc::permitted(destination, &self.settings.osc.allow)?,
            Medium::Csound if self.settings.csound.orchestra.is_none() => return Err(Unreachable::CsoundNotStarted),
            Medium::Csound if !destination.target.is_empty() && !is_instrument(&destination.target) => {
                return Err(Unreachable::BadInstrument);
            }
            Medium::Csound => String::new(),
            Medium::Midi | Medium::Serial => destination.target.clone(),
        };
        Ok(lock(&self.open).key(Destination { target, ..*destination }))
    }

    fn open_thread(&self, shared: &Destination) -> Option<Arc<PortThread>> {
        lock(&self.open).touch(shared)
    }

    /// The thread of a port under whatever spelling it is open. Asking the system for its name may be slow.
    fn look_up_thread(&self, shared: &Destination, tells: bool) -> Result<Arc<PortThread>, Unreachable> {
        self.thread(shared, whole_name(shared).ok(), tells)
    }

    /// With `tells`, a new thread says if its port is missing, since nobody is waiting to hear.
    pub(super) fn thread(
        &self,
        shared: &Destination,
        whole_name: Option<String>,
        tells: bool,
    ) -> Result<Arc<PortThread>, Unreachable> {
        let mut ports = lock(&self.open);
        if let Some(thread) = ports.touch(shared).or_else(|| ports.touch_as(shared, whole_name.as_deref()?)) {
            return Ok(thread);
        }
        if !ports.has_room() {
            return Err(Unreachable::TooMany(MOST_PORTS));
        }
        let (target, settings, outbox) = (shared.target.clone(), self.settings.clone(), self.outbox.clone());
        let (lead, open): (f64, Opener) = match shared.medium {
            Medium::Midi => (0.0, Box::new(move || midi::open(&target))),
            Medium::Osc => (osc::LEAD, Box::new(move || Ok(osc::open(&target)?))),
            Medium::Serial => (0.0, Box::new(move || serial::open(&target, &settings.serial))),
            Medium::Csound => (csound::LEAD, Box::new(move || csound::open(&settings.csound, &outbox))),
        };
        let latency = self.settings.latency(shared.medium).seconds();
        let thread = PortThread::start(shared, open, (lead, latency), &self.timebase, &self.outbox, tells);
        let thread = Arc::new(thread.map_err(|error| Unreachable::Other(error.to_string()))?);
        ports.add(shared.clone(), whole_name, thread.clone());
        Ok(thread)
    }

    pub(super) fn open_ports(&self) -> MutexGuard<'_, OpenPorts> {
        lock(&self.open)
    }

    /// What the ports have had to tell since the last call.
    pub fn take_notices(&self) -> Vec<Notice> {
        lock(&self.notices).try_iter().collect()
    }

    /// Undoes [`Self::close`], for the next player.
    pub(super) fn resume(&self) {
        self.is_closed.store(false, Relaxed);
    }

    pub(super) fn close(&self) {
        self.is_closed.store(true, Relaxed);
        let open = std::mem::take(&mut *lock(&self.open));
        let deadline = Instant::now() + CLOSING;
        for (_, thread) in open.threads() {
            thread.order(Order::Close);
        }
        while open.threads().any(|(_, thread)| !thread.has_ended()) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

/// What the system calls the port that a destination names.
fn whole_name(shared: &Destination) -> Result<String, Unreachable> {
    match shared.medium {
        Medium::Midi => midi::find(&shared.target),
        Medium::Serial => serial::find(&shared.target).map(|path| path.display().to_string()),
        Medium::Osc | Medium::Csound => Ok(shared.target.clone()),
    }
}

impl Drop for Ports {
    fn drop(&mut self) {
        self.close();
    }
}
