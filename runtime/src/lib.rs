//! Plays a score: a clock, a scheduler that queries it a little ahead of time, a sound engine, and the other outputs.
//!
//! [`Player`] does so in real time and [`render`] into a file. Both run the same scheduler and the same engine.
//!
//! # Invariants
//! - The music never stops for a mistake. Faults, unknown sounds and overload become a [`Notice`], and the rest plays.
//! - Seconds come from cycles through an anchor, never by summing, so nothing drifts. Each event starts on its own frame.
//! - The audio thread only mixes. It never allocates, frees, locks, does I/O or queries a pattern.
//! - Each port and address has a thread of its own, so one that is stuck or gone costs only its own events.
//! - Every control is kept within the range in which it makes sense, and every frame of the mix is finite.
//!   The [`Limiter`] then keeps it within full scale.
//! - Rendering the same score gives the same bytes, and a file is written whole or not at all.
//! - Nothing here knows of syntax, and nothing prints.

mod action;
mod builtin;
mod clock;
mod device;
mod devices;
mod draft;
mod engine;
mod flac;
mod incoming;
mod knobs;
mod lock;
mod mixer;
mod notice;
mod offline;
mod outboard;
mod output;
mod pace;
mod player;
mod playhead;
mod recording;
mod render;
mod replay;
mod samples;
mod scheduler;
mod setlist;
mod sound;
mod sound_file;
mod soundfont;
mod speakers;
mod stems;
mod timebase;

pub use action::{Action, Beat, LATEST_CYCLE, Moment};
pub use device::{BUFFERS, Playback};
pub use devices::{DeviceError, DeviceName, devices, find_device};
pub use draft::Draft;
pub use engine::{CEILING, Engine, Frame, Limiter, Limits, Meters};
pub use flac::HIGHEST_FLAC_RATE;
pub use incoming::{Incoming, midi_inputs};
pub use lock::lock;
pub use notice::Notice;
pub use offline::Offline;
pub use outboard::{Framing, Rack, Settings, Sheet, Transcribed, midi_outputs, serial_ports, transcribe};
pub use player::{Audio, Gauge, Player};
pub use recording::Recording;
pub use render::{Length, Piece, RATES, RenderError, RenderOptions, Rendered, Report, render};
pub use samples::SOUND_FILE_ENDINGS;
pub use setlist::Setlist;
pub use sound::{Entry, Library, Provider, SAMPLES_FOLDER, SOUNDFONTS_FOLDER, Sources, data_folder, sound_names};
pub use sound_file::{Container, Format};
