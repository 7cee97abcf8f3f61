//! A pitch that a pattern steers, against the one at which its note started.

use strd_controls::Control;

use crate::engine::block::BLOCK;
use crate::engine::math::interval;
use crate::engine::path::Path;
use crate::setup::Setup;

/// No slide multiplies a frequency by more than this, so that a step through a sample or a wave stays in bounds.
pub const FURTHEST: f32 = 256.0;

/// Each has the value that it started with.
pub struct Slide {
    /// With the semitones in one unit.
    steps: Vec<(Path, f32, f32)>,
    ratios: Vec<(Path, f32)>,
}

impl Slide {
    /// `own` is the control that only this kind of source follows: `octave` or `speed`.
    pub fn new(setup: &Setup, own: Option<Control>) -> Option<Self> {
        let pitch = if setup.values.number(Control::FREQ).is_some() { Control::FREQ } else { Control::NOTE };
        let mut slide = Self { steps: Vec::new(), ratios: Vec::new() };
        for control in [pitch].into_iter().chain(own) {
            let Some((path, first)) = setup.path(control).zip(setup.values.number(control)) else { continue };
            match control {
                Control::NOTE => slide.steps.push((path, first as f32, 1.0)),
                Control::OCTAVE => slide.steps.push((path, first as f32, 12.0)),
                _ if first != 0.0 => slide.ratios.push((path, first as f32)),
                _ => {}
            }
        }
        (!slide.steps.is_empty() || !slide.ratios.is_empty()).then_some(slide)
    }

    /// Fills at most a block of `ratios` with what it alone multiplies the frequency by.
    pub fn fill(&self, ratios: &mut [f32], age: u64) {
        ratios.fill(0.0);
        self.add_to(ratios, age);
        ratios.iter_mut().for_each(|semitones| *semitones = interval(*semitones));
        self.multiply(ratios, age);
    }

    /// Adds to the semitones of at most a block of frames.
    pub fn add_to(&self, semitones: &mut [f32], age: u64) {
        let values = &mut [0.0; BLOCK][..semitones.len()];
        let furthest = 12.0 * FURTHEST.log2();
        for (path, first, unit) in &self.steps {
            path.fill(values, age);
            for (sum, value) in semitones.iter_mut().zip(&*values) {
                *sum += ((value - first) * unit).clamp(-furthest, furthest);
            }
        }
    }

    /// Multiplies their ratios. A speed that passes zero stops there, and does not turn round.
    pub fn multiply(&self, ratios: &mut [f32], age: u64) {
        let values = &mut [0.0; BLOCK][..ratios.len()];
        for (path, first) in &self.ratios {
            path.fill(values, age);
            for (ratio, value) in ratios.iter_mut().zip(&*values) {
                *ratio = (*ratio * (value / first)).clamp(0.0, FURTHEST);
            }
        }
    }
}
