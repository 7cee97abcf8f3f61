//! Builds a patch for one voice. Whatever stays the same through its note is worked out here, and never runs.

use std::cell::Cell;

use fundsp::math::rnd1;
use strd_controls::patch::{Calculation, Failure, LONGEST_DELAY, MOST_DELAY, Part, Patch, Step};
use strd_controls::{Control, LONGEST_HOLD};

use super::extent::Extent;
use super::ledger::Loan;
use super::memory::{self, Tap};
use super::runner::{Ending, Node, Runner, Signal};
use super::slow::{Slow, SlowInput, SlowStep};
use super::unit::{MOST_INPUTS, Unit, calculate, unit};
use super::{Waves, Workshop, Zone, sources};
use crate::denormals::flushed;
use crate::engine::block::BLOCK;
use crate::engine::effect::Line;
use crate::engine::envelope::Adsr;
use crate::engine::math::phase_of;
use crate::setup::Setup;

/// A delay whose time moves, with no bound that can be told, can reach this many seconds, or twice its first time.
const UNBOUNDED_DELAY: f32 = 2.0;
/// Filters and loops are given this many seconds to show that they are still ringing.
const LEAST_MEMORY: f32 = 0.05;
/// A `dying` is at -80 dB after this much of its time.
const DEAD_AFTER: f32 = 4.0 / 3.0;

/// A note's frequency as it starts.
#[derive(Clone, Copy)]
pub enum Pitch {
    Steady(f64),
    Moving(f64),
}

/// A step of the patch, in this voice.
#[derive(Clone, Copy)]
struct Built {
    kept: Kept,
    /// Its value as the note starts, or 0 for a sound.
    onset: f32,
    extent: Extent,
}

/// Where the values of a step are kept.
#[derive(Clone, Copy)]
enum Kept {
    Fixed,
    /// With its place among the slow steps.
    Slow(usize),
    Audio,
}

/// What a step comes to.
enum Made {
    Fixed(f32),
    Slow(SlowStep, f32),
    Audio(Unit, f32),
}

struct Builder<'a> {
    patch: &'a Patch,
    recordings: &'a [Zone],
    pitch: Pitch,
    setup: &'a Setup<'a>,
    waves: &'a mut Waves,
    built: Vec<Built>,
    /// For each step that needs one.
    nodes: Vec<Option<Node>>,
    slow: Slow,
    endings: Vec<Ending>,
    /// The step of each `Previous`.
    loops: Vec<usize>,
    delay_seconds: f32,
    loan: Loan,
}

/// Gives none if it would fail, which the ledger then tells of.
pub fn runner(patch: &Patch, recordings: &[Zone], pitch: Pitch, setup: &Setup, shop: &mut Workshop) -> Option<Runner> {
    let origin = setup.values.setting(Control::PATCH).map_or(0, |setting| setting.origin);
    shop.waves.trim();
    let mut builder = Builder {
        patch,
        recordings,
        pitch,
        setup,
        waves: &mut shop.waves,
        built: Vec::with_capacity(patch.steps.len()),
        nodes: Vec::with_capacity(patch.steps.len()),
        slow: Slow::default(),
        endings: Vec::new(),
        loops: Vec::new(),
        delay_seconds: 0.0,
        loan: shop.ledger.loan(),
    };
    if let Err(failure) = patch.steps.iter().try_for_each(|step| builder.add(step)) {
        shop.ledger.note(&patch.name, origin, failure);
        return None;
    }
    let outputs = patch.outputs.iter().map(|output| builder.signal(*output)).collect();
    let nodes_before = |step: usize| builder.nodes[..step].iter().flatten().count();
    Some(Runner {
        looped: nodes_before(patch.looped.start)..nodes_before(patch.looped.end),
        nodes: builder.nodes.into_iter().flatten().collect(),
        slow: builder.slow,
        slots: vec![[0.0; BLOCK].into(); patch.slots.into()],
        fed_back: vec![Cell::new(0.0); builder.loops.len()],
        outputs,
        endings: builder.endings,
        memory: ((builder.delay_seconds + LEAST_MEMORY) * setup.rate as f32) as u64,
        hold: setup.hold,
        rate: setup.rate,
        age: 0,
        len: 0,
        quiet: 0,
        has_failed: false,
        alarm: shop.ledger.alarm(&patch.name, origin),
        _loan: builder.loan,
    })
}

