//! Plays one cycle of a band-limited wave over and over.

use std::sync::Arc;

/// Synths are turned down by this much, so that a chord of them does not clip.
const LEVEL: f32 = 0.3;

/// One cycle of a wave, sampled so finely that a straight line between neighbours is as good as the curve.
pub struct Wavetable {
    /// Each sample, with the step to the next.
    points: Box<[[f32; 2]]>,
    peak: f32,
}

impl Wavetable {
    /// The length of `cycle` must be a power of two, and at least 2.
    pub fn new(cycle: &[f32]) -> Self {
        assert!(cycle.len() >= 2 && cycle.len().is_power_of_two());
        let following = cycle.iter().cycle().skip(1);
        Self {
            points: cycle.iter().zip(following).map(|(&sample, next)| [sample, next - sample]).collect(),
            peak: cycle.iter().fold(0.0, |peak, sample| sample.abs().max(peak)),
        }
    }

    pub fn peak(&self) -> f32 {
        self.peak
    }
}

pub struct Oscillator {
    table: Arc<Wavetable>,
    /// A whole turn is 2^32, so the phase wraps by itself and its top bits index the table.
    phase: u32,
    step: u32,
    gain: f32,
}

impl Oscillator {
    /// `peak` is the height in `table` that counts as full scale.
    pub fn new(table: Arc<Wavetable>, peak: f32, hz: f64, rate: u32) -> Self {
        let step = (hz / f64::from(rate) * 2_f64.powi(32)).round() as u32;
        Self { table, phase: 0, step, gain: LEVEL / peak }
    }

    pub fn render(&mut self, out: &mut [f32]) {
        let points = &*self.table.points;
        let shift = u32::BITS - points.len().trailing_zeros();
        let (fraction_mask, fraction_scale) = ((1_u32 << shift) - 1, 1.0 / (1_u32 << shift) as f32);
        let (mut phase, step, gain) = (self.phase, self.step, self.gain);
        for sample in out {
            let [level, rise] = points[(phase >> shift) as usize];
            *sample = gain * (level + rise * ((phase & fraction_mask) as i32 as f32 * fraction_scale));
            phase = phase.wrapping_add(step);
        }
        self.phase = phase;
    }
}
