//! How each zone is made. Making one may be slow, so the result is cached.

use std::path::Path;

use crate::builtin::Choice;
use crate::engine::source::Zone;
use crate::files::SoundFiles;
use crate::problem::Problem;
use crate::samples::{self, Failure};
use crate::soundfont::Recording;

/// Says all that a zone depends on, since equal recipes share one place in the cache.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Recipe {
    /// A file, the note at which it plays unchanged, and the output's rate.
    File {
        file: samples::File,
        root: i16,
        rate: u32,
    },
    BuiltIn(Choice),
    Recording(Recording),
}

impl Recipe {
    /// The file that it is made from.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File { file, .. } => Some(&file.path),
            Self::Recording(recording) => Some(&recording.path),
            Self::BuiltIn(_) => None,
        }
    }

    /// `claim` is told how many bytes the making needs before it takes them, and may refuse.
    pub fn make(&self, files: &dyn SoundFiles, claim: &mut dyn FnMut(usize) -> bool) -> Result<Zone, Problem> {
        match self {
            Self::File { file, root, rate } => {
                let path = || file.path.to_path_buf();
                let sample = samples::decode(files, file, claim).map_err(|failure| match failure {
                    Failure::NoRoom => Problem::NoRoom { path: path() },
                    Failure::Broken(reason) => Problem::BrokenFile { path: path(), reason },
                })?;
                // One that would outgrow the limit stays at its own rate, and is converted as it plays.
                let linear =
                    sample.left.len() as u64 * u64::from(*rate) <= samples::MOST_FRAMES as u64 * u64::from(sample.rate);
                if linear && !claim(sample.bytes_to_convert(*rate)) {
                    return Err(Problem::NoRoom { path: path() });
                }
                let sample = if linear { sample.converted(*rate) } else { sample };
                Ok(Zone { root: f64::from(*root), linear, ..Zone::plain(sample) })
            }
            Self::BuiltIn(choice) => Ok(choice.make()),
            Self::Recording(recording) if claim(recording.bytes_to_load()) => recording.load(files),
            Self::Recording(recording) => Err(Problem::NoRoom { path: recording.path.to_path_buf() }),
        }
    }
}
