//! The outputs other than the built-in sound: MIDI, OSC, serial and Csound, live or as files.
//!
//! The scheduler's thread turns each event into an [`Item`] and hands it to a [`Courier`], whose own thread sends it on
//! time. Nothing here waits for a device.

mod courier;
mod csound;
pub mod midi;
mod osc;
mod rack;
mod serial;
mod settings;
mod transcript;

use std::collections::HashMap;
use std::sync::Arc;

pub use midi::midi_outputs;
pub use rack::Rack;
pub use serial::serial_ports;
pub use settings::{Framing, Settings};
use strd_vm::{Destination, Medium};
pub use transcript::{Sheet, Transcribed, transcribe};

use self::courier::{Courier, Item, Order, Parcel};
use crate::notice::{Notice, Notices};
use crate::output::{Dimming, Event, Output};
use crate::playhead::EARLIEST_NUDGE;
use crate::sound::{Control, Params};

/// A fade that is shorter than this many seconds is a mute, a pause or a jump, and ends notes. A crossfade lets them be.
const SHORTEST_FADE: f64 = 0.05;
/// Seconds that are left for a slow query.
const SLACK: f64 = 0.15;

/// Reads the numbers of an event for one medium, and tells of those that are out of its range.
struct Reader<'a, 'b> {
    params: Params<'a>,
    medium: Medium,
    notices: &'b mut Notices,
}

impl Reader<'_, '_> {
    fn clamp(&mut self, control: &Control, found: f64, least: f64, most: f64) -> f64 {
        let used = found.clamp(least, most);
        if (used - found).abs() > 1e-9 {
            self.notices.once(Notice::Clamped { key: control.key(), medium: self.medium, found, used });
        }
        used
    }

    fn within(&mut self, control: &Control, least: f64, most: f64) -> Option<f64> {
        let found = self.params.number(control)?;
        Some(self.clamp(control, found, least, most))
    }
}

/// All the couriers, as one output.
pub struct Outboard {
    rack: Arc<Rack>,
    /// Each with what it is to be given when the edit that is being built is whole.
    couriers: HashMap<Destination, (Arc<Courier>, Vec<Parcel>)>,
    /// The cue from which that edit replaces what they hold.
    swap: Option<f64>,
}

impl Outboard {
    pub fn new(rack: Arc<Rack>) -> Self {
        Self { rack, couriers: HashMap::new(), swap: None }
    }

    /// Passes on what the couriers have to tell, and takes on those that have been opened.
    pub fn poll(&mut self, notices: &mut Notices) {
        self.rack.take_notices().into_iter().for_each(|notice| notices.always(notice));
        for (destination, courier) in self.rack.couriers_other_than(|known| self.couriers.contains_key(known)) {
            self.couriers.insert(destination, (courier, Vec::new()));
        }
        self.couriers.retain(|_, (courier, _)| courier.look_after());
    }

    /// Ends every note, and closes every port that will close.
    pub fn close(self, notices: &mut Notices) {
        self.rack.close();
        self.rack.take_notices().into_iter().for_each(|notice| notices.always(notice));
    }

    fn post(&mut self, destination: &Destination, parcel: Parcel) -> Result<(), strd_vm::Unreachable> {
        let shared = self.rack.shared_name(destination)?;
        if !self.couriers.contains_key(&shared) {
            self.couriers.insert(shared.clone(), (self.rack.courier(&shared, true)?, Vec::new()));
        }
        if let Some((courier, held)) = self.couriers.get_mut(&shared) {
            if self.swap.is_some() { held.push(parcel) } else { courier.order(Order::Add(None, vec![parcel])) }
        }
        Ok(())
    }

    fn each(&self) -> impl Iterator<Item = &Courier> {
        self.couriers.values().map(|(courier, _)| &**courier)
    }
}

impl Output for Outboard {
    fn lead(&self) -> f64 {
        self.each().map(|courier| EARLIEST_NUDGE + SLACK + courier.ahead).fold(0.0, f64::max)
    }

    fn committed(&self, now: f64) -> f64 {
        self.each().map(|courier| courier.committed(now)).fold(now, f64::max)
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        let controls = event.params.parts().0;
        if self.rack.usual.is_empty() && !Destination::is_named_in(controls) {
            return;
        }
        for (destination, _) in Destination::all(controls, &self.rack.usual) {
            let (mut reader, settings) =
                (Reader { params: event.params, medium: destination.medium, notices }, &self.rack.settings);
            let item = match destination.medium {
                Medium::Midi => Item::Midi(midi::Messages::of(event, &mut reader, &settings.midi)),
                Medium::Osc => Item::Osc(osc::message(event, &mut reader)),
                Medium::Serial => Item::Bytes(serial::bytes(controls, &settings.serial)),
                Medium::Csound => Item::Csound(csound::Line::of(event, &destination.target, &mut reader)),
            };
            let parcel = Parcel { cue: event.cue, seconds: event.seconds, channel: event.channel, item };
            if let Err(why) = self.post(&destination, parcel) {
                notices.once(Notice::Unreachable(destination, why));
            }
        }
    }

    fn keeps_time(&self) -> bool {
        !self.rack.clocked.is_empty()
    }

    fn pulse(&mut self, number: u64, seconds: f64) {
        for destination in &self.rack.clone().clocked {
            self.post(destination, Parcel { cue: seconds, seconds, channel: 0, item: Item::Pulse(number) }).ok();
        }
    }

    fn dim(&mut self, Dimming { channel, seconds, length }: Dimming) {
        for destination in Vec::from_iter(self.couriers.keys().filter(|_| length < SHORTEST_FADE).cloned()) {
            self.post(&destination, Parcel { cue: seconds, seconds, channel: 0, item: Item::Cut(channel) }).ok();
        }
    }

    fn cancel(&mut self, from: f64) {
        self.swap = Some(self.swap.map_or(from, |earlier| earlier.min(from)));
        self.couriers.values_mut().for_each(|(_, held)| held.retain(|parcel| parcel.cue < from));
    }

    fn flush(&mut self) {
        let from = self.swap.take();
        self.couriers.values_mut().for_each(|(courier, held)| courier.order(Order::Add(from, std::mem::take(held))));
    }

    fn hush(&mut self) {
        for (courier, held) in self.couriers.values_mut() {
            held.retain(Parcel::is_pulse);
            courier.order(Order::Hush);
        }
    }

    fn takes_plain_values(&self) -> bool {
        self.rack.usual.iter().any(|usual| usual.medium == Medium::Serial)
    }

    fn is_idle(&self) -> bool {
        self.each().all(Courier::is_idle)
    }
}
