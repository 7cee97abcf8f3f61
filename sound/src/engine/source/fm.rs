//! Frequency modulation: a chain of up to eight operators, each shaking the frequency of the one before it.

use strd_controls::words::{FmCurve, FmWave};
use strd_controls::{Control, FM_OPERATORS, Values};

use super::noise::{Colour, Noise};
use super::wave::Wave;
use super::waves::{Timbre, Waveform, Waves};
use crate::engine::envelope::{Adsr, Envelope, Slope, Stages};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const STAGES: Stages = [Control::FMATTACK, Control::FMDECAY, Control::FMSUSTAIN, Control::FMRELEASE];
/// Where an envelope that moves by a constant ratio rests.
const NEARLY_OFF: f64 = 0.001;
const CRACKLE_DENSITY: f64 = 2.0;

/// One operator as the event describes it.
struct Setting {
    index: f64,
    ratio: f64,
    timbre: Timbre,
}

/// The operators that reach the note, nearest first. They are read before they are built, since they decide the rate.
pub struct Patch(Vec<Setting>);

impl Patch {
    pub fn read(values: &Values) -> Self {
        let settings = (1..=FM_OPERATORS).map_while(|operator| {
            Some(Setting {
                index: values.number(Control::FMI.for_operator(operator)).filter(|index| *index != 0.0)?,
                ratio: values.number_or_default(Control::FMH.for_operator(operator)),
                timbre: timbre(values.choice(Control::FMWAVE.for_operator(operator))?),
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
            let level = envelope(place + 1, setup, rate).map_or(Parameter::Constant(1.0), Parameter::Envelope);
            Operator { signal, step: step as f32, depth: (setting.index * step) as f32, level }
        });
        Fm { operators: operators.collect(), age: 0 }
    }
}

fn timbre(wave: FmWave) -> Timbre {
    match wave {
        FmWave::Sine => Timbre::Wave(Waveform::Sine),
        FmWave::Triangle => Timbre::Wave(Waveform::Triangle),
        FmWave::Square => Timbre::Wave(Waveform::Square),
        FmWave::Sawtooth => Timbre::Wave(Waveform::Sawtooth),
        FmWave::White => Timbre::Noise(Colour::White),
        FmWave::Pink => Timbre::Noise(Colour::Pink),
        FmWave::Brown => Timbre::Noise(Colour::Brown),
        FmWave::Crackle => Timbre::Noise(Colour::Crackle),
    }
}

/// `operator` counts from 1.
fn envelope(operator: usize, setup: &Setup, rate: u32) -> Option<Envelope> {
    let adsr = Adsr::read(setup.values, STAGES.map(|stage| stage.for_operator(operator)))?;
    let (rest, slope) = match setup.values.choice(Control::FMENV.for_operator(operator))? {
        FmCurve::Exponential => (NEARLY_OFF, Slope::Ratio),
        FmCurve::Linear => (0.0, Slope::Straight),
    };
    Some(Envelope::new(adsr, setup.hold, rest, 1.0, rate).sloped(slope))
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
    /// The share of its depth that it has.
    level: Parameter,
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
            operator.level.multiply(shifts, self.age);
        }
        self.age += shifts.len() as u64;
    }
}
