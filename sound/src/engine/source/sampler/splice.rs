//! Listens to a sample, to find where a grain can start unnoticed and where a hit must not be blurred.

use std::ops::RangeInclusive;

use crate::engine::source::Sample;

/// A hit is found to within a cell of this many frames.
const CELL: i64 = 128;
/// It has this many times the energy of each of so many cells before it. Those span a turn of the lowest bass note.
const HIT_RATIO: f32 = 2.5;
const CELLS_BEFORE: usize = 10;
const QUIETEST_HIT: f32 = 1e-5;
/// These bound the work for one grain.
const MOST_CELLS: usize = 128;
const POINTS: usize = 128;
const COARSE_TRIES: i64 = 192;

/// A sample as one channel, in the order in which it plays.
#[derive(Clone, Copy)]
pub struct Tape<'a> {
    pub sample: &'a Sample,
    pub backwards: bool,
}

impl Tape<'_> {
    #[inline]
    fn at(self, frame: i64) -> f32 {
        let index = if self.backwards { self.sample.left.len() as i64 - 1 - frame } else { frame };
        let of = |side: &[f32]| usize::try_from(index).ok().and_then(|index| side.get(index)).copied().unwrap_or(0.0);
        of(&self.sample.left) + self.sample.right.as_deref().map_or(0.0, of)
    }

    /// The first frame within `frames` at which the sound leaps up. Treble counts for most, since hits start with it.
    pub fn next_hit(self, frames: RangeInclusive<f64>) -> Option<f64> {
        let energy = |cell: i64| {
            let frames = cell * CELL..(cell + 1) * CELL;
            frames.map(|frame| (self.at(frame) - 0.95 * self.at(frame - 1)).powi(2)).sum::<f32>()
        };
        let cells = *frames.start() as i64 / CELL + 1..=*frames.end() as i64 / CELL;
        let mut before: [f32; CELLS_BEFORE] =
            std::array::from_fn(|place| energy(cells.start() - (CELLS_BEFORE - place) as i64));
        for (count, cell) in cells.take(MOST_CELLS).enumerate() {
            let now = energy(cell);
            if now > QUIETEST_HIT && before.iter().all(|earlier| now > HIT_RATIO * earlier) {
                return Some((cell * CELL) as f64);
            }
            before[count % CELLS_BEFORE] = now;
        }
        None
    }

    /// The place within `reach` of `centre` at which the next `span` frames are most like those at `model`.
    pub fn most_like(self, model: f64, span: f64, centre: f64, reach: f64) -> f64 {
        // An odd stride is less likely to be a whole number of a tone's turns.
        let stride = (span as i64 / POINTS as i64) | 1;
        let wanted: [f32; POINTS] = std::array::from_fn(|point| self.at(model as i64 + point as i64 * stride));
        let likeness = |start: i64| {
            let mut shared = 0.0;
            let mut energy = 1e-12;
            for (point, wanted) in (0..).zip(wanted) {
                let value = self.at(start + point * stride);
                shared += value * wanted;
                energy += value * value;
            }
            shared / f32::sqrt(energy)
        };
        let (earliest, latest) = ((centre - reach) as i64, (centre + reach) as i64);
        // The sound's own way on is tried first, since nothing is more like it.
        if (earliest..=latest).contains(&(model as i64)) {
            return model;
        }
        let mut best = (centre as i64, likeness(centre as i64));
        let mut search = |around: Option<i64>, reach: i64| {
            let around = around.unwrap_or(best.0);
            let step = 2 * reach / COARSE_TRIES + 1;
            for start in ((around - reach).max(earliest)..=(around + reach).min(latest)).step_by(step as usize) {
                let score = likeness(start);
                if score > best.1 {
                    best = (start, score);
                }
            }
            step
        };
        let coarse = search(Some(centre as i64), reach as i64);
        search(None, coarse - 1);
        best.0 as f64 + model.fract()
    }
}
