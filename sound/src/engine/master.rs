//! The level and filters of the whole mix.
//!
//! The scheduler sends a setting every few milliseconds, and each value glides to the next in a straight line. The
//! filters are state-variable ones: they have the response of a voice's biquads, and stay quiet however fast they move.

use std::collections::VecDeque;
use std::f64::consts::PI;

use strd_controls::{Control, Values};

use super::block::Frame;

/// How long a value takes to arrive: too long for a click, and longer than the gap between two settings.
pub const GLIDE_SECONDS: f64 = 0.008;
/// How many settings can wait for their time.
pub const MOST_TURNS: usize = 8192;
const LOWEST_CUTOFF: f64 = 1.0;
/// As a share of the sample rate.
const HIGHEST_CUTOFF: f64 = 0.49;
const MOST_RESONANCE_DB: f64 = 30.0;

#[derive(Clone, Copy)]
struct Tuning {
    hz: f64,
    /// 1/Q.
    damping: f64,
}

impl Tuning {
    fn read(values: &Values, cutoff: Control, resonance: Control) -> Option<Self> {
        let decibels = values.number_or_default(resonance).clamp(-MOST_RESONANCE_DB, MOST_RESONANCE_DB);
        Some(Self { hz: values.number(cutoff)?, damping: 10_f64.powf(-decibels / 20.0) })
    }
}

/// What `master` says at one instant.
#[derive(Clone, Copy)]
pub struct MasterSetting {
    gain: f64,
    low_pass: Option<Tuning>,
    high_pass: Option<Tuning>,
}

impl MasterSetting {
    pub const UNTOUCHED: Self = Self { gain: 1.0, low_pass: None, high_pass: None };

    pub fn read(values: &Values) -> Self {
        Self {
            gain: values.number(Control::GAIN).unwrap_or(Self::UNTOUCHED.gain),
            low_pass: Tuning::read(values, Control::CUTOFF, Control::RESONANCE),
            high_pass: Tuning::read(values, Control::HCUTOFF, Control::HRESONANCE),
        }
    }
}

/// A turn of the knobs. It replaces those that were planned for its frame or later.
#[derive(Clone, Copy)]
pub struct Turn {
    /// The frame at which the glide starts.
    pub start: u64,
    /// With none, they stay where they are.
    pub setting: Option<MasterSetting>,
}

struct Glide {
    value: f64,
    target: f64,
    frames_left: u32,
}

impl Glide {
    fn at(value: f64) -> Self {
        Self { value, target: value, frames_left: 0 }
    }

    fn aim(&mut self, target: f64, frames: u32) {
        if frames == 0 {
            *self = Self::at(target);
        } else if target != self.target {
            (self.target, self.frames_left) = (target, frames);
        }
    }

    fn next(&mut self) -> f64 {
        if self.frames_left > 0 {
            self.frames_left -= 1;
            let left = f64::from(self.frames_left);
            self.value = self.target + (self.value - self.target) * left / (left + 1.0);
        }
        self.value
    }
}

struct Filter {
    is_high_pass: bool,
    /// The logarithm of the integrators' gain, so that the cutoff glides in pitch.
    pitch: Glide,
    damping: Glide,
    /// How much of it is heard, so that it comes and goes without a click.
    share: Glide,
    /// The two integrators of each side.
    state: [[f64; 2]; 2],
}

impl Filter {
    fn new(is_high_pass: bool) -> Self {
        let [pitch, damping, share] = [0.0, 1.0, 0.0].map(Glide::at);
        Self { is_high_pass, pitch, damping, share, state: [[0.0; 2]; 2] }
    }

    fn is_off(&self) -> bool {
        self.share.value == 0.0 && self.share.target == 0.0
    }

    fn aim(&mut self, tuning: Option<Tuning>, rate: f64, frames: u32) {
        if let Some(Tuning { hz, damping }) = tuning {
            if self.is_off() {
                self.state = [[0.0; 2]; 2];
            }
            let frames = if self.is_off() { 0 } else { frames };
            self.pitch.aim((PI * (hz.max(LOWEST_CUTOFF) / rate).min(HIGHEST_CUTOFF)).tan().ln(), frames);
            self.damping.aim(damping, frames);
        }
        self.share.aim(if tuning.is_some() { 1.0 } else { 0.0 }, frames);
    }

    fn process(&mut self, frames: &mut [Frame]) {
        if self.is_off() {
            return;
        }
        let mut gain = self.pitch.value.exp();
        for frame in frames {
            if self.pitch.frames_left > 0 {
                gain = self.pitch.next().exp();
            }
            let (feedback, share) = (self.damping.next() + gain, self.share.next());
            let scale = 1.0 / (1.0 + gain * feedback);
            for (sample, [first, second]) in frame.iter_mut().zip(&mut self.state) {
                let input = f64::from(*sample);
                let high = (input - feedback * *first - *second) * scale;
                let band = gain * high + *first;
                let low = gain * band + *second;
                (*first, *second) = (band + gain * high, low + gain * band);
                *sample = (input + share * (if self.is_high_pass { high } else { low } - input)) as f32;
            }
        }
        if !self.is_ringing() {
            self.state = [[0.0; 2]; 2];
        }
    }

    fn is_ringing(&self) -> bool {
        const SILENT: f64 = 1e-9;
        !self.is_off() && self.state.as_flattened().iter().any(|value| value.abs() > SILENT)
    }
}

pub struct Master {
    /// In order of time.
    turns: VecDeque<Turn>,
    gain: Glide,
    low_pass: Filter,
    high_pass: Filter,
    rate: f64,
}

impl Master {
    pub fn new(rate: u32) -> Self {
        let (low_pass, high_pass) = (Filter::new(false), Filter::new(true));
        Self {
            turns: VecDeque::with_capacity(MOST_TURNS),
            gain: Glide::at(1.0),
            low_pass,
            high_pass,
            rate: rate.into(),
        }
    }

    pub fn plan(&mut self, turn: Turn) {
        while self.turns.pop_back_if(|planned| planned.start >= turn.start).is_some() {}
        if self.turns.len() < MOST_TURNS {
            self.turns.push_back(turn);
        }
    }

    /// Works on the frames that start at frame `now`.
    pub fn process(&mut self, mut frames: &mut [Frame], mut now: u64) {
        while !frames.is_empty() {
            while let Some(turn) = self.turns.pop_front_if(|turn| turn.start <= now) {
                // Before the first frame there is nothing to glide from.
                let glide = if now == 0 { 0 } else { (GLIDE_SECONDS * self.rate) as u32 };
                turn.setting.into_iter().for_each(|setting| self.aim(setting, glide));
            }
            let until_next = self.turns.front().map_or(u64::MAX, |turn| turn.start - now);
            let (run, rest) = frames.split_at_mut(until_next.min(frames.len() as u64) as usize);
            self.low_pass.process(run);
            self.high_pass.process(run);
            if self.gain.value != 1.0 || self.gain.target != 1.0 {
                for frame in run.iter_mut() {
                    let gain = self.gain.next() as f32;
                    *frame = frame.map(|sample| sample * gain);
                }
            }
            now += run.len() as u64;
            frames = rest;
        }
    }

    fn aim(&mut self, setting: MasterSetting, frames: u32) {
        self.gain.aim(setting.gain, frames);
        self.low_pass.aim(setting.low_pass, self.rate, frames);
        self.high_pass.aim(setting.high_pass, self.rate, frames);
    }

    pub fn is_ringing(&self) -> bool {
        self.low_pass.is_ringing() || self.high_pass.is_ringing()
    }
}
