//! Reads a moving value at a run of points, but only as many of them as its shape needs.

/// A stretch longer than this many points is never taken for a straight line without a look at its middle.
const LONGEST_GUESS: usize = 8;
/// How far the middle of a stretch may lie off its line, as a share of its rise and as a share of its height.
const BEND: f64 = 0.01;
const ROUNDING: f64 = 1e-5;

/// The values at `count` points. `before` is the value at the one before them, and holds through any rest at their start.
pub fn read(count: usize, before: f64, mut at: impl FnMut(usize) -> Option<f64>) -> Vec<f64> {
    let mut known = vec![None; count + 1];
    known[0] = Some(before);
    known[count] = at(count - 1);
    fill(&mut known, 0, &mut |place| at(place - 1));
    let mut last = before;
    Vec::from_iter(known[1..].iter().map(|value| {
        last = value.unwrap_or(last);
        last
    }))
}

/// Fills in between the two ends of `known`, the first of which is at place `first`.
fn fill(known: &mut [Option<f64>], first: usize, at: &mut dyn FnMut(usize) -> Option<f64>) {
    let (last, middle) = (known.len() - 1, known.len() / 2);
    if last < 2 {
        return;
    }
    known[middle] = at(first + middle);
    if let (Some(a), Some(m), Some(b), true) = (known[0], known[middle], known[last], last <= 2 * LONGEST_GUESS) {
        let line = |from: f64, to: f64, gone: usize, all: usize| from + (to - from) * gone as f64 / all as f64;
        if (m - line(a, b, middle, last)).abs() <= BEND * (b - a).abs() + ROUNDING * m.abs() {
            for (place, value) in known.iter_mut().enumerate() {
                *value = Some(if place <= middle {
                    line(a, m, place, middle)
                } else {
                    line(m, b, place - middle, last - middle)
                });
            }
            return;
        }
    }
    fill(&mut known[..=middle], first, at);
    fill(&mut known[middle..], first + middle, at);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_takes_two_readings() {
        let mut readings = 0;
        let values = read(16, -1.0, |point| {
            readings += 1;
            Some(point as f64)
        });
        assert_eq!((values, readings), (Vec::from_iter((0..16).map(f64::from)), 2));
    }

    #[test]
    fn a_step_falls_on_its_own_point_and_a_rest_keeps_the_last_value() {
        for step in 0..15 {
            let wanted = Vec::from_iter((0..15).map(|point| if point < step { 1.0 } else { 5.0 }));
            assert_eq!(read(15, 1.0, |point| Some(wanted[point])), wanted);
            assert_eq!(read(15, 1.0, |point| (point >= step).then_some(5.0)), wanted);
        }
    }
}
