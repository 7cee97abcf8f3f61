//! Plays a score: a clock, a scheduler that queries it a little ahead of time, and a sound engine.
//!
//! [`Player`] does so in real time and [`render`] into a file. Both run the same scheduler and the same engine.
//!
//! # Invariants
//! - The music never stops for a mistake. Faults, unknown sounds and overload become a [`Notice`], and the rest plays.
//! - Seconds come from cycles through an anchor, never by summing, so nothing drifts. Each event starts on its own frame.
//! - The audio thread only mixes. It never allocates, frees, locks, does I/O or queries a pattern.
//! - Every control is kept within the range in which it makes sense, and every frame of the mix is finite.
//! - Rendering the same score gives the same bytes, and a file is written whole or not at all.
//! - Nothing here knows of syntax, and nothing prints.

mod clock;
mod device;
mod draft;
mod engine;
mod notice;
mod offline;
mod output;
mod player;
mod scheduler;
mod sound;
mod speakers;
mod wav;

pub use draft::Draft;
pub use engine::{Engine, Frame, Limits};
pub use notice::Notice;
pub use offline::{Length, Offline, RATES, RenderError, RenderOptions, Rendered, render};
pub use player::{Audio, Player};
pub use sound::{Entry, Library, Provider, SAMPLES_FOLDER, SOUNDFONTS_FOLDER, Sources, data_folder, sound_names};
pub use wav::Format;
