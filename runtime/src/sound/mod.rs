//! The built-in sound as an output: builds a voice for each event, off the audio thread, and sends it to the engine.

mod cache;
mod library;
mod params;
pub mod pitch;
mod pitched;
mod recipe;
mod scout;
mod shelves;
mod sources;
pub mod unplayed;
mod waiting;
mod waves;
mod zone;

pub use cache::Cache;
pub use library::{Entry, Library, Provider, sound_names};
pub use params::{Control, Params, controls};
pub use recipe::Recipe;
pub use scout::Scout;
pub use sources::{SAMPLES_FOLDER, SOUNDFONTS_FOLDER, Sources, data_folder};
pub use waves::{Timbre, Waveform, Waves};
pub use zone::{PLAIN_ROOT, Sample, Zone};

use crate::engine::{
    Dim, Dimmer, Duck, GLIDE_SECONDS, Link, MasterSetting, Orbit, Sampler, Source, Ticket, Turn, Voice,
};
use crate::notice::{Notice, Notices};
use crate::output::{Dimming, Event, NO_TRACK, Output};
use crate::playhead::EARLIEST_NUDGE;
use library::{Found, Sound};
use waiting::Waiting;

/// The longest that a note is held, in seconds.
pub const LONGEST_HOLD: f64 = 3600.0;
/// After the last cycle, releases and echoes have this many seconds to die away.
pub const LONGEST_TAIL: f64 = 60.0;
/// Voices can be taken back until they start, so a long lead delays no edit, and it rides out a slow query.
pub const LEAD: f64 = EARLIEST_NUDGE + 0.25;

static ORBIT: Control = Control::new("orbit");

/// What the parts of a voice are built from.
pub struct Setup<'a> {
    pub params: &'a Params<'a>,
    pub rate: u32,
    /// Seconds until the note is released.
    pub hold: f64,
    pub cps: f64,
    /// The cycle at which the score places the event.
    pub cycle: f64,
    /// When the event starts, on the scheduler's clock.
    pub seconds: f64,
}

pub struct Synth {
    link: Link,
    library: Library,
    /// In real time, the events that wait for their sound. Otherwise the synth waits.
    waiting: Option<Waiting>,
    waves: Waves,
    rate: u32,
    /// The second at which the engine's first frame falls.
    origin: f64,
    /// The `orbit` number of each of the engine's orbits.
    orbits: Vec<i64>,
}

impl Synth {
    pub fn new(link: Link, rate: u32, origin: f64) -> Self {
        Self {
            link,
            library: Library::default(),
            waiting: None,
            waves: Waves::default(),
            rate,
            origin,
            orbits: Vec::new(),
        }
    }

    /// Plays the sounds of `library` from now on.
    pub fn use_library(&mut self, library: Library) {
        self.library = library;
    }

    pub fn library(&self) -> &Library {
        &self.library
    }

    /// As [`Self::use_library`], but never waits for a sound to load. [`Self::send_loaded`] must be called often.
    pub fn use_library_live(&mut self, library: Library) {
        library.set_live_rate(self.rate);
        (self.library, self.waiting) = (library, Some(Waiting::default()));
    }

    /// Sends the events whose sounds have arrived since they were offered.
    pub fn send_loaded(&mut self, notices: &mut Notices) {
        let now = self.now();
        for held in self.waiting.as_mut().map(|waiting| waiting.take(now)).into_iter().flatten() {
            self.send(&held.event(), notices);
        }
    }

    /// The zone that plays an event, unless its files are broken or it has been set aside until it is loaded.
    fn zone(&mut self, sound: &Sound, event: &Event, notices: &mut Notices) -> Option<Zone> {
        for recipe in (0..).map_while(|skipped| sound.recipe(&event.params, self.rate, skipped)) {
            let made = match &mut self.waiting {
                None => self.library.cache.get(&recipe),
                Some(waiting) => self.library.cache.poll(&recipe).or_else(|| {
                    if !waiting.add(event) {
                        notices.once(Notice::TooManyEvents);
                    }
                    None
                })?,
            };
            match made {
                Ok(zone) => return Some(zone),
                Err(broken) => notices.once(broken),
            }
        }
        None
    }

    /// A synth with the same sounds, for another engine.
    pub fn twin(&self, link: Link) -> Self {
        let mut twin = Self::new(link, self.rate, self.origin);
        twin.use_library(self.library.clone());
        twin
    }

    /// Sets the second at which the engine's first frame falls.
    pub fn begin_at(&mut self, origin: f64) {
        self.origin = origin;
    }

    /// The time that the engine has rendered up to.
    pub fn now(&self) -> f64 {
        self.origin + self.link.frames() as f64 / f64::from(self.rate)
    }

    /// Frees the voices that have finished.
    pub fn tidy(&mut self) {
        self.link.tidy();
    }

