//! Streams frames into an Ogg Opus file, as RFC 7845 lays it out.

use std::io::{self, Write};

use ogg::writing::{PacketWriteEndInfo, PacketWriter};
use opus_rs::{Application, OpusEncoder};

use crate::engine::Frame;

/// The frames a second that an Opus file is written from.
pub const OPUS_RATE: u32 = 48_000;
/// About a megabyte a minute.
const BITS_A_SECOND: i32 = 128_000;
/// 20 ms.
const PACKET_FRAMES: usize = 960;
const LONGEST_PACKET_BYTES: usize = 1276;
const PACKETS_A_PAGE: u64 = 50;
/// How many frames late the encoder's sound is. A player leaves them out.
const PRE_SKIP: u16 = 312;
/// Any number will do, and a fixed one gives the same bytes every time.
const STREAM: u32 = u32::from_le_bytes(*b"strd");
const VENDOR: &[u8] = b"strd";

/// Compresses stereo sound of [`OPUS_RATE`] frames a second.
pub struct OpusWriter<W: Write> {
    pages: PacketWriter<'static, W>,
    encoder: Box<OpusEncoder>,
    waiting: Vec<Frame>,
    frames: u64,
    packets: u64,
}

impl<W: Write> OpusWriter<W> {
    /// Writes the headers.
    pub fn new(out: W) -> io::Result<Self> {
        let mut encoder =
            Box::new(OpusEncoder::new(OPUS_RATE as i32, 2, Application::Audio).map_err(io::Error::other)?);
        encoder.bitrate_bps = BITS_A_SECOND;
        let version_and_channels = [1, 2];
        let gain_and_mapping = [0; 3];
        let head: [&[u8]; 5] =
            [b"OpusHead", &version_and_channels, &PRE_SKIP.to_le_bytes(), &OPUS_RATE.to_le_bytes(), &gain_and_mapping];
        let no_comments = [0; 4];
        let tags: [&[u8]; 4] = [b"OpusTags", &(VENDOR.len() as u32).to_le_bytes(), VENDOR, &no_comments];
        let mut pages = PacketWriter::new(out);
        for header in [head.concat(), tags.concat()] {
            pages.write_packet(header, STREAM, PacketWriteEndInfo::EndPage, 0)?;
        }
        Ok(Self { pages, encoder, waiting: Vec::with_capacity(PACKET_FRAMES), frames: 0, packets: 0 })
    }

    /// Takes the next frames. What lies beyond full scale is clipped.
    pub fn write(&mut self, frames: &[Frame]) -> io::Result<()> {
        self.frames += frames.len() as u64;
        for frame in frames {
            self.waiting.push(frame.map(|sample| sample.clamp(-1.0, 1.0)));
            if self.waiting.len() == PACKET_FRAMES {
                self.write_packet(false)?;
            }
        }
        Ok(())
    }

    /// Makes the file playable as far as its last page.
    pub fn flush(&mut self) -> io::Result<()> {
        self.pages.inner_mut().flush()
    }

    /// Ends the file, so that it plays for exactly as many frames as it was given.
    pub fn finish(mut self) -> io::Result<W> {
        if self.waiting.len() + usize::from(PRE_SKIP) > PACKET_FRAMES {
            self.write_packet(false)?;
        }
        self.write_packet(true)?;
        self.flush()?;
        Ok(self.pages.into_inner())
    }

    fn write_packet(&mut self, is_last: bool) -> io::Result<()> {
        self.waiting.resize(PACKET_FRAMES, [0.0; 2]);
        let mut packet = vec![0; LONGEST_PACKET_BYTES];
        let length = self.encoder.encode(self.waiting.as_flattened(), PACKET_FRAMES, &mut packet);
        packet.truncate(length.map_err(io::Error::other)?);
        self.waiting.clear();
        self.packets += 1;
        let position = self.packets * PACKET_FRAMES as u64;
        let (ending, position) = match is_last {
            true => (PacketWriteEndInfo::EndStream, self.frames + u64::from(PRE_SKIP)),
            false if self.packets.is_multiple_of(PACKETS_A_PAGE) => (PacketWriteEndInfo::EndPage, position),
            false => (PacketWriteEndInfo::NormalPacket, position),
        };
        self.pages.write_packet(packet, STREAM, ending, position)
    }
}
