//! Opens a sound device, and runs an engine in its callback.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use cpal::SupportedStreamConfig;
use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig, SupportedBufferSize};
use strd_sound::Frame;

use crate::devices;
use crate::microphone::Microphone;
use crate::mixer::{Flags, Mixer, MixerHandle, Mixing};
use crate::system::priority::Promotion;
use crate::system::timer::receive_within;
use crate::timebase::wall;

/// The sizes of buffer that can be asked for, in frames.
pub const BUFFERS: RangeInclusive<u32> = 16..=16_384;
/// Frames a callback. Left to choose, some ALSA plugins ask for more than a second at a time.
const USUAL_BUFFER: u32 = 1024;
/// Frames that the silent device takes at a time.
const SILENT_BUFFER: usize = 256;
/// If it is more seconds behind than this, the machine was stopped, and it does not hurry to catch up.
const LONGEST_CATCH_UP: f64 = 0.2;

/// Whether to open the sound device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Audio {
    On(Playback),
    /// Keep time in silence.
    Off,
}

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

/// A device that plays until this is dropped.
pub enum Device {
    Real {
        _stream: Stream,
    },
    /// It takes the sound in real time and plays nothing, so that meters and recordings need no hardware.
    Silent {
        _alive: Sender<()>,
    },
}

impl Device {
    /// The error is a few words on why there is no sound.
    pub fn open(playback: &Playback, mixing: &Mixing) -> Result<(Self, MixerHandle), String> {
        let device = devices::output(playback.device.as_deref()).ok_or(NONE_FOUND)?;
        let usual = device.default_output_config().map_err(reason)?;
        let wide = with_channels(&device, &usual, mixing.channels);
        if let Some(opened) = wide.and_then(|wide| Self::open_as(&device, &wide, playback, mixing).ok()) {
            return Ok(opened);
        }
        Self::open_as(&device, &usual, playback, mixing)
    }

    fn open_as(
        device: &cpal::Device,
        supported: &SupportedStreamConfig,
        playback: &Playback,
        mixing: &Mixing,
    ) -> Result<(Self, MixerHandle), String> {
        let mixing = &Mixing { channels: mixing.channels.min(supported.channels().max(2)), ..mixing.clone() };
        let start = |buffer_size| {
            let config = StreamConfig { buffer_size, ..supported.config() };
            let (mut mixer, mut handle) = Mixer::new(config.sample_rate, mixing);
            (handle.microphone, mixer.input) =
                mixing.wants_mic.then(|| Microphone::open(device, config)).flatten().unzip();
            Self::start(device, config, supported.sample_format(), (mixer, handle))
        };
        let nearest = match *supported.buffer_size() {
            SupportedBufferSize::Range { min, max } => playback.buffer.min(max).max(min),
            SupportedBufferSize::Unknown => playback.buffer,
        };
        let fixed = start(BufferSize::Fixed(nearest)).or_else(|_| start(BufferSize::Fixed(USUAL_BUFFER)));
        fixed.or_else(|_| start(BufferSize::Default)).map_err(reason)
    }

    pub fn silent(rate: u32, mixing: &Mixing) -> (Self, MixerHandle) {
        let ((mut mixer, handle), (alive, dropped)) = (Mixer::new(rate, mixing), mpsc::channel());
        handle.flags.longest_callback.store(SILENT_BUFFER, Relaxed);
        let run = move || {
            let mut due = wall();
            while receive_within(&dropped, Duration::from_secs_f64((due - wall()).max(0.0)))
                == Err(RecvTimeoutError::Timeout)
            {
                if wall() > due + LONGEST_CATCH_UP {
                    due = wall();
                }
                mixer.make(SILENT_BUFFER, due, |_, _| {});
                due += SILENT_BUFFER as f64 / f64::from(rate);
            }
        };
        // With no thread, time stands still, which is taken for a stall and tried again.
        drop(thread::Builder::new().name("silence".into()).spawn(run));
        (Self::Silent { _alive: alive }, handle)
    }

    fn start(
        device: &cpal::Device,
        config: StreamConfig,
        format: SampleFormat,
        (mixer, handle): (Mixer, MixerHandle),
    ) -> Result<(Self, MixerHandle), cpal::Error> {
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
        if let BufferSize::Fixed(frames) = config.buffer_size {
            handle.flags.longest_callback.store(frames as usize, Relaxed);
        }
        let stream = build(device, config, mixer, handle.flags.clone())?;
        stream.play()?;
        Ok((Self::Real { _stream: stream }, handle))
    }
}

/// The device's way of playing with the fewest channels that are enough, or else with the most. Stereo needs none.
fn with_channels(device: &cpal::Device, usual: &SupportedStreamConfig, wanted: u16) -> Option<SupportedStreamConfig> {
    if wanted <= usual.channels().max(2) {
        return None;
    }
    let ranges = device.supported_output_configs().ok()?.filter(|range| range.sample_format() == usual.sample_format());
    let configs = ranges.filter_map(|range| range.try_with_sample_rate(usual.sample_rate()));
    configs.min_by_key(|config| (wanted.saturating_sub(config.channels()), config.channels()))
}

fn stream<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    mut mixer: Mixer,
    flags: Arc<Flags>,
) -> Result<Stream, cpal::Error> {
    let channels = usize::from(config.channels).max(1);
    // The other kinds, such as an underrun, pass by themselves.
    let on_error = move |error: cpal::Error| {
        if matches!(error.kind(), ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated) {
            flags.is_lost.store(true, Relaxed);
        }
    };
    let mut promotion = Promotion::new(config.sample_rate);
    let on_data = move |data: &mut [T], info: &cpal::OutputCallbackInfo| {
        let heard =
            wall() + info.timestamp().playback.saturating_duration_since(info.timestamp().callback).as_secs_f64();
        let mut outs = data.chunks_exact_mut(channels);
        promotion.ask_once(outs.len(), wall());
        mixer.make(outs.len(), heard, |frames, further| {
            for (at, (frame, out)) in frames.iter().zip(&mut outs).enumerate() {
                spread(*frame, further.iter().flat_map(|pair| pair[at]), out);
            }
        });
    };
    device.build_output_stream(config, on_data, on_error, None)
}

/// Writes a frame, and the samples of any further channels, to however many channels the device has.
fn spread<T: SizedSample + FromSample<f32>>(
    [left, right]: Frame,
    mut further: impl Iterator<Item = f32>,
    out: &mut [T],
) {
    // Just short of 1, which would wrap round in 24 bits.
    let convert = |sample: f32| T::from_sample(sample.clamp(-1.0, 1.0 - f32::EPSILON));
    match out {
        [mono] => *mono = convert((left + right) / 2.0),
        [first, second, rest @ ..] => {
            (*first, *second) = (convert(left), convert(right));
            rest.fill_with(|| further.next().map_or(T::EQUILIBRIUM, convert));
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
