//! The ports and addresses that are open, shared by whoever checks a score and the scheduler that plays it.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here, and no lock is held while waiting")]

use std::collections::HashMap;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use strd_vm::{Destination, Medium, Unreachable};

use super::courier::{Courier, Opener, Order};
use super::{Settings, csound, midi, osc, serial};
use crate::lock;
use crate::notice::Notice;
use crate::timebase::Timebase;

const MOST_DESTINATIONS: usize = 64;
const MOST_UNREAD: usize = 256;
/// How long ports that are stuck may hold up the end.
const CLOSING: Duration = Duration::from_millis(1500);

pub struct Rack {
    pub settings: Settings,
    /// Where the events go that name no output.
    pub usual: Vec<Destination>,
    /// Those that are sent MIDI's clock.
    pub clocked: Vec<Destination>,
    pub(crate) timebase: Arc<Timebase>,
    couriers: Mutex<HashMap<Destination, Arc<Courier>>>,
    outbox: SyncSender<Notice>,
    notices: Mutex<Receiver<Notice>>,
}

impl Rack {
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
            couriers: Mutex::default(),
            outbox,
            notices: Mutex::new(notices),
        }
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

    /// Opens a destination, unless it has been open before. One that has gone since is waited for, and is no error.
    pub fn reach(&self, destination: &Destination) -> Result<(), Unreachable> {
        let shared = self.shared_name(destination)?;
        self.courier(&shared, false)?.wait_until_open().inspect_err(|_| {
            lock(&self.couriers).remove(&shared).into_iter().for_each(|courier| courier.order(Order::Close));
        })
    }

    /// The same for all the ways of writing one address, and for all of Csound's instruments. This is where a score is
    /// kept from sending to another computer.
    pub(super) fn shared_name(&self, destination: &Destination) -> Result<Destination, Unreachable> {
        let target = match destination.medium {
            Medium::Osc => osc::permitted(destination, &self.settings.osc.allow)?,
            Medium::Csound if self.settings.csound.orchestra.is_none() => return Err(Unreachable::CsoundNotStarted),
            Medium::Csound if !destination.target.is_empty() && !csound::is_instrument(&destination.target) => {
                return Err(Unreachable::BadInstrument);
            }
            Medium::Csound => String::new(),
            Medium::Midi | Medium::Serial => destination.target.clone(),
        };
        Ok(Destination { target, ..*destination })
    }

    /// With `tells`, a new courier says if its port is missing, since nobody is waiting to hear.
    pub(super) fn courier(&self, shared: &Destination, tells: bool) -> Result<Arc<Courier>, Unreachable> {
        let mut couriers = lock(&self.couriers);
        if let Some(courier) = couriers.get(shared) {
            return Ok(courier.clone());
        }
        if couriers.len() >= MOST_DESTINATIONS {
            return Err(Unreachable::TooMany(MOST_DESTINATIONS));
        }
        let (target, settings, outbox) = (shared.target.clone(), self.settings.clone(), self.outbox.clone());
        let (lead, open): (f64, Opener) = match shared.medium {
            Medium::Midi => (0.0, Box::new(move || midi::open(&target))),
            Medium::Osc => (osc::LEAD, Box::new(move || osc::open(&target))),
            Medium::Serial => (0.0, Box::new(move || serial::open(&target, &settings.serial))),
            Medium::Csound => (csound::LEAD, Box::new(move || csound::open(&settings.csound, &outbox))),
        };
        let latency = self.settings.latency(shared.medium).seconds();
        let courier = Courier::start(shared, open, (lead, latency), &self.timebase, &self.outbox, tells);
        let courier = Arc::new(courier.map_err(|error| Unreachable::Other(error.to_string()))?);
        couriers.insert(shared.clone(), courier.clone());
        Ok(courier)
    }

    pub(super) fn couriers_other_than(
        &self,
        is_known: impl Fn(&Destination) -> bool,
    ) -> Vec<(Destination, Arc<Courier>)> {
        let couriers = lock(&self.couriers);
        couriers
            .iter()
            .filter(|(name, _)| !is_known(name))
            .map(|(name, courier)| (name.clone(), courier.clone()))
            .collect()
    }

    pub fn take_notices(&self) -> Vec<Notice> {
        lock(&self.notices).try_iter().collect()
    }

    pub(super) fn close(&self) {
        let (couriers, deadline) = (std::mem::take(&mut *lock(&self.couriers)), Instant::now() + CLOSING);
        couriers.values().for_each(|courier| courier.order(Order::Close));
        while couriers.values().any(|courier| !courier.has_ended()) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

impl Drop for Rack {
    fn drop(&mut self) {
        self.close();
    }
}
