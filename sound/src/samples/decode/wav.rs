//! Finds the format and the sound in a WAV file, be it RIFF, RIFX or RF64.
//!
//! Symphonia's reader refuses a file for any oddity in any chunk, and real libraries are full of them. This one looks only
//! at what it needs, and leaves the samples themselves to Symphonia's decoders.

use std::io::Read;
use std::ops::Range;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known as codecs;
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::part::Part;
use super::{Failure, NOT_SOUND};
use crate::files::bytes_at;
use crate::files::riff::{ByteOrder, Chunk, chunks};

const INTEGER: u64 = 1;
const MICROSOFT_ADPCM: u64 = 2;
const FLOAT: u64 = 3;
const A_LAW: u64 = 6;
const MU_LAW: u64 = 7;
const IMA_ADPCM: u64 = 0x11;
/// The true encoding is further on in the chunk.
const EXTENSIBLE: u64 = 0xfffe;

const MOST_CHANNELS: u64 = 1024;
/// All the fields that are read lie within this many bytes of the start of their chunks.
const FIELDS: u64 = 64;
const PACKET_BYTES: u64 = 1 << 14;

/// The order of the bytes in a file that starts so, if it is a WAV file.
pub fn byte_order(head: &[u8]) -> Option<ByteOrder> {
    match (head.get(..4)?, head.get(8..12)?) {
        (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => Some(ByteOrder::Little),
        (b"RIFX", b"WAVE") => Some(ByteOrder::Big),
        _ => None,
    }
}

/// The start of a chunk. A field that it is too short for reads as 0.
struct Fields(Vec<u8>, ByteOrder);

impl Fields {
    fn read(file: &mut Part, chunk: &Chunk, order: ByteOrder) -> Result<Self, Failure> {
        let Range { start, end } = chunk.contents;
        let end = end.min(start + FIELDS).min(file.length());
        Ok(Self(bytes_at(file, start..end)?, order))
    }

    fn at(&self, bytes: Range<usize>) -> u64 {
        self.0.get(bytes).map_or(0, |bytes| self.1.number(bytes))
    }
}

pub struct Header {
    format: Fields,
    pub data: Range<u64>,
    pub marked_loop: Option<Range<usize>>,
}

impl Header {
    pub fn read(file: &mut Part, order: ByteOrder) -> Result<Self, Failure> {
        // The size of the whole is often wrong, so the chunks are followed to the end of the file.
        let length = file.length();
        let chunks = chunks(file, 12..length, order)?;
        let find = |name: &[u8; 4]| chunks.iter().find(|chunk| chunk.name == *name);
        let mut fields = |name| find(name).map(|chunk| Fields::read(file, chunk, order)).transpose();
        let format = fields(b"fmt ")?.ok_or(NOT_SOUND)?;
        let Range { start, end } = find(b"data").ok_or(NOT_SOUND)?.contents;
        let is_followed = chunks.iter().any(|chunk| chunk.contents.start > start && chunk.contents.end <= length);
        let end = match (end - start, fields(b"ds64")?.map(|sizes| sizes.at(8..16))) {
            (0xffff_ffff, Some(size @ 1..)) => start.saturating_add(size),
            // A recorder that was stopped short never went back to fill in the size.
            (0, _) if !is_followed => length,
            _ => end,
        };
        let marks = fields(b"smpl")?.filter(|marks| marks.at(28..32) > 0);
        let marked_loop = marks.map(|marks| marks.at(44..48) as usize..(marks.at(48..52) as usize).saturating_add(1));
        Ok(Self { format, data: start..end, marked_loop })
    }

    /// How its sound is laid out, if that is in plain blocks.
    pub fn layout(&self) -> Option<Layout> {
        let format = &self.format;
        let encoding = match format.at(0..2) {
            EXTENSIBLE => [format.at(24..26), format.at(24..28)].into_iter().find(|it| *it != 0)?,
            encoding => encoding,
        };
        let channels = Some(format.at(2..4)).filter(|channels| (1..=MOST_CHANNELS).contains(channels))?;
        let stated_block = format.at(12..14);
        let width = match format.at(14..16).div_ceil(8) {
            3 if stated_block == 4 * channels => 4,
            width => width,
        };
        let ordered = |little, big| if format.1 == ByteOrder::Little { little } else { big };
        let codec = match (encoding, width) {
            (INTEGER, 1) => codecs::CODEC_ID_PCM_U8,
            (INTEGER, 2) => ordered(codecs::CODEC_ID_PCM_S16LE, codecs::CODEC_ID_PCM_S16BE),
            (INTEGER, 3) => ordered(codecs::CODEC_ID_PCM_S24LE, codecs::CODEC_ID_PCM_S24BE),
            (INTEGER, 4) => ordered(codecs::CODEC_ID_PCM_S32LE, codecs::CODEC_ID_PCM_S32BE),
            (FLOAT, 4) => ordered(codecs::CODEC_ID_PCM_F32LE, codecs::CODEC_ID_PCM_F32BE),
            (FLOAT, 8) => ordered(codecs::CODEC_ID_PCM_F64LE, codecs::CODEC_ID_PCM_F64BE),
            (A_LAW, 1) => codecs::CODEC_ID_PCM_ALAW,
            (MU_LAW, 1) => codecs::CODEC_ID_PCM_MULAW,
            (MICROSOFT_ADPCM, 1) => codecs::CODEC_ID_ADPCM_MS,
            (IMA_ADPCM, 1) => codecs::CODEC_ID_ADPCM_IMA_WAV,
            _ => return None,
        };
        // A block of ADPCM opens with a few whole samples for each channel, and then has two in each byte.
        let packed_frames = |heading: u64| Some(2 * stated_block.checked_sub(heading * channels)? / channels);
        let (block_bytes, block_frames) = match encoding {
            MICROSOFT_ADPCM => (stated_block, packed_frames(7)? + 2),
            IMA_ADPCM => (stated_block, packed_frames(4)? + 1),
            _ => (width * channels, 1),
        };
        let packet_blocks = PACKET_BYTES.div_ceil(block_bytes);
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(codec)
            .with_sample_rate(format.at(4..8) as u32)
            .with_channels(Channels::Discrete(channels as u16))
            .with_frames_per_block(block_frames)
            .with_max_frames_per_packet(packet_blocks * block_frames);
        Some(Layout { parameters, block_bytes, block_frames, packet_blocks })
    }
}

pub struct Layout {
    pub parameters: AudioCodecParameters,
    block_bytes: u64,
    block_frames: u64,
    packet_blocks: u64,
}

impl Layout {
    pub fn frames_in(&self, bytes: u64) -> u64 {
        (bytes / self.block_bytes).saturating_mul(self.block_frames)
    }

    pub fn packets(self, mut data: Part) -> impl Iterator<Item = Packet> {
        std::iter::from_fn(move || {
            let size = self.packet_blocks * self.block_bytes;
            let mut bytes = Vec::with_capacity(size as usize);
            data.by_ref().take(size).read_to_end(&mut bytes).ok()?;
            let frames = self.frames_in(bytes.len() as u64);
            (frames > 0).then(|| Packet::new(0, Timestamp::ZERO, Duration::new(frames), bytes))
        })
    }
}
