//! Decides when each of a score's events plays, and hands it to the outputs a little ahead of time.
//!
//! A [`Scheduler`] carries out a performer's [`Action`]s, and sends [`Event`]s to any [`Output`]. [`SoundOutput`] turns
//! them into the commands of the built-in sound. [`Offline`] joins the two with no device, and [`render_frames`] gives
//! the sound of a whole piece:
//!
//! ```
//! use strd_scheduler::{Length, Piece, render_frames};
//!
//! let score = strd_lang::Frontend::new(strd_stdlib::library()).evaluate("beat", "s [bd sd]").score;
//! let piece = Piece::Excerpt { score: Box::new(score), from: 0.0, length: Length::Seconds(1.0) };
//! let (frames, notices) = render_frames(piece, 48_000, &strd_sound::Library::default());
//! assert!(frames.len() == 48_000 && notices.is_empty());
//! ```
//!
//! # Invariants
//! - It is told the time and never reads it, and it has no thread, file or port. The same actions at the same seconds
//!   give the same events, live or in a render.
//! - The music never stops for a mistake. Faults, unknown sounds and overload become a [`Notice`], and the rest plays.
//! - Seconds come from cycles through an anchor, never by summing, so nothing drifts.
//! - An edit never loses, doubles or moves an event that both scores have.
//! - All that reaches the sound is [`Command`](strd_controls::Command)s, so the sound can be anywhere.
//! - Nothing here knows of syntax, and nothing prints.
#![warn(missing_docs)]

mod action;
mod clock;
mod held;
mod keyboard;
mod master;
mod mixdown;
mod notice;
mod offline;
mod output;
mod pace;
mod performance;
mod playhead;
mod prefetch;
mod replay;
mod scheduler;
mod sound_output;
mod stems;
mod timeline;
mod values;

pub use action::{Action, Beat, KeyMessage, LATEST_CYCLE, Moment, Touch};
pub use clock::tempo;
pub use mixdown::{LONGEST_TAIL, Length, MOST_FRAMES_IN_MEMORY, Mixdown, Piece, RATES, render_frames};
pub use notice::{Notice, Notices};
pub use offline::Offline;
pub use output::{Event, Holding, NO_TRACK, Output, Outputs, PULSES_A_CYCLE, earliest_nudge};
pub use pace::Pace;
pub use performance::{Selection, tracks_of};
pub use prefetch::{Prefetcher, Upcoming};
pub use scheduler::Scheduler;
pub use sound_output::{CommandSink, SoundOutput};
pub use stems::{MOST_STEMS, stem_names, track_label, unmuted_tracks};
pub use timeline::Timeline;
pub use values::values_of;
