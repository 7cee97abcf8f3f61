//! `compressor`: turns down what lies above a threshold, then turns everything up again.
//!
//! The gain is worked out from the peak of each short step, and reached in a straight line over the next.
//! The sound itself is held back a little, so that the gain is on its way down before a peak comes out.

use fundsp::math::{amp_db, db_amp};
use strd_controls::Control;

use crate::engine::block::{BLOCK, Block};
use crate::setup::Setup;

const LOOK_AHEAD_SECONDS: f64 = 0.006;
const STEP_SECONDS: f64 = 0.0003;
/// The share of the decibels that a full-scale signal loses which are given back to every signal.
const MAKE_UP: f32 = 0.6;
/// How long a peak is remembered, so that the gain does not follow each swing of a low note.
const PEAK_SECONDS: f64 = 0.0025;
/// An attack is over after this many time constants.
const ATTACK_SPAN: f64 = 4.0;
/// The gain comes back by this many decibels in the release time, and up to ten times as fast from far below.
const RELEASE_DECIBELS: f64 = 5.0;

/// The gain for a steady level.
struct Curve {
    threshold: f32,
    /// Within the knee, the output closes in on a ceiling that lies this far above the threshold.
    headroom: f32,
    knee_end: f32,
    ratio: f32,
}

impl Curve {
    fn new(threshold_db: f32, knee_db: f32, ratio: f32) -> Self {
        let (threshold, knee_end) = (db_amp(threshold_db), db_amp(threshold_db + knee_db));
        let with = |octaves: f32| Self { threshold, headroom: threshold * octaves.exp2(), knee_end, ratio };
        // Halving finds the headroom at which the knee meets the straight part at the same slope.
        let (mut low, mut high) = (-12.0, 20.0);
        for _ in 0..16 {
            let middle = (low + high) / 2.0;
            let curve = with(middle);
            let slope = ((threshold - knee_end) / curve.headroom).exp() * knee_end / curve.knee(knee_end);
            *(if slope * ratio < 1.0 { &mut low } else { &mut high }) = middle;
        }
        with(high)
    }

    fn knee(&self, level: f32) -> f32 {
        self.threshold - self.headroom * ((self.threshold - level) / self.headroom).exp_m1()
    }

    fn gain(&self, level: f32) -> f32 {
        if level <= self.threshold {
            1.0
        } else if level <= self.knee_end {
            self.knee(level) / level
        } else {
            self.knee(self.knee_end) * (level / self.knee_end).powf(1.0 / self.ratio) / level
        }
    }
}

pub struct Compressor {
    curve: Curve,
    make_up: f32,
    /// A ring for each channel.
    held_back: [Box<[f32]>; 2],
    step: u64,
    /// The shares of a step by which peaks are forgotten and an attack advances, and its decibels of release.
    forgetting: f32,
    attack: f32,
    release: f32,
    peak: f32,
    /// The gain that the latest peaks ask for.
    wanted: f32,
    gain: f32,
    slope: f32,
}

impl Compressor {
    pub fn new(setup: &Setup) -> Option<Box<Self>> {
        let values = setup.values;
        let rate = f64::from(setup.rate);
        let curve = Curve::new(
            values.number(Control::COMPRESSOR)? as f32,
            values.number_or_default(Control::COMPRESSOR_KNEE) as f32,
            values.number_or_default(Control::COMPRESSOR_RATIO) as f32,
        );
        let step = (STEP_SECONDS * rate).ceil();
        let steps_in = |control| values.number_or_default(control) * rate / step;
        let ring = || vec![0.0; (LOOK_AHEAD_SECONDS * rate).ceil() as usize].into();
        Some(Box::new(Self {
            make_up: curve.gain(1.0).powf(-MAKE_UP),
            curve,
            held_back: [ring(), ring()],
            step: step as u64,
            forgetting: (step / rate / PEAK_SECONDS) as f32,
            attack: -(-ATTACK_SPAN / steps_in(Control::COMPRESSOR_ATTACK)).exp_m1() as f32,
            release: (RELEASE_DECIBELS / steps_in(Control::COMPRESSOR_RELEASE)) as f32,
            peak: 0.0,
            wanted: 1.0,
            gain: 1.0,
            slope: 0.0,
        }))
    }

    /// By how many frames the voice comes late.
    pub fn latency(&self) -> u64 {
        self.held_back[0].len() as u64
    }

    /// Aims the gain for the next step.
    fn steer(&mut self) {
        let asked = self.curve.gain(std::mem::take(&mut self.peak));
        let recovery = (db_amp((-amp_db(asked)).max(2.0) * self.forgetting) - 1.0).min(1.0);
        self.wanted += (asked - self.wanted) * if asked > self.wanted { recovery } else { 1.0 };
        let next = if self.wanted < self.gain {
            self.gain + (self.wanted - self.gain) * self.attack
        } else {
            let haste = db_amp(1.7 * amp_db(self.wanted / self.gain)).min(10.0);
            (self.gain * db_amp(self.release * haste)).min(self.wanted)
        };
        // The floor keeps rounding from taking the gain to zero, from which no ratio would raise it.
        self.slope = (next.max(self.gain * 0.01) - self.gain) / self.step as f32;
    }

    pub fn process(&mut self, block: &mut Block, age: u64) {
        let mut gains = [0.0; BLOCK];
        let ([left, right], mut into_step) = (block.sides(), age % self.step);
        for (gain, (left, right)) in gains.iter_mut().zip(left.iter().zip(right)) {
            if into_step == 0 {
                self.steer();
            }
            into_step = if into_step + 1 == self.step { 0 } else { into_step + 1 };
            self.peak = self.peak.max(left.abs()).max(right.abs());
            self.gain += self.slope;
            *gain = self.gain * self.make_up;
        }
        for (samples, ring) in block.channels_mut().zip(&mut self.held_back) {
            let mut at = (age % ring.len() as u64) as usize;
            for sample in samples {
                std::mem::swap(sample, &mut ring[at]);
                at = if at + 1 == ring.len() { 0 } else { at + 1 };
            }
        }
        block.scale(&gains);
    }
}
