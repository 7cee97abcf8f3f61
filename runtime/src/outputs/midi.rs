//! This computer's MIDI ports.

use std::time::Duration;

use midir::{MidiIO, MidiOutput, MidiOutputConnection};
use strd_outputs::midi::{self, MidiStream};
use strd_vm::Unreachable;

use crate::devices::quieten_alsa;
use crate::outputs::port::{Item, Port, Trouble};
use crate::system::midi::{keep_port_list_current, virtual_port_name};
use crate::timebase::wall;

pub const CLIENT: &str = "strd";
const NO_VIRTUAL_PORTS: &str = "this system has no virtual ports; make one with loopMIDI";
/// So many bytes in so many seconds is sixty times what a MIDI cable carries, and what drivers have room for.
const MOST_BYTES: (usize, f64) = (3_000, 0.016);
/// JACK drops what was sent just before a connection closes.
const LINGER: Duration = Duration::from_millis(100);

fn client(name: &str) -> Result<MidiOutput, Unreachable> {
    quieten_alsa();
    keep_port_list_current();
    MidiOutput::new(name).map_err(|_| Unreachable::NoSystem)
}

/// The ports of other programs and devices, with their names.
pub fn named_ports<T: MidiIO>(client: &T) -> Vec<(String, T::Port)> {
    let named = client.ports().into_iter().filter_map(|port| Some((client.port_name(&port).ok()?, port)));
    named.filter(|(name, _)| name.split([':', '-']).next() != Some(CLIENT)).collect()
}

pub fn midi_outputs() -> Vec<String> {
    client(CLIENT).iter().flat_map(named_ports).map(|(name, _)| name).collect()
}

/// The port that `wanted` names, with its whole name.
pub fn choose_port<T: MidiIO>(client: &T, wanted: &str) -> Result<(String, T::Port), Unreachable> {
    let (mut names, mut ports): (Vec<_>, Vec<_>) = named_ports(client).into_iter().unzip();
    match midi::choose_port(&names, wanted) {
        Some(index) => Ok((names.swap_remove(index), ports.swap_remove(index))),
        None => Err(Unreachable::NoSuchPort(names)),
    }
}

/// The name of the port that `target` asks to have made, if it asks for one.
pub fn virtual_name(target: &str) -> Option<&str> {
    let (kind, name) = target.split_once(':').unwrap_or((target, "out"));
    (kind == "virtual").then_some(name)
}

/// The whole name of the port that [`open`] would find or could make. No port is opened.
pub fn find(target: &str) -> Result<String, Unreachable> {
    let client = client("strd-watch")?;
    match virtual_name(target) {
        Some(name) if cfg!(unix) => Ok(format!("{CLIENT}:{name}")),
        Some(_) => Err(Unreachable::Other(NO_VIRTUAL_PORTS.into())),
        None => choose_port(&client, target).map(|(name, _)| name),
    }
}

pub fn open(target: &str) -> Result<Box<dyn Port>, Unreachable> {
    let own = client(CLIENT)?;
    let (connection, watched) = match virtual_name(target) {
        Some(name) => (make_virtual(own, &virtual_port_name(CLIENT, name))?, None),
        None => {
            let (name, port) = choose_port(&own, target)?;
            let connection = own.connect(&port, "out").map_err(|error| Unreachable::Other(error.to_string()))?;
            (connection, Some((client("strd-watch")?, name)))
        }
    };
    Ok(Box::new(Connection { connection, watched, stream: MidiStream::default(), burst: (0, 0.0) }))
}

#[cfg(unix)]
fn make_virtual(client: MidiOutput, name: &str) -> Result<MidiOutputConnection, Unreachable> {
    let name: String = name.chars().filter(|sign| !sign.is_control()).take(40).collect();
    midir::os::unix::VirtualOutput::create_virtual(client, &name).map_err(|error| Unreachable::Other(error.to_string()))
}

#[cfg(not(unix))]
fn make_virtual(_: MidiOutput, _: &str) -> Result<MidiOutputConnection, Unreachable> {
    Err(Unreachable::Other(NO_VIRTUAL_PORTS.into()))
}

struct Connection {
    connection: MidiOutputConnection,
    /// Sending to a port that has been unplugged gives no error, so a second client looks for its name.
    watched: Option<(MidiOutput, String)>,
    stream: MidiStream,
    /// The bytes that have been sent since a time.
    burst: (usize, f64),
}

impl Connection {
    /// A message that is refused does not hold back the rest, which may end notes.
    fn send(&mut self, messages: Vec<Vec<u8>>) -> Result<(), Trouble> {
        let mut outcome = Ok(());
        for message in messages {
            self.burst.0 += message.len();
            outcome = outcome.and(self.connection.send(&message));
        }
        outcome.map_err(|error| Trouble::Refused(error.to_string()))
    }

    fn check_room(&mut self) -> Result<(), Trouble> {
        if wall() > self.burst.1 + MOST_BYTES.1 {
            self.burst = (0, wall());
        }
        if self.burst.0 < MOST_BYTES.0 { Ok(()) } else { Err(Trouble::Refused("there are too many".into())) }
    }
}

impl Port for Connection {
    fn deliver(&mut self, item: Item, channel: u32, at: f64) -> Result<(), Trouble> {
        if !matches!(item, Item::Cut(_)) {
            self.check_room()?;
        }
        let messages = match item {
            Item::Midi(messages) => self.stream.play(&messages, channel, at),
            Item::Pulse(number) => self.stream.pulse(number),
            Item::Cut(track) => self.stream.cut(track),
            _ => Vec::new(),
        };
        self.send(messages)
    }

    fn next_due(&self) -> Option<f64> {
        self.stream.next_due()
    }

    fn tend(&mut self, now: f64) {
        let ends = self.stream.end_notes_due(now);
        self.send(ends).ok();
    }

    fn hush(&mut self) {
        let ends = self.stream.hush();
        self.send(ends).ok();
    }

    fn look(&mut self) -> Result<(), Trouble> {
        let is_there = |(client, name): &(MidiOutput, String)| named_ports(client).iter().any(|(each, _)| each == name);
        if self.watched.as_ref().is_none_or(is_there) {
            Ok(())
        } else {
            Err(Trouble::Gone("it has been unplugged".into()))
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let ends = self.stream.cut(None);
        self.send(ends).ok();
        std::thread::sleep(LINGER);
    }
}
