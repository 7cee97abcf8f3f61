//! The sounds of ZzFX, a tiny synth for video games. Its waves alias, which is part of their sound.

use std::f32::consts::TAU;

use fundsp::math::hash1;
use serde::{Deserialize, Serialize};
use strd_controls::{Control, Datum};

use crate::engine::envelope::{Adsr, Envelope};
use crate::engine::math::{phase_of, sine};
use crate::setup::Setup;

const LEVEL: f64 = 0.25;
/// The Hz a second of each unit of `slide`.
const SLIDE_HZ: f64 = 500.0;
/// Each unit of `zcrush` holds a value for this many seconds: 100 frames at 48 kHz.
const CRUSH_SECONDS: f64 = 1.0 / 480.0;
/// Every note takes this long to rise, on top of its attack.
const SHORTEST_ATTACK: f64 = 0.0002;
/// With no time at all, the peak and the sustain would be one corner.
const SHORTEST_DECAY: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum ZzfxWave {
    Sine,
    Triangle,
    Sawtooth,
    Tan,
    Noise,
    Square,
}

impl ZzfxWave {
    fn at(self, phase: u32) -> f32 {
        let turns = phase as f32 / u32::MAX as f32;
        match self {
            Self::Sine => sine(phase),
            Self::Triangle => (4.0 * turns - 2.0).abs() - 1.0,
            Self::Square => Self::Triangle.at(phase).signum(),
            Self::Sawtooth => 1.0 - 2.0 * turns,
            Self::Tan => (TAU * turns).tan().clamp(-1.0, 1.0),
            Self::Noise => sine(phase_of((TAU * TAU * turns.powi(3)).into())),
        }
    }
}

/// Reads each setting from its place in the list of `zzfx`, or from its own control if there is no list.
struct Settings<'a> {
    setup: &'a Setup<'a>,
    list: Option<&'a [Datum]>,
}

impl Settings<'_> {
    /// One that only the list has.
    fn listed(&self, place: usize, unlisted: f64, most: f64) -> Option<f64> {
        Some(self.list?.get(place).and_then(Datum::number).unwrap_or(unlisted).clamp(0.0, most))
    }

    fn number(&self, place: usize, control: Control) -> Option<f64> {
        match self.list {
            Some(list) => Some(control.row().limits.clamp(list.get(place)?.number()?)),
            None => self.setup.values.number(control),
        }
    }

    fn or_zero(&self, place: usize, control: Control) -> f64 {
        self.number(place, control).unwrap_or(0.0)
    }
}

/// Its frequencies are in turns a frame, and its times in frames.
pub struct Zzfx {
    wave: ZzfxWave,
    curve: f32,
    envelope: Envelope,
    /// What the note's frequency is multiplied by.
    tuning: f64,
    slide: f64,
    delta_slide: f64,
    jump: f64,
    jump_frames: u64,
    repeat_frames: u64,
    tremolo: f32,
    roughness: f64,
    warble: u32,
    crush_frames: u64,
    /// What it last gave, as far back as its echo reaches.
    echo: Box<[f32]>,
    seed: u64,
    phase: u32,
    held: f32,
    age: u64,
    pub seconds: f64,
}

/// Even over -1 to 1.
fn random(seed: u64) -> f64 {
    f64::from(hash1(seed) as i32) / f64::from(i32::MAX)
}

