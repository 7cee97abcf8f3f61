//! The least and the most that a step can be, by which a delay whose time moves is given its length.

use strd_controls::patch::{Calculation, Part};

/// Below hearing, so no bend needs a longer string than this has.
const LOWEST_HZ: f32 = 8.0;

#[derive(Clone, Copy)]
pub struct Extent {
    least: f32,
    pub most: f32,
}

impl Extent {
    const ANY: Self = Self { least: f32::NEG_INFINITY, most: f32::INFINITY };

    pub fn only(value: f32) -> Self {
        Self { least: value, most: value }
    }

    /// That of a part that moves.
    pub fn of(part: Part, inputs: &[Self]) -> Self {
        use Calculation::{Add, Div, Max, Min, Mul, Sub};
        match (part, inputs) {
            (Part::Hz, _) => Self { least: LOWEST_HZ, most: f32::MAX },
            (Part::Oscillator(_) | Part::Shifted(_) | Part::Noise(..), _) => Self { least: -1.0, most: 1.0 },
            (Part::Held | Part::Phasor | Part::Envelope | Part::Dying, _) => Self { least: 0.0, most: 1.0 },
            (Part::Lag | Part::Hold, [_, input]) => *input,
            (Part::Calculate(Div), [_, b]) if b.least <= 0.0 && b.most >= 0.0 => Self::ANY,
            (Part::Calculate(calculation @ (Add | Sub | Mul | Div | Min | Max)), [a, b]) => {
                let corners = [a.least, a.most].map(|a| [b.least, b.most].map(|b| calculation.apply(a, b)));
                let corners = corners.as_flattened().iter().copied();
                match corners.clone().any(f32::is_nan) {
                    true => Self::ANY,
                    false => {
                        Self { least: corners.clone().fold(f32::MAX, f32::min), most: corners.fold(f32::MIN, f32::max) }
                    }
                }
            }
            _ => Self::ANY,
        }
    }
}
