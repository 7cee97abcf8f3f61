//! The built-in sound as an output: builds a voice for each event, off the audio thread, and sends it to the engine.

mod cache;
mod drums;
mod library;
mod params;
pub mod pitch;
mod recipe;
mod sources;
mod waves;
mod zone;

pub use library::{Entry, Library, Provider, sound_names};
pub use params::{Control, Params, controls};
pub use sources::{SAMPLES_FOLDER, SOUNDFONTS_FOLDER, Sources, data_folder};
pub use zone::{PLAIN_ROOT, Sample, Zone};

use crate::engine::{Link, Orbit, Sampler, Source, Ticket, Voice};
use crate::notice::{Notice, Notices};
use crate::output::{Event, Output};
use crate::scheduler::EARLIEST_NUDGE;
use library::{DEFAULT_SOUND, Found, Sound};
use waves::Waves;

/// The longest that a note is held, in seconds.
pub const LONGEST_HOLD: f64 = 3600.0;
/// After the last cycle, releases and echoes have this many seconds to die away.
pub const LONGEST_TAIL: f64 = 60.0;
/// Voices can be taken back until they start, so a long lead delays no edit, and it rides out a slow query.
pub const LEAD: f64 = EARLIEST_NUDGE + 0.25;

static SOUND: Control = Control::new("s");
static ORBIT: Control = Control::new("orbit");

/// What the parts of a voice are built from.
pub struct Setup<'a> {
    pub params: &'a Params<'a>,
    pub rate: u32,
    /// Seconds until the note is released.
    pub hold: f64,
    pub cps: f64,
}

pub struct Synth {
    link: Link,
    library: Library,
    waves: Waves,
    rate: u32,
    /// The second at which the engine's first frame falls.
    origin: f64,
    /// The `orbit` number of each of the engine's orbits.
    orbits: Vec<i64>,
}

impl Synth {
    pub fn new(link: Link, rate: u32, origin: f64) -> Self {
        Self { link, library: Library::default(), waves: Waves::default(), rate, origin, orbits: Vec::new() }
    }

    /// Plays the sounds of `library` from now on.
    pub fn use_library(&mut self, library: Library) {
        self.library = library;
    }

    /// The time that the engine has rendered up to.
    pub fn now(&self) -> f64 {
        self.origin + self.link.frames() as f64 / f64::from(self.rate)
    }

    /// Frees the voices that have finished.
    pub fn tidy(&mut self) {
        self.link.tidy();
    }

    /// The index of an event's orbit, which is made on first use.
    fn orbit(&mut self, params: &Params, notices: &mut Notices) -> usize {
        let number = params.number(&ORBIT).unwrap_or(1.0) as i64;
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
        let params = &event.params;
        let number = params.number(&SOUND).map(|number| number.to_string());
        let name = params.word(&SOUND).or(number.as_deref()).unwrap_or(DEFAULT_SOUND);
        let Some(Found { sound, notice }) = self.library.find(name, None) else {
            return notices.once(Notice::UnknownSound { name: name.to_owned(), origin: params.origin(&SOUND) });
        };
        notice.into_iter().for_each(|notice| notices.once(notice));
        let Some(serial) = self.link.next_serial() else { return notices.once(Notice::TooManyEvents) };
        let hold = event.length * params.number(&controls::CLIP).unwrap_or(1.0);
        let hold = if hold > 0.0 { hold.min(LONGEST_HOLD) } else { 0.0 };
        let setup = Setup { params, rate: self.rate, hold, cps: event.cps };
        let source = match (&sound, sound.recipe(params, self.rate)) {
            (Sound::Wave(waveform), _) => self.waves.oscillator(*waveform, &setup).map(Source::Oscillator),
            (_, recipe) => match recipe.map(|recipe| self.library.cache.get(&recipe)) {
                Some(Ok(zone)) => Sampler::new(&zone, &setup).map(Source::Sampler),
                Some(Err(notice)) => return notices.once(notice),
                None => None,
            },
        };
        let Some(source) = source else { return };
        let start = ((event.seconds - self.origin) * f64::from(self.rate)).round() as u64;
        let ticket = Ticket { start, cue: event.cue, serial, orbit: self.orbit(params, notices) };
        self.link.send_voice(Voice::new(source, &setup, ticket));
    }

    fn cancel(&mut self, from: f64) {
        self.link.recall(from, false);
    }

    fn hush(&mut self) {
        self.link.recall(f64::NEG_INFINITY, true);
    }

    fn is_idle(&self) -> bool {
        self.link.is_idle()
    }
}
