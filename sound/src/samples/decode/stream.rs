//! The sound in a file of any kind, a packet at a time.

use std::io::Seek;
use std::ops::Range;

use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::meta::MetadataOptions;
use symphonia::core::packet::Packet;

use super::part::Part;
use super::{Failure, NO_DECODER, NOT_SOUND, mp4, wav};
use crate::files::bytes_at;

/// Packets in a row that hold no sound, after which the rest of a file is given up.
const MOST_BAD_PACKETS: usize = 256;
/// Enough to tell a file's kind, or the size of an ID3 tag.
const HEAD: u64 = 12;
const MOST_TAGS: usize = 8;

/// Turns packets into frames.
pub trait Codec {
    /// Puts a packet's interleaved samples in `samples`, and gives their rate and channels, unless it is damaged.
    fn decode(&mut self, packet: &Packet, samples: &mut Vec<f32>) -> Option<(u32, usize)>;
}

impl Codec for Box<dyn AudioDecoder> {
    fn decode(&mut self, packet: &Packet, samples: &mut Vec<f32>) -> Option<(u32, usize)> {
        let sound = AudioDecoder::decode(&mut **self, packet).ok()?;
        samples.resize(sound.samples_interleaved(), 0.0);
        sound.copy_to_slice_interleaved(&mut *samples);
        Some((sound.spec().rate(), sound.spec().channels().count()))
    }
}

fn codec_for(parameters: &AudioCodecParameters) -> Result<Box<dyn Codec>, Failure> {
    #[cfg(feature = "decoding")]
    if parameters.codec == CODEC_ID_OPUS {
        return Ok(Box::new(super::opus::Opus::new(parameters).ok_or(NO_DECODER)?));
    }
    let decoder = symphonia::default::get_codecs().make_audio_decoder(parameters, &AudioDecoderOptions::default());
    Ok(Box::new(decoder.map_err(|_| NO_DECODER)?))
}

/// At least one frame.
pub struct Run<'a> {
    pub samples: &'a [f32],
    pub rate: u32,
    pub channels: usize,
}

pub struct Stream {
    /// A file that is cut short plays as far as it goes.
    packets: Box<dyn Iterator<Item = Packet>>,
    codec: Box<dyn Codec>,
    samples: Vec<f32>,
    /// How many frames have been decoded.
    position: u64,
    /// The frames that are music. An encoder adds some before and after, which would make a drum late.
    music: Range<u64>,
    /// How many frames the header says that there are.
    pub promised: u64,
    pub marked_loop: Option<Range<usize>>,
}

impl Stream {
    pub fn open(file: Part) -> Result<Self, Failure> {
        let mut file = past_tags(file)?;
        let head = bytes_at(&mut file, 0..HEAD)?;
        if let Some(order) = wav::byte_order(&head) {
            let header = wav::Header::read(&mut file, order)?;
            let data = file.narrowed(header.data.clone())?;
            let Some(layout) = header.layout() else {
                // A WAV file may wrap a whole MP3 or Ogg file.
                return Self::probe(data).map_err(|_| NO_DECODER.into());
            };
            let (codec, promised) = (codec_for(&layout.parameters)?, layout.frames_in(data.length()));
            let stream = Self::new(Box::new(layout.packets(data)), codec, promised);
            return Ok(Self { marked_loop: header.marked_loop, ..stream });
        }
        let music = if mp4::is_mp4(&head) { mp4::music(&mut file) } else { None };
        let stream = Self::probe(file)?;
        Ok(Self { music: music.unwrap_or(stream.music.clone()), ..stream })
    }

    fn new(packets: Box<dyn Iterator<Item = Packet>>, codec: Box<dyn Codec>, promised: u64) -> Self {
        Self { packets, codec, samples: Vec::new(), position: 0, music: 0..u64::MAX, promised, marked_loop: None }
    }

    /// Has Symphonia find out what kind of file it is.
    fn probe(mut file: Part) -> Result<Self, Failure> {
        file.rewind()?;
        let source = MediaSourceStream::new(Box::new(file), Default::default());
        let probe = symphonia::default::get_probe();
        let probed = probe.probe(&Hint::new(), source, FormatOptions::default(), MetadataOptions::default());
        let mut format = probed.map_err(|_| NOT_SOUND)?;
        let track = format.default_track(TrackType::Audio).ok_or(NOT_SOUND)?.clone();
        let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or(NOT_SOUND)?;
        let id = track.id;
        let packets = std::iter::from_fn(move || format.next_packet().ok()?).filter(move |it| it.track_id == id);
        let stream = Self::new(Box::new(packets), codec_for(parameters)?, track.num_frames.unwrap_or(0));
        // Symphonia's own decoders leave out the delay themselves.
        let delay = track.delay.filter(|_| parameters.codec == CODEC_ID_OPUS).unwrap_or(0);
        Ok(Self { music: delay.into()..u64::MAX, ..stream })
    }

    pub fn next_run(&mut self) -> Option<Run<'_>> {
        for packet in self.packets.by_ref().take(MOST_BAD_PACKETS) {
            let Some((rate, channels @ 1..)) = self.codec.decode(&packet, &mut self.samples) else { continue };
            let start = self.position;
            self.position += (self.samples.len() / channels) as u64;
            let index = |frame: u64| (frame.clamp(start, self.position) - start) as usize * channels;
            let kept = index(self.music.start)..index(self.music.end);
            if !kept.is_empty() {
                return Some(Run { samples: &self.samples[kept], rate, channels });
            }
        }
        None
    }
}

/// What follows any ID3 tags. Their pictures can be far longer than Symphonia looks for sound, or look like sound.
fn past_tags(mut file: Part) -> Result<Part, Failure> {
    const TAG_HEADING: u64 = 10;
    for _ in 0..MOST_TAGS {
        let head = bytes_at(&mut file, 0..HEAD)?;
        if !head.starts_with(b"ID3") {
            break;
        }
        let size = head[6..10].iter().fold(0, |size, byte| size << 7 | u64::from(byte & 0x7f));
        file = file.narrowed(TAG_HEADING + size..u64::MAX)?;
    }
    Ok(file)
}
