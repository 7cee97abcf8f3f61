//! Reads a sample between its frames, with a windowed sinc.
//!
//! A sample that is read faster than the output's rate is filtered as it is read, so that its top does not fold back
//! as noise. There is a kernel for each quarter of an octave, up to four times as fast.

use std::f64::consts::PI;
use std::sync::OnceLock;

use multiversion::multiversion;

const KERNELS_PER_OCTAVE: f64 = 4.0;
const KERNELS: usize = 9;
const FEWEST_TAPS: usize = 16;
pub const MOST_TAPS: usize = 64;
/// Places between two frames for which weights are stored. Those between are interpolated.
const PHASES: usize = 64;
/// Sums are kept this many abreast, which lets the compiler vectorise them.
const LANES: usize = 8;
/// The shape of the Kaiser window: side lobes about 80 dB down.
const BETA: f64 = 8.0;

pub struct Kernel {
    taps: usize,
    /// A row of `taps` weights for each phase from 0 to 1, both included.
    weights: Box<[f32]>,
}

impl Kernel {
    /// The kernel for moving `step` frames at a time. The first call for each builds it.
    pub fn for_step(step: f64) -> &'static Self {
        static BUILT: [OnceLock<Kernel>; KERNELS] = [const { OnceLock::new() }; KERNELS];
        let index = ((step.log2() * KERNELS_PER_OCTAVE - 1e-6).ceil() as usize).min(KERNELS - 1);
        BUILT[index].get_or_init(|| Self::new((index as f64 / KERNELS_PER_OCTAVE).exp2()))
    }

    fn new(stretch: f64) -> Self {
        let taps = ((FEWEST_TAPS as f64 * stretch).round() as usize).next_multiple_of(LANES);
        let half = (taps / 2) as f64;
        let weight = |distance: f64| {
            let angle = PI * distance / stretch;
            let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
            sinc * kaiser(BETA, distance / half)
        };
        let mut weights = Vec::with_capacity(taps * (PHASES + 1));
        for phase in 0..=PHASES {
            let centre = half - 1.0 + phase as f64 / PHASES as f64;
            let row: Vec<f64> = (0..taps).map(|tap| weight(tap as f64 - centre)).collect();
            let sum: f64 = row.iter().sum();
            weights.extend(row.iter().map(|weight| (weight / sum) as f32));
        }
        Self { taps, weights: weights.into() }
    }

    pub fn taps(&self) -> usize {
        self.taps
    }

    /// All of `data`, read `step` frames at a time.
    pub fn convert(&self, data: &[f32], step: f64) -> Box<[f32]> {
        let read = |frame: usize| {
            let position = frame as f64 * step;
            let index = position as usize;
            let fraction = (position - index as f64) as f32;
            let sample_at = |tap: usize| (index + tap + 1).checked_sub(self.taps / 2);
            match sample_at(0).and_then(|first| data.get(first..first + self.taps)) {
                Some(window) => self.read(window, fraction),
                None => {
                    let padded = |tap| sample_at(tap).and_then(|at| data.get(at)).copied().unwrap_or(0.0);
                    self.read(&std::array::from_fn::<_, MOST_TAPS, _>(padded)[..self.taps], fraction)
                }
            }
        };
        (0..(data.len() as f64 / step).round() as usize).map(read).collect()
    }

    /// The values at some positions, all of whose windows lie within `data`.
    pub fn read_all(&self, data: &[f32], positions: &[f64], out: &mut [f32]) {
        // With its length known, the loop over a window is laid out flat.
        match self.taps {
            16 => read_all::<16>(self, data, positions, out),
            24 => read_all::<24>(self, data, positions, out),
            32 => read_all::<32>(self, data, positions, out),
            40 => read_all::<40>(self, data, positions, out),
            48 => read_all::<48>(self, data, positions, out),
            56 => read_all::<56>(self, data, positions, out),
            _ => read_all::<MOST_TAPS>(self, data, positions, out),
        }
    }

    /// The value at `fraction` of the way between the middle two frames of `window`, which has [`Self::taps`] frames.
    #[inline]
    pub fn read(&self, window: &[f32], fraction: f32) -> f32 {
        let place = fraction * PHASES as f32;
        let phase = (place as usize).min(PHASES - 1);
        self.weigh(window, phase, place - phase as f32)
    }

    /// With the weights that lie `blend` of the way from one phase to the next.
    #[inline(always)]
    fn weigh(&self, window: &[f32], phase: usize, blend: f32) -> f32 {
        let (before, after) = self.weights[phase * window.len()..][..2 * window.len()].split_at(window.len());
        let mut sums = [0.0; LANES];
        let rows = before.as_chunks::<LANES>().0.iter().zip(after.as_chunks::<LANES>().0);
        for (frames, (before, after)) in window.as_chunks::<LANES>().0.iter().zip(rows) {
            for lane in 0..LANES {
                sums[lane] += frames[lane] * (before[lane] + blend * (after[lane] - before[lane]));
            }
        }
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn read_all<const TAPS: usize>(kernel: &Kernel, data: &[f32], positions: &[f64], out: &mut [f32]) {
    /// Added to a position, it leaves that in the lowest bits, with this many of them for the fraction.
    const FRACTION_BITS: u32 = 20;
    const ROUNDER: f64 = (1_u64 << (52 - FRACTION_BITS)) as f64;
    const BLEND_BITS: u32 = FRACTION_BITS - PHASES.ilog2();
    for (position, out) in positions.iter().zip(out) {
        let fixed = (position + ROUNDER).to_bits();
        let (index, phase) = ((fixed >> FRACTION_BITS) as u32 as usize, (fixed >> BLEND_BITS) as usize % PHASES);
        let blend = (fixed % (1 << BLEND_BITS)) as i32 as f32 / (1 << BLEND_BITS) as f32;
        *out = kernel.weigh(&data[index + 1 - TAPS / 2..][..TAPS], phase, blend);
    }
}

/// Kaiser's window, at a place from -1 to 1. It is not scaled to 1 in its middle.
pub fn kaiser(beta: f64, place: f64) -> f64 {
    bessel(beta * (1.0 - place.powi(2)).max(0.0).sqrt())
}

/// The modified Bessel function of order zero, by its series.
fn bessel(x: f64) -> f64 {
    let terms = (1..24).scan(1.0, |term, k| {
        *term *= (x / 2.0 / f64::from(k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}
