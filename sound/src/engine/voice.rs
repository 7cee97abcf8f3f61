//! One sounding event: a source, its amplitude envelope, the stages of `fx`, its filters, then a list of effects.

use strd_controls::{Control, LONGEST_HOLD};

use super::block::{BLOCK, Block};
use super::cost::{Cost, Stopwatch};
use super::effect::Effect;
use super::envelope::Outline;
use super::fade::Fade;
use super::fader::Fader;
use super::filter::{Filter, SIDE_BY_SIDE};
use super::guard::Guard;
use super::level::Level;
use super::master::GLIDE_SECONDS;
use super::orbit::{Orbit, Sends};
use super::parameter::Parameter;
use super::source::{Source, Workshop};
use super::stage::Stage;
use super::strip::FIRST_BUS;
use crate::setup::Setup;

/// A signal beyond this (+120 dB) is a filter that has blown up. Below it, no sum of voices and echoes overflows.
pub const RUNAWAY: f32 = 1e6;

/// Below this (-160 dB), a filter has stopped ringing.
const DEAD: f32 = 1e-8;

/// When and where a voice plays.
#[derive(Clone, Copy)]
pub struct Placement {
    /// The frame of its first sample.
    pub start: u64,
    /// Its event's cue, in seconds, by which an edit cancels it.
    pub cue: f64,
    /// How many jobs were sent before it.
    pub serial: u64,
    /// The id of its note.
    pub note: u64,
    /// An index into the engine's orbits.
    pub orbit: usize,
    /// In a stem, the voices of other tracks take their places and do all but sound.
    pub is_heard: bool,
    pub channel: u32,
    pub fader: Fader,
}

pub struct Voice {
    pub placement: Placement,
    pub cost: Cost,
    source: Source,
    /// Its envelope, with `gain` and `velocity` in it.
    amplitude: Parameter,
    outline: Outline,
    /// The seconds for which its source may die away by itself, once it is released.
    tail: f64,
    /// Whether its source has ended before its time.
    is_spent: bool,
    velocity: Level,
    stages: Vec<Stage>,
    gain: Level,
    postgain: Level,
    glide_frames: u64,
    filters: Vec<Filter>,
    effects: Vec<Effect>,
    guard: Guard,
    pub sends: Sends,
    /// The id of the strip that takes its dry sound in its orbit's place, and whether its orbit still has the rest.
    pub strip: Option<(u64, bool)>,
    /// The channel of its `bus`, and how much that is fed.
    pub bus: Option<(u32, f32)>,
    /// Whether it plays the engine's input in place of its source.
    pub plays_input: bool,
    /// The group in which a synth is cut.
    cut: Option<i64>,
    /// Frames played so far.
    age: u64,
    /// Its age as it starts to sound, which is 0 unless it is picked up.
    first_age: u64,
    frames: u64,
    /// From this age on nothing more goes in, so it ends as soon as nothing comes out.
    dry_from: u64,
    fade: Option<Fade>,
}

impl Voice {
    pub fn new(source: Source, setup: &Setup, placement: Placement, shop: &mut Workshop) -> Box<Self> {
        let values = setup.values;
        let adsr = source.envelope(values);
        let tail = source.tail(values);
        let hold = source.own_hold().unwrap_or(setup.hold).min(LONGEST_HOLD) + tail;
        let stages = Stage::chain(setup, 1, values.stages(Control::STAGES), shop);
        // As in Strudel, the note's own `gain` comes after its stages.
        let gain =
            if stages.is_empty() { Level::folded(setup, Control::GAIN) } else { Level::whole(setup, Control::GAIN) };
        let velocity = Level::folded(setup, Control::VELOCITY);
        let outline = Outline { adsr, rest: 0.0, peak: gain.first * velocity.first, rate: setup.rate };
        let amplitude = outline.held(hold);
        let filters = Filter::chain(setup);
        let sends = Sends::new(setup);
        let [short_tail, long_tail] = [0, 1].map(|which| stages.iter().map(|stage| stage.tails[which]).sum::<u64>());
        let rings = !filters.is_empty() || !stages.is_empty();
        let (effects, frames) = Effect::chain(setup, rings, amplitude.frames() + long_tail);
        Box::new(Self {
            dry_from: amplitude.silent_from() + frames - amplitude.frames() - long_tail + short_tail,
            cut: values.number(Control::CUT).map(|group| group as i64),
            strip: None,
            plays_input: false,
            bus: values.number(Control::BUS).map(|bus| {
                (FIRST_BUS + bus as u32, sends.postgain * values.number_or_default(Control::BUSGAIN) as f32)
            }),
            outline,
            tail,
            is_spent: false,
            velocity,
            stages,
            placement,
            cost: Cost::default(),
            source,
            amplitude: Parameter::Envelope(amplitude),
            gain,
            postgain: Level::folded(setup, Control::POSTGAIN),
            glide_frames: (GLIDE_SECONDS * f64::from(setup.rate)) as u64,
            filters,
            effects,
            guard: Guard::new(values),
            sends,
            age: 0,
            first_age: 0,
            frames,
            fade: None,
        })
    }

