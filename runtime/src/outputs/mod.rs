//! The outputs other than the built-in sound: MIDI, OSC, serial and Csound, live or as files.
//!
//! The scheduler's thread turns each event into a [`Message`] and hands it to a [`PortThread`], which sends it on
//! time. Nothing here waits for a device.

mod csound;
pub mod midi;
mod open_ports;
mod osc;
mod port;
mod port_thread;
mod ports;
mod serial;
mod transcript;

use std::collections::HashMap;
use std::sync::Arc;

use strd_controls::Fade;
use strd_outputs::Message;
use strd_scheduler::{Event, Notice, Notices, Output, earliest_nudge};
use strd_vm::{Destination, Medium};

pub use midi::midi_outputs;
pub use osc::OscRelay;
pub use ports::Ports;
pub use serial::serial_ports;
pub use strd_outputs::EventFormat;
pub use strd_outputs::settings::{Framing, Settings, Volume};
pub use transcript::{Transcribed, transcribe, transcribe_performance};

use crate::timebase::wall;
use port_thread::{Order, PortThread};

/// Seconds that are left for a slow query.
const SLACK: f64 = 0.15;

/// All the ports, as one output.
pub struct PortOutput {
    ports: Arc<Ports>,
    /// Each with what it is to be given when the edit that is being built is whole.
    threads: HashMap<Destination, (Arc<PortThread>, Vec<Message>)>,
    /// The cue from which that edit replaces what they hold.
    swap: Option<f64>,
}

impl PortOutput {
    pub fn new(ports: Arc<Ports>) -> Self {
        ports.resume();
        Self { ports, threads: HashMap::new(), swap: None }
    }

    /// Passes on what the ports have to tell, and takes on those that have been opened.
    pub fn poll(&mut self, notices: &mut Notices) {
        self.ports.take_notices().into_iter().for_each(|notice| notices.always(notice));
        let mut open = self.ports.open_ports();
        open.close_unused();
        let is_open = |own: &Arc<PortThread>| open.threads().any(|(_, thread)| Arc::ptr_eq(thread, own));
        self.threads.retain(|_, (thread, _)| thread.look_after() && is_open(thread));
        for (key, thread) in open.threads().filter(|(_, thread)| !thread.has_ended()) {
            if !self.threads.contains_key(key) {
                self.threads.insert(key.clone(), (thread.clone(), Vec::new()));
            }
        }
    }

    /// Has the ports closed that the new score turns out not to use.
    pub fn note_edit(&self) {
        self.ports.open_ports().note_edit();
    }

    /// Ends every note, and closes every port that will close.
    pub fn close(self, notices: &mut Notices) {
        self.ports.close();
        self.ports.take_notices().into_iter().for_each(|notice| notices.always(notice));
    }

    fn post(&mut self, destination: &Destination, message: Message) -> Result<(), strd_vm::Unreachable> {
        let shared = self.ports.shared_name(destination)?;
        if !self.threads.contains_key(&shared) {
            self.threads.insert(shared.clone(), (self.ports.thread(&shared, None, true)?, Vec::new()));
        }
        if let Some((thread, held)) = self.threads.get_mut(&shared) {
            thread.used.set(wall());
            if self.swap.is_some() { held.push(message) } else { thread.order(Order::Add(None, vec![message])) }
        }
        Ok(())
    }

    fn each(&self) -> impl Iterator<Item = &PortThread> {
        self.threads.values().map(|(thread, _)| &**thread)
    }
}

/// Even if the scheduler's thread panics, no note is left hanging.
impl Drop for PortOutput {
    fn drop(&mut self) {
        self.ports.close();
    }
}

impl Output for PortOutput {
    fn lead(&self) -> f64 {
        self.each().map(|thread| earliest_nudge() + SLACK + thread.ahead).fold(0.0, f64::max)
    }

    fn can_cancel(&self) -> bool {
        true
    }

    fn committed(&self, now: f64) -> f64 {
        self.each().map(|thread| thread.committed(now)).fold(now, f64::max)
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        let controls = event.controls;
        if self.ports.usual.is_empty() && !Destination::is_named_in(controls) {
            return;
        }
        for (destination, _) in Destination::all(controls, &self.ports.usual) {
            let message = Message::of(event, &destination, &self.ports.settings, notices);
            if let Err(why) = self.post(&destination, message) {
                notices.once(Notice::Unreachable(destination, why));
            }
        }
    }

    fn keeps_time(&self) -> bool {
        !self.ports.clocked.is_empty()
    }

    fn pulse(&mut self, number: u64, seconds: f64) {
        for destination in &self.ports.clone().clocked {
            self.post(destination, Message::pulse(number, seconds)).ok();
        }
    }

    fn fade(&mut self, fade: Fade) {
        let Some(cut) = Message::for_fade(fade) else { return };
        for destination in Vec::from_iter(self.threads.keys().cloned()) {
            self.post(&destination, cut.clone()).ok();
        }
    }

    fn cancel(&mut self, from: f64) {
        self.swap = Some(self.swap.map_or(from, |earlier| earlier.min(from)));
        self.threads.values_mut().for_each(|(_, held)| held.retain(|message| message.cue < from));
    }

    fn flush(&mut self) {
        let from = self.swap.take();
        self.threads.values_mut().for_each(|(thread, held)| thread.order(Order::Add(from, std::mem::take(held))));
    }

    fn hush(&mut self) {
        for (thread, held) in self.threads.values_mut() {
            held.retain(Message::is_pulse);
            thread.order(Order::Hush);
        }
    }

    fn takes_plain_values(&self) -> bool {
        self.ports.usual.iter().any(|usual| usual.medium == Medium::Serial)
    }

    fn is_idle(&self) -> bool {
        self.each().all(PortThread::is_idle)
    }
}
