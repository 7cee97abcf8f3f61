//! The journal of a performance: every accepted edit and every key that changed the sound, each with its time.
//!
//! It is a file of JSON lines, described in `docs/live.md`. Each line is written as it happens, so a crash can cost no
//! more than the line that was being written, which a reader leaves out.

mod read;
mod replay;
mod shelf;
mod write;

pub use read::{Deed, Reader};
pub use replay::performance;
pub use shelf::latest;
pub use write::Journal;

const MARK: &str = "strd-journal";
const VERSION: u64 = 1;

/// A text's lines, each with its line feed.
fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}
