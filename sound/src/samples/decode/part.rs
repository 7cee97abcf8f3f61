//! A stretch of a file, which reads as if it were the whole.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;

use crate::files::Reader;

pub struct Part {
    reader: Box<dyn Reader>,
    bytes: Range<u64>,
    /// Counted from the start of the stretch.
    position: u64,
}

impl Part {
    pub fn new(mut reader: Box<dyn Reader>, bytes: Range<u64>) -> io::Result<Self> {
        reader.seek(SeekFrom::Start(bytes.start))?;
        Ok(Self { reader, bytes, position: 0 })
    }

    /// As much of some of its bytes as there is.
    pub fn narrowed(self, bytes: Range<u64>) -> io::Result<Self> {
        let [start, end] = [bytes.start, bytes.end].map(|at| self.bytes.start + at.min(self.length()));
        Self::new(self.reader, start..end)
    }

    pub fn length(&self) -> u64 {
        self.bytes.end.saturating_sub(self.bytes.start)
    }
}

impl Read for Part {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.length().saturating_sub(self.position);
        let count = (&mut self.reader).take(left).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Part {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(by) => self.length().checked_add_signed(by),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        self.reader.seek(SeekFrom::Start(self.bytes.start + self.position.min(self.length())))?;
        Ok(self.position)
    }
}

impl MediaSource for Part {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length())
    }
}
