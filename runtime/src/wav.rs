//! Streams frames into a WAV file, which takes its name only once it is whole.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::draft::Draft;
use crate::engine::Frame;

/// A WAV file counts its bytes in 32 bits, and this leaves room for the header.
const MOST_BYTES: u64 = u32::MAX as u64 - 1024;

/// How each sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    S16,
    S24,
    /// Keeps what lies beyond full scale, where the others clip.
    F32,
}

impl Format {
    fn bits(self) -> u16 {
        match self {
            Self::S16 => 16,
            Self::S24 => 24,
            Self::F32 => 32,
        }
    }

    /// The most stereo frames that a file can hold.
    pub fn most_frames(self) -> u64 {
        MOST_BYTES / u64::from(2 * self.bits() / 8)
    }
}

/// Dropping it without [`Self::finish`] leaves nothing behind, and any older file as it was.
pub struct WavFile {
    writer: WavWriter<BufWriter<File>>,
    draft: Draft,
    format: Format,
}

impl WavFile {
    pub fn create(path: &Path, rate: u32, format: Format) -> io::Result<Self> {
        let (file, draft) = Draft::create(path)?;
        let sample_format = if format == Format::F32 { SampleFormat::Float } else { SampleFormat::Int };
        let spec = WavSpec { channels: 2, sample_rate: rate, bits_per_sample: format.bits(), sample_format };
        let writer = WavWriter::new(BufWriter::with_capacity(1 << 16, file), spec).map_err(plain)?;
        Ok(Self { writer, draft, format })
    }

    pub fn write(&mut self, frames: &[Frame]) -> io::Result<()> {
        let mut samples = frames.as_flattened().iter();
        if self.format == Format::F32 {
            return samples.try_for_each(|sample| self.writer.write_sample(*sample)).map_err(plain);
        }
        let full = f64::from(1_u32 << (self.format.bits() - 1));
        let whole = |sample: f32| (f64::from(sample) * full).round().clamp(-full, full - 1.0) as i32;
        samples.try_for_each(|sample| self.writer.write_sample(whole(*sample))).map_err(plain)
    }

    pub fn finish(self) -> io::Result<()> {
        self.writer.finalize().map_err(plain)?;
        self.draft.finish()
    }
}

fn plain(error: hound::Error) -> io::Error {
    match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    }
}
