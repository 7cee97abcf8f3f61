//! The synths that `s` can name, and the four waveforms as tables that hold only the harmonics a note has room for.

use std::collections::HashMap;
use std::f32::consts::PI;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use strd_controls::SoundKind;

use super::noise::Colour;
use super::partials::Partials;
use super::saw::{HIGHEST_STEP, smoothing};
use super::wave::{Shape, Wave};
use super::wavetable::{Rungs, Wavetable};
use super::zzfx::ZzfxWave;
use crate::engine::math::phase_of;

const MOST_HARMONICS: usize = 2048;
/// Up to this many harmonics, each count has its own table. Above it, notes share six tables an octave.
const EXACT_HARMONICS: usize = 32;
/// A slower saw is below hearing, and keeps to the most harmonics.
const LOWEST_STEP: f64 = 0.5 / MOST_HARMONICS as f64;
const MOST_TABLES: usize = 512;
/// The height of the ripple beside a band-limited jump from -1 to 1 (the Gibbs phenomenon).
const RIPPLE_PEAK: f32 = 1.178_98;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Timbre {
    Wave(Waveform),
    Supersaw,
    Pulse,
    Noise(Colour),
    Zzfx(ZzfxWave),
    Kick,
    /// It has no name, since it needs a table.
    Table,
}

impl Timbre {
    /// Every synth, with its names and a few words on it.
    pub const ALL: &[(&[&str], Self, &str)] = &[
        (&["sine", "sin"], Self::Wave(Waveform::Sine), "a pure tone"),
        (&["triangle", "tri"], Self::Wave(Waveform::Triangle), "a soft wave, like a flute"),
        (&["square", "sqr"], Self::Wave(Waveform::Square), "a hollow wave, like an old video game"),
        (&["sawtooth", "saw"], Self::Wave(Waveform::Sawtooth), "a bright, buzzy wave"),
        (&["user"], Self::Wave(Waveform::User), "a wave with the harmonics that partials lists"),
        (&["supersaw"], Self::Supersaw, "several saws a little out of tune, wide and thick"),
        (&["pulse"], Self::Pulse, "a nasal wave whose width is set by pw"),
        (&["white"], Self::Noise(Colour::White), "bright noise, like a hiss"),
        (&["pink"], Self::Noise(Colour::Pink), "even noise, like rain"),
        (&["brown"], Self::Noise(Colour::Brown), "deep noise, like a rumble"),
        (&["crackle"], Self::Noise(Colour::Crackle), "noise in pops, like dust on a record"),
        (&["sbd"], Self::Kick, "a synthetic bass drum, shaped by decay, penv and pdecay"),
        (&["z_sine"], Self::Zzfx(ZzfxWave::Sine), "a pure tone from ZzFX, a video-game synth"),
        (&["z_triangle", "zzfx"], Self::Zzfx(ZzfxWave::Triangle), "a soft wave from ZzFX"),
        (&["z_sawtooth"], Self::Zzfx(ZzfxWave::Sawtooth), "a buzzy wave from ZzFX"),
        (&["z_square"], Self::Zzfx(ZzfxWave::Square), "a hollow wave from ZzFX"),
        (&["z_tan"], Self::Zzfx(ZzfxWave::Tan), "a harsh wave from ZzFX, an octave up"),
        (&["z_noise"], Self::Zzfx(ZzfxWave::Noise), "a gritty, metallic wave from ZzFX"),
    ];

