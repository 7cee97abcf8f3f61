//! The one table of controls, and the plain data of a timed event.
//!
//! A [`Control`] names a [`Row`]: its names, unit, default, limits, words, parts, help, and the outputs that play it.
//! The library's functions, the checker, the sound, the other outputs, `strd doc` and the manual's tables all come
//! from those rows. [`Values`] holds the controls of one event, and reads them as their rows say:
//!
//! ```
//! use strd_controls::{Control, Values};
//!
//! let values = Values::from_iter([(Control::PAN, 7.0.into())]);
//! assert_eq!(values.number(Control::PAN), Some(1.0));
//! assert_eq!(values.number_or_default(Control::GAIN), 0.8);
//! ```
//!
//! A [`Note`] is such values with their times. It and the other [`Command`]s are all that a scheduler tells the sound.
//!
//! # Invariants
//! - It depends on no other part of strd, so every part can depend on it.
//! - Its data has no pointers into a score, and can be serialised for another thread, worker or process.

#![warn(missing_docs)]

mod address;
mod clamp;
mod command;
mod control;
#[doc(hidden)]
pub mod lean;
pub mod patch;
mod pitch;
mod routes;
mod row;
mod sound_kind;
pub mod superdirt;
mod table;
mod values;
pub mod words;

pub use address::{Address, Unreachable};
pub use clamp::Clamp;
pub use command::{Command, Duck, Fade, LONGEST_HOLD, Note, POINT_SECONDS, Steer, Steering, Voices};
pub use control::{Control, FM_OPERATORS};
pub use pitch::{Pitch, SCALA_WORD, hz_of_note, note_of_hz};
pub use row::{Fallback, OutputKind, Range, Row, Takes, Unit};
pub use sound_kind::{Followers, SoundKind};
pub use values::{Datum, Setting, Values};
