//! The units that remember their input: the engine's own filters and delay line, a lag and a hold.

use strd_controls::patch::{Pass, SIXTY_DB};

use super::unit::{Input, Unit, unit};
use crate::denormals::{flushed, noise_floor};
use crate::engine::effect::{HIGHEST_SHARE_OF_RATE, Line, RETUNE_EVERY, tunings};
use crate::engine::filter::{Circuit, Ladder, TwoPole};

const LOWEST_SHARE_OF_RATE: f64 = 1e-7;
const QUALITIES: (f32, f32) = (0.01, 1e6);
/// The `lpq` of `ftype ladder` at which it starts to whistle by itself.
const WHISTLING: f64 = 30.0;

pub fn filter(pass: Pass, rate: f32) -> Unit {
    let passes = [Pass::Low, Pass::Band, Pass::High].map(|each| f64::from(each == pass));
    let resonate =
        |circuit: &mut TwoPole, quality: f32| circuit.resonate(quality.max(QUALITIES.0).min(QUALITIES.1).into());
    tuned(TwoPole::new(passes, 1.0), resonate, rate)
}

pub fn ladder(rate: f32) -> Unit {
    let ladder = Ladder::new(0.0, strd_controls::Control::DRIVE.default_number());
    tuned(ladder, |circuit, resonance| circuit.resonate(f64::from(resonance.max(0.0)) * WHISTLING), rate)
}

/// A filter whose settings move is tuned again every few frames, counted from its note's start.
fn tuned<C: Circuit<Bank<1>: Send> + Send + 'static>(mut circuit: C, resonate: fn(&mut C, f32), rate: f32) -> Unit {
    let (mut bank, mut tuning) = (C::bank::<1>(), [f32::NAN; 2]);
    circuit.load(&mut bank, 0);
    unit(move |out, reading| {
        let [hz, resonance, input, _] = reading.inputs;
        input.copy_to(out, 1.0);
        out.iter_mut().zip(noise_floor()).for_each(|(sample, noise)| *sample += noise);
        let mut process = |run: &mut [f32], start: usize| {
            let wanted = [hz.at(start), resonance.at(start)];
            if wanted != tuning && (reading.age + start as u64).is_multiple_of(RETUNE_EVERY) {
                tuning = wanted;
                circuit.store(&bank, 0);
                resonate(&mut circuit, wanted[1]);
                circuit.load(&mut bank, 0);
                C::tune(&mut bank, &[f64::from(wanted[0] / rate).clamp(LOWEST_SHARE_OF_RATE, HIGHEST_SHARE_OF_RATE)]);
            }
            C::process(&mut bank, run.as_chunks_mut().0);
        };
        match (hz, resonance) {
            (Input::Fixed(_), Input::Fixed(_)) => process(out, 0),
            _ => tunings(reading.age, out.len()).for_each(|(run, _)| process(&mut out[run.clone()], run.start)),
        }
    })
}

/// A line, and how it is read.
pub struct Tap {
    line: Line,
    longest: f32,
    rate: f32,
}

impl Tap {
    pub fn new(longest: usize, rate: f32) -> Self {
        Self { line: Line::new(longest), longest: longest as f32, rate }
    }

    /// Takes a sample, and gives the one from so many seconds ago, less `sooner` frames.
    #[inline]
    fn tick(&mut self, sample: f32, seconds: f32, sooner: f32) -> f32 {
        self.line.tick(sample, (seconds * self.rate - sooner - 1.0).max(0.0).min(self.longest))
    }
}

pub fn delay(mut tap: Tap) -> Unit {
    unit(move |out, reading| {
        let [seconds, input, ..] = reading.inputs;
        for (frame, sample) in out.iter_mut().enumerate() {
            *sample = tap.tick(input.at(frame), seconds.at(frame), 0.0);
        }
    })
}

/// Its damping is an average of three frames with the wanted one in the middle, so it leaves the tuning alone.
pub fn comb(mut tap: Tap) -> Unit {
    let (mut last, mut echoes) = (0.0, [0.0; 3]);
    unit(move |out, reading| {
        let [seconds, feedback, damping, input] = reading.inputs;
        for (frame, sample) in out.iter_mut().enumerate() {
            echoes = [tap.tick(last, seconds.at(frame), 2.0), echoes[0], echoes[1]];
            let dull = (echoes[0] + 2.0 * echoes[1] + echoes[2]) / 4.0;
            let echo = echoes[1] + (dull - echoes[1]) * damping.at(frame).clamp(0.0, 1.0);
            last = flushed(input.at(frame) + feedback.at(frame) * echo);
            *sample = last;
        }
    })
}

pub fn allpass(mut tap: Tap) -> Unit {
    let mut last = 0.0;
    unit(move |out, reading| {
        let [seconds, feedback, input, _] = reading.inputs;
        for (frame, sample) in out.iter_mut().enumerate() {
            let (echo, feedback) = (tap.tick(last, seconds.at(frame), 1.0), feedback.at(frame));
            last = flushed(input.at(frame) + feedback * echo);
            *sample = echo - feedback * last;
        }
    })
}

/// It starts where its input does.
pub fn lag(rate: f32) -> Unit {
    let mut last = None;
    unit(move |out, reading| {
        let [seconds, input, ..] = reading.inputs;
        for (frame, sample) in out.iter_mut().enumerate() {
            let (goal, frames) = (input.at(frame), (seconds.at(frame) * rate / SIXTY_DB).max(0.0));
            let from = last.unwrap_or(goal);
            *sample = flushed(from + (goal - from) / (1.0 + frames));
            last = Some(*sample);
        }
    })
}

pub fn hold(rate: f32) -> Unit {
    let (mut turns, mut held) = (1.0_f64, 0.0);
    unit(move |out, reading| {
        let [hz, input, ..] = reading.inputs;
        for (frame, sample) in out.iter_mut().enumerate() {
            if turns >= 1.0 {
                (turns, held) = (turns - 1.0, input.at(frame));
            }
            turns += f64::from((hz.at(frame) / rate).abs().min(1.0));
            *sample = held;
        }
    })
}
