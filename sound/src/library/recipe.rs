//! How each zone is made. Making one may be slow, so the result is cached.

use std::path::Path;

use crate::builtin::Choice;
use crate::engine::source::Zone;
use crate::files::SoundFiles;
use crate::problem::Problem;
use crate::samples;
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

    pub fn make(&self, files: &dyn SoundFiles) -> Result<Zone, Problem> {
        match self {
            Self::File { file, root, rate } => match samples::decode(files, file) {
                Ok(sample) => {
                    // One that would outgrow the limit stays at its own rate, and is converted as it plays.
                    let linear = sample.left.len() as u64 * u64::from(*rate)
                        <= samples::MOST_FRAMES as u64 * u64::from(sample.rate);
                    let sample = if linear { sample.converted(*rate) } else { sample };
                    Ok(Zone { root: f64::from(*root), linear, ..Zone::plain(sample) })
                }
                Err(reason) => Err(Problem::BrokenFile { path: file.path.to_path_buf(), reason }),
            },
            Self::BuiltIn(choice) => Ok(choice.make()),
            Self::Recording(recording) => recording.load(files),
        }
    }
}
