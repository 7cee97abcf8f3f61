//! An open MIDI port. It keeps track of its notes, so that every one that starts is ended.

use std::time::Duration;

use midir::{MidiIO, MidiOutput, MidiOutputConnection};
use strd_vm::Unreachable;

use super::messages::{CLOCK, CONTINUE, NOTE_OFF, NOTE_ON, RELEASE_VELOCITY, SONG_POSITION, START, STOP, halves};
use crate::devices::quieten_alsa;
use crate::outputs::port::{Item, MidiMessages, Port, Trouble};
use crate::system::midi::{keep_port_list_current, virtual_port_name};
use crate::timebase::wall;

pub const CLIENT: &str = "strd";
const NO_VIRTUAL_PORTS: &str = "this system has no virtual ports; make one with loopMIDI";
/// A song position counts sixteenth notes.
const PULSES_A_STEP: u64 = 6;
/// Some instruments miss a note that is shorter than this many seconds.
const SHORTEST_NOTE: f64 = 0.001;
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

/// The port with this name, or with this number counted from 0 as in Strudel, or else the first with `wanted` in its name.
pub fn choose_port<T: MidiIO>(client: &T, wanted: &str) -> Result<(String, T::Port), Unreachable> {
    let (mut ports, wanted) = (named_ports(client), wanted.to_lowercase());
    let find = |fits: &dyn Fn(&str) -> bool| ports.iter().position(|(name, _)| fits(&name.to_lowercase()));
    let index = match wanted.as_str() {
        // Linux always has a port that leads nowhere.
        "any" => find(&|name| !name.contains("midi through")).or(find(&|_| true)),
        _ => find(&|name| name == wanted)
            .or(wanted.parse().ok().filter(|index| *index < ports.len()))
            .or(find(&|name| name.contains(&wanted))),
    };
    match index {
        Some(index) => Ok(ports.swap_remove(index)),
        None => Err(Unreachable::NoSuchPort(ports.into_iter().map(|(name, _)| name).collect())),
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
    Ok(Box::new(Connection { connection, watched, notes: Vec::new(), next_pulse: None, burst: (0, 0.0) }))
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

struct Sounding {
    channel: u8,
    key: u8,
    track: u32,
    ends: f64,
}

struct Connection {
    connection: MidiOutputConnection,
    /// Sending to a port that has been unplugged gives no error, so a second client looks for its name.
    watched: Option<(MidiOutput, String)>,
    notes: Vec<Sounding>,
    /// While the clock runs.
    next_pulse: Option<u64>,
    /// The bytes that have been sent since a time.
    burst: (usize, f64),
}

impl Connection {
    fn send(&mut self, message: &[u8]) -> Result<(), Trouble> {
        self.burst.0 += message.len();
        self.connection.send(message).map_err(|error| Trouble::Refused(error.to_string()))
    }

    fn end_notes(&mut self, ends: impl Fn(&Sounding) -> bool) {
        for note in Vec::from_iter(self.notes.extract_if(.., |note| ends(note))) {
            self.send(&[NOTE_OFF | note.channel, note.key, RELEASE_VELOCITY]).ok();
        }
    }

    fn check_room(&mut self) -> Result<(), Trouble> {
        if wall() > self.burst.1 + MOST_BYTES.1 {
            self.burst = (0, wall());
        }
        if self.burst.0 < MOST_BYTES.0 { Ok(()) } else { Err(Trouble::Refused("there are too many".into())) }
    }

    fn play(&mut self, messages: &MidiMessages, track: u32, at: f64) -> Result<(), Trouble> {
        let channel = messages.channel.unwrap_or(0);
        // A note that ends as this one starts may be due a rounding error later.
        self.end_notes(|note| note.ends < at + 1e-4);
        self.check_room()?;
        messages.settings_on(channel).try_for_each(|message| self.send(&message))?;
        let Some(note) = messages.note else { return Ok(()) };
        self.end_notes(|old| (old.channel, old.key) == (channel, note.key));
        self.notes.push(Sounding { channel, key: note.key, track, ends: at + note.seconds.max(SHORTEST_NOTE) });
        self.send(&[NOTE_ON | channel, note.key, note.velocity])
    }

    /// After a start or a jump, the receiver is told where the music is, at the next place that MIDI can name.
    fn pulse(&mut self, number: u64) -> Result<(), Trouble> {
        self.check_room()?;
        if self.next_pulse != Some(number) {
            self.stop();
            let [high, low] = halves((number / PULSES_A_STEP % (1 << 14)) as u16);
            match number {
                0 => self.send(&[START])?,
                _ if number.is_multiple_of(PULSES_A_STEP) => {
                    [&[SONG_POSITION, low, high][..], &[CONTINUE]].into_iter().try_for_each(|each| self.send(each))?
                }
                _ => return Ok(()),
            }
        }
        self.next_pulse = Some(number + 1);
        self.send(&[CLOCK])
    }

    fn stop(&mut self) {
        if self.next_pulse.take().is_some() {
            self.send(&[STOP]).ok();
        }
    }
}

impl Port for Connection {
    fn deliver(&mut self, item: Item, channel: u32, at: f64) -> Result<(), Trouble> {
        match item {
            Item::Midi(messages) => return self.play(&messages, channel, at),
            Item::Pulse(number) => return self.pulse(number),
            Item::Cut(Some(track)) => self.end_notes(|note| note.track == track),
            Item::Cut(None) => {
                self.hush();
                self.stop();
            }
            _ => {}
        }
        Ok(())
    }

    fn next_due(&self) -> Option<f64> {
        self.notes.iter().map(|note| note.ends).reduce(f64::min)
    }

    fn tend(&mut self, now: f64) {
        self.end_notes(|note| note.ends <= now);
    }

    fn hush(&mut self) {
        self.end_notes(|_| true);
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
        self.hush();
        self.stop();
        std::thread::sleep(LINGER);
    }
}
