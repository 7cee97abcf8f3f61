//! The journal of a performance: every accepted edit and every action that changed the sound, each with its time.
//!
//! It is JSON, a [`Header`] and then an [`Entry`] on each line, as `docs/formats.md` describes. A session gives its
//! entries as updates, and its host writes each at once. So a crash can cost no more than the line that was being
//! written, which a [`Reader`] leaves out.

mod format;
mod read;
mod replay;
mod write;

pub(crate) use format::written_turn;
pub use format::{Change, Entry, Event, Header, InputName, InputValue, Link, Used};
pub use read::{Reader, Step};
pub(crate) use replay::as_played;
pub use replay::replay;
pub(crate) use write::Writer;

/// A text's lines, each with its line feed.
fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}
