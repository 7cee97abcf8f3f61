//! One sounding event: a source, its amplitude envelope, its filters, then a list of stages.

use super::block::{BLOCK, Block};
use super::dimmer::Dimmer;
use super::duck::Duck;
use super::envelope::{Adsr, Envelope};
use super::fade::Fade;
use super::filter::{Filter, SIDE_BY_SIDE};
use super::guard::Guard;
use super::orbit::{Orbit, Sends};
use super::source::Source;
use super::stage::Stage;
use crate::sound::{Control, LONGEST_HOLD, Setup, controls};

static GAIN: Control = Control::new("gain");
static VELOCITY: Control = Control::new("velocity");

/// A signal beyond this (+120 dB) is a filter that has blown up. Below it, no sum of voices and echoes overflows.
const RUNAWAY: f32 = 1e6;

/// Below this (-160 dB), a filter has stopped ringing.
const DEAD: f32 = 1e-8;

/// When and where a voice plays.
#[derive(Clone, Copy)]
pub struct Ticket {
    /// The frame of its first sample.
    pub start: u64,
    /// Its event's cue, in seconds, by which an edit cancels it.
    pub cue: f64,
    /// How many voices were sent before it.
    pub serial: u64,
    /// An index into the engine's orbits.
    pub orbit: usize,
    /// In a stem, the voices of other tracks take their places and do all but sound.
    pub is_heard: bool,
    pub channel: u32,
    pub dimmer: Dimmer,
}

/// An order to fade out the voices of a channel, or of all.
#[derive(Clone, Copy)]
pub struct Dim {
    pub channel: Option<u32>,
    pub frames: f64,
}

pub struct Voice {
    pub ticket: Ticket,
    source: Source,
    amplitude: Envelope,
    filters: Vec<Filter>,
    stages: Vec<Stage>,
    guard: Guard,
    sends: Sends,
    /// Frames played so far.
    age: u64,
    frames: u64,
    /// From this age on nothing more goes in, so it ends as soon as nothing comes out.
    dry_from: u64,
    fade: Option<Fade>,
    /// What it does in place of sounding.
    pub dim: Option<Dim>,
}

impl Voice {
    pub fn new(source: Source, setup: &Setup, ticket: Ticket) -> Box<Self> {
        let params = setup.params;
        let adsr = Adsr::read(params, &controls::ENVELOPE).unwrap_or_else(|| source.default_envelope());
        let hold = source.own_hold().unwrap_or(setup.hold).min(LONGEST_HOLD);
        let level = params.gain(&GAIN, 0.8) * params.gain(&VELOCITY, 1.0);
        let amplitude = Envelope::new(adsr, hold, 0.0, level, setup.rate);
        let (filters, sends) = (Filter::chain(setup), Sends::new(setup));
        let (stages, frames) = Stage::chain(setup, !filters.is_empty(), amplitude.frames());
        Box::new(Self {
            dry_from: amplitude.silent_from() + frames - amplitude.frames(),
            ticket,
            source,
            amplitude,
            filters,
            stages,
            guard: Guard::new(params),
            sends,
            age: 0,
            frames,
            fade: None,
            dim: None,
        })
    }

    /// A silent voice that only ducks its orbit. As a voice, the dip waits its turn and is taken back like any other.
    pub fn ducking(duck: Duck, setup: &Setup, ticket: Ticket) -> Box<Self> {
        let mut voice = Self::new(Source::Silence, setup, Ticket { is_heard: false, ..ticket });
        (voice.sends, voice.frames) = (Sends::ducking(duck), 1);
        voice
    }

    /// A silent voice that fades out those before it, and likewise waits its turn.
    pub fn dimming(dim: Dim, setup: &Setup, ticket: Ticket) -> Box<Self> {
        let mut voice = Self::new(Source::Silence, setup, ticket);
        (voice.dim, voice.frames) = (Some(dim), 0);
        voice
    }

