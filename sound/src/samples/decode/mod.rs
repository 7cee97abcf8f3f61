//! Reads a sound file into memory. Its header is never trusted for its length.

mod mp4;
#[cfg(feature = "decoding")]
mod opus;
mod part;
mod sides;
mod stream;
mod wav;

use std::ops::Range;

use super::File;
use crate::contain::contain_panics;
use crate::engine::source::Zone;
use crate::files::{self, Reader, SoundFiles, length, worded};
use part::Part;
pub use sides::MOST_FRAMES;
use sides::Sides;
use stream::Stream;

/// The endings of the files that are taken for samples, in lower case. What a file holds is told from its bytes,
/// so a wrong one among these does no harm.
pub const SOUND_FILE_ENDINGS: &[&str] =
    &["wav", "wave", "rf64", "aif", "aiff", "aifc", "flac", "ogg", "oga", "mp3", "m4a", "aac", "opus"];
const NOT_SOUND: &str = "it is damaged, or is not WAV, AIFF, FLAC, Ogg, Opus, MP3 or M4A";
const NO_DECODER: &str = "its encoding is not one that I know; convert it to WAV or FLAC";

/// A header that promises more frames than this for each byte of its file is not believed until they come.
const MOST_FRAMES_A_BYTE: u64 = 16;

pub enum Failure {
    NoRoom,
    /// What is wrong with the file, in words that follow its name.
    Broken(String),
}

impl From<&str> for Failure {
    fn from(reason: &str) -> Self {
        Self::Broken(reason.to_owned())
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::UnexpectedEof => NOT_SOUND.into(),
            _ => Self::Broken(worded(error)),
        }
    }
}

/// Is told how many bytes are about to be in use, and may refuse.
pub type Claim<'a> = &'a mut dyn FnMut(usize) -> bool;

/// A file's sound at its own rate, with the loop that it marks.
pub fn decode(files: &dyn SoundFiles, file: &File, claim: Claim) -> Result<Zone, Failure> {
    let mut reader = files::open_within(files, &file.path, file.fence.as_deref()).map_err(Failure::Broken)?;
    let whole = 0..length(&mut *reader)?;
    decode_part(reader, whole, claim)
}

/// As [`decode`], for a file that lies in some bytes of another.
pub fn decode_part(reader: Box<dyn Reader>, bytes: Range<u64>, claim: Claim) -> Result<Zone, Failure> {
    if !cfg!(feature = "decoding") {
        return Err("this build reads no sound files".into());
    }
    contain_panics(|| read(Part::new(reader, bytes)?, claim)).unwrap_or_else(|| Err(NOT_SOUND.into()))
}

/// What is wrong with a file, as far as its first moment of sound tells.
pub fn flaw_in(files: &dyn SoundFiles, file: &File) -> Option<String> {
    // Memory is first claimed once there is sound to keep, so refusing it ends the reading there.
    match decode(files, file, &mut |_| false) {
        Ok(_) | Err(Failure::NoRoom) => None,
        Err(Failure::Broken(reason)) => Some(reason),
    }
}

fn read(file: Part, claim: Claim) -> Result<Zone, Failure> {
    let believable = file.length().saturating_mul(MOST_FRAMES_A_BYTE);
    let mut stream = Stream::open(file)?;
    let promised = stream.promised.min(believable).min(MOST_FRAMES as u64) as usize;
    let mut sides = None;
    while let Some(run) = stream.next_run() {
        let sides = match &mut sides {
            Some(sides) => sides,
            None => sides.insert(Sides::new(run.rate, run.channels)?),
        };
        sides.make_room(run.samples.len() / run.channels, promised, claim)?;
        sides.extend(run.samples, run.channels);
    }
    let sample = sides.ok_or("it holds no sound")?.finish(claim)?;
    Ok(Zone { sustain_loop: stream.marked_loop, ..Zone::plain(sample) })
}
