//! Runs circuits side by side. No lane touches another, so a voice sounds the same whatever its neighbours are.

use wide::f32x4;

use super::cutoff::Cutoff;
use crate::engine::block::BLOCK;
use crate::engine::effect::RETUNE_EVERY;

const RUN: usize = RETUNE_EVERY as usize;

/// One channel of a filter.
pub trait Circuit {
    /// The tuning and the state of `N` circuits, with each number in a vector of its own.
    type Bank<const N: usize>;

    fn bank<const N: usize>() -> Self::Bank<N>;

    fn load<const N: usize>(&self, bank: &mut Self::Bank<N>, lane: usize);

    fn store<const N: usize>(&mut self, bank: &Self::Bank<N>, lane: usize);

    /// The cutoffs are shares of the sample rate.
    fn tune<const N: usize>(bank: &mut Self::Bank<N>, cutoffs: &[f64; N]);

    fn process<const N: usize>(bank: &mut Self::Bank<N>, frames: &mut [[f32; N]]);
}

pub struct Lane<'a, C> {
    pub circuit: &'a mut C,
    pub cutoff: &'a Cutoff,
    pub samples: &'a mut [f32],
    /// That of its voice at the first sample.
    pub age: u64,
}

impl<C> Lane<'_, C> {
    /// The rows that it takes. A moving cutoff is tuned in runs that count from its note's start, so that the sound does
    /// not depend on where blocks fall. Shifting each lane lines up the runs of them all.
    fn rows(&self) -> (usize, usize) {
        let start = if self.cutoff.moves() { (self.age % RETUNE_EVERY) as usize } else { 0 };
        (start, start + self.samples.len())
    }
}

pub struct Lanes<'a, C, const N: usize> {
    waiting: [Option<Lane<'a, C>>; N],
    count: usize,
}

impl<'a, C: Circuit, const N: usize> Lanes<'a, C, N> {
    pub fn new() -> Self {
        Self { waiting: [const { None }; N], count: 0 }
    }

    pub fn add(&mut self, lane: Lane<'a, C>) {
        self.waiting[self.count] = Some(lane);
        self.count += 1;
        if self.count == N {
            self.flush();
        }
    }

    /// Filters all that have been added.
    pub fn flush(&mut self) {
        let lanes = &mut self.waiting[..std::mem::take(&mut self.count)];
        if lanes.is_empty() {
            return;
        }
        let (mut frames, mut spans, mut cutoffs) = ([[0.0; N]; BLOCK + RUN], [(usize::MAX, usize::MAX); N], [0.0; N]);
        let (mut last, mut any_moves) = (0, false);
        for (index, lane) in lanes.iter().flatten().enumerate() {
            spans[index] = lane.rows();
            (last, any_moves) = (last.max(spans[index].1), any_moves || lane.cutoff.moves());
        }
        exchange(lanes, &mut frames, &spans);
        let (mut bank, mut row) = (C::bank(), 0);
        for (index, lane) in lanes.iter().flatten().enumerate() {
            lane.circuit.load(&mut bank, index);
        }
        // For each row, a bit for each lane that starts or ends there.
        let mut edges = [0_u32; BLOCK + RUN + 1];
        for (index, (start, end)) in spans[..lanes.len()].iter().enumerate() {
            edges[*start] |= 1 << index;
            edges[*end] |= 1 << index;
        }
        while row < last {
            if row == 0 || (any_moves && row % RUN == 0) {
                for ((cutoff, lane), (start, _)) in cutoffs.iter_mut().zip(lanes.iter().flatten()).zip(spans) {
                    *cutoff = lane.cutoff.at(lane.age - start as u64 + (row + RUN / 2) as u64);
                }
                C::tune(&mut bank, &cutoffs);
            }
            let retuning = if any_moves { last.min((row / RUN + 1) * RUN) } else { last };
            let next = (row + 1..retuning).find(|row| edges[*row] != 0).unwrap_or(retuning);
            C::process(&mut bank, &mut frames[row..next]);
            row = next;
            // A lane runs on before and after its own rows, but that is not kept.
            while edges[row] != 0 {
                let index = edges[row].trailing_zeros() as usize;
                edges[row] ^= 1 << index;
                match &mut lanes[index] {
                    Some(lane) if spans[index].0 == row => lane.circuit.load(&mut bank, index),
                    Some(lane) => lane.circuit.store(&bank, index),
                    None => {}
                }
            }
        }
        exchange(lanes, &mut frames, &spans);
    }
}

/// Swaps the samples of each lane with its column of `frames`, within its span of rows.
fn exchange<C, const N: usize>(lanes: &mut [Option<Lane<C>>], frames: &mut [[f32; N]], spans: &[(usize, usize); N]) {
    for (group, lanes) in lanes.chunks_mut(4).enumerate() {
        let spans = &spans[4 * group..][..lanes.len()];
        // The rows that four lanes have in common go in squares of four by four.
        let mut squared = 0..0;
        let first = spans.iter().fold(0, |first, span| span.0.max(first));
        let last = spans.iter().fold(usize::MAX, |last, span| span.1.min(last));
        if let [Some(a), Some(b), Some(c), Some(d)] = lanes
            && first < last
        {
            squared = first..last - (last - first) % 4;
            let [a, b, c, d] = [(a, 0), (b, 1), (c, 2), (d, 3)]
                .map(|(lane, index)| lane.samples[first - spans[index].0..].as_chunks_mut::<4>().0);
            let squares = frames[squared.clone()].as_chunks_mut::<4>().0;
            for ((((a, b), c), d), rows) in a.iter_mut().zip(b).zip(c).zip(d).zip(squares) {
                let [e, f, g, h] = rows.each_mut().map(|row| &mut row.as_chunks_mut::<4>().0[group]);
                let turned = |square: [[f32; 4]; 4]| f32x4::transpose(square.map(f32x4::from)).map(f32x4::to_array);
                ([*a, *b, *c, *d], [*e, *f, *g, *h]) = (turned([*e, *f, *g, *h]), turned([*a, *b, *c, *d]));
            }
        }
        for (index, (lane, &(start, end))) in (4 * group..).zip(lanes.iter_mut().flatten().zip(spans)) {
            for rows in [start..squared.start.max(start), squared.end.max(start)..end] {
                for (sample, frame) in lane.samples[rows.start - start..].iter_mut().zip(&mut frames[rows]) {
                    std::mem::swap(sample, &mut frame[index]);
                }
            }
        }
    }
}
