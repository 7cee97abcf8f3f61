//! Where an event's controls say that it goes, in place of the built-in sound.

use std::borrow::Borrow;
use std::fmt;

use strd_controls::Address;

use crate::{Controls, Key, Origin};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Medium {
    Midi,
    Osc,
    Serial,
    Csound,
}

impl Medium {
    pub const ALL: [Self; 4] = [Self::Midi, Self::Osc, Self::Serial, Self::Csound];

    /// The control that sends an event by it.
    pub fn key(self) -> Key {
        match self {
            Self::Midi => Key::MIDI,
            Self::Osc => Key::OSC,
            Self::Serial => Key::SERIAL,
            Self::Csound => Key::CSOUND,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|medium| medium.key().name() == name)
    }

    fn is_named_by(key: &Key) -> bool {
        Self::ALL.iter().any(|medium| medium.key() == *key)
    }

    /// Whether a control says where an event goes, and so is no part of what is sent.
    pub fn is_address(key: impl Borrow<Key>) -> bool {
        let key = key.borrow();
        Self::is_named_by(key) || [Key::MIDIPORT, Key::OSCHOST, Key::OSCPORT].contains(key)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Destination {
    pub medium: Medium,
    /// A port, an address or an instrument, as it was written.
    pub target: String,
}

impl Destination {
    pub fn is_named_in(controls: &Controls) -> bool {
        controls.iter().any(|setting| Medium::is_named_by(&setting.key))
    }

    /// Those that the controls name, or else the `usual` ones, each with the place that chose it.
    pub fn all(controls: &Controls, usual: &[Self]) -> Vec<(Self, Origin)> {
        let named = Medium::ALL.into_iter().filter_map(|medium| {
            let setting = controls.setting(medium.key())?;
            Some((Self { medium, target: setting.value.to_string() }, setting.origin))
        });
        let mut all: Vec<_> = named.collect();
        if all.is_empty() {
            all.extend(usual.iter().map(|usual| (usual.clone(), Origin::NONE)));
        }
        for (destination, origin) in &mut all {
            let mut part =
                |key| controls.setting(key).inspect(|setting| *origin = setting.origin).map(|it| it.value.to_string());
            match destination.medium {
                Medium::Midi => part(Key::MIDIPORT).into_iter().for_each(|port| destination.target = port),
                Medium::Osc => destination.redirect(part(Key::OSCHOST), part(Key::OSCPORT)),
                Medium::Serial | Medium::Csound => {}
            }
        }
        all
    }

    /// The host and the port of an OSC address, either of which may be left out. `superdirt` leaves out both.
    pub fn host_and_port(&self) -> (Option<&str>, Option<&str>) {
        let Address { host, port } = Address::parse(&self.target);
        (host, port)
    }

    fn redirect(&mut self, host: Option<String>, port: Option<String>) {
        if host.is_some() || port.is_some() {
            let old = Address::parse(&self.target);
            self.target =
                Address { host: host.as_deref().or(old.host), port: port.as_deref().or(old.port) }.to_string();
        }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{} {:.80}", self.medium.key(), self.target).trim_end())
    }
}
