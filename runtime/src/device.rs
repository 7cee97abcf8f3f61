//! Opens a sound device, and runs an engine in its callback.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig, SupportedBufferSize};

use crate::devices;
use crate::engine::{BLOCK, Engine, Frame, Limiter, Limits, Link};

/// The sizes of buffer that can be asked for, in frames.
pub const BUFFERS: RangeInclusive<u32> = 16..=16_384;
/// Frames a callback. Left to choose, some ALSA plugins ask for more than a second at a time.
const USUAL_BUFFER: u32 = 1024;
/// However small the buffer, an edit is given this many seconds to reach it.
const SHORTEST_GULP: f64 = 0.005;

/// Where and how to play.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Playback {
    /// The id of a [`crate::DeviceName`], or none for the system's default.
    pub device: Option<String>,
    /// Frames, within [`BUFFERS`]. A device that refuses them gets the nearest size that it takes.
    pub buffer: u32,
    pub limiter: bool,
}

impl Default for Playback {
    fn default() -> Self {
        Self { device: None, buffer: USUAL_BUFFER, limiter: true }
    }
}

/// What the device's threads report.
#[derive(Default)]
struct Health {
    lost: AtomicBool,
    longest_callback: AtomicUsize,
}

/// A device that plays until this is dropped.
pub struct Device {
    _stream: Stream,
    health: Arc<Health>,
    pub rate: u32,
}

impl Device {
    /// The error is a few words on why there is no sound.
    pub fn open(playback: &Playback) -> Result<(Self, Link), String> {
        let device = devices::output(playback.device.as_deref()).ok_or(NONE_FOUND)?;
        let supported = device.default_output_config().map_err(reason)?;
        let start = |buffer_size| {
            Self::start(
                &device,
                StreamConfig { buffer_size, ..supported.config() },
                supported.sample_format(),
                playback.limiter,
            )
        };
        let nearest = match *supported.buffer_size() {
            SupportedBufferSize::Range { min, max } => playback.buffer.min(max).max(min),
            SupportedBufferSize::Unknown => playback.buffer,
        };
        let fixed = start(BufferSize::Fixed(nearest)).or_else(|_| start(BufferSize::Fixed(USUAL_BUFFER)));
        fixed.or_else(|_| start(BufferSize::Default)).map_err(reason)
    }

    fn start(
        device: &cpal::Device,
        config: StreamConfig,
        format: SampleFormat,
        is_limited: bool,
    ) -> Result<(Self, Link), cpal::Error> {
        let build = match format {
            SampleFormat::F32 => stream::<f32>,
            SampleFormat::F64 => stream::<f64>,
            SampleFormat::I32 => stream::<i32>,
            SampleFormat::I24 => stream::<cpal::I24>,
            SampleFormat::I16 => stream::<i16>,
            SampleFormat::U16 => stream::<u16>,
            SampleFormat::U8 => stream::<u8>,
            _ => return Err(cpal::Error::new(ErrorKind::UnsupportedConfig)),
        };
        let (rate, health) = (config.sample_rate, Arc::<Health>::default());
        if let BufferSize::Fixed(frames) = config.buffer_size {
            health.longest_callback.store(frames as usize, Relaxed);
        }
        let (mut engine, link) = Engine::new(rate, Limits::default());
        if is_limited {
            engine.tame_voices();
        }
        let stream = build(device, config, engine, is_limited.then(|| Limiter::new(rate)), health.clone())?;
        stream.play()?;
        Ok((Self { _stream: stream, health, rate }, link))
    }

    pub fn is_lost(&self) -> bool {
        self.health.lost.load(Relaxed)
    }

    /// The most sound, in seconds, that the device has asked for at once.
    pub fn gulp(&self) -> f64 {
        (self.health.longest_callback.load(Relaxed) as f64 / f64::from(self.rate)).max(SHORTEST_GULP)
    }
}

fn stream<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    mut engine: Engine,
    mut limiter: Option<Limiter>,
    health: Arc<Health>,
) -> Result<Stream, cpal::Error> {
    let channels = usize::from(config.channels).max(1);
    let on_error = {
        let health = health.clone();
        // The other kinds, such as an underrun, pass by themselves.
        move |error: cpal::Error| {
            if matches!(error.kind(), ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated) {
                health.lost.store(true, Relaxed);
            }
        }
    };
    let on_data = move |data: &mut [T], _: &cpal::OutputCallbackInfo| {
        health.longest_callback.fetch_max(data.len() / channels, Relaxed);
        let mut frames = [[0.0; 2]; BLOCK];
        for chunk in data.chunks_mut(BLOCK * channels) {
            let frames = &mut frames[..chunk.len() / channels];
            engine.render(frames);
            limiter.iter_mut().for_each(|limiter| limiter.process(frames));
            chunk.chunks_exact_mut(channels).zip(frames).for_each(|(out, frame)| spread(*frame, out));
        }
    };
    device.build_output_stream(config, on_data, on_error, None)
}

/// Writes a frame to however many channels the device has.
fn spread<T: SizedSample + FromSample<f32>>([left, right]: Frame, out: &mut [T]) {
    // Just short of 1, which would wrap round in 24 bits.
    let convert = |sample: f32| T::from_sample(sample.clamp(-1.0, 1.0 - f32::EPSILON));
    match out {
        [mono] => *mono = convert((left + right) / 2.0),
        [first, second, rest @ ..] => {
            (*first, *second) = (convert(left), convert(right));
            rest.fill(T::EQUILIBRIUM);
        }
        [] => {}
    }
}

const NONE_FOUND: &str = "none was found";

fn reason(error: cpal::Error) -> String {
    match error.kind() {
        ErrorKind::DeviceNotAvailable | ErrorKind::HostUnavailable => NONE_FOUND.into(),
        ErrorKind::DeviceBusy => "another program is using it".into(),
        ErrorKind::PermissionDenied => "you don't have permission to use it".into(),
        _ => error.to_string().trim_end_matches('.').into(),
    }
}