impl Built {
    fn fixed(self) -> Option<f32> {
        matches!(self.kept, Kept::Fixed).then_some(self.onset)
    }

    fn as_slow(self) -> Option<SlowInput> {
        match self.kept {
            Kept::Fixed => Some(SlowInput::Fixed(self.onset)),
            Kept::Slow(place) => Some(SlowInput::Step(place)),
            Kept::Audio => None,
        }
    }
}

impl Builder<'_> {
    fn add(&mut self, step: &Step) -> Result<(), Failure> {
        let inputs = Vec::from_iter(step.inputs.iter().map(|input| self.built[usize::from(*input)]));
        let mut extent = Extent::of(step.part, &Vec::from_iter(inputs.iter().map(|input| input.extent)));
        let (kept, onset, node) = match self.make(step, &inputs)? {
            Made::Fixed(value) if !value.is_finite() => return Err(Failure::BlewUp),
            Made::Fixed(value) => {
                extent = Extent::only(value);
                (Kept::Fixed, value, None)
            }
            Made::Slow(slow, onset) => (Kept::Slow(self.slow.add(slow)), onset, None),
            Made::Audio(unit, onset) => {
                let mut inputs = [Signal::Fixed(0.0); MOST_INPUTS];
                inputs.iter_mut().zip(&step.inputs).for_each(|(signal, input)| *signal = self.signal(*input));
                let can_fail = matches!(step.part, Part::Calculate(calculation) if calculation.can_fail());
                (Kept::Audio, onset, Some(Node { unit, inputs, slot: step.slot.into(), can_fail }))
            }
        };
        self.built.push(Built { kept, onset, extent });
        self.nodes.push(node);
        Ok(())
    }

    /// Where a step's every frame can be read. A slow step is filled in only once something asks for that.
    fn signal(&mut self, step: u16) -> Signal {
        let (step, slot) = (usize::from(step), self.patch.steps[usize::from(step)].slot.into());
        match self.built[step].kept {
            Kept::Fixed => return Signal::Fixed(self.built[step].onset),
            Kept::Slow(place) => {
                let unit = unit(move |out, reading| reading.slow.fill(place, out, reading.age));
                self.nodes[step] =
                    Some(Node { unit, inputs: [Signal::Fixed(0.0); MOST_INPUTS], slot, can_fail: false });
            }
            Kept::Audio => {}
        }
        Signal::Slot(slot)
    }

    fn make(&mut self, step: &Step, inputs: &[Built]) -> Result<Made, Failure> {
        let (setup, rate) = (self.setup, self.setup.rate as f32);
        Ok(match step.part {
            Part::Number(bits) => Made::Fixed(f32::from_bits(bits)),
            Part::Rate => Made::Fixed(rate),
            Part::Tempo => Made::Fixed(setup.cps as f32),
            Part::Chance(number) => Made::Fixed(rnd1(self.seed(number)) as f32),
            Part::Age => Made::Slow(SlowStep::Age(f64::from(setup.rate).recip()), 0.0),
            Part::Hz => match self.pitch {
                Pitch::Steady(hz) => Made::Fixed(hz as f32),
                Pitch::Moving(hz) => Made::Audio(given(0, rate), hz as f32),
            },
            Part::Held => Made::Audio(sources::gate(move |hold| (hold * f64::from(rate)) as u64), 1.0),
            Part::Setting(place) => {
                let control = Control::setting(place.into());
                match (setup.values.number(control), setup.path(control)) {
                    (Some(onset), Some(path)) => Made::Slow(SlowStep::Path(path), onset as f32),
                    (Some(value), None) => Made::Fixed(value as f32),
                    (None, _) => calculated(Calculation::First, inputs[0], inputs[0]),
                }
            }
            Part::Calculate(calculation) => calculated(calculation, inputs[0], inputs[1]),
            _ => Made::Audio(self.sounding(step, inputs)?, 0.0),
        })
    }

    /// The unit of a part that runs at every frame, whatever its inputs are.
    fn sounding(&mut self, step: &Step, inputs: &[Built]) -> Result<Unit, Failure> {
        let (whole_rate, rate) = (self.setup.rate, self.setup.rate as f32);
        let steady = || inputs[0].fixed().map(|hz| f64::from(hz) / f64::from(rate));
        let seconds = |input: usize| f64::from(inputs[input].onset).clamp(0.0, LONGEST_HOLD);
        Ok(match step.part {
            Part::Input(side) => given(side.into(), 1.0),
            Part::Shifted(form) if inputs[1].fixed().is_none() => {
                sources::shifted(sources::wave(form, None, self.waves), rate)
            }
            Part::Oscillator(form) | Part::Shifted(form) => {
                let mut wave = sources::wave(form, steady(), self.waves);
                wave.phase = phase_of(inputs.get(1).map_or(0.0, |turns| turns.onset.into()));
                sources::oscillator(wave, steady().is_some(), rate)
            }
            Part::Synced(form) => sources::synced(sources::wave(form, None, self.waves), rate),
            Part::Phasor => sources::phasor(rate),
            Part::Noise(colour, number) => sources::noise(colour, self.seed(number), whole_rate),
            Part::Recording(place) if let Some(zone) = self.recordings.get(usize::from(place)) => {
                sources::recording(zone, inputs[0].onset < 0.0, rate)
            }
            Part::Strike => {
                self.endings.push(Ending::Frames(1));
                sources::gate(|_| 1)
            }
            Part::Envelope => {
                let adsr =
                    Adsr { attack: seconds(0), decay: seconds(1), sustain: seconds(2).min(1.0), release: seconds(3) };
                self.endings.push(Ending::Envelope(adsr));
                sources::envelope(adsr, whole_rate)
            }
            Part::Dying => {
                let frames = seconds(0) as f32 * rate;
                self.endings.push(Ending::Frames((frames * DEAD_AFTER) as u64));
                sources::dying(frames)
            }
            Part::Filter(pass) => memory::filter(pass, rate),
            Part::Ladder => memory::ladder(rate),
            Part::Delay => memory::delay(self.tap(inputs[0])?),
            Part::Comb => memory::comb(self.tap(inputs[0])?),
            Part::Allpass => memory::allpass(self.tap(inputs[0])?),
            Part::Lag => memory::lag(rate),
            Part::Hold => memory::hold(rate),
            Part::Previous(_) => {
                let place = self.loops.len();
                self.loops.push(self.built.len());
                unit(move |out, reading| out.fill(reading.fed_back[place].get()))
            }
            Part::Loop if let Some(place) = self.loops.iter().position(|it| *it == usize::from(step.inputs[0])) => {
                unit(move |out, reading| {
                    reading.inputs[1].copy_to(out, 1.0);
                    out.iter().for_each(|sample| reading.fed_back[place].set(flushed(*sample)));
                })
            }
            _ => unit(|out, _| out.fill(0.0)),
        })
    }

    fn tap(&mut self, seconds: Built) -> Result<Tap, Failure> {
        let longest = match seconds.extent.most {
            bound if bound <= LONGEST_DELAY => bound.max(0.0),
            _ => (2.0 * seconds.onset).clamp(UNBOUNDED_DELAY, LONGEST_DELAY),
        };
        self.delay_seconds += longest;
        if seconds.onset > LONGEST_DELAY || self.delay_seconds > MOST_DELAY {
            return Err(Failure::LongDelay);
        }
        let frames = (longest * self.setup.rate as f32).ceil() as usize;
        if self.loan.extend(Line::bytes(frames)) {
            Ok(Tap::new(frames, self.setup.rate as f32))
        } else {
            Err(Failure::NoRoom)
        }
    }

    /// The notes of a chord start together, so the pitch tells them apart.
    fn seed(&self, number: u32) -> u64 {
        let (Pitch::Steady(hz) | Pitch::Moving(hz)) = self.pitch;
        super::super::seed(self.setup, hz.to_bits() ^ u64::from(number))
    }
}

/// One side of what the patch is given, times `gain`.
fn given(side: usize, gain: f32) -> Unit {
    unit(move |out, reading| super::unit::Input::Moving(reading.given[side]).copy_to(out, gain))
}

/// It runs no more often than its inputs change.
fn calculated(calculation: Calculation, a: Built, b: Built) -> Made {
    let onset = calculation.apply(a.onset, b.onset);
    match (a.as_slow(), b.as_slow()) {
        (Some(SlowInput::Fixed(_)), Some(SlowInput::Fixed(_))) => Made::Fixed(onset),
        (Some(a), Some(b)) => Made::Slow(SlowStep::Calculate(calculation, [a, b]), onset),
        _ => Made::Audio(unit(move |out, it| calculate(calculation, out, it.inputs[0], it.inputs[1])), onset),
    }
}
