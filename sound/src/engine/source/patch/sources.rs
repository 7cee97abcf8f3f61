//! The units that make a signal: the engine's own oscillators, noises and envelopes, and recordings.

use fundsp::math::spline;
use strd_controls::patch::{Colour, Form, SIXTY_DB};

use super::super::noise::{self, Noise};
use super::super::wave::Wave;
use super::super::waves::{Waveform, Waves};
use super::super::{PLAIN_ROOT, Zone};
use super::unit::{Unit, unit};
use crate::denormals::flushed;
use crate::engine::envelope::{Adsr, Envelope};
use crate::engine::math::phase_of;

/// `step` is its turns in a frame, unless that moves.
pub fn wave(form: Form, step: Option<f64>, waves: &mut Waves) -> Wave {
    let waveform = match form {
        Form::Sine => Waveform::Sine,
        Form::Triangle => Waveform::Triangle,
        Form::Saw => Waveform::Sawtooth,
        Form::Square => Waveform::Square,
    };
    waves.wave(waveform, None, step)
}

pub fn oscillator(mut wave: Wave, is_steady: bool, rate: f32) -> Unit {
    unit(move |out, reading| {
        if !is_steady {
            reading.inputs[0].copy_to(out, rate.recip());
        }
        wave.play(out);
    })
}

/// A phase that moves is a frequency, so the wave keeps only the harmonics that fit at the sum of the two.
pub fn shifted(mut wave: Wave, rate: f32) -> Unit {
    let mut last = None;
    unit(move |out, reading| {
        let [hz, turns, ..] = reading.inputs;
        for (frame, sample) in out.iter_mut().enumerate() {
            let (step, turns) = (hz.at(frame) / rate, turns.at(frame));
            let hurry = turns - last.replace(turns).unwrap_or(turns);
            *sample = wave.at(wave.phase.wrapping_add(phase_of(turns.into())), step + hurry);
            wave.phase = wave.phase.wrapping_add(phase_of(step.into()));
        }
    })
}

/// The jump at each new start is spread over the frames on both sides of it (a polyBLEP), so the wave comes a frame late.
pub fn synced(mut wave: Wave, rate: f32) -> Unit {
    let (mut leader, mut waiting) = (0.0_f64, 0.0);
    unit(move |out, reading| {
        let [leader_hz, hz, ..] = reading.inputs;
        for (frame, sample) in out.iter_mut().enumerate() {
            let (pace, step) = (f64::from((leader_hz.at(frame) / rate).abs().min(0.5)), hz.at(frame) / rate);
            let mut next = 0.0;
            leader += pace;
            if leader >= 1.0 {
                leader -= 1.0;
                let after = (leader / pace) as f32;
                let reached = wave.phase.wrapping_add(phase_of((step * (1.0 - after)).into()));
                let jump = wave.at(0, step) - wave.at(reached, step);
                waiting += jump * after * after / 2.0;
                next -= jump * (1.0 - after) * (1.0 - after) / 2.0;
                wave.phase = phase_of((step * after).into());
            } else {
                wave.phase = wave.phase.wrapping_add(phase_of(step.into()));
            }
            *sample = std::mem::replace(&mut waiting, next + wave.at(wave.phase, step));
        }
    })
}

pub fn phasor(rate: f32) -> Unit {
    let mut phase = 0_u32;
    unit(move |out, reading| {
        for (frame, sample) in out.iter_mut().enumerate() {
            *sample = (phase >> 8) as f32 / (1 << 24) as f32;
            phase = phase.wrapping_add(phase_of((reading.inputs[0].at(frame) / rate).into()));
        }
    })
}

pub fn noise(colour: Colour, seed: u64, rate: u32) -> Unit {
    let colour = match colour {
        Colour::White => noise::Colour::White,
        Colour::Pink => noise::Colour::Pink,
        Colour::Brown => noise::Colour::Brown,
    };
    let mut noise = Noise::new(colour, 0.0, seed, rate);
    unit(move |out, _| noise.fill(out, 1.0))
}

/// 1 for as many frames as `frames` makes of the note's length.
pub fn gate(frames: impl Fn(f64) -> u64 + Send + 'static) -> Unit {
    unit(move |out, reading| {
        let end = frames(reading.hold);
        out.iter_mut().zip(reading.age..).for_each(|(sample, age)| *sample = f32::from(age < end));
    })
}

pub fn envelope(adsr: Adsr, rate: u32) -> Unit {
    unit(move |out, reading| {
        out.fill(1.0);
        Envelope::new(adsr, reading.hold, 0.0, 1.0, rate).multiply(out, reading.age);
    })
}

pub fn dying(frames: f32) -> Unit {
    let (mut level, ratio) = (1.0, f64::from(-SIXTY_DB / frames.max(f32::MIN_POSITIVE)).exp());
    unit(move |out, _| {
        for sample in out {
            *sample = flushed(level as f32);
            level = if level < 1e-20 { 0.0 } else { level * ratio };
        }
    })
}

/// Both sides as one. A speed of 1 is as `s` plays it with no note, and one that starts below 0 plays it from its end.
pub fn recording(zone: &Zone, is_backwards: bool, rate: f32) -> Unit {
    let Zone { sample, sustain_loop, gain, .. } = zone.clone();
    let pace = f64::from(sample.rate) / f64::from(rate) * ((PLAIN_ROOT - zone.root + zone.tuning) / 12.0).exp2();
    let mut place = if is_backwards { sample.left.len() as f64 - 1.0 } else { 0.0 };
    unit(move |out, reading| {
        let right = sample.right.as_deref().unwrap_or(&sample.left);
        for (frame, value) in out.iter_mut().enumerate() {
            let whole = place.floor();
            let at = |offset: i64| {
                let index = (whole as i64).saturating_add(offset) as usize;
                sample.left.get(index).zip(right.get(index)).map_or(0.0, |(left, right)| (left + right) / 2.0)
            };
            *value = gain * spline(at(-1), at(0), at(1), at(2), (place - whole) as f32);
            place += pace * f64::from(reading.inputs[0].at(frame));
            if let Some(looped) = sustain_loop.as_ref().filter(|it| !it.is_empty() && place >= it.end as f64) {
                place = looped.start as f64 + (place - looped.start as f64) % looped.len() as f64;
            }
        }
    })
}
