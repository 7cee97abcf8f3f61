//! Single cycles of a wave, and the choice among them that keeps a moving pitch from aliasing.

use std::sync::Arc;

use fundsp::math::Complex32;
use multiversion::multiversion;

use super::mipmap::cycle;
use super::wave::phases_along;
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

    /// Its values at some phases. Looking up cannot be vectorised, so it is kept apart from what can.
    #[inline(always)]
    fn read(&self, phases: &[u32], values: &mut [f32]) {
        /// So many values fill a vector.
        const LANES: usize = 8;
        let points = &self.points[..];
        let (bits, last) = (points.len().ilog2(), points.len() - 1);
        let ((wholes, rest), (outs, rest_out)) = (phases.as_chunks::<LANES>(), values.as_chunks_mut::<LANES>());
        for (phases, out) in wholes.iter().zip(outs) {
            let mut found = [[0.0; 2]; LANES];
            for lane in 0..LANES {
                found[lane] = points[(phases[lane] >> (u32::BITS - bits)) as usize & last];
            }
            for lane in 0..LANES {
                out[lane] =
                    found[lane][0] + found[lane][1] * ((phases[lane] << bits >> 8) as i32 as f32 / (1 << 24) as f32);
            }
        }
        rest.iter().zip(rest_out).for_each(|(phase, value)| *value = self.at(*phase));
    }
}

/// Fills `signal` with a wave times `gain`, from `phase` on. Gives the phase after it.
#[multiversion(targets("x86_64+avx2"))]
pub fn fill(table: &Wavetable, signal: &mut [f32], mut phase: u32, step: u32, gain: f32) -> u32 {
    let mut phases = [0; BLOCK];
    for run in signal.chunks_mut(BLOCK) {
        for place in &mut phases[..run.len()] {
            *place = phase;
            phase = phase.wrapping_add(step);
        }
        table.read(&phases[..run.len()], run);
        run.iter_mut().for_each(|sample| *sample *= gain);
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

    /// The rung with the harmonics that fit at `step` turns a frame, and below that in the same number, how far it is to the next.
    #[inline(always)]
    fn place(&self, step: f32) -> u32 {
        // As whole numbers, sizes keep their order, and NaN is the greatest.
        (0.5 / step.abs()).abs().to_bits().min(self.most_room.to_bits()).max(FIRST_RUNG) - FIRST_RUNG
    }

    /// The wave at `phase`, with the harmonics that fit at `step` turns a frame.
    #[inline]
    pub fn at(&self, phase: u32, step: f32) -> f32 {
        let place = self.place(step);
        let rung = (place >> WITHIN_RUNG) as usize;
        blend([self.tables[rung].at(phase), self.tables[rung + 1].at(phase)], place)
    }

    /// Takes the step of each frame of at most a block, and leaves the wave in its place. Its harmonics are those that fit at
    /// `paces`. Gives the phase after it.
    pub fn play(&self, signal: &mut [f32], paces: &[f32; BLOCK], phase: u32, gain: f32) -> u32 {
        play(self, signal, paces, phase, gain)
    }
}

#[inline(always)]
fn blend([duller, brighter]: [f32; 2], place: u32) -> f32 {
    duller + (brighter - duller) * ((place & ((1 << WITHIN_RUNG) - 1)) as i32 as f32 / (1 << WITHIN_RUNG) as f32)
}

#[multiversion(targets("x86_64+avx2"))]
fn play(rungs: &Rungs, signal: &mut [f32], paces: &[f32; BLOCK], phase: u32, gain: f32) -> u32 {
    let (phases, after) = phases_along(signal, phase);
    let mut places = [0; BLOCK];
    places.iter_mut().zip(&paces[..signal.len()]).for_each(|(place, pace)| *place = rungs.place(*pace));
    // Nearly always, a whole block stays on one rung.
    let differences = places[..signal.len()].iter().fold(0, |bits, place| bits | (place ^ places[0]));
    let is_on_one_rung = differences >> WITHIN_RUNG == 0;
    let (mut start, mut sides) = (0, [[0.0; BLOCK]; 2]);
    while start < signal.len() {
        let rung = places[start] >> WITHIN_RUNG;
        let mut rest = start..if is_on_one_rung { start } else { signal.len() };
        let end = rest.find(|at| places[*at] >> WITHIN_RUNG != rung).unwrap_or(signal.len());
        for (side, table) in sides.iter_mut().zip(&rungs.tables[rung as usize..]) {
            table.read(&phases[start..end], &mut side[start..end]);
        }
        start = end;
    }
    for ((sample, place), (duller, brighter)) in signal.iter_mut().zip(&places).zip(sides[0].iter().zip(&sides[1])) {
        *sample = gain * blend([*duller, *brighter], *place);
    }
    after
}