    /// Glides a control to a new value. One that the voice has no parameter for, such as an effect that it lacks, stays.
    pub fn set(&mut self, control: Control, value: f64) {
        let value = control.row().limits.clamp(value);
        let Self { age, glide_frames, .. } = *self;
        match control {
            _ if !value.is_finite() => {}
            Control::GAIN => self.gain.glide_to(value, age, glide_frames),
            Control::POSTGAIN => self.postgain.glide_to(value, age, glide_frames),
            _ => {
                let of_filters = self.filters.iter_mut().filter_map(|filter| filter.parameter(control));
                let of_effects = self.effects.iter_mut().filter_map(|effect| effect.parameter(control));
                for parameter in of_filters.chain(of_effects).chain(self.source.parameter(control)) {
                    parameter.glide_to(value, age, glide_frames);
                }
            }
        }
    }

    /// Has it start so many frames into its note, with a short fade.
    pub fn pick_up(&mut self, age: u64) {
        self.first_age = age.min(self.frames);
        self.age = self.first_age;
        if self.placement.fader.level() >= 1.0 {
            self.placement.fader = Fader::new(0.0, (self.glide_frames as f64).recip());
        }
    }

    /// The frame after its last, as things stand.
    pub fn end(&self) -> u64 {
        self.placement.start.saturating_add(self.frames.saturating_sub(self.first_age))
    }

    /// Whether it may end long before [`Self::end`]. It then keeps its own strip booked, block by block.
    pub fn has_open_end(&self) -> bool {
        self.source.instrument().is_some() || self.stages.iter().any(|stage| stage.tails[0] != stage.tails[1])
    }

    /// Has it released so many seconds after its start. A sound with a length of its own keeps that.
    pub fn hold_for(&mut self, seconds: f64) {
        if self.source.own_hold().is_some() || self.is_spent {
            return;
        }
        self.release_level_after(seconds + self.tail);
        self.source.hold_for(seconds - self.first_age as f64 / f64::from(self.outline.rate));
        self.filters.iter_mut().for_each(|filter| filter.hold_for(seconds));
        self.stages.iter_mut().for_each(|stage| stage.hold_for(seconds));
    }

    fn release_level_after(&mut self, seconds: f64) {
        let Parameter::Envelope(old) = self.amplitude else { return };
        let new = self.outline.held(seconds);
        let later = new.frames() as i64 - old.frames() as i64;
        self.frames = self.frames.saturating_add_signed(later).max(self.age);
        // It must not be taken for dead between two of the notes that it plays.
        self.dry_from = self.dry_from.saturating_add_signed(later).max(new.frames());
        self.amplitude = Parameter::Envelope(new);
        self.effects.iter_mut().for_each(|effect| effect.put_off_end(later));
    }

    /// A `synth` has no length that can be known beforehand. One that is not heard is not run, so it ends with its note.
    fn end_with_its_synth(&mut self) {
        let Some(instrument) = self.source.instrument().filter(|_| !self.is_spent) else { return };
        let seconds = self.age as f64 / f64::from(self.outline.rate);
        if instrument.has_ended() || (!self.placement.is_heard && seconds > instrument.hold()) {
            self.is_spent = true;
            if matches!(self.amplitude, Parameter::Envelope(envelope) if self.age < envelope.silent_from()) {
                self.outline.adsr.release = 0.0;
                self.release_level_after(seconds);
            }
        }
    }

    /// Where it starts among the `len` frames from frame `now`, and for how many it lasts. One that comes late starts at once.
    pub fn place(&self, now: u64, len: usize) -> (usize, usize) {
        let offset = self.placement.start.saturating_sub(now) as usize;
        (offset, (self.frames - self.age).min((len - offset) as u64) as usize)
    }

    fn is_sounding(&self) -> bool {
        self.placement.is_heard && !self.is_done()
    }

