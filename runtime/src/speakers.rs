//! The built-in sound in real time, and the time itself.
//!
//! Time is the count of frames that the device has taken, so the music cannot drift against it. Without a device a
//! silent one carries on from the same reading, and the real one is tried again now and then.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use rtrb::Consumer;
use strd_controls::{Fade, Values};
use strd_scheduler::{CommandSink, Event, Notice, Notices, Output, SoundOutput};
use strd_sound::{Frame, HeavyTracks, Library, MOST_CHANNELS, Meters, Synth};

use crate::device::{Audio, Device, Playback};
use crate::microphone::{Microphone, Order};
use crate::mixer::{Flags, MixerHandle, Mixing};
use crate::outputs::Ports;
use crate::recording::Feed;
use crate::reopening::Reopening;
use crate::sounds::spawn_loader;
use crate::timebase::{Tracker, wall};

/// A device that takes no sound for this long has gone, whether or not it says so.
const STALL: Duration = Duration::from_secs(3);
/// A longer gap between two polls was a stall of the whole program, which is not held against the device.
const LONGEST_POLL: Duration = Duration::from_millis(100);
const USUAL_RATE: u32 = 48_000;
/// The seconds that an edit is given to build its first voices.
const BUILDING: f64 = 0.003;
/// Some drivers take several small buffers in a row.
const SHORTEST_GULP: f64 = 0.005;

struct Connection {
    device: Device,
    output: SoundOutput<Synth>,
    heavy_tracks: HeavyTracks,
    tap: Consumer<Frame>,
    microphone: Option<Microphone>,
    flags: Arc<Flags>,
    rate: u32,
    /// The second of its first frame.
    origin: f64,
    tracker: Tracker,
    made: Instant,
}

impl Connection {
    fn new((device, handle): (Device, MixerHandle), origin: f64, library: &Library) -> Self {
        let MixerHandle { mut synth, heavy_tracks, tap, microphone, flags, rate, .. } = handle;
        synth.begin_at(origin);
        synth.use_library(library.clone());
        synth.load_in_background(spawn_loader);
        Self {
            device,
            output: SoundOutput::new(synth),
            heavy_tracks,
            tap,
            microphone,
            flags,
            rate,
            origin,
            tracker: Tracker::default(),
            made: Instant::now(),
        }
    }
}

pub struct Speakers {
    connection: Connection,
    /// The latest reading of the time, and how long it has stood still.
    reading: (f64, Duration),
    polled: Instant,
    reopening: Reopening<(Device, MixerHandle)>,
    recording: Option<Feed>,
    /// The loop that is wanted from the microphone.
    pub order: Option<Order>,
    playback: Playback,
    library: Library,
    mixing: Mixing,
    ports: Arc<Ports>,
    has_changed: bool,
}

impl Speakers {
    pub fn open(audio: Audio, library: Library, meters: Arc<Meters>, ports: Arc<Ports>, notices: &mut Notices) -> Self {
        let wants_sound = audio != Audio::Off;
        let playback = if let Audio::On(playback) = audio { playback } else { Playback::default() };
        let channels = ports.settings.sound.channels.unwrap_or(2).clamp(2, MOST_CHANNELS as u16);
        let mixing = Mixing {
            meters,
            is_limited: playback.limiter,
            max_volume: ports.settings.sound.max_volume,
            channels,
            wants_mic: ports.settings.sound.mic,
        };
        let mut reopening = Reopening::Idle;
        let opened = wants_sound.then(|| Device::open(&playback, &mixing)).transpose().unwrap_or_else(|reason| {
            notices.always(Notice::NoDevice { reason });
            reopening = Reopening::after_playing_for(Duration::ZERO);
            None
        });
        let opened = opened.unwrap_or_else(|| Device::silent(USUAL_RATE, &mixing));
        if opened.1.channels < channels {
            let line = format!("The sound device won't open {channels} channels, so I play on {}.", opened.1.channels);
            notices.always(Notice::Remark(line));
        }
        if mixing.wants_mic && opened.1.microphone.is_none() {
            notices.always(Notice::Remark("I can't open a microphone, so `s mic` is silent.".to_owned()));
        }
        let (connection, reading) = (Connection::new(opened, 0.0, &library), (0.0, Duration::ZERO));
        let polled = Instant::now();
        Self {
            connection,
            reading,
            polled,
            reopening,
            recording: None,
            order: None,
            playback,
            library,
            mixing,
            ports,
            has_changed: false,
        }
    }

