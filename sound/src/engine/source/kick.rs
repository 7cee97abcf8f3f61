//! `sbd`, a synthetic bass drum: a rounded triangle that falls in pitch and dies away, and a click of noise.

use strd_controls::Control;

use super::noise::{Colour, Noise};
use crate::engine::math::{interval, phase_of, turns_of};
use crate::setup::Setup;

/// From the note of an event that has none down to its own, f1.
const OWN_TUNING: f32 = -7.0;
const USUAL_SEMITONES: f64 = 36.0;
/// Of the fall in pitch, and of the fall in level.
const USUAL_SECONDS: f64 = 0.5;
/// What is left of the fall in pitch when its time is up, in semitones.
const NEARLY_IN_TUNE: f64 = 1e-5;
const NEARLY_SILENT: f64 = 0.001;
const FULL_SECONDS: f64 = 0.02;
const CLICK_SECONDS: f64 = 0.025;
const CLICK_LEVEL: f64 = 1.2;

/// A number that falls by a constant ratio.
struct Fall {
    value: f64,
    ratio: f64,
}

impl Fall {
    fn new(from: f64, to: f64, seconds: f64, rate: u32) -> Self {
        Self { value: from, ratio: (to / from.abs()).min(1.0).powf((seconds * f64::from(rate)).recip()) }
    }

    fn next(&mut self) -> f32 {
        let now = self.value;
        // Left to fall for ever, it would become a denormal, and slow.
        self.value = if now.abs() > 1e-12 { now * self.ratio } else { 0.0 };
        now as f32
    }
}

pub struct Kick {
    phase: u32,
    /// In turns a frame, once it has fallen.
    step: f32,
    semitones: Fall,
    /// The frames until its level starts to fall.
    full_frames: u32,
    level: Fall,
    noise: Noise,
    click: Fall,
    pub seconds: f64,
}

impl Kick {
    pub fn new(setup: &Setup) -> Self {
        let (values, rate) = (setup.values, setup.rate);
        let has_pitch = values.has(Control::NOTE) || values.has(Control::FREQ);
        let step = (crate::pitch::synth_hz(values) / f64::from(rate)) as f32;
        let seconds = |control| values.number(control).unwrap_or(USUAL_SECONDS);
        let decay = seconds(Control::DECAY);
        let semitones = values.number(Control::PENV).unwrap_or(USUAL_SEMITONES);
        Self {
            phase: phase_of(0.25),
            step: if has_pitch { step } else { step * interval(OWN_TUNING) },
            semitones: Fall::new(semitones, NEARLY_IN_TUNE, seconds(Control::PDECAY), rate),
            full_frames: (FULL_SECONDS * f64::from(rate)) as u32,
            level: Fall::new(1.0, NEARLY_SILENT, decay, rate),
            noise: Noise::new(Colour::Brown, 0.0, super::seed(setup, 0), rate),
            click: Fall::new(CLICK_LEVEL, NEARLY_SILENT, CLICK_SECONDS, rate),
            seconds: if values.has(Control::CLIP) { decay.min(setup.hold) } else { decay },
        }
    }

    pub fn fill(&mut self, signal: &mut [f32]) {
        self.noise.fill(signal, 1.0);
        for sample in signal {
            let step = self.step * interval(self.semitones.next());
            let triangle = if step < 0.5 { 4.0 * turns_of(self.phase).abs() - 1.0 } else { 0.0 };
            self.phase = self.phase.wrapping_add(phase_of(step.into()));
            self.full_frames = self.full_frames.saturating_sub(1);
            let level = if self.full_frames > 0 { 1.0 } else { self.level.next() };
            *sample = *sample * self.click.next() + (2.0 * triangle).tanh() * level;
        }
    }
}
