//! What an event becomes for each output other than the built-in sound: MIDI, OSC, serial and Csound.
//!
//! [`Item::of`] makes the message for one event. A [`PortQueue`] times them for a host that has no thread to give each
//! port, and [`transcribe`] makes a MIDI file or a Csound score.
//!
//! # Invariants
//! - Nothing here opens a port or a file, or reads a clock, so a terminal and a page send the same bytes.
//! - A score's words never become commands of the receiver's, and reach no other computer unless the user allows it.
//! - Every MIDI note that is started is ended.

pub mod csound;
mod item;
pub mod midi;
pub mod osc;
mod performance;
mod queue;
mod reader;
mod serial;
pub mod settings;
mod superdirt;
mod transcript;

pub use item::{Item, Message};
pub use performance::transcribe_performance;
pub use queue::{Due, Payload, PortQueue};
pub use settings::Settings;
pub use transcript::{EventFormat, Transcript, TranscriptOptions, Unfinished, transcribe};
