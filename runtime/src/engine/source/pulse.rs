//! A pulse wave: the difference between two cosines that feedback has bent into soft saws (Tomisawa's method).

use std::f32::consts::TAU;

use crate::engine::math::{phase_of, sine, turns_of};
use crate::sound::{Control, Setup};

static WIDTH: Control = Control::new("pw");
static SWEEP_RATE: Control = Control::new("pwrate");
static SWEEP_DEPTH: Control = Control::new("pwsweep");

const LEVEL: f32 = 0.15;
/// At 1 the two halves would cancel.
const THINNEST: f32 = 0.99;
/// The feedback, in radians, falls from this to nothing at `PLAIN_HZ`, which keeps high notes from aliasing.
const MOST_FEEDBACK: f32 = 2.3;
const PLAIN_HZ: f32 = 10_000.0;
/// The pitch follows its controls this many seconds behind, which softens fast FM.
const LAG: f32 = 0.000_198;

pub struct Pulse {
    phase: u32,
    /// In turns a frame.
    step: f32,
    /// What each half feeds back: a running mean of its output.
    memories: [f32; 2],
    width: f32,
    sweep_phase: u32,
    sweep_step: u32,
    sweep_depth: f32,
    rate: f32,
}

impl Pulse {
    pub fn new(setup: &Setup) -> Self {
        let (params, rate) = (setup.params, f64::from(setup.rate));
        let sweep_hz = params.within(&SWEEP_RATE, 0.0, rate / 2.0);
        let sweep_depth = params.within(&SWEEP_DEPTH, -4.0, 4.0).or(sweep_hz.map(|_| 0.3)).unwrap_or(0.0);
        let sweep_hz = sweep_hz.unwrap_or(1.0);
        Self {
            // A sine from here is a cosine from half a turn back.
            phase: phase_of(-0.25),
            step: 0.0,
            memories: [0.0; 2],
            width: params.within(&WIDTH, -4.0, 4.0).unwrap_or(0.5) as f32,
            // The sweep runs on from note to note.
            sweep_phase: phase_of((setup.seconds * sweep_hz).fract()),
            sweep_step: phase_of(sweep_hz / rate),
            sweep_depth: sweep_depth as f32,
            rate: rate as f32,
        }
    }

    /// Takes the frequency of each frame, in turns a frame, and leaves the wave in its place.
    pub fn play(&mut self, signal: &mut [f32]) {
        let follow = 1.0 - (-1.0 / (LAG * self.rate)).exp();
        for sample in signal {
            let feedback = MOST_FEEDBACK / TAU * (1.0 - *sample * self.rate / PLAIN_HZ).clamp(0.0, 2.0);
            self.step += follow * (*sample - self.step);
            self.phase = self.phase.wrapping_add(phase_of(self.step.into()));
            let triangle = 2.0 * turns_of(self.sweep_phase).abs() - 0.5;
            self.sweep_phase = self.sweep_phase.wrapping_add(self.sweep_step);
            let width = (self.width + self.sweep_depth * triangle).clamp(-THINNEST, THINNEST);
            let half = |memory: &mut f32, offset: f32| {
                let level = sine(self.phase.wrapping_add(phase_of((offset + feedback * *memory).into())));
                *memory = 0.5 * (*memory + level);
                level
            };
            let [first, second] = &mut self.memories;
            let level = half(first, 0.0) - half(second, (1.0 - width) / 2.0);
            *sample = if self.step.abs() < 0.5 { LEVEL * level } else { 0.0 };
        }
    }
}
