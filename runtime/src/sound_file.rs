//! Streams frames into a WAV or FLAC file.

use std::fs::File;
use std::io::{self, BufWriter};

use hound::{SampleFormat, WavSpec, WavWriter};
use strd_sound::{Frame, whole_sample};

use crate::flac::{self, FlacWriter};

/// A WAV file counts its bytes in 32 bits, and this leaves room for the header.
const MOST_WAV_BYTES: u64 = u32::MAX as u64 - 1024;

/// How each sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    S16,
    S24,
    /// Keeps what lies beyond full scale, where the others clip. FLAC does not have it.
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Wav,
    Flac,
}

impl Container {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
        }
    }

    /// The most stereo frames that a file can hold.
    pub fn most_frames(self, format: Format) -> u64 {
        match self {
            Self::Wav => MOST_WAV_BYTES / u64::from(2 * format.bits() / 8),
            Self::Flac => flac::MOST_FRAMES,
        }
    }
}

enum Writer {
    Wav(WavWriter<BufWriter<File>>),
    Flac(Box<FlacWriter>),
}

pub struct SoundFile {
    writer: Writer,
    format: Format,
}

impl SoundFile {
    pub fn new(file: File, rate: u32, container: Container, format: Format) -> io::Result<Self> {
        let file = BufWriter::with_capacity(1 << 16, file);
        let sample_format = if format == Format::F32 { SampleFormat::Float } else { SampleFormat::Int };
        let spec = WavSpec { channels: 2, sample_rate: rate, bits_per_sample: format.bits(), sample_format };
        let writer = match container {
            Container::Wav => Writer::Wav(WavWriter::new(file, spec).map_err(plain)?),
            Container::Flac => Writer::Flac(Box::new(FlacWriter::new(file, rate, format.bits())?)),
        };
        Ok(Self { writer, format })
    }

    pub fn write(&mut self, frames: &[Frame]) -> io::Result<()> {
        let mut samples = frames.as_flattened().iter().copied();
        let bits = self.format.bits();
        let whole = |sample: f32| whole_sample(sample, bits);
        match &mut self.writer {
            Writer::Wav(wav) if self.format == Format::F32 => {
                samples.try_for_each(|sample| wav.write_sample(sample)).map_err(plain)
            }
            Writer::Wav(wav) if self.format == Format::S16 => {
                let mut run = wav.get_i16_writer(samples.len() as u32);
                samples.for_each(|sample| run.write_sample(whole(sample) as i16));
                run.flush().map_err(plain)
            }
            Writer::Wav(wav) => samples.try_for_each(|sample| wav.write_sample(whole(sample))).map_err(plain),
            Writer::Flac(flac) => samples.try_for_each(|sample| flac.write(whole(sample))),
        }
    }

    /// Makes the file playable as it stands.
    pub fn checkpoint(&mut self) -> io::Result<()> {
        match &mut self.writer {
            Writer::Wav(wav) => wav.flush().map_err(plain),
            Writer::Flac(flac) => flac.checkpoint(),
        }
    }

    pub fn close(self) -> io::Result<()> {
        match self.writer {
            Writer::Wav(wav) => wav.finalize().map_err(plain),
            Writer::Flac(flac) => flac.finish(),
        }
    }
}

fn plain(error: hound::Error) -> io::Error {
    match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    }
}
