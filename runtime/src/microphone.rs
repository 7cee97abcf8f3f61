//! The sound device's input: a way to the mixer for `s mic`, and a timed copy for recording a loop.

use std::io;
use std::path::Path;
use std::sync::mpsc::Sender;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{FromSample, SampleFormat, SizedSample, Stream, StreamConfig};
use rtrb::{Consumer, RingBuffer};

use crate::timebase::{Timebase, wall};

/// How many seconds can wait for the mixer, and for the scheduler.
const RING_SECONDS: usize = 2;

/// It listens until it is dropped.
pub struct Microphone {
    _stream: Stream,
    /// Each sample, with the wall time at which it was in the air.
    timed: Consumer<(f64, f32)>,
    rate: u32,
}

/// The mixer's end.
pub struct Input(Consumer<f32>);

/// A stretch of the microphone's sound.
pub struct Take {
    rate: u32,
    samples: Vec<f32>,
}

/// A take that is still to be made, from one second of the scheduler's clock to another.
pub struct Order {
    pub seconds: [f64; 2],
    pub reply: Sender<Take>,
    pub samples: Vec<f32>,
}

impl Microphone {
    /// Opens the input of `device` if it has one, or else the system's usual, at the rate and buffer of `output`.
    pub fn open(device: &cpal::Device, output: StreamConfig) -> Option<(Self, Input)> {
        let own = Some(device.clone()).filter(|device| device.default_input_config().is_ok());
        let device = own.or_else(|| cpal::default_host().default_input_device())?;
        let usual = device.default_input_config().ok()?;
        let config = StreamConfig { channels: usual.channels(), ..output };
        match usual.sample_format() {
            SampleFormat::I16 => Self::start::<i16>(&device, config),
            SampleFormat::I32 => Self::start::<i32>(&device, config),
            _ => Self::start::<f32>(&device, config),
        }
    }

    fn start<T: SizedSample>(device: &cpal::Device, config: StreamConfig) -> Option<(Self, Input)>
    where
        f32: FromSample<T>,
    {
        let (rate, channels) = (config.sample_rate, usize::from(config.channels).max(1));
        let (mut to_mixer, plain) = RingBuffer::new(RING_SECONDS * rate as usize);
        let (mut to_scheduler, timed) = RingBuffer::new(RING_SECONDS * rate as usize);
        let on_data = move |data: &[T], info: &cpal::InputCallbackInfo| {
            let age = info.timestamp().callback.saturating_duration_since(info.timestamp().capture).as_secs_f64();
            let first = wall() - age;
            for (index, frame) in data.chunks_exact(channels).enumerate() {
                let sample = frame.iter().map(|sample| f32::from_sample_(*sample)).sum::<f32>() / channels as f32;
                to_mixer.push(sample).ok();
                to_scheduler.push((first + index as f64 / f64::from(rate), sample)).ok();
            }
        };
        let stream = device.build_input_stream(config, on_data, |_| {}, None).ok()?;
        stream.play().ok()?;
        Some((Self { _stream: stream, timed, rate }, Input(plain)))
    }

    /// Takes what has been heard since the last call. An order gets what was in the air while its seconds were heard.
    pub fn fill(&mut self, order: &mut Option<Order>, timebase: &Timebase) {
        while let Ok((at, sample)) = self.timed.pop() {
            let Some(Order { seconds: [from, to], samples, reply }) = order else { continue };
            if !samples.is_empty() || timebase.seconds_at(at) >= *from {
                samples.push(sample);
            }
            if samples.len() as f64 >= ((*to - *from) * f64::from(self.rate)).round() {
                reply.send(Take { rate: self.rate, samples: std::mem::take(samples) }).ok();
                *order = None;
            }
        }
    }
}

impl Input {
    /// Readies the next `count` samples, and tells whether they have all come. The two devices may drift apart, so a
    /// backlog is dropped.
    pub fn has(&mut self, count: usize) -> bool {
        if self.0.slots() > 4 * count.max(256) {
            self.0.read_chunk(self.0.slots() - 2 * count).map(|chunk| chunk.commit_all()).ok();
        }
        self.0.slots() >= count
    }

    pub fn read(&mut self, samples: &mut [f32]) {
        samples.fill_with(|| self.0.pop().unwrap_or(0.0));
    }
}

impl Take {
    /// Writes it as a WAV file, unless there is a file of that name.
    pub fn save(&self, path: &Path) -> io::Result<()> {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: self.rate,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        path.parent().map(std::fs::create_dir_all).transpose()?;
        let mut file = hound::WavWriter::new(io::BufWriter::new(std::fs::File::create_new(path)?), spec)
            .map_err(io::Error::other)?;
        self.samples.iter().try_for_each(|sample| file.write_sample(*sample)).map_err(io::Error::other)?;
        file.finalize().map_err(io::Error::other)
    }
}
