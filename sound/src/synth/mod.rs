//! Carries out commands: builds a voice for each note, off the audio thread, and sends it to the engine.

#[cfg(all(test, target_arch = "x86_64"))]
mod denormal_tests;
#[cfg(test)]
mod effect_tests;
mod orbits;
mod steering;
mod strips;
mod waiting;

use strd_controls::{Command, Control, Duck, Fade, LONGEST_HOLD, Note};

use crate::engine::source::Workshop;
use crate::engine::{
    Change, Dip, Effect, Engine, Fader, GLIDE_SECONDS, Handle, Impulse, Job, Limits, MOST_CONVOLVERS, MasterSetting,
    Placement, Route, Routes, Timing, Turn, Voice,
};
use crate::files::worded;
use crate::library::{BUS_SOUND, Library, MIC_SOUND, Material, NotYet, Spawn};
use crate::problem::Problem;
use crate::setup::Setup;
use orbits::Orbits;
use steering::{Held, HeldNotes};
use strips::Strips;
use waiting::Waiting;

/// Problems that nobody reads are dropped beyond this many.
const MOST_PROBLEMS: usize = 256;

/// Takes [`Command`]s, and has its [`Engine`] play them. It allocates, so it belongs off the audio thread.
pub struct Synth {
    engine: Handle,
    library: Library,
    /// In real time, how sounds are loaded. Otherwise the synth loads each itself.
    spawn: Option<Spawn>,
    waiting: Waiting,
    shop: Workshop,
    rate: u32,
    /// The second at which the engine's first frame falls.
    origin: f64,
    orbits: Orbits,
    held: HeldNotes,
    strips: Strips,
    /// For a stem, the one channel that is heard.
    solo: Option<u32>,
    problems: Vec<Problem>,
}

impl Synth {
    /// A synth with the built-in sounds, and the engine that makes `rate` frames a second of them.
    pub fn new(rate: u32, limits: Limits) -> (Self, Engine) {
        let (engine, handle) = Engine::new(rate, Limits { orbits: limits.orbits.max(1), ..limits });
        let synth = Self {
            engine: handle,
            library: Library::default(),
            spawn: None,
            waiting: Waiting::default(),
            shop: Workshop::default(),
            rate,
            origin: 0.0,
            orbits: Orbits::new(rate),
            held: HeldNotes::new(),
            strips: Strips::default(),
            solo: None,
            problems: Vec::new(),
        };
        (synth, engine)
    }

    /// Plays the sounds of `library` from now on.
    pub fn use_library(&mut self, library: Library) {
        self.library = library;
    }

    /// The sounds that it plays.
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// Never waits for a sound from now on. A note whose sound is not loaded starts on a later [`Self::poll`].
    pub fn load_in_background(&mut self, spawn: Spawn) {
        self.spawn = Some(spawn);
    }

    /// Lets only one channel be heard, as it is within the mix: the others still duck it, cut it and set its effects.
    pub fn solo(&mut self, channel: u32) {
        self.solo = Some(channel);
    }

    /// Has its `engine` play on so many channels, up to [`MOST_CHANNELS`](crate::MOST_CHANNELS). With two, as at first,
    /// the control `channels` changes nothing. It must be called before the first note.
    pub fn use_channels(&mut self, count: usize, engine: &mut Engine) {
        self.orbits.routes = Routes::new(count, self.engine.limits().orbits);
        engine.use_routes(self.orbits.routes.clone());
    }

    /// Sets the second at which the engine's first frame falls.
    pub fn begin_at(&mut self, origin: f64) {
        self.origin = origin;
    }

    /// The second that the engine has rendered up to.
    pub fn now(&self) -> f64 {
        self.origin + self.engine.frames() as f64 / f64::from(self.rate)
    }

    /// Frees the voices that have finished, and starts the notes whose sounds have arrived. It must be called often.
    pub fn poll(&mut self) {
        self.engine.tidy();
        self.orbits.tidy();
        let now = self.engine.frames();
        self.held.retain(|_, held| held.latest_end >= now);
        for note in self.waiting.take(self.now()) {
            self.start(&note);
        }
    }

    /// Whether all that it was sent had been played to the end by the last [`Self::poll`].
    pub fn is_idle(&self) -> bool {
        self.engine.is_idle() && self.waiting.is_empty()
    }

    /// What has gone wrong since the last call.
    pub fn problems(&mut self) -> impl Iterator<Item = Problem> {
        self.shop.ledger.report(&mut self.problems);
        self.problems.drain(..)
    }

