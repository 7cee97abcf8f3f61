//! Streams whole-number samples into a FLAC file, a block at a time.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use flacenc::bitsink::ByteSink;
use flacenc::component::{BitRepr, Stream, StreamInfo};
use flacenc::config::Encoder;
use flacenc::error::{Verified, Verify};
use flacenc::source::{Context, Fill, FrameBuf};

/// The highest sample rate that the encoder takes, in Hz.
pub const HIGHEST_FLAC_RATE: u32 = 96_000;
/// The header counts frames in 36 bits.
pub const MOST_FRAMES: u64 = (1 << 36) - 1;
const BLOCK_FRAMES: usize = 4096;
const CHANNELS: usize = 2;

pub struct FlacWriter {
    file: BufWriter<File>,
    config: Verified<Encoder>,
    /// flacenc chooses a fixed predictor by an estimate, which for loud 24-bit sound can be a thousand times too low.
    /// Without those, it never makes a block longer than its samples.
    cautious_config: Verified<Encoder>,
    info: StreamInfo,
    /// The block being encoded, and the count and checksum of all so far.
    block: (FrameBuf, Context),
    waiting: Vec<i32>,
    blocks: usize,
}

impl FlacWriter {
    pub fn new(file: BufWriter<File>, rate: u32, bits: u16) -> io::Result<Self> {
        let mut cautious = Encoder::default();
        cautious.subframe_coding.use_fixed = false;
        let verified = |config: Encoder| config.into_verified().map_err(|(_, error)| plain(error));
        let mut writer = Self {
            file,
            config: verified(Encoder::default())?,
            cautious_config: verified(cautious)?,
            info: StreamInfo::new(rate as usize, CHANNELS, bits.into()).map_err(plain)?,
            block: (FrameBuf::with_size(CHANNELS, BLOCK_FRAMES).map_err(plain)?, Context::new(bits.into(), CHANNELS)),
            waiting: Vec::with_capacity(CHANNELS * BLOCK_FRAMES),
            blocks: 0,
        };
        writer.write_header()?;
        Ok(writer)
    }

    /// Takes left and right in turn.
    pub fn write(&mut self, sample: i32) -> io::Result<()> {
        self.waiting.push(sample);
        if self.waiting.len() == CHANNELS * BLOCK_FRAMES { self.write_block() } else { Ok(()) }
    }

    /// Makes the file whole as far as its last block. Its checksum stays unset, as that of a stream is.
    pub fn checkpoint(&mut self) -> io::Result<()> {
        let end = self.file.stream_position()?;
        self.file.rewind()?;
        self.write_header()?;
        self.file.seek(SeekFrom::Start(end)).map(drop)
    }

    /// Writes the header again, now that the length and the checksum are known.
    pub fn finish(mut self) -> io::Result<()> {
        if !self.waiting.is_empty() {
            self.write_block()?;
        }
        self.info.set_md5_digest(&self.block.1.md5_digest());
        self.file.rewind()?;
        self.write_header()?;
        self.file.flush()
    }

    fn write_header(&mut self) -> io::Result<()> {
        // A short last block does not count: sizes that differ would mean a stream of varying blocks.
        self.info.set_block_sizes(BLOCK_FRAMES, BLOCK_FRAMES).map_err(plain)?;
        let mut info = self.info.clone();
        if self.blocks == 0 {
            info.set_frame_sizes(0, 0).map_err(plain)?;
        }
        self.put(&Stream::with_stream_info(info))
    }

    fn write_block(&mut self) -> io::Result<()> {
        self.block.fill_interleaved(&self.waiting).map_err(plain)?;
        let encode =
            |config| flacenc::encode_fixed_size_frame(config, &self.block.0, self.blocks, &self.info).map_err(plain);
        let mut frame = encode(&self.config)?;
        if frame.count_bits() > self.waiting.len() * self.info.bits_per_sample() {
            frame = encode(&self.cautious_config)?;
        }
        self.info.update_frame_info(&frame);
        self.waiting.clear();
        self.blocks += 1;
        self.put(&frame)
    }

    fn put(&mut self, part: &impl BitRepr) -> io::Result<()> {
        let mut bytes = ByteSink::new();
        part.write(&mut bytes).map_err(plain)?;
        self.file.write_all(bytes.as_slice())
    }
}

fn plain(error: impl Display) -> io::Error {
    io::Error::other(error.to_string())
}
