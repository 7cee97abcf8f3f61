//! Reads a sound file into memory. Its header is never trusted for its length.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::RangeInclusive;

use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::meta::MetadataOptions;

use super::File;
use crate::contain::contain_panics;
use crate::engine::source::Sample;
use crate::files::{FileKind, Reader, SoundFiles, length, worded};

/// The endings of the files that are taken for samples, in lower case. What a file holds is told from its bytes,
/// so a wrong one among these does no harm.
pub const SOUND_FILE_ENDINGS: &[&str] = &["wav", "wave", "aif", "aiff", "aifc", "flac", "ogg", "oga", "mp3"];
const RATES: RangeInclusive<u32> = 1_000..=768_000;
/// 23 minutes at 48 kHz, which in stereo takes 512 MiB.
pub const MOST_FRAMES: usize = 1 << 26;
/// Packets in a row that hold no sound, after which the rest of a file is given up.
const MOST_BAD_PACKETS: usize = 256;
/// Floating-point files may pass full scale, but what lies beyond +24 dB is damage.
const LOUDEST: f32 = 16.0;
const NOT_SOUND: &str = "it is damaged, or is not WAV, AIFF, FLAC, Ogg Vorbis or MP3";

/// A header that promises more frames than this for each byte of its file is not believed until they come.
const MOST_FRAMES_A_BYTE: u64 = 16;

pub enum Failure {
    NoRoom,
    /// What is wrong with the file, in words that follow its name.
    Broken(String),
}

impl From<&str> for Failure {
    fn from(reason: &str) -> Self {
        Self::Broken(reason.to_owned())
    }
}

/// Is told how many bytes are about to be in use, and may refuse.
type Claim<'a> = &'a mut dyn FnMut(usize) -> bool;

pub fn decode(files: &dyn SoundFiles, file: &File, claim: Claim) -> Result<Sample, Failure> {
    if !cfg!(feature = "decoding") {
        return Err("this build reads no sound files".into());
    }
    let opened = open(files, file).map_err(Failure::Broken)?;
    contain_panics(|| read(opened, claim)).unwrap_or_else(|| Err(NOT_SOUND.into()))
}

fn open(files: &dyn SoundFiles, File { path, fence }: &File) -> Result<Opened, String> {
    // Opening a pipe would wait for a writer.
    if files.kind(path).map_err(worded)? != FileKind::File {
        return Err("it is not an ordinary file".to_owned());
    }
    if let Some(fence) = fence
        && !files.real_path(path).map_err(worded)?.starts_with(files.real_path(fence).map_err(worded)?)
    {
        return Err("it lies outside its pack".to_owned());
    }
    let mut reader = files.open(path).map_err(worded)?;
    let length = length(&mut *reader).map_err(worded)?;
    Ok(Opened { reader, length })
}

/// A file as Symphonia wants it.
struct Opened {
    reader: Box<dyn Reader>,
    length: u64,
}

impl Read for Opened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl Seek for Opened {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}

impl MediaSource for Opened {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length)
    }
}