    /// Carries out a command.
    pub fn apply(&mut self, command: &Command) {
        match command {
            Command::Start(note) => self.start(note),
            Command::Steer(steer) => self.steer(steer),
            Command::Duck(duck) => self.duck(duck),
            &Command::Fade(Fade { voices, seconds, length }) => {
                self.change(seconds, Change::Fade { voices, frames: length * f64::from(self.rate) });
            }
            &Command::Set { voices, control, value, seconds } if value.is_finite() => {
                self.change(seconds, Change::Set { voices, control, value });
            }
            Command::Set { .. } => {}
            Command::Master { values, seconds } => {
                self.set_master_stages(values.as_ref(), *seconds);
                let setting = values.as_ref().map(MasterSetting::read);
                // The glide ends on time, so a hit that falls on a step is heard at the new setting.
                self.engine.send_turn(Turn { start: self.frame_at(seconds - GLIDE_SECONDS), setting });
            }
            &Command::Cancel { from } => {
                self.waiting.cancel(from);
                self.engine.begin_swap(from);
            }
            Command::Flush => self.engine.finish_swap(),
            Command::Hush => {
                self.waiting = Waiting::default();
                self.strips.forget();
                self.engine.hush();
            }
            Command::Load { path, bytes } => {
                if let Err(error) = self.library.add_file(path, &bytes[..]) {
                    self.problems.push(Problem::BrokenFile { path: path.into(), reason: worded(error) });
                }
            }
            Command::UseFolders(folders) => self.library.use_folders(folders),
        }
        self.problems.truncate(MOST_PROBLEMS);
    }

    /// Builds the tables that most synth notes use, which would otherwise hold up the first.
    pub(crate) fn warm_up(&mut self) {
        self.shop.waves.warm_up();
    }

    fn start(&mut self, note: &Note) {
        match self.library.material(&note.values, self.rate, self.spawn, &mut self.problems) {
            Ok(Some(material)) => self.play(note, &material),
            Ok(None) => {}
            Err(NotYet) if self.waiting.add(note) => {}
            Err(NotYet) => self.problems.push(Problem::TooManyNotes),
        }
    }

    /// Starts a note whose sound has been found.
    pub(crate) fn play(&mut self, note: &Note, material: &Material) {
        if let Some(patch) = note.values.patch().filter(|_| material.is_own())
            && patch.taken.iter().any(|control| note.values.has(*control))
        {
            let mut note = note.clone();
            note.values.remove(&patch.taken);
            return self.play(&note, material);
        }
        if note.values.has(Control::RETURNS) {
            return self.open_return(note);
        }
        if matches!(material, Material::Wave(_)) && note.values.word(Control::S) == Some(BUS_SOUND) {
            return self.open_bus(note);
        }
        let is_mic = matches!(material, Material::Wave(_)) && note.values.word(Control::S) == Some(MIC_SOUND);
        if is_mic && !self.engine.has_input() {
            return self.problems.push(Problem::NoMicrophone);
        }
        if is_mic && !note.values.has(Control::SUSTAIN) {
            return self.play(&unbroken(note), material);
        }
        if self.engine.next_serial(note.is_flood).is_none() {
            return self.problems.push(Problem::TooManyNotes);
        }
        self.strips.cps = Some(note.cps);
        let values = &note.values;
        Problem::note_clamps(values, note.cps, &mut self.problems);
        let hold = if note.hold > 0.0 { note.hold.min(LONGEST_HOLD) } else { 0.0 };
        let Note { cps, cycle, seconds, .. } = *note;
        let steered = steering::paths([values].into_iter().chain(values.stages(Control::STAGES)), seconds);
        let setup = Setup { values, rate: self.rate, hold, cps, cycle, seconds, stage: 0, steered: &steered };
        // The source of a note that is picked up starts afresh where it is heard.
        let late = (note.cue - seconds).clamp(0.0, hold);
        let from_there = Setup { seconds: seconds + late, hold: hold - late, cycle: cycle + late * cps, ..setup };
        let Some(mut source) = material.source(&from_there, &mut self.shop) else { return };
        let skipped = (late * f64::from(self.rate)).round() as u64;
        if skipped > 0 && !source.skip(skipped) {
            return;
        }
        let stage_leads = values.stages(Control::STAGES).map(|values| Effect::lead(&Setup { values, ..setup }));
        let lead = Effect::lead(&setup) + stage_leads.sum::<u64>();
        let start = self.frame_at(seconds + late).saturating_sub(lead);
        let placement = Placement {
            start,
            cue: note.cue,
            // It is given once its strip, if it has one, has been sent.
            serial: 0,
            note: note.id,
            orbit: self.orbit_of(note, start),
            is_heard: self.solo.is_none_or(|solo| solo == note.channel),
            channel: note.channel,
            fader: Fader::new(note.level, note.slope / f64::from(self.rate)),
        };
        let mut voice = Voice::new(source, &setup, placement, &mut self.shop);
        voice.plays_input = is_mic;
        if skipped > 0 {
            voice.pick_up(skipped);
        }
        if placement.is_heard {
            self.orbits.equip(placement.orbit, &voice.sends, &mut self.engine);
        }
        if placement.is_heard && !strd_controls::lean::IS_LEAN {
            self.convolve(&mut voice, material, &setup);
        }
        let until = if voice.has_open_end() { self.frame_at(seconds + hold).max(start + 1) } else { voice.end() };
        let strip = values.has(Control::INSERTS).then(|| self.insert(note, placement.orbit, until)).flatten();
        if let Some((id, _)) = strip {
            voice.strip = Some((id, placement.is_heard));
            // The stem of a return needs the sound of those that send to it.
            voice.placement.is_heard |= values.stages(Control::INSERTS).any(|stage| stage.has(Control::SENDTO));
        }
        if voice.bus.is_some() && !voice.placement.is_heard {
            // No strip has this id, so it feeds its bus alone.
            (voice.placement.is_heard, voice.strip) = (true, voice.strip.or(Some((u64::MAX, false))));
        }
        let Some(serial) = self.engine.next_serial(note.is_flood) else { return };
        voice.placement.serial = serial;
        if !steered.is_empty() || note.cue == f64::MIN {
            let (end, strip) = (voice.end(), strip.filter(|_| !voice.has_open_end()).map(|(_, booking)| booking));
            self.held.insert(note.id, Held { steered, seconds, hold, lead, end, latest_end: end, strip });
        }
        self.engine.send(Job::Voice(voice));
    }

