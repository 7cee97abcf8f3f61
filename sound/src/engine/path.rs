//! The values of one moving control, which arrive a few at a time while it sounds.
//!
//! They lie on a grid of [`POINT_SECONDS`], in a ring that holds the latest. Only the audio thread writes or reads one
//! once it is made. It is atomic so that the voice and the jobs that fill it can share it with no lock.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use strd_controls::{POINT_SECONDS, Range, Steering};

const RING: u64 = 4 * Steering::MOST_POINTS as u64;

#[derive(Clone, Copy)]
struct Point {
    value: f64,
    /// The area under the path so far, in points. An LFO whose rate moves finds its phase by this.
    area: f64,
}

pub struct Points {
    /// The number of its first point on the scheduler's clock.
    base: i64,
    limits: Range,
    /// The last that is known, counted from the first.
    last: AtomicU64,
    ring: [[AtomicU64; 2]; RING as usize],
}

impl Points {
    /// A path that is at `value` at a second of the scheduler's clock.
    pub fn new(value: f64, limits: Range, seconds: f64) -> Arc<Self> {
        let ring = [const { [const { AtomicU64::new(0) }; 2] }; RING as usize];
        let points = Self { base: (seconds / POINT_SECONDS).floor() as i64, limits, last: AtomicU64::new(0), ring };
        points.put(0, Point { value: limits.clamp(value), area: 0.0 });
        Arc::new(points)
    }

    fn put(&self, index: u64, point: Point) {
        let [value, area] = &self.ring[(index % RING) as usize];
        value.store(point.value.to_bits(), Relaxed);
        area.store(point.area.to_bits(), Relaxed);
    }

    /// Beyond what is known, the nearest known value holds.
    #[inline]
    fn get(&self, index: u64) -> Point {
        let last = self.last.load(Relaxed);
        let known = index.clamp(last.saturating_sub(RING / 2), last);
        let [value, area] =
            self.ring[(known % RING) as usize].each_ref().map(|bits| f64::from_bits(bits.load(Relaxed)));
        Point { value, area: area + value * (index as i64 - known as i64) as f64 }
    }

    /// Sets the points from number `first` on, in place of whatever was known of them.
    pub fn write(&self, first: i64, values: &[f64]) {
        for (number, value) in (first..).zip(values) {
            let Ok(index @ 1..) = u64::try_from(number - self.base) else { continue };
            let last = self.last.load(Relaxed);
            if index + RING / 2 <= last {
                continue;
            }
            let (before, held) = (self.get(index - 1), self.get(last));
            for skipped in (last + 1).max(index.saturating_sub(RING / 2 + 1))..index {
                self.put(skipped, Point { area: held.area + held.value * (skipped - last) as f64, ..held });
            }
            let value = if value.is_finite() { self.limits.clamp(*value) } else { before.value };
            self.put(index, Point { value, area: before.area + (before.value + value) / 2.0 });
            self.last.store(index, Relaxed);
        }
    }
}

/// [`Points`] as a function of a voice's age.
#[derive(Clone)]
pub struct Path {
    points: Arc<Points>,
    /// Where the voice starts among the points.
    start: f64,
    points_a_frame: f64,
}

impl Path {
    pub fn new(points: Arc<Points>, seconds: f64, rate: u32) -> Self {
        let start = (seconds / POINT_SECONDS - points.base as f64).max(0.0);
        Self { points, start, points_a_frame: (POINT_SECONDS * f64::from(rate)).recip() }
    }

    pub fn limits(&self) -> Range {
        self.points.limits
    }

    /// The points on either side of an age, and the share of the way from one to the other.
    #[inline]
    fn around(&self, age: u64) -> (Point, Point, f64) {
        let place = self.start + age as i64 as f64 * self.points_a_frame;
        let index = place as i64;
        (self.points.get(index as u64), self.points.get(index as u64 + 1), place - index as f64)
    }

    #[inline]
    pub fn at(&self, age: u64) -> f64 {
        let (before, after, share) = self.around(age);
        before.value + (after.value - before.value) * share
    }

    /// The sum of its values over the seconds up to an age.
    pub fn area(&self, age: u64) -> f64 {
        let (before, after, share) = self.around(age);
        (before.area + share * (before.value + (after.value - before.value) * share / 2.0)) * POINT_SECONDS
    }

    /// Fills `values` with what it is at each frame from `age` on.
    pub fn fill(&self, mut values: &mut [f32], mut age: u64) {
        while !values.is_empty() {
            let (before, after, share) = self.around(age);
            let frames = (((1.0 - share) / self.points_a_frame) as usize + 1).min(values.len());
            let rise = after.value - before.value;
            let (from, slope) = ((before.value + rise * share) as f32, (rise * self.points_a_frame) as f32);
            let (run, rest) = values.split_at_mut(frames);
            (0_i32..).zip(run).for_each(|(frame, value)| *value = from + slope * frame as f32);
            (values, age) = (rest, age + frames as u64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four frames to a point.
    const RATE: u32 = 1000;

    #[test]
    fn it_goes_straight_between_points_and_holds_through_a_gap() {
        let points = Points::new(1.0, Range { least: 0.0, most: 9.0 }, 0.0);
        let path = Path::new(points.clone(), 0.0, RATE);
        points.write(1, &[3.0, f64::NAN]);
        assert_eq!([0, 2, 4, 8, 900].map(|age| path.at(age)), [1.0, 2.0, 3.0, 3.0, 3.0]);
        points.write(500, &[50.0]);
        assert_eq!([1990, 1998, 2000].map(|age| path.at(age)), [3.0, 6.0, 9.0]);
        assert!((path.area(2000) - POINT_SECONDS * (2.0 + 3.0 * 498.0 + 6.0)).abs() < 1e-9);
    }
}
