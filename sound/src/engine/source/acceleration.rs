//! SuperDirt's `accelerate`: the speed moves in a straight line, from the note's start to its end.

use strd_controls::{Control, Values};

#[derive(Clone, Copy)]
pub struct Acceleration {
    /// What the speed is multiplied by at the end. Below zero, a sample has turned round.
    pub last: f64,
    frames: f64,
}

impl Acceleration {
    pub fn new(values: &Values, seconds: f64, rate: u32) -> Option<Self> {
        let change = values.number(Control::ACCELERATE).filter(|change| *change != 0.0)?;
        Some(Self { last: 1.0 + change, frames: (seconds * f64::from(rate)).max(1.0) })
    }

    /// What a sample's length is divided by, so that it ends as it reaches its end.
    pub fn mean(values: &Values) -> f64 {
        values.number(Control::ACCELERATE).map_or(1.0, |change| (1.0 + (1.0 + change).abs()) / 2.0)
    }

    /// Multiplies the speed at each frame from `age` on.
    pub fn apply(self, ratios: &mut [f32], age: u64) {
        for (ratio, age) in ratios.iter_mut().zip(age..) {
            *ratio *= (1.0 + (self.last - 1.0) * (age as f64 / self.frames).min(1.0)) as f32;
        }
    }
}