fn read(file: Opened, claim: Claim) -> Result<Sample, Failure> {
    let believable = file.length.saturating_mul(MOST_FRAMES_A_BYTE);
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let probe = symphonia::default::get_probe();
    let probed = probe.probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default());
    let mut format = probed.map_err(|_| NOT_SOUND)?;
    let track = format.default_track(TrackType::Audio).ok_or(NOT_SOUND)?;
    let (id, codec) = (track.id, track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or(NOT_SOUND)?);
    let promised = track.num_frames.unwrap_or(0).min(believable).min(MOST_FRAMES as u64) as usize;
    let codecs = symphonia::default::get_codecs();
    let mut decoder = codecs.make_audio_decoder(codec, &AudioDecoderOptions::default()).map_err(|_| NOT_SOUND)?;

    let (mut sides, mut packet_frames, mut bad_packets) = (None::<Sides>, Vec::new(), 0);
    // A file that is cut short plays as far as it goes.
    while let Ok(Some(packet)) = format.next_packet() {
        if packet.track_id != id {
            continue;
        }
        match decoder.decode(&packet) {
            Ok(sound) if sound.samples_interleaved() > 0 => {
                let (rate, channels) = (sound.spec().rate(), sound.spec().channels().count());
                packet_frames.resize(sound.samples_interleaved(), 0.0_f32);
                sound.copy_to_slice_interleaved(&mut packet_frames);
                let sides = sides.get_or_insert_with(|| Sides::new(rate, channels));
                sides.make_room(packet_frames.len() / channels, promised, claim)?;
                sides.extend(&packet_frames, channels);
                bad_packets = 0;
            }
            Ok(_) | Err(Error::DecodeError(_)) if bad_packets < MOST_BAD_PACKETS => bad_packets += 1,
            _ => break,
        }
    }
    let sides = sides.ok_or("it holds no sound")?;
    let rate = sides.rate;
    if !RATES.contains(&rate) {
        return Err(Failure::Broken(format!("its rate of {rate} Hz is not from {} to {}", RATES.start(), RATES.end())));
    }
    if sides.left.len() < sides.left.capacity() {
        sides.claim_for_moving(sides.left.capacity(), claim)?;
    }
    let Sides { left, right, .. } = sides;
    Ok(Sample { left: left.into(), right: right.map(Into::into), rate })
}

struct Sides {
    left: Vec<f32>,
    right: Option<Vec<f32>>,
    rate: u32,
}

impl Sides {
    fn new(rate: u32, channels: usize) -> Self {
        Self { left: Vec::new(), right: (channels > 1).then(Vec::new), rate }
    }

    /// Makes room for `more` frames, and for as many as the header promised.
    fn make_room(&mut self, more: usize, promised: usize, claim: Claim) -> Result<(), Failure> {
        let frames = self.left.len();
        if frames + more > MOST_FRAMES {
            let minutes = MOST_FRAMES / self.rate.max(1) as usize / 60;
            return Err(Failure::Broken(format!("it is longer than {minutes} minutes")));
        }
        if frames + more > self.left.capacity() {
            let capacity = (frames + frames / 2 + more).max(promised).min(MOST_FRAMES);
            self.claim_for_moving(capacity, claim)?;
            for side in [&mut self.left].into_iter().chain(&mut self.right) {
                side.reserve_exact(capacity - frames);
            }
        }
        Ok(())
    }

    /// A side that changes its size is in memory twice for a moment.
    fn claim_for_moving(&self, capacity: usize, claim: Claim) -> Result<(), Failure> {
        let sides = 1 + usize::from(self.right.is_some());
        if claim(size_of::<f32>() * (sides * capacity + self.left.len())) { Ok(()) } else { Err(Failure::NoRoom) }
    }

    fn extend(&mut self, interleaved: &[f32], channels: usize) {
        let tamed = |value: f32| if value.is_finite() { value.clamp(-LOUDEST, LOUDEST) } else { 0.0 };
        for frame in interleaved.chunks_exact(channels) {
            let [left, right] = mixed_down(frame);
            self.left.push(tamed(left));
            if let Some(side) = &mut self.right {
                side.push(tamed(right));
            }
        }
    }
}

/// Quad and 5.1 are mixed as Web Audio does. Other layouts alternate between left and right.
fn mixed_down(frame: &[f32]) -> [f32; 2] {
    match *frame {
        [only] => [only; 2],
        [left, right] => [left, right],
        [left, right, centre, _, back_left, back_right] => {
            let share = std::f32::consts::FRAC_1_SQRT_2;
            [left + share * (centre + back_left), right + share * (centre + back_right)]
        }
        _ => [0, 1].map(|side| {
            let channels = frame.iter().skip(side).step_by(2);
            channels.clone().sum::<f32>() / channels.len() as f32
        }),
    }
}
