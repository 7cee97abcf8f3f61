//! How each zone is made. Making one may be slow, so it is done on a loading thread and the result is cached.

use std::path::Path;
use std::sync::Arc;

use super::{Zone, drums};
use crate::notice::Notice;

/// Says all that a zone depends on, since equal recipes share one place in the cache.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Recipe {
    /// A file, and the note at which it plays unchanged.
    File { path: Arc<Path>, root: i16 },
    BuiltIn { name: &'static str, rate: u32 },
}

impl Recipe {
    pub fn make(&self) -> Result<Zone, Notice> {
        match self {
            Self::File { path, .. } => Err(Notice::BrokenSample { path: path.to_path_buf(), reason: String::new() }),
            Self::BuiltIn { name, rate } => Ok(Zone::plain(match *name {
                "bd" => drums::kick(*rate),
                "hh" => drums::hi_hat(*rate),
                "cp" => drums::clap(*rate),
                _ => drums::snare(*rate),
            })),
        }
    }
}
