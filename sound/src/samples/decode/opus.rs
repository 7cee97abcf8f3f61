//! Decodes Opus, which Symphonia can only find.

use opus_rs::OpusDecoder;
use opus_rs::multistream::{ChannelMappingTable, MultistreamDecoder};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::packet::Packet;

use super::stream::Codec;

/// Opus is always decoded at this rate.
const RATE: u32 = 48_000;
/// 120 ms.
const LONGEST_PACKET: usize = 5_760;
/// Places in the header.
const GAIN: usize = 16;
const MAPPING_FAMILY: usize = 18;

enum Decoder {
    Plain(Box<OpusDecoder>),
    Surround(MultistreamDecoder),
}

pub struct Opus {
    decoder: Decoder,
    channels: usize,
    gain: f32,
}

impl Opus {
    pub fn new(parameters: &AudioCodecParameters) -> Option<Self> {
        let channels = parameters.channels.as_ref()?.count();
        let header = parameters.extra_data.as_deref().filter(|header| header.len() > MAPPING_FAMILY)?;
        let family = header[MAPPING_FAMILY];
        let decoder = match ChannelMappingTable::parse(family, channels as u8, &header[MAPPING_FAMILY + 1..]) {
            Some(table) => Decoder::Surround(MultistreamDecoder::new(RATE as i32, table).ok()?),
            None => Decoder::Plain(Box::new(OpusDecoder::new(RATE as i32, channels).ok()?)),
        };
        let decibels = f32::from(i16::from_le_bytes([header[GAIN], header[GAIN + 1]])) / 256.0;
        Some(Self { decoder, channels, gain: 10_f32.powf(decibels / 20.0) })
    }
}

impl Codec for Opus {
    fn decode(&mut self, packet: &Packet, samples: &mut Vec<f32>) -> Option<(u32, usize)> {
        // An empty packet would ask the decoder to make up a sound.
        let data = Some(&*packet.data).filter(|data| !data.is_empty())?;
        samples.resize(LONGEST_PACKET * self.channels, 0.0);
        let frames = match &mut self.decoder {
            Decoder::Plain(decoder) => decoder.decode(data, LONGEST_PACKET, samples),
            Decoder::Surround(decoder) => decoder.decode(data, LONGEST_PACKET, samples),
        };
        samples.truncate(frames.ok()?.saturating_sub(packet.trim_end.get() as usize) * self.channels);
        for sample in samples.iter_mut() {
            *sample *= self.gain;
        }
        // Opus has 5.1 with the centre second and the bass last. It is mixed down from the order of a WAV file.
        for frame in samples.as_chunks_mut().0.iter_mut().filter(|_| self.channels == 6) {
            let [left, centre, right, back_left, back_right, bass] = *frame;
            *frame = [left, right, centre, bass, back_left, back_right];
        }
        Some((RATE, self.channels))
    }
}
