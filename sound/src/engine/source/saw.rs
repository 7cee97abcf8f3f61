//! A saw as a plain ramp, with each of its jumps smoothed so that it does not alias.
//!
//! A ramp can be vectorised and needs no memory, so where jumps are far apart this is much quicker than a table.

use std::f64::consts::PI;
use std::sync::OnceLock;

use multiversion::multiversion;

use super::sinc::kaiser;
use crate::engine::BLOCK;
use crate::engine::math::{phase_of_step, turns_of};

/// A steady saw with more turns a frame than this has so many jumps that a table is quicker.
pub const HIGHEST_STEP: f64 = 1.0 / 32.0;
/// Above this, what [`oversampled`] lets fold back is more than a table would.
pub const HIGHEST_OVERSAMPLED_STEP: f64 = 1.0 / 64.0;
/// The frames on each side of a jump that are smoothed, and the places between two frames for which that is stored.
const REACH: usize = 64;
const PHASES: usize = 128;
/// As a share of the sample rate. With this window it is flat to 0.45, and 90 dB down from 0.5.
const CUTOFF: f64 = 0.476;
const BETA: f64 = 9.0;

/// What a band-limited jump from 0 to 1 has more than a sharp one. There is a row for each share of a frame, from 0 to 1,
/// by which the jump comes before frame [`REACH`].
pub type Smoothing = [[f32; 2 * REACH]];

/// The first call builds it.
pub fn smoothing() -> &'static Smoothing {
    static BUILT: OnceLock<Box<Smoothing>> = OnceLock::new();
    BUILT.get_or_init(|| {
        let impulse = |index: usize| {
            let frames = (index as f64 + 0.5) / PHASES as f64 - REACH as f64;
            (2.0 * PI * CUTOFF * frames).sin() / frames * kaiser(BETA, frames / REACH as f64)
        };
        let mut rise = vec![0.0];
        (0..2 * REACH * PHASES).for_each(|index| rise.push(rise[index] + impulse(index)));
        let excess = |frame: usize, phase: usize| {
            rise[frame * PHASES + phase] / rise[rise.len() - 1] - f64::from(frame >= REACH)
        };
        (0..=PHASES).map(|phase| std::array::from_fn(|frame| excess(frame, phase) as f32)).collect()
    })
}

/// Fills at most a block with a saw from `phase` on, and gives the phase after it. `step` must be above 0.
#[multiversion(targets("x86_64+avx2"))]
pub fn steady(smoothing: &Smoothing, signal: &mut [f32], phase: u32, step: u32, gain: f32) -> u32 {
    let (height, mut after) = (2.0 * gain, phase);
    for sample in &mut *signal {
        *sample = height * turns_of(after);
        after = after.wrapping_add(step);
    }
    // Counted from the first frame whose jump could reach this block, and with jumps at whole turns.
    let earliest = u64::from(phase.wrapping_sub(step.wrapping_mul(REACH as u32)).wrapping_add(1 << 31));
    let (step, len) = (u64::from(step), signal.len());
    let latest = earliest + step * (len + 2 * REACH - 1) as u64;
    for turn in 1..=latest >> 32 {
        let ahead = (turn << 32) - earliest;
        let first_after = ahead.div_ceil(step) as usize;
        let place = (first_after as u64 * step - ahead) as f32 / step as f32 * PHASES as f32;
        let row = (place as usize).min(PHASES - 1);
        let (skipped, blend) = ((2 * REACH).saturating_sub(first_after), place - row as f32);
        let rows = smoothing[row][skipped..].iter().zip(&smoothing[row + 1][skipped..]);
        for (sample, (before, after)) in signal[first_after.saturating_sub(2 * REACH)..].iter_mut().zip(rows) {
            *sample -= height * (before + blend * (after - before));
        }
    }
    after
}

/// Takes the step of each frame of at most a block, and leaves a saw in its place, two frames late. Four frames are
/// smoothed at each jump, which is enough only at a multiple of the sample rate. `late` has what the last block left over.
#[multiversion(targets("x86_64+avx2"))]
pub fn oversampled(signal: &mut [f32], late: &mut [f32; 3], phase: u32, gain: f32) -> u32 {
    let len = signal.len();
    let (mut phases, mut line, mut phase) = ([0; BLOCK], [0.0; BLOCK + 3], phase as i32);
    phases.iter_mut().zip(&*signal).for_each(|(advance, step)| *advance = phase_of_step(*step) as i32);
    line[..3].copy_from_slice(late);
    for (frame, place) in phases[..len].iter_mut().enumerate() {
        let has_jumped;
        (phase, has_jumped) = phase.overflowing_add(*place);
        if has_jumped {
            let since = phase.wrapping_add(i32::MIN) as f32 / *place as f32;
            let jump = -(*place as f32).signum();
            line[frame..].iter_mut().zip(spline_jump(since)).for_each(|(sum, excess)| *sum += jump * excess);
        }
        *place = phase;
    }
    line[2..].iter_mut().zip(&phases[..len]).for_each(|(sum, phase)| *sum += turns_of(*phase as u32));
    signal.iter_mut().zip(&line).for_each(|(sample, turns)| *sample = 2.0 * gain * turns);
    late.copy_from_slice(&line[len..len + 3]);
    phase as u32
}

/// What a jump from 0 to 1 has more than a sharp one after a cubic B-spline, at the two frames before it and the two after.
fn spline_jump(since: f32) -> [f32; 4] {
    let outer = |share: f32| share.powi(4) / 24.0;
    let inner = |share: f32| outer(share + 1.0) - 4.0 * outer(share);
    [outer(since), inner(since), -inner(1.0 - since), -outer(1.0 - since)]
}
