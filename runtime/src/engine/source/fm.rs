//! Frequency modulation: a chain of up to eight operators, each shaking the frequency of the one before it.

use super::noise::Noise;
use super::wave::Wave;
use crate::engine::BLOCK;
use crate::engine::envelope::{Adsr, Curve, Envelope};
use crate::sound::{Control, Params, Setup, Timbre, Waveform, Waves};

struct Controls {
    index: Control,
    ratio: Control,
    wave: Control,
    curve: Control,
    stages: [Control; 4],
}

macro_rules! operators {
    ($($digit:literal)*) => {
        [$(Controls {
            index: Control::new(concat!("fmi", $digit)),
            ratio: Control::new(concat!("fmh", $digit)),
            wave: Control::new(concat!("fmwave", $digit)),
            curve: Control::new(concat!("fmenv", $digit)),
            stages: Control::four([
                concat!("fmattack", $digit),
                concat!("fmdecay", $digit),
                concat!("fmsustain", $digit),
                concat!("fmrelease", $digit),
            ]),
        }),*]
    };
}

static OPERATORS: [Controls; 8] = operators!("" "2" "3" "4" "5" "6" "7" "8");

/// The largest index and ratio, either way.
const MOST_INDEX: f64 = 10_000.0;
const MOST_RATIO: f64 = 1000.0;
/// Where an envelope that moves by a constant ratio rests.
const NEARLY_OFF: f64 = 0.001;
const CRACKLE_DENSITY: f64 = 2.0;

/// One operator as the event describes it.
struct Setting {
    controls: &'static Controls,
    index: f64,
    ratio: f64,
    timbre: Timbre,
}

/// The operators that reach the note, nearest first. They are read before they are built, since they decide the rate.
pub struct Patch(Vec<Setting>);

impl Patch {
    pub fn read(params: &Params) -> Self {
        let settings = OPERATORS.iter().map_while(|controls| {
            Some(Setting {
                controls,
                index: params.within(&controls.index, -MOST_INDEX, MOST_INDEX).filter(|index| *index != 0.0)?,
                ratio: params.within(&controls.ratio, -MOST_RATIO, MOST_RATIO).unwrap_or(1.0),
                timbre: params.word(&controls.wave).and_then(Timbre::named).unwrap_or(Timbre::Wave(Waveform::Sine)),
            })
        });
        Self(settings.collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_noise(&self) -> bool {
        self.0.iter().any(|setting| matches!(setting.timbre, Timbre::Noise(_)))
    }

    /// Whether an operator has harmonics of its own, which put no bound on the sidebands.
    pub fn has_edges(&self) -> bool {
        self.0.iter().any(|setting| matches!(setting.timbre, Timbre::Wave(waveform) if waveform != Waveform::Sine))
    }

    /// The highest sideband above -80 dB when every wave is a sine, as a multiple of the note's frequency.
    pub fn reach(&self) -> f64 {
        let spread = self.0.iter().rev().fold(0.0, |spread, setting| {
            let (index, ratio) = (setting.index.abs(), setting.ratio.abs());
            index * ratio + (1.0 + 3.0 * index.cbrt()) * (ratio + spread)
        });
        1.0 + spread
    }

    /// `step` is the note's frequency in turns a frame at `rate`.
    pub fn build(&self, waves: &mut Waves, setup: &Setup, step: f64, rate: u32) -> Fm {
        let operators = self.0.iter().enumerate().map(|(place, setting)| {
            let step = step * setting.ratio;
            let is_shaken = place + 1 < self.0.len();
            let signal = match setting.timbre {
                Timbre::Noise(colour) => {
                    Signal::Noise(Noise::new(colour, CRACKLE_DENSITY, super::seed(setup, place as u64 + 1), rate))
                }
                Timbre::Wave(waveform) => Signal::Wave(waves.wave(waveform, None, (!is_shaken).then_some(step))),
                Timbre::Supersaw | Timbre::Pulse => Signal::Wave(waves.wave(Waveform::Sine, None, None)),
            };
            let envelope = envelope(setting.controls, setup, rate);
            Operator { signal, step: step as f32, depth: (setting.index * step) as f32, envelope }
        });
        Fm { operators: operators.collect(), age: 0 }
    }
}

fn envelope(controls: &Controls, setup: &Setup, rate: u32) -> Option<(Envelope, Curve)> {
    let stages = Adsr::read(setup.params, &controls.stages)?;
    let (rest, curve) = match setup.params.word(&controls.curve) {
        None | Some("exp") => (NEARLY_OFF, Curve::Ratio),
        Some(_) => (0.0, Curve::Straight),
    };
    Some((Envelope::new(stages, setup.hold, rest, 1.0, rate), curve))
}

enum Signal {
    Wave(Wave),
    Noise(Noise),
}

/// Its frequency, and the most that it adds to the next one's, are in turns a frame.
struct Operator {
    signal: Signal,
    step: f32,
    depth: f32,
    envelope: Option<(Envelope, Curve)>,
}

pub struct Fm {
    operators: Box<[Operator]>,
    age: u64,
}

impl Fm {
    /// Fills `shifts` with what is added to the note's frequency at each of the next frames, in turns a frame.
    pub fn fill(&mut self, shifts: &mut [f32]) {
        shifts.fill(0.0);
        for operator in self.operators.iter_mut().rev() {
            match &mut operator.signal {
                Signal::Wave(wave) => {
                    shifts.iter_mut().for_each(|shift| *shift += operator.step);
                    wave.play(shifts);
                }
                Signal::Noise(noise) => noise.fill(shifts, 1.0),
            }
            shifts.iter_mut().for_each(|shift| *shift *= operator.depth);
            if let Some((envelope, curve)) = &operator.envelope {
                let levels = &mut [0.0; BLOCK][..shifts.len()];
                envelope.fill(levels, self.age, *curve);
                shifts.iter_mut().zip(levels).for_each(|(shift, level)| *shift *= *level);
            }
        }
        self.age += shifts.len() as u64;
    }
}
