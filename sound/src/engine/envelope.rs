//! Attack, decay, sustain and release, as corners that are exact to the frame.
//!
//! A note's length is known when it is built, so an envelope is a function of the voice's age and has no state.
//! fundsp's envelopes update about every 2 ms, which is too coarse for a drum.

use strd_controls::{Control, Values};

use super::block::ramp;

/// The controls of an envelope's attack, decay, sustain and release.
pub type Stages = [Control; 4];

/// Those of a note's level.
pub const LEVEL_STAGES: Stages = [Control::ATTACK, Control::DECAY, Control::SUSTAIN, Control::RELEASE];

/// The sustain of an envelope that has a decay and no sustain set.
const PLUCKED: f64 = 0.001;

/// Times in seconds, and the sustain as a share of the peak.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Adsr {
    pub attack: f64,
    pub decay: f64,
    pub sustain: f64,
    pub release: f64,
}

impl Adsr {
    /// The envelope that `stages` describe, if any of the four is set. Setting one discards the sound's
    /// whole default shape, so that `decay` alone makes a pluck.
    pub fn read(values: &Values, stages: Stages) -> Option<Self> {
        if stages.iter().all(|stage| values.number(*stage).is_none()) {
            return None;
        }
        let [attack, decay, sustain, release] = stages;
        let time = |stage: Control| values.number(stage).unwrap_or(stage.row().limits.least);
        let unset_sustain = if values.number(decay).is_some() { PLUCKED } else { 1.0 };
        Some(Self {
            attack: time(attack),
            decay: time(decay),
            sustain: values.number(sustain).unwrap_or(unset_sustain),
            release: time(release),
        })
    }

    /// The envelope of an event that sets none of `stages`.
    pub fn default_of(stages: Stages) -> Self {
        let [attack, decay, sustain, release] = stages.map(Control::default_number);
        Self { attack, decay, sustain, release }
    }

    /// The level, from 0 to 1, of a note that is still held after `seconds`.
    fn held_level(&self, seconds: f64) -> f64 {
        if seconds < self.attack {
            seconds / self.attack
        } else {
            1.0 + (self.sustain - 1.0) * ((seconds - self.attack) / self.decay).min(1.0)
        }
    }
}

/// How an envelope gets from one corner to the next.
#[derive(Clone, Copy)]
pub enum Slope {
    Straight,
    /// By a constant ratio a second. No ratio leads across zero, so there it waits and then jumps.
    Ratio,
}

#[derive(Clone, Copy)]
struct Corner {
    frame: f64,
    level: f64,
}

/// An envelope whose note may yet be held for more or less time.
#[derive(Clone, Copy)]
pub struct Outline {
    pub adsr: Adsr,
    pub rest: f64,
    pub peak: f64,
    pub rate: u32,
}

impl Outline {
    pub fn held(&self, seconds: f64) -> Envelope {
        Envelope::new(self.adsr, seconds, self.rest, self.peak, self.rate)
    }
}

#[derive(Clone, Copy)]
pub struct Envelope {
    corners: [Corner; 5],
    slope: Slope,
}

impl Envelope {
    /// An envelope that goes from `rest` to `peak` and back in straight lines, and is released after `hold` seconds.
    pub fn new(adsr: Adsr, hold: f64, rest: f64, peak: f64, rate: u32) -> Self {
        let corner =
            |seconds: f64, share: f64| Corner { frame: seconds * f64::from(rate), level: rest + (peak - rest) * share };
        let held = |seconds: f64| corner(seconds.min(hold), adsr.held_level(seconds.min(hold)));
        let end = corner(hold + adsr.release, 0.0);
        let corners = [held(0.0), held(adsr.attack), held(adsr.attack + adsr.decay), held(hold), end];
        Self { corners, slope: Slope::Straight }
    }

    pub fn sloped(self, slope: Slope) -> Self {
        Self { slope, ..self }
    }

    /// Moves the corners that are nearer to zero than `least` up to it, so that a ratio can join them.
    pub fn avoiding_zero(mut self, least: f64) -> Self {
        for corner in self.corners.iter_mut().filter(|corner| corner.level.abs() < least) {
            corner.level = least;
        }
        self
    }

    /// The same in octaves above 1, where a straight line is a constant ratio a second. Every level must be above zero.
    pub fn in_octaves(mut self) -> Self {
        for corner in &mut self.corners {
            corner.level = corner.level.log2();
        }
        self
    }

    /// Those of its corners.
    pub fn levels(&self) -> [f64; 5] {
        self.corners.map(|corner| corner.level)
    }

    /// How many frames pass before it is back at rest.
    pub fn frames(&self) -> u64 {
        self.corners[4].frame.ceil() as u64
    }

    /// The frame from which it stays at zero, which is before its end if it has no sustain or no level.
    pub fn silent_from(&self) -> u64 {
        let last_sounding = self.corners.iter().rposition(|corner| corner.level != 0.0);
        last_sounding.map_or(0, |last| self.corners[(last + 1).min(4)].frame.ceil() as u64)
    }

    /// The corners on either side of `frame`, or none once the envelope is over.
    fn around(&self, frame: f64) -> Option<(Corner, Corner)> {
        self.corners.windows(2).find(|pair| frame < pair[1].frame).map(|pair| (pair[0], pair[1]))
    }

    /// Multiplies `samples` by the envelope from frame `age` on.
    pub fn multiply(&self, mut samples: &mut [f32], age: u64) {
        let mut frame = age as f64;
        while !samples.is_empty() {
            let Some((from, to)) = self.around(frame) else { return ramp(samples, self.corners[4].level as f32, 0.0) };
            let (run, rest) = samples.split_at_mut(((to.frame - frame).ceil() as usize).min(samples.len()));
            let span = to.frame - from.frame;
            let gone = frame - from.frame;
            match self.slope {
                Slope::Straight => {
                    let slope = (to.level - from.level) / span;
                    ramp(run, (from.level + slope * gone) as f32, slope.clamp(-1e30, 1e30) as f32);
                }
                Slope::Ratio if has_no_ratio(from, to) => ramp(run, from.level as f32, 0.0),
                Slope::Ratio => {
                    let whole = to.level / from.level;
                    let ratio = whole.powf(span.recip());
                    let mut level = from.level * whole.powf(gone / span);
                    for sample in run.iter_mut() {
                        *sample *= level as f32;
                        level *= ratio;
                    }
                }
            }
            frame += run.len() as f64;
            samples = rest;
        }
    }

    pub fn at(&self, frame: f64) -> f64 {
        let Some((from, to)) = self.around(frame) else { return self.corners[4].level };
        let span = to.frame - from.frame;
        let gone = frame - from.frame;
        match self.slope {
            Slope::Straight => from.level + (to.level - from.level) * gone / span,
            Slope::Ratio if has_no_ratio(from, to) => from.level,
            Slope::Ratio => from.level * (to.level / from.level).powf(gone / span),
        }
    }
}

fn has_no_ratio(from: Corner, to: Corner) -> bool {
    from.level == to.level || from.level * to.level <= 0.0
}
