//! MIDI: what an event becomes, the port that plays it, and files.

mod file;
mod messages;
mod port;

pub use file::Song;
pub use messages::{CLOCK, CONTINUE, CONTROL_CHANGE, SONG_POSITION, START, STOP};
pub use port::{CLIENT, choose_port, find, midi_outputs, named_ports, open, virtual_name};
