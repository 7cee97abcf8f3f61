//! What a port is sent.

use strd_controls::{Fade, Voices};
use strd_scheduler::{Event, Notices};
use strd_vm::{Destination, Medium};

use crate::csound::CsoundLine;
use crate::midi::MidiMessages;
use crate::reader::Reader;
use crate::{Settings, osc, serial};

/// A fade that is shorter than this many seconds is a mute, a pause or a jump, and ends notes. A crossfade lets them be.
const SHORTEST_FADE: f64 = 0.05;

#[derive(Clone)]
pub enum Item {
    Midi(MidiMessages),
    Pulse(u64),
    /// The names and values of a `/dirt/play` message.
    Osc(Vec<osc::Argument>),
    Bytes(Vec<u8>),
    Csound(CsoundLine),
    /// Ends the notes of a track. With none, it ends them all, and the clock has stopped or jumped.
    Cut(Option<u32>),
}

impl Item {
    pub fn of(event: &Event, destination: &Destination, settings: &Settings, notices: &mut Notices) -> Self {
        let mut reader = Reader::new(event.values, destination.medium, notices);
        match destination.medium {
            Medium::Midi => Self::Midi(MidiMessages::of(event, &mut reader, &settings.midi)),
            Medium::Osc => Self::Osc(osc::arguments(event, &mut reader, settings.osc.as_written)),
            Medium::Serial => Self::Bytes(serial::bytes(event.controls, &settings.serial)),
            Medium::Csound => Self::Csound(CsoundLine::of(event, &destination.target, &mut reader)),
        }
    }
}

/// An item with the times and the channel of its event.
#[derive(Clone)]
pub struct Message {
    pub cue: f64,
    pub seconds: f64,
    pub channel: u32,
    pub item: Item,
}

impl Message {
    pub fn of(event: &Event, destination: &Destination, settings: &Settings, notices: &mut Notices) -> Self {
        let item = Item::of(event, destination, settings, notices);
        Self { cue: event.cue, seconds: event.seconds, channel: event.channel, item }
    }

    /// What every port is sent for a fade, if it is one that ends notes.
    pub fn for_fade(Fade { voices, seconds, length }: Fade) -> Option<Self> {
        let channel = match voices {
            Voices::All => None,
            Voices::Channel(channel) => Some(channel),
            // A port's notes have no ids.
            Voices::Note(_) => return None,
        };
        (length < SHORTEST_FADE).then_some(Self { cue: seconds, seconds, channel: 0, item: Item::Cut(channel) })
    }

    pub fn pulse(number: u64, seconds: f64) -> Self {
        Self { cue: seconds, seconds, channel: 0, item: Item::Pulse(number) }
    }

    pub fn is_pulse(&self) -> bool {
        matches!(self.item, Item::Pulse(_))
    }
}
