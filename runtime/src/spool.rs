//! Keeps a render on disk until its loudness is known.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::path::Path;

use strd_sound::Frame;

/// How many frames are read back at a time.
const CHUNK: u64 = 4096;

/// The mix, then the stems, each in a file that has no name and so leaves nothing behind.
pub struct Spool {
    parts: Vec<BufWriter<File>>,
    frames: u64,
}

impl Spool {
    /// They lie in `folder`, since the system's own place for such files may be in memory.
    pub fn new(folder: &Path, parts: usize) -> io::Result<Self> {
        let parts = (0..parts).map(|_| tempfile::tempfile_in(folder).map(BufWriter::new));
        Ok(Self { parts: parts.collect::<io::Result<_>>()?, frames: 0 })
    }

    pub fn parts(&self) -> usize {
        self.parts.len()
    }

    pub fn write(&mut self, chunks: &[Vec<Frame>], wanted: Range<usize>) -> io::Result<()> {
        self.frames += wanted.len() as u64;
        for (chunk, part) in chunks.iter().zip(&mut self.parts) {
            for sample in chunk[wanted.clone()].as_flattened() {
                part.write_all(&sample.to_ne_bytes())?;
            }
        }
        Ok(())
    }

    /// Reads the first `count` parts from their start, and hands `take` a chunk of each at a time.
    pub fn play<E>(
        &mut self,
        count: usize,
        unreadable: impl Fn(io::Error) -> E,
        mut take: impl FnMut(&mut [Vec<Frame>]) -> Result<(), E>,
    ) -> Result<(), E> {
        let parts = &mut self.parts[..count];
        parts.iter_mut().try_for_each(Seek::rewind).map_err(&unreadable)?;
        let mut chunks = vec![Vec::new(); count];
        let mut bytes = Vec::new();
        for start in (0..self.frames).step_by(CHUNK as usize) {
            bytes.resize(CHUNK.min(self.frames - start) as usize * size_of::<Frame>(), 0);
            for (chunk, part) in chunks.iter_mut().zip(&mut *parts) {
                part.get_mut().read_exact(&mut bytes).map_err(&unreadable)?;
                let (frames, _) = bytes.as_chunks().0.as_chunks::<2>();
                chunk.clear();
                chunk.extend(frames.iter().map(|frame| frame.map(f32::from_ne_bytes)));
            }
            take(&mut chunks)?;
        }
        Ok(())
    }
}
