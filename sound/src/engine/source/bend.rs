//! Vibrato, the pitch envelope, `accelerate` and a steered pitch, which move synths and samples alike.

use strd_controls::{Control, Values};

use super::acceleration::Acceleration;
use super::slide::{FURTHEST, Slide};
use crate::engine::envelope::{Adsr, Envelope, Slope, Stages};
use crate::engine::lfo::{Lfo, Shape};
use crate::engine::math::interval;
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const STAGES: Stages = [Control::PATTACK, Control::PDECAY, Control::PSUSTAIN, Control::PRELEASE];
/// A constant ratio never arrives at zero, so it aims for a thousandth of a cent.
const NEARLY_IN_TUNE: f64 = 1e-5;

/// Its vibrato and its envelope are in semitones.
pub struct Bend {
    vibrato: Parameter,
    envelope: Parameter,
    acceleration: Option<Acceleration>,
    slide: Option<Slide>,
    age: u64,
}

impl Bend {
    /// Gives none when the pitch stays still. The note is released after `hold` seconds. `own` is as for [`Slide::new`].
    pub fn new(setup: &Setup, hold: f64, own: Option<Control>) -> Option<Self> {
        let Setup { values, rate, .. } = *setup;
        let (vibrato, slide) = (vibrato(setup), Slide::new(setup, own));
        let envelope = envelope(values, hold, rate).map(Parameter::Envelope);
        let still = || Parameter::Constant(0.0);
        let acceleration = Acceleration::new(values, hold, rate);
        let moves = vibrato.is_some() || envelope.is_some() || acceleration.is_some() || slide.is_some();
        moves.then(|| Self {
            vibrato: vibrato.unwrap_or_else(still),
            envelope: envelope.unwrap_or_else(still),
            acceleration,
            slide,
            age: 0,
        })
    }

    /// The most that it multiplies the frequency by.
    pub fn highest(&self) -> f64 {
        if self.slide.is_some() {
            return FURTHEST.into();
        }
        let bent = interval(self.vibrato.extent().most as f32 + self.envelope.extent().most as f32);
        f64::from(bent) * self.acceleration.map_or(1.0, |it| it.last.abs().max(1.0))
    }

    /// The least that it multiplies the frequency by.
    pub fn lowest(&self) -> f64 {
        if self.slide.is_some() {
            return 0.0;
        }
        let bent = interval(self.vibrato.extent().least as f32 + self.envelope.extent().least as f32);
        f64::from(bent) * self.acceleration.map_or(1.0, |it| it.last.clamp(0.0, 1.0))
    }

    /// Fills `ratios` with what the frequency is multiplied by at each of the next frames.
    pub fn fill(&mut self, ratios: &mut [f32]) {
        self.envelope.fill(ratios, self.age);
        self.vibrato.add_to(ratios, self.age);
        self.slide.iter().for_each(|slide| slide.add_to(ratios, self.age));
        ratios.iter_mut().for_each(|semitones| *semitones = interval(*semitones));
        self.slide.iter().for_each(|slide| slide.multiply(ratios, self.age));
        if let Some(acceleration) = self.acceleration {
            acceleration.apply(ratios, self.age);
        }
        self.age += ratios.len() as u64;
    }
}

fn vibrato(setup: &Setup) -> Option<Parameter> {
    let speed = setup.path(Control::VIB).map(|path| (path, 1.0));
    let hz =
        setup.values.number(Control::VIB).filter(|hz| *hz > 0.0 || speed.is_some())?.min(f64::from(setup.rate) / 2.0);
    let wave = Lfo::new(Shape::CentredSine, hz, 0.0, setup.rate).scaled(0.0, setup.factor_or_default(Control::VIBMOD));
    Some(wave.steered(speed, setup.path(Control::VIBMOD)))
}

fn envelope(values: &Values, hold: f64, rate: u32) -> Option<Envelope> {
    let usual = || values.number(Control::PENV).map(|_| Adsr::default_of(STAGES));
    let adsr = Adsr::read(values, STAGES).or_else(usual)?;
    let depth = values.number_or_default(Control::PENV);
    let anchor = values.number(Control::PANCHOR).unwrap_or(adsr.sustain);
    let [rest, peak] = [0.0, 1.0].map(|level| Control::PENV.row().limits.clamp(depth * (level - anchor)));
    let envelope = Envelope::new(adsr, hold, rest, peak, rate);
    let is_curved = values.number_or_default(Control::PCURVE) == 1.0;
    Some(if is_curved { envelope.avoiding_zero(NEARLY_IN_TUNE).sloped(Slope::Ratio) } else { envelope })
}
