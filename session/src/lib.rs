//! strd as a library: check, query and render a score, or play one live through an output of your own.
//!
//! # One score
//!
//! ```
//! use strd_session::{Length, LoadedScore};
//!
//! let mistakes = LoadedScore::new("s [bd sd] # fsat 2").check();
//! assert_eq!(mistakes[0].code, "unknown-name");
//! assert_eq!(mistakes[0].fixes[0].edits[0].1, "fast");
//!
//! let mut score = LoadedScore::new("s [bd sd] # fast 2");
//! assert_eq!(score.query(0..1).len(), 4);
//!
//! let (frames, _notices) = score.render(Length::Seconds(0.5), 48_000);
//! assert_eq!(frames.len(), 24_000);
//! assert!(frames.iter().any(|[left, _right]| left.abs() > 0.1));
//! ```
//!
//! # A live session
//!
//! A [`Session`] takes [`Command`]s and gives [`Update`]s. Both are plain data that serde can carry.
//!
//! ```
//! use strd_session::{Command, Environment, Event, LocalPlayer, Notices, Output, Session, Update};
//!
//! struct Onsets(Vec<f64>);
//!
//! impl Output for Onsets {
//!     fn send(&mut self, event: &Event, _: &mut Notices) {
//!         self.0.push(event.seconds);
//!     }
//! }
//!
//! let mut session = Session::new(LocalPlayer::new(Onsets(Vec::new())), Environment::default());
//! session.apply(Command::Enter { line: "drums: s bd*4".into() });
//! let updates = session.apply(Command::Enter { line: "drums: s [bd".into() });
//! assert!(updates.iter().any(|update| matches!(update, Update::Refused { .. })));
//!
//! for tick in 0..=160 {
//!     session.tick(f64::from(tick) / 100.0);
//! }
//! assert_eq!(session.player().output.0[..4], [0.0, 0.5, 1.0, 1.5]);
//! ```
//!
//! For the built-in sound, give the session an [`Offline`] as its player, and take frames from that. An [`Environment`]
//! gives scores their files and samples.
//!
//! # Invariants
//! - Nothing here has a thread, a clock, a file or a socket. The time, files and outputs are handed in.
//! - An edit is all or nothing, and it is on its way to the outputs before its warnings are looked for.
//! - Nothing reaches a player without an entry in the journal, so the journal renders what was heard.
//! - Checking a score opens no port.

#![warn(missing_docs)]

pub mod catalogue;
pub mod course;
pub mod describe;
mod environment;
pub mod events;
mod files;
pub mod help;
pub mod journal;
mod live;
mod loaded;
mod mistake;
mod notation;
pub mod notices;
pub mod picture;
pub mod pieces;
pub mod room;
pub mod sections;
pub mod share;
mod storage;
pub mod words;

pub use environment::{Destinations, Environment, Sounds};
pub use files::{Files, UsedFile, with_suggestion};
pub use live::{Capture, Cause, Checked, Command, Document, Lights, Refusal, Session, Status, TrackStatus, Update};
pub use live::{LocalPlayer, Performed, Playback, Player, Progress, RemotePlayer, RollEvent, RollValue};
pub use loaded::LoadedScore;
pub use mistake::{Bytes, Fix, Mistake};
pub use storage::{MemoryStorage, Storage, is_address, within_home};
// What an embedder meets of the crates beneath, so that this one is all that it needs.
pub use strd_controls::Control;
pub use strd_lang::{Diagnostic, Location, NoFolder, Purpose, Unreadable};
pub use strd_scheduler::{Action, Event, Length, Moment, Notice, Notices, Offline, Output, Timeline};
pub use strd_sound::{Frame, KnownPack, Library, Limiter, Limits};
pub use strd_vm::{Destination, Hap, Score, Unreachable};

/// Has the manual's page run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
