//! Vibrato and the pitch envelope, which move synths and samples alike.

use crate::engine::envelope::{Adsr, Curve, Envelope};
use crate::engine::math::{interval, phase_of, sine};
use crate::sound::{Control, Params};

static VIBRATO_RATE: Control = Control::new("vib");
static VIBRATO_DEPTH: Control = Control::new("vibmod");
static DEPTH: Control = Control::new("penv");
static STAGES: [Control; 4] = Control::four(["pattack", "pdecay", "psustain", "prelease"]);
static ANCHOR: Control = Control::new("panchor");
static CURVE: Control = Control::new("pcurve");

const DEFAULT_STAGES: Adsr = Adsr { attack: 0.2, decay: 0.001, sustain: 1.0, release: 0.001 };
/// The furthest that either moves the pitch, in semitones.
const WIDEST: f64 = 120.0;
/// A constant ratio never arrives at zero, so it aims for a thousandth of a cent.
const NEARLY_IN_TUNE: f64 = 1e-5;

struct Vibrato {
    phase: u32,
    step: u32,
    semitones: f32,
}

pub struct Bend {
    vibrato: Option<Vibrato>,
    /// In semitones.
    envelope: Option<(Envelope, Curve)>,
    age: u64,
}

impl Bend {
    /// Gives none when the pitch stays still. The note is released after `hold` seconds.
    pub fn new(params: &Params, hold: f64, rate: u32) -> Option<Self> {
        let vibrato = params.number(&VIBRATO_RATE).filter(|hz| *hz > 0.0).map(|hz| Vibrato {
            phase: 0,
            step: phase_of((hz / f64::from(rate)).min(0.5)),
            semitones: params.within(&VIBRATO_DEPTH, -WIDEST, WIDEST).unwrap_or(0.5) as f32,
        });
        let envelope = envelope(params, hold, rate);
        (vibrato.is_some() || envelope.is_some()).then_some(Self { vibrato, envelope, age: 0 })
    }

    /// The most that it multiplies the frequency by.
    pub fn highest(&self) -> f64 {
        let vibrato = self.vibrato.as_ref().map_or(0.0, |vibrato| vibrato.semitones.abs());
        let envelope = self.envelope.as_ref().map_or(0.0, |(envelope, _)| envelope.highest());
        interval(vibrato + envelope as f32).into()
    }

    /// Fills `ratios` with what the frequency is multiplied by at each of the next frames.
    pub fn fill(&mut self, ratios: &mut [f32]) {
        match &self.envelope {
            Some((envelope, curve)) => envelope.fill(ratios, self.age, *curve),
            None => ratios.fill(0.0),
        }
        if let Some(Vibrato { phase, step, semitones }) = &mut self.vibrato {
            for offset in ratios.iter_mut() {
                *offset += *semitones * sine(*phase);
                *phase = phase.wrapping_add(*step);
            }
        }
        ratios.iter_mut().for_each(|offset| *offset = interval(*offset));
        self.age += ratios.len() as u64;
    }
}

fn envelope(params: &Params, hold: f64, rate: u32) -> Option<(Envelope, Curve)> {
    let depth = params.within(&DEPTH, -WIDEST, WIDEST);
    let stages = Adsr::read(params, &STAGES).or(depth.map(|_| DEFAULT_STAGES))?;
    let depth = depth.unwrap_or(1.0);
    let anchor = params.number(&ANCHOR).unwrap_or(stages.sustain);
    let [rest, peak] = [0.0, 1.0].map(|level| (depth * (level - anchor)).clamp(-WIDEST, WIDEST));
    let envelope = Envelope::new(stages, hold, rest, peak, rate);
    Some(match params.number(&CURVE) {
        Some(1.0) => (envelope.avoiding_zero(NEARLY_IN_TUNE), Curve::Ratio),
        _ => (envelope, Curve::Straight),
    })
}
