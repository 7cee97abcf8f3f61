//! The steps that follow only moving settings and the note's age. They are worked out at a few points in each block.
//!
//! The points are counted from the note's start, so the sound does not depend on where blocks fall.

use strd_controls::patch::Calculation;

use super::unit::{Input, calculate};
use crate::engine::block::{BLOCK, peak};
use crate::engine::path::Path;

/// Frames from one point to the next.
const RUN: u64 = 32;
/// Enough to lie on both sides of every frame of a block.
const POINTS: usize = BLOCK / RUN as usize + 2;

pub enum SlowStep {
    Path(Path),
    /// With the seconds in a frame.
    Age(f64),
    Calculate(Calculation, [SlowInput; 2]),
}

#[derive(Clone, Copy)]
pub enum SlowInput {
    Fixed(f32),
    /// The place of an earlier slow step.
    Step(usize),
}

#[derive(Default)]
pub struct Slow {
    steps: Vec<SlowStep>,
    points: Vec<[f32; POINTS]>,
    /// The age at the first point.
    first: u64,
}

impl Slow {
    /// Gives the place of the step.
    pub fn add(&mut self, step: SlowStep) -> usize {
        self.steps.push(step);
        self.points.push([0.0; POINTS]);
        self.steps.len() - 1
    }

    /// Works out the points for a block that starts at `age`, and tells whether all are finite.
    pub fn update(&mut self, age: u64) -> bool {
        self.first = age / RUN * RUN;
        let ages = || (self.first..).step_by(RUN as usize);
        for (place, step) in self.steps.iter().enumerate() {
            let (earlier, later) = self.points.split_at_mut(place);
            let points = &mut later[0];
            match step {
                SlowStep::Path(path) => points.iter_mut().zip(ages()).for_each(|(it, age)| *it = path.at(age) as f32),
                SlowStep::Age(frame) => {
                    points.iter_mut().zip(ages()).for_each(|(it, age)| *it = (age as f64 * frame) as f32);
                }
                SlowStep::Calculate(calculation, inputs) => {
                    let [a, b] = inputs.map(|input| match input {
                        SlowInput::Fixed(value) => Input::Fixed(value),
                        SlowInput::Step(place) => Input::Moving(&earlier[place]),
                    });
                    calculate(*calculation, points, a, b);
                }
            }
        }
        peak(self.points.as_flattened()).is_finite()
    }

    /// Fills `out`, which starts at `age`, with straight lines between the points of a step.
    pub fn fill(&self, place: usize, out: &mut [f32], age: u64) {
        let (mut out, mut gone) = (out, (age - self.first) as usize);
        for pair in self.points[place].windows(2) {
            let (run, rest) = out.split_at_mut((RUN as usize - gone).min(out.len()));
            let slope = (pair[1] - pair[0]) / RUN as f32;
            (gone as i32..).zip(run).for_each(|(frame, value)| *value = pair[0] + slope * frame as f32);
            (out, gone) = (rest, 0);
        }
    }
}
