//! Frequency modulation: up to eight operators, each of which can shake the note or any operator.

use std::f32::consts::TAU;

use multiversion::multiversion;
use strd_controls::words::{FmCurve, FmWave};
use strd_controls::{Control, FM_OPERATORS};

use super::noise::{Colour, Noise};
use super::slide::Slide;
use super::wave::Wave;
use super::waves::{Timbre, Waveform, Waves};
use crate::engine::block::{BLOCK, add};
use crate::engine::envelope::{Adsr, Envelope, Slope, Stages};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const STAGES: Stages = [Control::FMATTACK, Control::FMDECAY, Control::FMSUSTAIN, Control::FMRELEASE];
/// Where an envelope that moves by a constant ratio rests.
const NEARLY_OFF: f64 = 0.001;
const CRACKLE_DENSITY: f64 = 2.0;
/// Operators are numbered from 1.
const NOTE: usize = 0;

/// One operator shaking another, or the note.
#[derive(Clone)]
struct Route {
    from: usize,
    to: usize,
    index: Parameter,
    /// Whether it closes a circle, and so is heard a frame late.
    is_feedback: bool,
}

/// One operator as the event describes it.
struct Setting {
    number: usize,
    ratio: Parameter,
    timbre: Timbre,
}

/// The operators that reach the note. They are read before they are built, since they decide the rate.
#[derive(Default)]
pub struct Patch {
    /// Each comes after those that shake it, but for feedback.
    operators: Vec<Setting>,
    routes: Vec<Route>,
}

impl Patch {
    pub fn read(setup: &Setup) -> Self {
        let routes = setup.values.settings().iter().filter_map(|setting| {
            let (from, to) = setting.control.fm_route()?;
            let index = setup.parameter(setting.control).filter(|index| index.constant() != Some(0.0))?;
            Some(Route { from, to, index, is_feedback: false })
        });
        let mut patch = Self::default();
        patch.add_those_that_shake(NOTE, &Vec::from_iter(routes), &mut [false; FM_OPERATORS + 1], setup);
        patch
    }

