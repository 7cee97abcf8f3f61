//! MIDI: what an event becomes, the stream of bytes to a port, and files.

mod bends;
mod file;
mod messages;
mod stream;

pub(crate) use file::Song;
pub use messages::{CLOCK, CONTINUE, CONTROL_CHANGE, MidiMessages, MidiNote, SONG_POSITION, START, STOP};
pub use stream::MidiStream;

use strd_vm::{Input, Ratio, Value};

/// The place of the port with this name, or with this number counted from 0 as in Strudel, or else of the first with
/// `wanted` in its name.
pub fn choose_port(names: &[String], wanted: &str) -> Option<usize> {
    let wanted = wanted.to_lowercase();
    let find = |fits: &dyn Fn(&str) -> bool| names.iter().position(|name| fits(&name.to_lowercase()));
    match wanted.as_str() {
        // Linux always has a port that leads nowhere.
        "any" => find(&|name| !name.contains("midi through")).or(find(&|_| true)),
        _ => find(&|name| name == wanted)
            .or(wanted.parse().ok().filter(|index| *index < names.len()))
            .or(find(&|name| name.contains(&wanted))),
    }
}

/// The knob that a message from a controller turns, and its new value.
pub fn knob_turn(message: &[u8]) -> Option<(Input, Value)> {
    let [status, number, value] = *message else { return None };
    let share = Value::Exact(Ratio::new(value.min(127).into(), 127));
    (status & 0xf0 == CONTROL_CHANGE).then_some((Input::Knob(number), share))
}