    fn frame_at(&self, seconds: f64) -> u64 {
        ((seconds - self.origin) * f64::from(self.rate)).round() as u64
    }

    /// All but its orbit.
    fn ticket(&self, event: &Event, serial: u64) -> Ticket {
        let Event { seconds, cue, is_heard, channel, level, slope, .. } = *event;
        let dimmer = Dimmer::new(level, slope / f64::from(self.rate));
        Ticket { start: self.frame_at(seconds), cue, serial, orbit: 0, is_heard, channel, dimmer }
    }

    /// Sends the dips that an event asks for. They happen even if the event itself makes no sound.
    fn duck(&mut self, event: &Event, notices: &mut Notices) {
        let Event { ref params, seconds, cycle, cps, .. } = *event;
        let setup = Setup { params, rate: self.rate, hold: 0.0, cps, cycle, seconds };
        for (number, duck) in Duck::all(params, self.frame_at(seconds), self.rate).take(self.link.limits().orbits) {
            let Some(serial) = self.link.next_serial(event.is_flood) else { return };
            let ticket =
                Ticket { start: duck.start, orbit: self.numbered(number, notices), ..self.ticket(event, serial) };
            self.link.send_voice(Voice::ducking(duck, &setup, ticket));
        }
    }

    /// The index of an event's orbit.
    fn orbit(&mut self, params: &Params, notices: &mut Notices) -> usize {
        self.numbered(params.number(&ORBIT).unwrap_or(1.0) as i64, notices)
    }

    /// The index of the orbit with this number, which is made on first use.
    fn numbered(&mut self, number: i64, notices: &mut Notices) -> usize {
        if let Some(index) = self.orbits.iter().position(|known| *known == number) {
            return index;
        }
        let most = self.link.limits().orbits;
        if self.orbits.len() >= most {
            notices.once(Notice::TooManyOrbits { most });
            return 0;
        }
        self.link.send_orbit(Box::new(Orbit::new(self.rate)));
        self.orbits.push(number);
        self.orbits.len() - 1
    }
}

impl Output for Synth {
    fn lead(&self) -> f64 {
        LEAD
    }

    fn committed(&self, now: f64) -> f64 {
        now
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        unplayed::report(&event.params, notices);
        self.duck(event, notices);
        let params = &event.params;
        let Found { sound, notice } = match self.library.find_for(params) {
            Ok(found) => found,
            Err(unknown) => return notices.once(unknown),
        };
        notice.into_iter().for_each(|notice| notices.once(notice));
        let Some(serial) = self.link.next_serial(event.is_flood) else { return notices.once(Notice::TooManyEvents) };
        let hold = event.hold();
        let setup = Setup { params, rate: self.rate, hold, cps: event.cps, cycle: event.cycle, seconds: event.seconds };
        let source = match &sound {
            Sound::Wave(timbre) => self.waves.oscillator(*timbre, &setup).map(Source::Oscillator),
            Sound::GeneralMidi(instrument) => instrument.source(&setup, &self.library.cache, notices),
            _ => self.zone(&sound, event, notices).and_then(|zone| Sampler::new(&zone, &setup)).map(Source::Sampler),
        };
        let Some(source) = source else { return };
        let ticket = Ticket { orbit: self.orbit(params, notices), ..self.ticket(event, serial) };
        self.link.send_voice(Voice::new(source, &setup, ticket));
    }

    fn set_master(&mut self, seconds: f64, setting: Option<MasterSetting>) {
        // The glide ends on time, so a hit that falls on a step is heard at the new setting.
        self.link.send_turn(Turn { start: self.frame_at(seconds - GLIDE_SECONDS), setting });
    }

    fn dim(&mut self, Dimming { channel, seconds, length }: Dimming) {
        let Some(serial) = self.link.next_serial(false) else { return };
        let setup = Setup { params: &Params::none(), rate: self.rate, hold: 0.0, cps: 1.0, cycle: 0.0, seconds };
        let (start, dim) = (self.frame_at(seconds), Dim { channel, frames: length * f64::from(self.rate) });
        let ticket =
            Ticket { start, cue: seconds, serial, orbit: 0, is_heard: false, channel: NO_TRACK, dimmer: Dimmer::UP };
        self.link.send_voice(Voice::dimming(dim, &setup, ticket));
    }

    fn cancel(&mut self, from: f64) {
        self.waiting.iter_mut().for_each(|waiting| waiting.cancel(from));
        self.link.begin_swap(from);
    }

    fn flush(&mut self) {
        self.link.finish_swap();
    }

    fn hush(&mut self) {
        self.waiting.iter_mut().for_each(|waiting| waiting.cancel(f64::NEG_INFINITY));
        self.link.hush();
    }

    fn is_idle(&self) -> bool {
        self.link.is_idle() && self.waiting.as_ref().is_none_or(Waiting::is_empty)
    }
}
