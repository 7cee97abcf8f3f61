//! Plays strd on this computer: its sound device, threads, files and ports.
//!
//! [`Player`] plays in real time and [`render`] into files. Both drive the scheduler of `strd-scheduler` and the engine
//! of `strd-sound`. [`Sources`] gives those the samples on disk, [`Ports`] has MIDI, OSC, serial and Csound, and
//! [`Incoming`] has knobs and other clocks.
//!
//! # Invariants
//! - The music never stops for a device. One that is missing or has gone becomes a [`Notice`], and time is kept.
//! - The audio thread only mixes. It never allocates, frees, locks, does I/O or queries a pattern.
//! - Each port and address has a thread of its own, so one that is stuck or gone costs only its own events.
//! - Knobs and clocks never wait for the thread that checks edits, and [`Ports::check`] opens no port.
//! - Rendering the same score gives the same bytes, and a rendered file is written whole or not at all. A
//!   recording is playable at any moment.
//! - Nothing here knows of syntax, and nothing prints.

mod compat;
mod device;
mod devices;
mod draft;
mod flac;
mod gauge;
mod incoming;
mod microphone;
mod mixer;
mod outputs;
mod player;
mod recording;
mod render;
mod reopening;
mod sound_file;
mod sounds;
mod speakers;
mod spool;
mod stems;
mod system;
mod timebase;

pub use compat::*;
pub use device::{Audio, BUFFERS, Playback};
pub use devices::{DeviceError, DeviceName, devices, find_device};
pub use draft::Draft;
pub use flac::HIGHEST_FLAC_RATE;
pub use gauge::Gauge;
pub use incoming::{Incoming, midi_inputs};
pub use microphone::Take;
pub use outputs::{
    EventFormat, Framing, OscRelay, Ports, Settings, Transcribed, Volume, midi_outputs, serial_ports, transcribe,
    transcribe_performance,
};
pub use player::Player;
pub use recording::Recording;
pub use render::{Finish, RenderError, RenderOptions, Rendered, Report, render, render_and_finish, render_performance};
pub use sound_file::{Container, Format};
pub use sounds::{SOUNDFONTS_FOLDER, Sources, data_folder};
pub use strd_scheduler::{Selection, tracks_of};
pub use strd_sound::{Levelling, LoudnessTarget, MOST_CHANNELS, OPUS_RATE};
pub use strd_sound::{MAP_NOTES, SFZ_ENDING, SOUNDFONT_ENDINGS, is_panic_contained, notes_in_names};