    /// Where it starts among the `len` frames from frame `now`, and for how many it lasts. One that comes late starts at once.
    fn place(&self, now: u64, len: usize) -> (usize, usize) {
        let offset = self.ticket.start.saturating_sub(now) as usize;
        (offset, (self.frames - self.age).min((len - offset) as u64) as usize)
    }

    fn is_sounding(&self) -> bool {
        self.ticket.is_heard && !self.is_done()
    }

    /// Makes the `len` frames from frame `now` of each voice in its own block, as far as the end of its filters.
    pub fn begin_all(voices: &mut [Box<Self>], blocks: &mut [Block; SIDE_BY_SIDE], now: u64, len: usize) {
        let mut most_filters = 0;
        for (voice, block) in voices.iter_mut().zip(&mut *blocks).filter(|(voice, _)| voice.is_sounding()) {
            let len = voice.place(now, len).1;
            voice.source.render(block, len);
            voice.amplitude.shape(block, voice.age);
            most_filters = most_filters.max(voice.filters.len());
        }
        for index in 0..most_filters {
            let sounding = voices.iter_mut().zip(&mut *blocks).filter(|(voice, _)| voice.is_sounding());
            Filter::process_all(
                sounding.filter_map(|(voice, block)| Some((voice.filters.get_mut(index)?, block, voice.age))),
            );
        }
    }

    /// Takes its block on from [`Self::begin_all`], feeds it to `orbit`, and gives its peak.
    pub fn finish(&mut self, now: u64, len: usize, scratch: &mut Block, orbit: &mut Orbit, is_tame: bool) -> f32 {
        let (offset, own_len) = self.place(now, len);
        if self.age == 0 {
            orbit.adopt(&self.sends, offset);
        }
        orbit.wake(len);
        let len = own_len;
        if !self.ticket.is_heard {
            self.fade.iter_mut().for_each(|fade| fade.skip(len));
            self.ticket.dimmer.skip(len);
            self.age += len as u64;
            return 0.0;
        }
        for stage in &mut self.stages {
            stage.process(scratch, self.age);
        }
        let peak = if is_tame { self.guard.apply(scratch, scratch.peak()) } else { scratch.peak() };
        if let Some(fade) = &mut self.fade {
            fade.apply(scratch);
        }
        self.ticket.dimmer.apply(scratch);
        // One NaN would stay in the orbit's echoes for ever.
        if peak <= RUNAWAY {
            orbit.feed(scratch, offset, &self.sends);
            let has_died = self.age >= self.dry_from && len == BLOCK && peak < DEAD;
            self.age = if has_died { self.frames } else { self.age + len as u64 };
            peak * self.sends.postgain * self.ticket.dimmer.level()
        } else {
            self.age = self.frames;
            0.0
        }
    }

    /// Ends the voice early. One that has made no sound yet needs no fade.
    pub fn stop(&mut self, fade: Fade) {
        if self.age == 0 {
            self.frames = 0;
        }
        self.fade.get_or_insert(fade);
    }

    /// The two sides of a crossfade are apart, or one would silence the other.
    pub fn cut_group(&self) -> Option<(i64, bool)> {
        let group = match &self.source {
            Source::Sampler(sampler) => sampler.cut_group(),
            Source::Layers(layers) => layers.lead().cut_group(),
            _ => None,
        };
        Some((group?, self.ticket.dimmer.is_falling()))
    }

    /// Gives way to the next of its cut group, which starts at frame `start`. The block at frame `now` is next.
    pub fn cut(&mut self, start: u64, now: u64) {
        let wait = start.saturating_sub(now.max(self.ticket.start));
        let left = match &mut self.source {
            Source::Sampler(sampler) => sampler.cut(wait),
            Source::Layers(layers) => layers.cut(wait),
            _ => return,
        };
        self.frames = self.frames.min(self.age + left);
    }

    pub fn is_stopping(&self) -> bool {
        self.fade.is_some()
    }

    pub fn is_done(&self) -> bool {
        self.age >= self.frames || self.ticket.dimmer.is_out() || self.fade.is_some_and(|fade| fade.is_over())
    }
}
