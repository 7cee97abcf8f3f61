//! Walks the chunks of a RIFF file, which is what WAV files and SoundFonts are.

use std::io;
use std::ops::Range;

use super::{Reader, bytes_at};

/// The most chunks that are looked at in one list. Real files have a dozen.
const MOST_CHUNKS: usize = 1024;
const HEADING: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The number in up to eight bytes.
    pub fn number(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, push),
            Self::Big => bytes.iter().fold(0, push),
        }
    }
}

pub struct Chunk {
    pub name: [u8; 4],
    /// As its heading has it, so it may reach past the end of the file.
    pub contents: Range<u64>,
}

/// The chunks that start `within` some bytes of a file, up to the first thing that is no chunk.
pub fn chunks(file: &mut dyn Reader, within: Range<u64>, order: ByteOrder) -> io::Result<Vec<Chunk>> {
    let mut found = Vec::new();
    let mut chunk_at = |at: u64| -> io::Result<Option<Chunk>> {
        if at + HEADING > within.end {
            return Ok(None);
        }
        let heading = bytes_at(file, at..at + HEADING)?;
        let name = [heading[0], heading[1], heading[2], heading[3]];
        let contents = at + HEADING..at + HEADING + order.number(&heading[4..]);
        let is_name = name.iter().all(|byte| (b' '..=b'~').contains(byte));
        Ok(is_name.then_some(Chunk { name, contents }))
    };
    let mut next = chunk_at(within.start)?;
    while let Some(chunk) = next.filter(|_| found.len() < MOST_CHUNKS) {
        let Range { start, end } = chunk.contents;
        found.push(chunk);
        next = chunk_at(end)?;
        // A byte of padding should follow a chunk of odd size, but many programs leave it out.
        let fits = next.as_ref().is_some_and(|next| next.contents.end <= within.end);
        if (end - start) % 2 == 1 && !fits {
            next = chunk_at(end + 1)?.or(next);
        }
    }
    Ok(found)
}
