//! The built-in sound in real time, and the time itself.
//!
//! While a device plays, time is the count of frames that it has taken, so the music cannot drift against it.
//! Without one, the system's clock carries on from the same reading, and the device is tried again now and then.

use std::thread;
use std::time::{Duration, Instant};

use crate::device::{Device, Playback};
use crate::engine::MasterSetting;
use crate::notice::{Notice, Notices};
use crate::output::{Event, Output};
use crate::sound::{LEAD, Library, Synth};

/// A device that takes no sound for this long has gone, whether or not it says so.
const STALL: Duration = Duration::from_secs(3);
const RETRY_EVERY: Duration = Duration::from_secs(2);

pub struct Speakers {
    connection: Option<(Device, Synth)>,
    /// The latest reading of the time, and when it was first seen.
    reading: (f64, Instant),
    /// When next to look for a device that is missing.
    retry: Option<Instant>,
    playback: Playback,
    library: Library,
    has_changed: bool,
}

impl Speakers {
    /// Keeps time and makes no sound.
    pub fn silent() -> Self {
        Self {
            connection: None,
            reading: (0.0, Instant::now()),
            retry: None,
            playback: Playback::default(),
            library: Library::default(),
            has_changed: false,
        }
    }

    pub fn open(playback: Playback, library: Library, notices: &mut Notices) -> Self {
        let mut speakers = Self { playback, library, ..Self::silent() };
        if let Err(reason) = speakers.connect() {
            notices.always(Notice::NoDevice { reason });
            speakers.retry = Some(Instant::now() + RETRY_EVERY);
        }
        speakers
    }

    fn connect(&mut self) -> Result<(), String> {
        let (device, link) = Device::open(&self.playback)?;
        self.reading = (self.system_time(), Instant::now());
        let mut synth = Synth::new(link, device.rate, self.reading.0);
        synth.use_library_live(self.library.clone());
        self.connection = Some((device, synth));
        Ok(())
    }

    fn system_time(&self) -> f64 {
        self.reading.0 + self.reading.1.elapsed().as_secs_f64()
    }

    /// Looks after the device, and gives the time in seconds.
    pub fn poll(&mut self, notices: &mut Notices) -> f64 {
        if self.retry.is_some_and(|due| Instant::now() >= due) {
            self.retry = self.connect().is_err().then(|| Instant::now() + RETRY_EVERY);
            if self.retry.is_none() {
                self.has_changed = true;
                notices.always(Notice::DeviceBack);
            }
        }
        let Some((device, synth)) = &mut self.connection else { return self.system_time() };
        synth.tidy();
        synth.send_loaded(notices);
        if synth.now() > self.reading.0 {
            self.reading = (synth.now(), Instant::now());
        }
        if device.is_lost() || self.reading.1.elapsed() > STALL {
            // Closing a device that has hung may hang too.
            let connection = self.connection.take();
            drop(thread::Builder::new().spawn(move || drop(connection)));
            self.has_changed = true;
            self.retry = Some(Instant::now() + RETRY_EVERY);
            notices.always(Notice::DeviceLost);
            // The time that it stood still counts, so the music comes back where it would have been.
            return self.system_time();
        }
        self.reading.0
    }

    /// Whether the device has gone or come back since the last call, and so has forgotten what it was sent.
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    /// Fades out whatever is sounding, and gives the device time to play that before it is closed.
    pub fn close(mut self) {
        self.hush();
        if self.connection.is_some() {
            thread::sleep(Duration::from_secs_f64(4.0 * self.gulp()).min(Duration::from_millis(500)));
        }
    }

    fn gulp(&self) -> f64 {
        self.connection.as_ref().map_or(0.0, |(device, _)| device.gulp())
    }

    fn synth(&mut self) -> Option<&mut Synth> {
        self.connection.as_mut().map(|(_, synth)| synth)
    }
}

impl Output for Speakers {
    fn lead(&self) -> f64 {
        LEAD + 2.0 * self.gulp()
    }

    /// The device may be taking one buffer as we speak, and take another before the new voices are built.
    fn committed(&self, now: f64) -> f64 {
        now + 2.0 * self.gulp()
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        match self.synth() {
            Some(synth) => synth.send(event, notices),
            // A score that is tried out in silence still learns what it would lack.
            None => crate::sound::unplayed::report(&event.params, notices),
        }
    }

    fn set_master(&mut self, seconds: f64, setting: Option<MasterSetting>) {
        if let Some(synth) = self.synth() {
            synth.set_master(seconds, setting);
        }
    }

    fn cancel(&mut self, from: f64) {
        if let Some(synth) = self.synth() {
            synth.cancel(from);
        }
    }

    fn hush(&mut self) {
        if let Some(synth) = self.synth() {
            synth.hush();
        }
    }

    fn is_idle(&self) -> bool {
        self.connection.as_ref().is_none_or(|(_, synth)| synth.is_idle())
    }
}
