//! How each zone is made. Making one may be slow, so the result is cached.

use std::path::Path;
use std::sync::Arc;

use crate::builtin::Choice;
use crate::builtin::tables::TABLES;
use crate::engine::source::{Zone, mipmap};
use crate::files::SoundFiles;
use crate::problem::Problem;
use crate::samples::{self, Claim, Failure};
use crate::soundfont::Recording;

/// Converting a file rounds its length to whole frames. With this many, that puts a loop out by a tenth of a cent at most.
const SHORTEST_CONVERTED_LOOP: usize = 1 << 13;

/// What a file is loaded for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Playback {
    /// To play through, at this rate of output.
    Once(u32),
    /// To repeat, at this rate of output.
    Looped(u32),
    /// For a region of an instrument, whose loop and offset count the file's own frames.
    Region,
    /// As a wavetable.
    Table,
}

/// Says all that a zone depends on, since equal recipes share one place in the cache.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Recipe {
    /// A file, and the note at which it plays unchanged.
    File {
        file: samples::File,
        root: i16,
        playback: Playback,
    },
    BuiltIn(Choice),
    /// A built-in wavetable.
    Table(usize),
    Recording(Recording),
}

impl Recipe {
    /// The file that it is made from.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File { file, .. } => Some(&file.path),
            Self::Recording(recording) => Some(&recording.path),
            Self::BuiltIn(_) | Self::Table(_) => None,
        }
    }

    /// `claim` is told how many bytes the making needs before it takes them, and may refuse.
    pub fn make(&self, files: &dyn SoundFiles, claim: Claim) -> Result<Zone, Problem> {
        let (path, made) = match self {
            Self::BuiltIn(choice) => return Ok(choice.make()),
            Self::Table(place) => return Ok(TABLES[*place].make()),
            Self::File { file, root, playback } => {
                let decoded = samples::decode(files, file, claim);
                (&file.path, decoded.and_then(|zone| prepared(zone, f64::from(*root), *playback, claim)))
            }
            Self::Recording(recording) => (&recording.path, recording.load(files, claim)),
        };
        made.map_err(|failure| match failure {
            Failure::NoRoom => Problem::NoRoom { path: path.to_path_buf() },
            Failure::Broken(reason) => Problem::BrokenFile { path: path.to_path_buf(), reason },
        })
    }
}

fn prepared(decoded: Zone, root: f64, playback: Playback, claim: Claim) -> Result<Zone, Failure> {
    let frames = decoded.sample.left.len();
    let rate = match playback {
        Playback::Region => return Ok(decoded),
        Playback::Table if claim(decoded.sample.bytes() + mipmap::bytes_for(&decoded.sample.left)) => {
            return Ok(Zone::plain(mipmap::of_recording(&decoded.sample.left)));
        }
        Playback::Table => return Err(Failure::NoRoom),
        Playback::Looped(_) if frames < SHORTEST_CONVERTED_LOOP => decoded.sample.rate,
        Playback::Once(rate) | Playback::Looped(rate) => rate,
    };
    let sample = Arc::into_inner(decoded.sample).expect("nothing else has it yet");
    // One that would outgrow the limit stays at its own rate, and is converted as it plays.
    let linear = frames as u64 * u64::from(rate) <= samples::MOST_FRAMES as u64 * u64::from(sample.rate);
    if linear && !claim(sample.bytes_to_convert(rate)) {
        return Err(Failure::NoRoom);
    }
    let sample = if linear { sample.converted(rate) } else { sample };
    Ok(Zone { root, linear, ..Zone::plain(sample) })
}
