//! The recording that `ir` names, as `irbegin`, `irspeed` and `size` have it read.

use std::sync::Arc;

use strd_controls::{Control, Values};

use crate::engine::source::Sample;
use crate::engine::spectrum::Complex32;

/// The longest response, in seconds, and in frames at the highest rates.
const LONGEST_SECONDS: f64 = 10.0;
const MOST_FRAMES: f64 = 960_000.0;
const SLOWEST: f64 = 0.01;
/// One that is cut short fades over this long.
const FADE_SECONDS: f64 = 0.01;
/// Web Audio scales a response to this RMS at this rate, unless it is below the third.
const CALIBRATED_RMS: f64 = 0.00125;
const CALIBRATED_RATE: f64 = 44_100.0;
const LEAST_RMS: f64 = 0.000_125;

/// Making one and comparing two cost next to nothing.
#[derive(Clone)]
pub struct Impulse {
    sample: Arc<Sample>,
    /// In the sample's frames.
    begin: f64,
    step: f64,
    /// In frames of the output.
    pub frames: usize,
    fade: f32,
    rate: f64,
}

impl PartialEq for Impulse {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.sample, &other.sample)
            && (self.begin, self.step, self.frames) == (other.begin, other.step, other.frames)
    }
}

impl Impulse {
    pub fn new(sample: &Arc<Sample>, values: &Values, rate: u32) -> Self {
        let rate = f64::from(rate);
        let len = sample.left.len() as f64;
        let speed = values.number_or_default(Control::IRSPEED);
        let step = speed.abs().max(SLOWEST) * f64::from(sample.rate) / rate;
        let skipped = (values.number_or_default(Control::IRBEGIN).fract() * len).floor();
        let whole = (len / step).ceil();
        let most = (values.number_or_default(Control::ROOMSIZE).min(LONGEST_SECONDS) * rate).min(MOST_FRAMES);
        Self {
            sample: sample.clone(),
            begin: if speed < 0.0 { len - 1.0 - skipped } else { skipped },
            step: if speed < 0.0 { -step } else { step },
            frames: whole.min(most) as usize,
            fade: if whole > most { (FADE_SECONDS * rate) as f32 } else { 1.0 },
            rate,
        }
    }

    /// The left and right of a frame, as the two parts of a number.
    pub fn at(&self, frame: usize) -> Complex32 {
        if frame >= self.frames {
            return Complex32::ZERO;
        }
        let left = &self.sample.left;
        let right = self.sample.right.as_ref().unwrap_or(left);
        let place = self.begin + frame as f64 * self.step;
        let whole = place.floor();
        let point = |index: isize| {
            let index = index.rem_euclid(left.len() as isize) as usize;
            Complex32::new(left[index], right[index])
        };
        let before = point(whole as isize);
        let between = before + (point(whole as isize + 1) - before) * (place - whole) as f32;
        between * ((self.frames - frame) as f32 / self.fade).min(1.0)
    }

    /// The gain that makes a faint recording and a loud one alike, as in Web Audio.
    pub fn level(&self) -> f32 {
        let left = &self.sample.left;
        // Measuring the stretch of the recording that is read is far quicker than reading it.
        let count = ((self.frames as f64 * self.step.abs()).ceil() as usize).min(left.len());
        let skipped = self.begin as usize + if self.step < 0.0 { left.len() + 1 - count } else { 0 };
        let energy = |side: &[f32]| -> f64 {
            let (before, after) = side.split_at(skipped % side.len().max(1));
            after.iter().chain(before).take(count).map(|sample| f64::from(*sample).powi(2)).sum()
        };
        let both = energy(left) + energy(self.sample.right.as_ref().unwrap_or(left));
        let rms = (both / (2 * count.max(1)) as f64).sqrt();
        (CALIBRATED_RMS / rms.max(LEAST_RMS) * CALIBRATED_RATE / self.rate) as f32
    }
}