    fn orbit_of(&mut self, note: &Note, start: u64) -> usize {
        self.orbit(
            note.values.number_or_default(Control::ORBIT) as i64,
            self.orbits.routes.asked_by(&note.values),
            start,
        )
    }

    /// Has a voice's `room` go through its impulse response, if it has one.
    fn convolve(&mut self, voice: &mut Voice, material: &Material, setup: &Setup) {
        let Some(zone) = material.impulse().filter(|_| voice.sends.has_reverb()) else { return };
        let impulse = Impulse::new(&zone.sample, setup.values, self.rate);
        let end = voice.placement.start.saturating_add((setup.hold * f64::from(self.rate)) as u64);
        match self.orbits.convolver(voice.placement.orbit, impulse, end, &mut self.engine) {
            Some(number) => voice.sends.convolve(number),
            None => self.problems.push(Problem::TooManyImpulses { most: MOST_CONVOLVERS }),
        }
    }

    fn duck(&mut self, duck: &Duck) {
        for route in self.orbits.routes_of(duck.orbit) {
            let Some(serial) = self.engine.next_serial(duck.is_flood) else { return };
            let dip = Dip::new(duck, self.frame_at(duck.seconds), self.rate);
            let timing = Timing { start: dip.start, cue: duck.cue, serial };
            let change = Change::Duck { orbit: self.orbit(duck.orbit, route, dip.start), dip };
            self.engine.send(Job::Change(Box::new((timing, change))));
        }
    }

    /// Sends a change whose time is also its cue.
    fn change(&mut self, seconds: f64, change: Change) {
        let Some(serial) = self.engine.next_serial(false) else { return };
        let timing = Timing { start: self.frame_at(seconds), cue: seconds, serial };
        self.engine.send(Job::Change(Box::new((timing, change))));
    }

    fn frame_at(&self, seconds: f64) -> u64 {
        ((seconds - self.origin) * f64::from(self.rate)).round() as u64
    }

    /// The index of the orbit with this number, for something that starts at a frame.
    fn orbit(&mut self, number: i64, route: Route, start: u64) -> usize {
        self.orbits.book(number, route, start, &mut self.engine).unwrap_or_else(|| {
            self.problems.push(Problem::TooManyOrbits { most: self.engine.limits().orbits });
            0
        })
    }
}

/// The same note, with an envelope by which one event of the microphone joins the next without a dip.
fn unbroken(note: &Note) -> Note {
    const JOIN: f64 = 0.005;
    let mut note = note.clone();
    let sustain = if note.values.has(Control::DECAY) { 0.0 } else { 1.0 };
    for (control, value) in [(Control::ATTACK, JOIN), (Control::SUSTAIN, sustain), (Control::RELEASE, JOIN)] {
        if !note.values.has(control) {
            note.values.set(control, value.into(), 0);
        }
    }
    note
}