    fn add_those_that_shake(&mut self, target: usize, routes: &[Route], are_met: &mut [bool], setup: &Setup) {
        for number in 1..=FM_OPERATORS {
            for route in routes.iter().filter(|route| (route.from, route.to) == (number, target)) {
                if !std::mem::replace(&mut are_met[number], true) {
                    self.add_those_that_shake(number, routes, are_met, setup);
                    let wave = setup.values.choice(Control::FMWAVE.for_operator(number)).unwrap_or(FmWave::Sine);
                    let ratio = setup.parameter_or_default(Control::FMH.for_operator(number));
                    self.operators.push(Setting { number, ratio, timbre: timbre(wave) });
                }
                let is_feedback = self.operators.iter().all(|earlier| earlier.number != number);
                self.routes.push(Route { is_feedback, ..route.clone() });
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.operators.is_empty()
    }

    pub fn has_noise(&self) -> bool {
        self.operators.iter().any(|setting| matches!(setting.timbre, Timbre::Noise(_)))
    }

    /// Whether an operator has harmonics of its own, which put no bound on the sidebands.
    pub fn has_edges(&self) -> bool {
        let is_rich =
            |setting: &Setting| matches!(setting.timbre, Timbre::Wave(waveform) if waveform != Waveform::Sine);
        self.has_feedback() || self.operators.iter().any(is_rich)
    }

    fn has_feedback(&self) -> bool {
        self.routes.iter().any(|route| route.is_feedback)
    }

    /// The highest sideband above -80 dB when every wave is a sine, as a multiple of the note's frequency.
    pub fn reach(&self) -> f64 {
        let greatest = |parameter: &Parameter| parameter.extent().most.max(-parameter.extent().least);
        let mut spreads = [0.0; FM_OPERATORS + 1];
        for setting in &self.operators {
            for route in self.routes.iter().filter(|route| route.from == setting.number) {
                let (index, ratio) = (greatest(&route.index), greatest(&setting.ratio));
                spreads[route.to] += index * ratio + (1.0 + 3.0 * index.cbrt()) * (ratio + spreads[route.from]);
            }
        }
        1.0 + spreads[NOTE]
    }

    /// `step` is the note's frequency in turns a frame at `rate`.
    pub fn build(&self, waves: &mut Waves, setup: &Setup, step: f64, rate: u32) -> Fm {
        let slide = Slide::new(&Setup { rate, ..*setup }, Some(Control::OCTAVE));
        let operators = self.operators.iter().map(|&Setting { number, ref ratio, timbre }| {
            let is_shaken = self.routes.iter().any(|route| route.to == number);
            let steady = ratio.constant().filter(|_| !is_shaken && slide.is_none()).map(|ratio| step * ratio);
            let signal = match timbre {
                Timbre::Noise(colour) => {
                    Signal::Noise(Noise::new(colour, CRACKLE_DENSITY, super::seed(setup, number as u64), rate))
                }
                Timbre::Wave(waveform) => Signal::Wave(waves.wave(waveform, None, steady)),
                _ => Signal::Wave(waves.wave(Waveform::Sine, None, None)),
            };
            Operator {
                number,
                signal,
                ratio: ratio.clone(),
                level: envelope(number, setup, rate).map_or(Parameter::Constant(1.0), Parameter::Envelope),
                routes: self.routes.iter().filter(|route| route.from == number).cloned().collect(),
                recent: [0.0; 2],
            }
        });
        let highest = self.operators.iter().map(|setting| setting.number).max().unwrap_or(NOTE);
        Fm {
            operators: operators.collect(),
            slide: slide.map(|slide| Box::new((slide, [1.0; BLOCK]))),
            inputs: vec![[0.0; BLOCK]; highest + 1].into(),
            run: if self.has_feedback() { 1 } else { BLOCK },
            step,
            age: 0,
            factor: (rate / setup.rate).into(),
        }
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

struct Operator {
    number: usize,
    signal: Signal,
    ratio: Parameter,
    /// The share of their depth that its routes have.
    level: Parameter,
    routes: Box<[Route]>,
    /// Its last two frames, newest first, for feedback.
    recent: [f32; 2],
}

pub struct Fm {
    operators: Box<[Operator]>,
    /// Operators keep their ratios to a pitch that is steered. It has what that multiplies the frames of this run by.
    slide: Option<Box<(Slide, [f32; BLOCK])>>,
    /// What is added to the frequency of the note and of each operator, in turns a frame.
    inputs: Box<[[f32; BLOCK]]>,
    /// The most frames that can be made at once.
    run: usize,
    /// The note's frequency, in turns a frame.
    step: f64,
    /// In its own frames, of which `factor` make one of the output's.
    age: u64,
    factor: u64,
}

impl Fm {
    /// Fills `steps` with the note's frequency at each of the next frames, in turns a frame. Unshaken, that is `step`.
    pub fn fill(&mut self, steps: &mut [f32], step: f32) {
        let mut scratch = [0.0; BLOCK];
        for run in steps.chunks_mut(self.run) {
            let len = run.len();
            if let Some((slide, ratios)) = self.slide.as_deref_mut() {
                slide.fill(&mut ratios[..len], self.age);
            }
            for place in 0..self.operators.len() {
                self.play(place, run, &mut scratch[..len]);
            }
            take_shifts(run, &mut self.inputs[NOTE], step);
            self.age += len as u64;
        }
    }

    /// Takes one operator's input, and adds its output to the inputs of those that it shakes.
    fn play(&mut self, place: usize, signal: &mut [f32], shifts: &mut [f32]) {
        let Self { step, age, factor, .. } = *self;
        let operator = &mut self.operators[place];
        let ages = || (age..).map(|age| age / factor);
        let input = &mut self.inputs[operator.number][..signal.len()];
        match &mut operator.signal {
            // Nothing shakes it, so it has no input.
            Signal::Wave(wave) if wave.is_steady() => wave.play(signal),
            Signal::Wave(wave) => {
                match operator.ratio.constant() {
                    Some(ratio) => signal.fill((step * ratio) as f32),
                    None => signal
                        .iter_mut()
                        .zip(ages())
                        .for_each(|(own, age)| *own = (step * operator.ratio.at(age)) as f32),
                }
                signal.iter_mut().zip(input).for_each(|(own, shift)| *own += std::mem::take(shift));
                if let Some((_, ratios)) = self.slide.as_deref() {
                    signal.iter_mut().zip(ratios).for_each(|(own, ratio)| *own *= ratio);
                }
                wave.play(signal);
            }
            Signal::Noise(noise) => noise.fill(signal, 1.0),
        }
        for route in &operator.routes {
            let depth = |age: u64| (route.index.at(age) * (step * operator.ratio.at(age))) as f32;
            if route.is_feedback {
                // Its slope moves the phase, as on a DX7. Its level would pull the pitch off the note.
                let slope = (signal[0] - operator.recent[1]) / 2.0;
                shifts[0] = slope * route.index.at(age / factor) as f32 / TAU;
            } else if route.index.constant().and(operator.ratio.constant()).is_some() {
                let depth = depth(0);
                if operator.level.constant() == Some(1.0) {
                    add(&mut self.inputs[route.to], signal, depth);
                    continue;
                }
                shifts.iter_mut().zip(&*signal).for_each(|(shift, value)| *shift = value * depth);
            } else {
                for ((shift, value), age) in shifts.iter_mut().zip(&*signal).zip(ages()) {
                    *shift = value * depth(age);
                }
            }
            operator.level.multiply(shifts, age);
            self.inputs[route.to].iter_mut().zip(&*shifts).for_each(|(sum, shift)| *sum += shift);
        }
        operator.recent = [signal[0], operator.recent[0]];
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn take_shifts(steps: &mut [f32], shifts: &mut [f32], step: f32) {
    steps.iter_mut().zip(shifts).for_each(|(own, shift)| *own = std::mem::take(shift) + step);
}
