//! Waves whose harmonics the score lists, with `partials` and `phases`.

use std::f32::consts::TAU;
use std::sync::Arc;

use fundsp::math::Complex32;
use strd_controls::{Control, Datum, Values};

use super::wave::{Shape, Wave};
use super::waves::Waveform;
use super::wavetable::{Rungs, Wavetable};

const MOST_PARTIALS: usize = 256;
const MOST_KEPT: usize = 32;
const HIGHEST_LEVEL: f64 = 1e6;

/// The waves that were last asked for: their harmonics, their tables and their peaks.
#[derive(Default)]
pub struct Partials(Vec<(Vec<Complex32>, Arc<Rungs>, f32)>);

impl Partials {
    /// The wave that an event lists, with a peak of 1, if it lists one.
    pub fn wave(&mut self, waveform: Waveform, values: &Values) -> Option<Wave> {
        let harmonics = harmonics(waveform, values)?;
        if self.0.iter().all(|(known, ..)| *known != harmonics) {
            let table = |count: usize| Wavetable::of_harmonics(&harmonics[..count]);
            let rungs = Arc::new(Rungs::new(harmonics.len(), |count| Arc::new(table(count))));
            let peak = table(harmonics.len()).peak();
            self.0.truncate(MOST_KEPT - 1);
            self.0.insert(0, (harmonics.clone(), rungs, peak));
        }
        let (_, rungs, peak) = self.0.iter().find(|(known, ..)| *known == harmonics)?;
        let gain = if peak.is_normal() { peak.recip() } else { 0.0 };
        Some(Wave { shape: Shape::Moving(rungs.clone()), phase: 0, gain })
    }
}

/// The size and phase of each.
fn harmonics(waveform: Waveform, values: &Values) -> Option<Vec<Complex32>> {
    let by_n = || values.datum(Control::N).filter(|_| waveform == Waveform::User);
    let listed = values.datum(Control::PARTIALS).filter(|_| waveform != Waveform::Sine).or_else(by_n)?;
    let levels: Vec<f64> = match listed {
        Datum::Parts(parts) => parts.iter().take(MOST_PARTIALS).map(|part| part.number().unwrap_or(0.0)).collect(),
        count => vec![1.0; (count.number()? as usize).min(MOST_PARTIALS)],
    };
    let shifts = values.datum(Control::PHASES).map_or(&[][..], Datum::parts);
    let harmonic = |(place, level): (usize, &f64)| {
        let number = (place + 1) as f32;
        let (own_level, own_turns) = match waveform {
            Waveform::Square | Waveform::Triangle if place % 2 == 1 => (0.0, 0.0),
            Waveform::Square => (number.recip(), 0.0),
            Waveform::Triangle => ((number * number).recip(), 0.25),
            Waveform::Sawtooth => (number.recip(), 0.5),
            Waveform::Sine | Waveform::User => (1.0, 0.0),
        };
        let shift = shifts.get(place).and_then(Datum::number).map_or(0.0, |turns| turns.fract() as f32);
        Complex32::from_polar(own_level * level.clamp(-HIGHEST_LEVEL, HIGHEST_LEVEL) as f32, TAU * (own_turns - shift))
    };
    (!levels.is_empty()).then(|| levels.iter().enumerate().map(harmonic).collect())
}