    /// Looks after the device and any recording, and gives the time in seconds.
    pub fn poll(&mut self, notices: &mut Notices) -> f64 {
        let gap = self.polled.elapsed().min(LONGEST_POLL);
        let synth = &mut self.connection.output.sink;
        synth.poll();
        synth.report(notices);
        let still = if synth.now() > self.reading.0 { Duration::ZERO } else { self.reading.1 + gap };
        self.reading = (synth.now(), still);
        self.polled = Instant::now();
        if !self.feed_recording() {
            notices.always(Notice::RecordingStopped);
        }
        if self.connection.flags.is_lost.load(Relaxed) || still > STALL {
            if matches!(self.connection.device, Device::Real { .. }) {
                self.reopening = Reopening::after_playing_for(self.connection.made.elapsed().saturating_sub(still));
                notices.always(Notice::DeviceLost);
            }
            // The time that it stood still counts, so the music comes back where it would have been.
            self.change_to(Device::silent(self.rate(), &self.mixing), self.reading.0 + still.as_secs_f64());
        } else if let Some(opened) = self.reopened() {
            self.change_to(opened, self.connection.output.sink.now());
            notices.always(Notice::DeviceBack);
        }
        let Connection { flags, origin, tracker, .. } = &mut self.connection;
        if flags.began.get() != 0.0 {
            let latency = self.ports.settings.sound.latency.seconds();
            tracker.follow(&self.ports.timebase, flags.began.get() - *origin + latency, wall());
        }
        match &mut self.connection.microphone {
            Some(microphone) => microphone.fill(&mut self.order, &self.ports.timebase),
            None => self.order = None,
        }
        self.reading.0
    }

    fn reopened(&mut self) -> Option<(Device, MixerHandle)> {
        self.reopening.poll(|| {
            let playback = self.playback.clone();
            let mixing = self.mixing.clone();
            move || Device::open(&playback, &mixing).ok()
        })
    }

    /// The channels of the tracks that have turned out too heavy to mix since the last call.
    pub fn heavy_tracks(&mut self) -> &mut HeavyTracks {
        &mut self.connection.heavy_tracks
    }

    fn change_to(&mut self, opened: (Device, MixerHandle), now: f64) {
        // It has been taking silence since it was opened.
        let origin = now - opened.1.synth.now();
        let old = std::mem::replace(&mut self.connection, Connection::new(opened, origin, &self.library));
        // Closing a device that has hung may hang too.
        drop(thread::Builder::new().spawn(move || drop(old)));
        self.connection.flags.is_recording.store(self.recording.is_some(), Relaxed);
        self.reading = (now, Duration::ZERO);
        self.has_changed = true;
    }

    /// Whether the device has gone or come back since the last call, and so has forgotten what it was sent.
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    pub fn rate(&self) -> u32 {
        self.connection.rate
    }

    /// Ends any recording, and begins this one.
    pub fn record(&mut self, feed: Option<Feed>) {
        self.connection.flags.is_recording.store(feed.is_some(), Relaxed);
        self.feed_recording();
        self.recording = feed;
    }

    /// Gives false if the recording could take no more, and has been ended.
    fn feed_recording(&mut self) -> bool {
        let Connection { tap, flags, rate, .. } = &mut self.connection;
        let frames: Vec<_> = std::iter::from_fn(|| tap.pop().ok()).collect();
        let fails =
            |feed: &mut Feed| !frames.is_empty() && (feed.rate != *rate || feed.chunks.try_send(frames).is_err());
        self.recording.take_if(fails).inspect(|_| flags.is_recording.store(false, Relaxed)).is_none()
    }

    /// Fades out whatever is sounding, and gives the device time to play that before it is closed.
    pub fn close(mut self) {
        self.hush();
        thread::sleep(Duration::from_secs_f64(4.0 * self.gulp()).min(Duration::from_millis(500)));
        self.record(None);
    }

    fn plays(&self, event: &Event) -> bool {
        self.ports.usual.is_empty() && !strd_vm::Destination::is_named_in(event.controls)
    }

    /// The most sound, in seconds, that the device has asked for at once.
    fn gulp(&self) -> f64 {
        (self.connection.flags.longest_callback.load(Relaxed) as f64 / f64::from(self.rate())).max(SHORTEST_GULP)
    }
}

impl Output for Speakers {
    fn lead(&self) -> f64 {
        self.connection.output.lead() + 2.0 * self.gulp()
    }

    fn can_cancel(&self) -> bool {
        true
    }

    /// The device may be taking a buffer as we speak.
    fn committed(&self, now: f64) -> f64 {
        now + self.gulp() + BUILDING
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        if self.plays(event) {
            self.connection.output.send(event, notices);
        }
    }

    fn send_held(&mut self, event: &Event, holding: strd_scheduler::Holding, notices: &mut Notices) {
        if self.plays(event) {
            self.connection.output.send_held(event, holding, notices);
        }
    }

    fn steer(&mut self, steer: &strd_controls::Steer) {
        self.connection.output.steer(steer);
    }

    fn report(&mut self, notices: &mut Notices) {
        self.connection.output.report(notices);
    }

    fn set_master(&mut self, seconds: f64, values: Option<&Values>) {
        self.connection.output.set_master(seconds, values);
    }

    fn fade(&mut self, fade: Fade) {
        self.connection.output.fade(fade);
    }

    fn cancel(&mut self, from: f64) {
        self.connection.output.cancel(from);
    }

    fn flush(&mut self) {
        self.connection.output.flush();
    }

    fn hush(&mut self) {
        self.connection.output.hush();
    }

    fn is_idle(&self) -> bool {
        self.connection.output.is_idle()
    }
}