    pub fn kind(self) -> SoundKind {
        match self {
            Self::Wave(Waveform::Sine) => SoundKind::Sine,
            Self::Wave(_) => SoundKind::Harmonic,
            Self::Supersaw => SoundKind::Supersaw,
            Self::Pulse => SoundKind::Pulse,
            Self::Noise(Colour::Crackle) => SoundKind::Crackle,
            Self::Noise(_) => SoundKind::Noise,
            Self::Zzfx(_) => SoundKind::Zzfx,
            Self::Kick => SoundKind::Kick,
            Self::Table => SoundKind::Wavetable,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let is_named = |names: &[&str]| names.iter().any(|each| each.eq_ignore_ascii_case(name));
        Self::ALL.iter().find(|(names, ..)| is_named(names)).map(|(_, timbre, _)| *timbre)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub enum Waveform {
    Sine,
    Triangle,
    Square,
    Sawtooth,
    /// A triangle, unless its harmonics are listed.
    User,
}

impl Waveform {
    /// The Fourier series of the ideal shape, which runs from -1 to 1 and starts at its rising zero crossing.
    fn harmonic(self, number: usize) -> f32 {
        let k = number as f32;
        match (self, number % 4) {
            (Self::Sine, _) if number == 1 => 1.0,
            (Self::Triangle | Self::User, 1) => 8.0 / (PI * k).powi(2),
            (Self::Triangle | Self::User, 3) => -8.0 / (PI * k).powi(2),
            (Self::Square, 1 | 3) => 4.0 / (PI * k),
            (Self::Sawtooth, 1 | 3) => 2.0 / (PI * k),
            (Self::Sawtooth, _) => -2.0 / (PI * k),
            _ => 0.0,
        }
    }

    fn peak(self) -> f32 {
        match self {
            Self::Sine | Self::Triangle | Self::User => 1.0,
            Self::Square | Self::Sawtooth => RIPPLE_PEAK,
        }
    }

    /// Where in its cycle Strudel starts the wave when `n` limits its harmonics. Under FM this changes the timbre.
    fn start_with_partials(self) -> f64 {
        match self {
            Self::Sine | Self::Square => 0.0,
            Self::Triangle | Self::User => 0.25,
            Self::Sawtooth => 0.5,
        }
    }

    fn table(self, harmonics: usize) -> Wavetable {
        Wavetable::of_harmonics(&Vec::from_iter((1..=harmonics).map(|number| self.harmonic(number).into())))
    }
}

/// The tables in use, by their number of harmonics, built as notes ask for them.
#[derive(Default)]
pub struct Waves {
    tables: HashMap<(Waveform, usize), Arc<Wavetable>>,
    rungs: HashMap<(Waveform, usize), Arc<Rungs>>,
    pub partials: Partials,
}

impl Waves {
    /// Starts afresh if it holds too many tables. Voices keep those that they have.
    pub fn trim(&mut self) {
        if self.tables.len() >= MOST_TABLES {
            *self = Self::default();
        }
    }

    /// Builds the tables that most notes use.
    pub fn warm_up(&mut self) {
        smoothing();
        for waveform in [Waveform::Triangle, Waveform::Square, Waveform::Sawtooth] {
            self.rungs(waveform, MOST_HARMONICS);
        }
    }

    /// A wave with a peak of 1 and at most `partials` harmonics. `steady` is its frequency in turns a frame,
    /// unless that moves.
    pub fn wave(&mut self, waveform: Waveform, partials: Option<usize>, steady: Option<f64>) -> Wave {
        let all = if waveform == Waveform::Sine { 1 } else { MOST_HARMONICS };
        let most = partials.map_or(all, |partials| partials.min(all));
        let shape = match steady {
            Some(step) if waveform == Waveform::Sine && step.abs() < 0.5 => Shape::SteadySine(step),
            Some(step)
                if waveform == Waveform::Sawtooth
                    && partials.is_none()
                    && (LOWEST_STEP..HIGHEST_STEP).contains(&step) =>
            {
                Shape::SteadySaw(smoothing(), step)
            }
            Some(step) => {
                let room = ((0.5 / step.abs()).ceil() as usize).saturating_sub(1);
                Shape::Steady(self.table(waveform, if most <= room { most } else { shared_count(room) }), step)
            }
            None if waveform == Waveform::Sine => Shape::MovingSine,
            None => Shape::Moving(self.rungs(waveform, most)),
        };
        let (peak, start) = match partials {
            Some(_) => (self.table(waveform, most).peak(), waveform.start_with_partials()),
            None => (waveform.peak(), 0.0),
        };
        Wave { shape, phase: phase_of(start), gain: peak.recip() }
    }

    fn rungs(&mut self, waveform: Waveform, most: usize) -> Arc<Rungs> {
        if let Some(rungs) = self.rungs.get(&(waveform, most)) {
            return rungs.clone();
        }
        let rungs = Arc::new(Rungs::new(most, |harmonics| self.table(waveform, harmonics)));
        self.rungs.insert((waveform, most), rungs.clone());
        rungs
    }

    fn table(&mut self, waveform: Waveform, harmonics: usize) -> Arc<Wavetable> {
        self.tables.entry((waveform, harmonics)).or_insert_with(|| Arc::new(waveform.table(harmonics))).clone()
    }
}

/// The nearest count, no higher than `harmonics`, that has a table.
fn shared_count(harmonics: usize) -> usize {
    if harmonics <= EXACT_HARMONICS {
        return harmonics;
    }
    let sixths = ((harmonics as f64).log2() * 6.0).floor();
    (sixths / 6.0).exp2() as usize
}