    /// Makes the frames from frame `now` of each voice in its own block, as far as the end of its filters. There are as
    /// many as the engine's `input` has.
    pub fn begin_all(
        voices: &mut [Box<Self>],
        blocks: &mut [Block; SIDE_BY_SIDE],
        now: u64,
        input: &[f32],
        stopwatch: &mut Stopwatch,
    ) {
        let mut most_filters = 0;
        for (voice, block) in voices.iter_mut().zip(&mut *blocks).filter(|(voice, _)| voice.is_sounding()) {
            let (offset, len) = voice.place(now, input.len());
            match voice.plays_input {
                true => block.begin_mono(len).copy_from_slice(&input[offset..offset + len]),
                false => voice.source.render(block, len),
            }
            voice.amplitude.scale(block, voice.age);
            voice.velocity.apply_change(block, voice.age);
            for stage in &mut voice.stages {
                stage.process(block, voice.age);
            }
            voice.gain.apply_change(block, voice.age);
            if !voice.filters.is_empty() || !voice.effects.is_empty() {
                block.add_noise_floor();
            }
            most_filters = most_filters.max(voice.filters.len());
            voice.cost.add(stopwatch.lap());
        }
        for index in 0..most_filters {
            let sounding = voices.iter_mut().zip(&mut *blocks).filter(|(voice, _)| voice.is_sounding());
            Filter::process_all(
                sounding.filter_map(|(voice, block)| Some((voice.filters.get_mut(index)?, block, voice.age))),
            );
        }
        if stopwatch.is_running() {
            // Filters run side by side, so each takes an equal part of their time.
            let filters: usize = voices.iter().map(|voice| voice.filters.len()).sum();
            let each = stopwatch.lap() / filters.max(1) as f64;
            for voice in voices {
                voice.cost.add(each * voice.filters.len() as f64);
            }
        }
    }

    /// Takes its block on from [`Self::begin_all`], feeds it to `orbit` or the input of its strip, and gives its peak.
    pub fn finish(
        &mut self,
        now: u64,
        len: usize,
        scratch: &mut Block,
        (orbit, strip): (&mut Orbit, Option<&mut Block>),
        is_tame: bool,
    ) -> f32 {
        let (offset, own_len) = self.place(now, len);
        if self.age == self.first_age {
            orbit.adopt(&self.sends, self.placement.channel);
        }
        orbit.wake(len);
        let len = own_len;
        if !self.placement.is_heard {
            self.fade.iter_mut().for_each(|fade| fade.skip(len));
            self.placement.fader.skip(len);
            self.age += len as u64;
            self.end_with_its_synth();
            return 0.0;
        }
        for effect in &mut self.effects {
            effect.process(scratch, self.age);
        }
        self.postgain.apply_change(scratch, self.age);
        let peak = if is_tame { self.guard.apply(scratch, scratch.peak()) } else { scratch.peak() };
        if let Some(fade) = &mut self.fade {
            fade.apply(scratch);
        }
        self.placement.fader.apply(scratch);
        let has_strip = strip.is_some();
        // One NaN would stay in the orbit's echoes for ever.
        if peak <= RUNAWAY {
            let feed = (&*scratch, offset, self.age);
            match strip {
                Some(input) => self.sends.add_dry(input, feed),
                None if self.strip.is_none_or(|(_, is_heard)| is_heard) => orbit.feed(feed, &self.sends),
                None => {}
            }
            if has_strip && self.strip.is_some_and(|(_, is_heard)| is_heard) {
                orbit.feed_effects(feed, &self.sends);
            }
            let has_died =
                self.age >= self.dry_from && len == BLOCK && peak < DEAD && !self.stages.iter().any(Stage::is_ringing);
            self.age = if has_died { self.frames } else { self.age + len as u64 };
            self.end_with_its_synth();
            peak * self.sends.postgain * self.placement.fader.level()
        } else {
            self.age = self.frames;
            0.0
        }
    }

    /// Ends the voice early. One that has made no sound yet needs no fade.
    pub fn stop(&mut self, fade: Fade) {
        if self.age == self.first_age {
            self.frames = self.age;
        }
        self.fade.get_or_insert(fade);
    }

    /// The two sides of a crossfade are apart, or one would silence the other.
    pub fn cut_group(&self) -> Option<(i64, bool)> {
        let group = match &self.source {
            Source::Sampler(sampler) => sampler.cut_group(),
            Source::Layers(layers) => layers.lead().cut_group(),
            Source::Oscillator(_) => self.cut,
        };
        Some((group?, self.placement.fader.is_falling()))
    }

    /// Gives way to the next of its cut group, which starts at frame `start`. The block at frame `now` is next.
    pub fn cut(&mut self, start: u64, now: u64, fade: Fade) {
        let wait = start.saturating_sub(now.max(self.placement.start));
        let left = match &mut self.source {
            Source::Sampler(sampler) => sampler.cut(wait),
            Source::Layers(layers) => layers.cut(wait),
            Source::Oscillator(_) => {
                self.cut = None;
                return self.stop(fade);
            }
        };
        self.frames = self.frames.min(self.age + left);
    }

    pub fn is_stopping(&self) -> bool {
        self.fade.is_some()
    }

    pub fn is_done(&self) -> bool {
        self.age >= self.frames || self.placement.fader.is_out() || self.fade.is_some_and(|fade| fade.is_over())
    }
}