impl Zzfx {
    pub fn new(wave: ZzfxWave, setup: &Setup) -> Self {
        use ZzfxWave::{Noise, Sawtooth, Sine, Tan, Triangle};
        let settings = Settings { setup, list: setup.values.datum(Control::ZZFX).map(Datum::parts) };
        let is_listed = settings.list.is_some();
        let rate = f64::from(setup.rate);
        let seed = super::seed(setup, 0);
        let adsr = Adsr {
            attack: settings.or_zero(3, Control::ATTACK) + SHORTEST_ATTACK,
            decay: settings.or_zero(18, Control::DECAY).max(SHORTEST_DECAY),
            sustain: settings.number(17, Control::SUSTAIN).unwrap_or(if is_listed { 1.0 } else { 0.8 }),
            release: settings.number(5, Control::RELEASE).unwrap_or(0.1),
        };
        let shaped = adsr.attack + adsr.decay;
        let hold = settings.listed(4, 0.0, 600.0).map_or(setup.hold.max(shaped), |sustained| shaped + sustained);
        let note = crate::pitch::synth_hz(setup.values);
        let disorder = settings.number(1, Control::ZRAND).unwrap_or(if is_listed { 0.05 } else { 0.0 });
        let delay = settings.or_zero(16, Control::ZDELAY);
        let frames = |place, control| (settings.or_zero(place, control) * rate) as u64;
        let level = settings.listed(0, 1.0, 4.0).unwrap_or(LEVEL);
        Self {
            wave: settings.listed(6, 0.0, 4.0).map_or(wave, |it| [Sine, Triangle, Sawtooth, Tan, Noise][it as usize]),
            curve: settings.number(7, Control::CURVE).unwrap_or(1.0) as f32,
            envelope: Envelope::new(adsr, hold, 0.0, level, setup.rate),
            tuning: settings.listed(2, 220.0, rate).map_or(1.0, |hz| hz / note) * (1.0 + disorder * random(seed)),
            slide: settings.or_zero(8, Control::SLIDE) * SLIDE_HZ / rate.powi(2),
            delta_slide: settings.or_zero(9, Control::DELTA_SLIDE) * SLIDE_HZ / rate.powi(3),
            jump: settings.or_zero(10, Control::PITCH_JUMP) / rate,
            jump_frames: frames(11, Control::PITCH_JUMP_TIME),
            repeat_frames: frames(12, Control::ZREPEAT),
            tremolo: settings.listed(19, 0.0, 1.0).unwrap_or(0.0) as f32,
            roughness: settings.or_zero(13, Control::ZNOISE),
            warble: phase_of(settings.or_zero(14, Control::ZMOD) / rate),
            crush_frames: ((settings.or_zero(15, Control::ZCRUSH) * CRUSH_SECONDS * rate + 1e-6) as u64).max(1),
            echo: vec![0.0; (delay * rate) as usize].into(),
            seed,
            phase: 0,
            held: 0.0,
            age: 0,
            seconds: hold + adsr.release + delay,
        }
    }

    /// Takes the note's frequency at each frame, and leaves the sound in its place.
    pub fn play(&mut self, signal: &mut [f32]) {
        for sample in signal {
            if self.age.is_multiple_of(self.crush_frames) {
                self.held = self.value();
            }
            self.phase = self.phase.wrapping_add(phase_of(self.step(f64::from(*sample))));
            *sample = self.echoed(self.held);
            self.age += 1;
        }
    }

    fn value(&self) -> f32 {
        let plain = self.wave.at(self.phase);
        let curved = if self.curve == 1.0 { plain } else { plain.abs().min(1.0).powf(self.curve).copysign(plain) };
        let dip = match self.repeat_frames {
            0 => 0.0,
            frames => self.tremolo * (1.0 - sine(phase_of(self.age as f64 / frames as f64))),
        };
        curved * (1.0 - dip) * self.envelope.at(self.age as f64) as f32
    }

    /// Each repeat starts the slide afresh, and its jump adds to those before it.
    fn step(&self, note: f64) -> f64 {
        let gone = self.age.checked_rem(self.repeat_frames).unwrap_or(self.age) as f64;
        let jumps = match self.age.checked_sub(self.jump_frames) {
            Some(since) => {
                let period = self.jump_frames.max(1).checked_next_multiple_of(self.repeat_frames);
                1 + period.map_or(0, |period| since / period)
            }
            None => 0,
        };
        let slid = note * self.tuning + gone * (self.slide + 0.5 * gone * self.delta_slide) + self.jump * jumps as f64;
        let warble = sine(self.warble.wrapping_mul(self.age as u32).wrapping_add(phase_of(0.25)));
        slid * f64::from(warble) * (1.0 + self.roughness * random(self.seed.wrapping_add(self.age)))
    }

    /// The echo fades out over its last pass.
    fn echoed(&mut self, dry: f32) -> f32 {
        let gap = self.echo.len() as u64;
        let Some(place) = self.age.checked_rem(gap) else { return dry };
        let fade = 1.0 - (self.age.saturating_sub(self.envelope.frames()) as f32 / gap as f32).min(1.0);
        let past = &mut self.echo[place as usize];
        *past = 0.5 * (dry + fade * *past);
        *past
    }
}
