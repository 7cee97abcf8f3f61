//! A wavetable with each of its waves kept at many degrees of brightness, so that no note has harmonics that fold back.
//!
//! It is stored as a [`Sample`], one wave after another, so it is cached and sent to another thread as recordings are.

use fundsp::fft::inverse_fft;
use fundsp::math::Complex32;

use crate::engine::math::{phase_of, sine};
use crate::engine::source::Sample;

/// The frames of one wave in a file.
const WAVE_FRAMES: usize = 2048;
/// Of a file with more, this many are taken at even steps.
const MOST_WAVES: usize = 256;
/// The harmonics of each level, half an octave apart.
const HARMONICS: [usize; 20] = [1023, 724, 512, 362, 256, 181, 128, 90, 64, 45, 32, 23, 16, 11, 8, 6, 4, 3, 2, 1];
pub const MOST_HARMONICS: usize = HARMONICS[0];
/// The top harmonic may reach this many turns a frame. At 48 kHz, what that folds back is above 20 kHz, as are the
/// harmonics that a change of level adds or takes away.
const HIGHEST_STEP: f32 = 0.58;
/// The frames that one wave takes with all its levels.
const STRIDE: usize = {
    let mut frames = 0;
    let mut level = 0;
    while level < HARMONICS.len() {
        frames += length(HARMONICS[level]);
        level += 1;
    }
    frames
};

/// Enough frames for a cubic between them to be as good as the curve.
const fn length(harmonics: usize) -> usize {
    match (harmonics * 8).next_power_of_two() {
        ..256 => 256,
        4096.. => 4096,
        frames => frames,
    }
}

/// One turn of the wave that has these harmonics, each the size and phase of a sine. `frames` is a power of two.
pub fn cycle(harmonics: &[Complex32], frames: usize) -> Vec<f32> {
    let mut spectrum = vec![Complex32::ZERO; frames];
    for (bin, harmonic) in spectrum[1..].iter_mut().zip(harmonics) {
        *bin = harmonic * frames as f32;
    }
    inverse_fft(&mut spectrum);
    spectrum.iter().map(|point| point.im).collect()
}

/// The table of `count` waves, whose harmonics are given as for [`cycle`].
pub fn of_harmonics(count: usize, harmonics_of: &dyn Fn(usize) -> Vec<Complex32>) -> Sample {
    let mut frames = Vec::with_capacity(count * STRIDE);
    for harmonics in (0..count).map(harmonics_of) {
        for most in HARMONICS {
            frames.extend(cycle(&harmonics[..most.min(harmonics.len())], length(most)));
        }
    }
    Sample { left: frames.into(), right: None, rate: WAVE_FRAMES as u32 }
}

/// The table of the waves in a file. One that is shorter than a wave is a single wave of its own length.
pub fn of_recording(frames: &[f32]) -> Sample {
    let (all, kept) = (waves_in(frames), waves_in(frames).min(MOST_WAVES));
    of_harmonics(kept, &|wave| {
        let rest = &frames[wave * (all - 1) / (kept - 1).max(1) * WAVE_FRAMES..];
        analysed(&rest[..rest.len().min(WAVE_FRAMES)])
    })
}

/// The memory that [`of_recording`] takes.
pub fn bytes_for(frames: &[f32]) -> usize {
    waves_in(frames).min(MOST_WAVES) * STRIDE * size_of::<f32>()
}

fn waves_in(frames: &[f32]) -> usize {
    (frames.len() / WAVE_FRAMES).max(1)
}

/// The inverse of [`cycle`], for any length.
fn analysed(wave: &[f32]) -> Vec<Complex32> {
    let numbers = 1..wave.len().div_ceil(2);
    if wave.len() == WAVE_FRAMES {
        // For a real signal the inverse transform is the forward one mirrored, and it is in the program already.
        let mut spectrum = Vec::from_iter(wave.iter().map(|&frame| Complex32::from(frame)));
        inverse_fft(&mut spectrum);
        return spectrum[numbers].iter().map(|bin| Complex32::new(bin.im, bin.re) * 2.0).collect();
    }
    let harmonic = |number: usize| {
        let phase = |frame: usize| phase_of((frame * number) as f64 / wave.len() as f64);
        let probe = |phase: u32| Complex32::new(sine(phase), sine(phase.wrapping_add(phase_of(0.25))));
        let sum: Complex32 = wave.iter().enumerate().map(|(frame, value)| probe(phase(frame)) * value).sum();
        sum * (2.0 / wave.len() as f32)
    };
    numbers.map(harmonic).collect()
}

/// The number of a table's last wave.
pub fn last_wave(table: &Sample) -> usize {
    (table.left.len() / STRIDE).saturating_sub(1)
}

/// Where one level lies within each wave.
#[derive(Clone, Copy)]
pub struct Level {
    start: usize,
    frames: usize,
}

impl Level {
    /// The brightest that can be read at `step` turns a frame, if any can.
    pub fn for_step(step: f32) -> Option<Self> {
        let mut start = 0;
        for harmonics in HARMONICS {
            if harmonics as f32 * step <= HIGHEST_STEP {
                return Some(Self { start, frames: length(harmonics) });
            }
            start += length(harmonics);
        }
        None
    }

    /// `place` counts waves, and blends the two on either side.
    #[inline]
    pub fn read(self, table: &[f32], place: f32, phase: u32) -> f32 {
        let spot = u64::from(phase) * self.frames as u64;
        let (index, x) = ((spot >> 32) as usize, (spot as u32 >> 8) as f32 / (1 << 24) as f32);
        let of_wave = |wave: usize| {
            let start = wave * STRIDE + self.start;
            let Some(frames) = table.get(start..start + self.frames) else { return 0.0 };
            let at = |ahead: usize| frames[(index + ahead) & (self.frames - 1)];
            let (before, from, to, after) = (at(self.frames - 1), at(0), at(1), at(2));
            // Lagrange's cubic.
            let square = 0.5 * (before + to) - from;
            let cube = (after - before) / 6.0 + 0.5 * (from - to);
            from + x * (to - from - square - cube + x * (square + x * cube))
        };
        let wave = place as usize;
        let (first, share) = (of_wave(wave), place - wave as f32);
        if share > 0.0 { first + share * (of_wave(wave + 1) - first) } else { first }
    }
}
