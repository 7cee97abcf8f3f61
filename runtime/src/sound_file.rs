//! Streams frames into a WAV, FLAC or Opus file.

use std::fs::File;
use std::io::{self, BufWriter};
use std::ops::Range;

use hound::{SampleFormat, WavSpec, WavWriter};
use strd_sound::{Frame, OPUS_RATE, OpusWriter, whole_sample};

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
    /// Opus in Ogg, which is small and lossy. It takes only [`OPUS_RATE`], and has no [`Format`].
    Opus,
}

impl Container {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
            Self::Opus => "opus",
        }
    }

    /// The most stereo frames that a file can hold.
    pub fn most_frames(self, format: Format) -> u64 {
        match self {
            Self::Wav => MOST_WAV_BYTES / u64::from(2 * format.bits() / 8),
            Self::Flac => flac::MOST_FRAMES,
            Self::Opus => i64::MAX as u64,
        }
    }
}

enum Writer {
    Wav(WavWriter<BufWriter<File>>),
    Flac(Box<FlacWriter>),
    Opus(OpusWriter<BufWriter<File>>),
}

pub struct SoundFile {
    writer: Writer,
    format: Format,
    channels: usize,
}

impl SoundFile {
    pub fn new(file: File, rate: u32, container: Container, format: Format) -> io::Result<Self> {
        Self::with_channels(file, rate, container, format, 2)
    }

    pub fn with_channels(
        file: File,
        rate: u32,
        container: Container,
        format: Format,
        channels: usize,
    ) -> io::Result<Self> {
        let file = BufWriter::with_capacity(1 << 16, file);
        let sample_format = if format == Format::F32 { SampleFormat::Float } else { SampleFormat::Int };
        let spec =
            WavSpec { channels: channels as u16, sample_rate: rate, bits_per_sample: format.bits(), sample_format };
        let writer = match container {
            Container::Wav => Writer::Wav(WavWriter::new(file, spec).map_err(plain)?),
            _ if channels != 2 => return Err(io::Error::other("only a WAV file holds more than two channels")),
            Container::Opus if rate != OPUS_RATE => {
                return Err(io::Error::other(format!("Opus is written at {OPUS_RATE} Hz")));
            }
            Container::Opus => Writer::Opus(OpusWriter::new(file)?),
            Container::Flac => Writer::Flac(Box::new(FlacWriter::new(file, rate, format.bits())?)),
        };
        Ok(Self { writer, format, channels })
    }

    pub fn write(&mut self, frames: &[Frame]) -> io::Result<()> {
        self.write_samples(frames.as_flattened())
    }

    /// Takes the same frames of channels 1 and 2, of 3 and 4, and so on.
    pub fn write_pairs(&mut self, pairs: &[Vec<Frame>], wanted: Range<usize>) -> io::Result<()> {
        let frame = |at: usize| pairs.iter().flat_map(move |pair| pair[at]).take(self.channels);
        let samples = Vec::from_iter(wanted.flat_map(frame));
        self.write_samples(&samples)
    }

    fn write_samples(&mut self, interleaved: &[f32]) -> io::Result<()> {
        let mut samples = interleaved.iter().copied();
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
            Writer::Opus(opus) => opus.write(interleaved.as_chunks().0),
        }
    }

    /// Makes the file playable as it stands.
    pub fn checkpoint(&mut self) -> io::Result<()> {
        match &mut self.writer {
            Writer::Wav(wav) => wav.flush().map_err(plain),
            Writer::Flac(flac) => flac.checkpoint(),
            Writer::Opus(opus) => opus.flush(),
        }
    }

    pub fn close(self) -> io::Result<()> {
        match self.writer {
            Writer::Wav(wav) => wav.finalize().map_err(plain),
            Writer::Flac(flac) => flac.finish(),
            Writer::Opus(opus) => opus.finish().map(drop),
        }
    }
}

fn plain(error: hound::Error) -> io::Error {
    match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    }
}
