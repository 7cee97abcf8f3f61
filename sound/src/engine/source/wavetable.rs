//! Single cycles of a wave, and the choice among them that keeps a moving pitch from aliasing.

use std::sync::Arc;

use fundsp::math::Complex32;
use multiversion::multiversion;

use super::mipmap::cycle;
use crate::engine::block::BLOCK;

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

    /// Each harmonic is the size and phase of a sine.
    pub fn of_harmonics(harmonics: &[Complex32]) -> Self {
        Self::new(&cycle(harmonics, (harmonics.len() * 32).next_power_of_two().clamp(2048, 16_384)))
    }

    pub fn peak(&self) -> f32 {
        self.peak
    }

    #[inline]
    pub fn at(&self, phase: u32) -> f32 {
        let place = u64::from(phase) * self.points.len() as u64;
        let [level, rise] = self.points[(place >> 32) as usize];
        level + rise * ((place as u32 >> 8) as f32 / (1 << 24) as f32)
    }
}

/// Fills `signal` with a wave times `gain`, from `phase` on. Gives the phase after it.
#[multiversion(targets("x86_64+avx2"))]
pub fn fill(table: &Wavetable, signal: &mut [f32], mut phase: u32, step: u32, gain: f32) -> u32 {
    let (points, mut found) = (&table.points[..], [[0.0; 2]; BLOCK]);
    let (bits, last) = (points.len().ilog2(), points.len() - 1);
    for run in signal.chunks_mut(BLOCK) {
        // Looking up cannot be vectorised, so it is kept apart from what can.
        let mut ahead = phase;
        for point in &mut found[..run.len()] {
            *point = points[(ahead >> (u32::BITS - bits)) as usize & last];
            ahead = ahead.wrapping_add(step);
        }
        for (sample, [level, rise]) in run.iter_mut().zip(&found) {
            *sample = gain * (level + rise * ((phase << bits >> 8) as i32 as f32 / (1 << 24) as f32));
            phase = phase.wrapping_add(step);
        }
    }
    phase
}

/// The bits of an `f32` below its exponent and the top two of its fraction. What is above them counts
/// 1, 1.25, 1.5, 1.75, 2, 2.5 and so on: four rungs an octave, found with no logarithm.
const WITHIN_RUNG: u32 = 21;
const FIRST_RUNG: u32 = 1.0_f32.to_bits();

/// One wave with ever more harmonics. A pitch that moves fades from rung to rung, so each harmonic has gone by the
/// time that it reaches half the sample rate, and leaves without a click.
pub struct Rungs {
    /// Silence, then a table for each rung.
    tables: Box<[Arc<Wavetable>]>,
    most_room: f32,
}

impl Rungs {
    /// `table` gives the wave with so many harmonics, and is asked for none up to `most`.
    pub fn new(most: usize, mut table: impl FnMut(usize) -> Arc<Wavetable>) -> Self {
        let rooms = (0..).map(|rung| f32::from_bits(FIRST_RUNG + (rung << WITHIN_RUNG)));
        // One rung beyond the first that holds them all, so that the top is not a blend.
        let rooms: Vec<_> = rooms.clone().take(rooms.take_while(|room| *room < most as f32).count() + 2).collect();
        let counts = std::iter::once(0).chain(rooms.iter().map(|room| most.min(*room as usize)));
        Self { tables: counts.map(&mut table).collect(), most_room: rooms[rooms.len() - 1] }
    }

    /// The wave at `phase`, with the harmonics that fit at `step` turns a frame.
    #[inline]
    pub fn at(&self, phase: u32, step: f32) -> f32 {
        let place = (0.5 / step.abs()).min(self.most_room).to_bits().saturating_sub(FIRST_RUNG);
        let rung = (place >> WITHIN_RUNG) as usize;
        let share = (place & ((1 << WITHIN_RUNG) - 1)) as f32 / (1 << WITHIN_RUNG) as f32;
        let (duller, brighter) = (self.tables[rung].at(phase), self.tables[rung + 1].at(phase));
        duller + (brighter - duller) * share
    }
}
