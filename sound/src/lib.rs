//! The built-in sound of strd: commands in, frames out.
//!
//! A [`Synth`] takes the [`Command`](strd_controls::Command)s of a scheduler, finds each note's sound in a [`Library`],
//! and builds a voice. Its [`Engine`] mixes the voices, on the same thread or on another.
//!
//! ```
//! use strd_controls::{Command, Note};
//! use strd_sound::{Limits, Synth};
//!
//! let (mut synth, mut engine) = Synth::new(48_000, Limits::default());
//! synth.apply(&Command::Start(Note { hold: 0.5, ..Note::default() }));
//! let mut frames = [[0.0; 2]; 4800];
//! engine.render(&mut frames);
//! assert!(frames.iter().any(|[left, _]| *left > 0.1));
//! ```
//!
//! # Invariants
//! - Nothing here knows of patterns, and nothing starts a thread, reads a clock or opens a file. Files come through
//!   [`SoundFiles`], and the host says how loading is done in the background.
//! - [`Engine::render`] only mixes. It never allocates, frees, locks or does I/O.
//! - The same commands give the same frames. Each note starts on its own frame. Only an engine that is told to
//!   [keep up](Engine::keep_up) with a clock leaves any out for want of time.
//! - Every control is kept within the range in which it makes sense, and every frame of the mix is finite.
//!   The [`Limiter`] then keeps it within full scale.
//! - An unknown sound, a broken file and overload each become a [`Problem`], and the rest plays.
//! - Nothing is shared by the whole process but tables that never change, and the caller's floating-point mode is left
//!   as it was.
#![warn(missing_docs)]

mod builtin;
mod contain;
mod denormals;
mod engine;
mod files;
#[cfg(feature = "decoding")]
mod finish;
mod known;
mod library;
mod lock;
mod pitch;
mod problem;
pub mod remote;
mod samples;
mod setup;
mod soundfont;
mod synth;

pub use contain::is_panic_contained;
pub use denormals::without_denormals;
pub use engine::MOST_CHANNELS;
pub use engine::{BLOCK, CEILING, Clock, Engine, Frame, HeavyTracks, Lag, Limiter, Limits, Meters, Peak, whole_sample};
pub use files::{FileKind, FolderEntries, MemoryFiles, Reader, SAMPLES_FOLDER, SoundFiles};
#[cfg(feature = "decoding")]
pub use finish::{Leveller, Levelling, Loudness, LoudnessTarget, OPUS_RATE, OpusWriter};
pub use known::{Home, KnownPack, Missing, is_in_dirt_samples};
pub use library::{Entry, Library, LoadJob, Needed, Provider, SampleFile, SoundCopy, Spawn, sound_names};
pub use lock::lock;
pub use pitch::synth_hz;
pub use problem::Problem;
pub use samples::{MAP_FILE, MAP_NOTES, SFZ_ENDING, SOUND_FILE_ENDINGS, UnreadFile, notes_in_names};
pub use soundfont::{Program, SOUNDFONT_ENDINGS, program as general_midi_program};
pub use synth::Synth;
