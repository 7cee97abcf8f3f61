//! All that a device's thread does: it mixes, limits, measures, and copies the sound for a recording.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use rtrb::{Consumer, Producer, RingBuffer};
use strd_sound::{BLOCK, Engine, Frame, HeavyTracks, Limiter, Limits, Meters, Synth, without_denormals};

use crate::microphone::{Input, Microphone};
use crate::outputs::Volume;
use crate::timebase::{Number, wall};

/// How long the scheduler may be away before a recording has a hole.
const TAP_SECONDS: usize = 4;

/// What the device's threads and the scheduler's tell each other.
#[derive(Default)]
pub struct Flags {
    pub is_lost: AtomicBool,
    pub is_recording: AtomicBool,
    /// In frames.
    pub longest_callback: AtomicUsize,
    /// The wall time at which the first frame was heard, going by the latest callback. It is 0 until there is one.
    pub began: Number,
}

/// What every mixer of a performance is made with, whichever device it is for.
#[derive(Clone)]
pub struct Mixing {
    pub meters: Arc<Meters>,
    pub is_limited: bool,
    pub max_volume: Option<Volume>,
    /// How many channels to play on, if the device has them.
    pub channels: u16,
    /// Whether the user has asked for the microphone.
    pub wants_mic: bool,
}

/// The scheduler's ends of a mixer.
pub struct MixerHandle {
    pub synth: Synth,
    pub heavy_tracks: HeavyTracks,
    pub tap: Consumer<Frame>,
    pub microphone: Option<Microphone>,
    pub flags: Arc<Flags>,
    pub rate: u32,
    pub channels: u16,
}

pub struct Mixer {
    engine: Engine,
    pub input: Option<Input>,
    /// One for each pair of channels, if the sound is limited.
    limiters: Vec<Limiter>,
    volume: f32,
    tap: Producer<Frame>,
    flags: Arc<Flags>,
    meters: Arc<Meters>,
    rate: u32,
    made: u64,
}

impl Mixer {
    pub fn new(rate: u32, Mixing { meters, is_limited, max_volume, channels, .. }: &Mixing) -> (Self, MixerHandle) {
        // Only the limiter makes a volume a cap.
        let is_limited = *is_limited || max_volume.is_some();
        let (mut synth, mut engine) = Synth::new(rate, Limits::default());
        synth.use_channels((*channels).into(), &mut engine);
        if is_limited {
            engine.tame_voices();
        }
        engine.report_to(meters.clone());
        let heavy_tracks = engine.keep_up(Box::new(wall));
        let (copies, tap) = RingBuffer::new(TAP_SECONDS * rate as usize);
        let flags = Arc::<Flags>::default();
        let mixer = Self {
            engine,
            input: None,
            limiters: (0..channels.div_ceil(2)).filter(|_| is_limited).map(|_| Limiter::new(rate)).collect(),
            volume: max_volume.map_or(1.0, Volume::share),
            tap: copies,
            flags: flags.clone(),
            meters: meters.clone(),
            rate,
            made: 0,
        };
        (mixer, MixerHandle { synth, heavy_tracks, tap, microphone: None, flags, rate, channels: *channels })
    }

    /// Makes the next `count` frames, and hands them to `play` a block at a time, with those of any further pairs of
    /// channels. The first is heard at wall time `heard`.
    pub fn make(&mut self, count: usize, heard: f64, mut play: impl FnMut(&[Frame], &[Vec<Frame>])) {
        let (began, mut block) = (Instant::now(), [[0.0; 2]; BLOCK]);
        self.flags.longest_callback.fetch_max(count, Relaxed);
        let delay = self.limiters.first().map_or(0, Limiter::latency);
        self.flags.began.set(heard + (delay as f64 - self.made as f64) / f64::from(self.rate));
        self.made += count as u64;
        let heard_len = if self.input.is_some() { BLOCK } else { 0 };
        let (mut input, mut heard) =
            (self.input.as_mut().and_then(|input| input.has(count).then_some(input)), [0.0; BLOCK]);
        for start in (0..count).step_by(BLOCK) {
            let frames = &mut block[..BLOCK.min(count - start)];
            input.iter_mut().for_each(|input| input.read(&mut heard[..frames.len()]));
            self.engine.render_hearing(frames, &heard[..heard_len]);
            let further = self.engine.further_pairs();
            let pairs = [&mut *frames].into_iter().chain(further.iter_mut().map(Vec::as_mut_slice));
            for (index, pair) in pairs.enumerate() {
                if let Some(limiter) = self.limiters.get_mut(index) {
                    without_denormals(|| limiter.process(pair));
                }
                pair.as_flattened_mut().iter_mut().for_each(|sample| *sample *= self.volume);
            }
            if self.flags.is_recording.load(Relaxed) {
                frames.iter().for_each(|frame| _ = self.tap.push(*frame));
            }
            play(frames, further);
        }
        self.meters.load.raise(began.elapsed().as_secs_f32() * self.rate as f32 / count.max(1) as f32);
    }
}
