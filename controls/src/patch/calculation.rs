//! The arithmetic of waves. Folding a constant and making a sound both come here, so they cannot disagree.

use serde::{Deserialize, Serialize};

/// A function of two numbers. Those from `Floor` on ignore the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[expect(missing_docs, reason = "`Calculation::apply` says what each is")]
pub enum Calculation {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Pow,
    Min,
    Max,
    Less,
    AtMost,
    Floor,
    Log2,
    Exp2,
    Tanh,
    Fold,
    First,
}

impl Calculation {
    /// Its result.
    #[inline(always)]
    pub fn apply(self, a: f32, b: f32) -> f32 {
        // It must not call itself, or it could not be inlined, and a loop over it could not be vectorised.
        let remainder = |a: f32, b: f32| a - b * (a / b).floor();
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Mod => remainder(a, b),
            // Squaring is the usual way to curve an envelope, and is far cheaper.
            Self::Pow if b == 2.0 => a * a,
            Self::Pow => a.powf(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Less => f32::from(a < b),
            Self::AtMost => f32::from(a <= b),
            Self::Floor => a.floor(),
            Self::Log2 => a.log2(),
            Self::Exp2 => a.exp2(),
            Self::Tanh => saturate(a.clamp(-3.0, 3.0)),
            Self::Fold => 1.0 - (remainder(a + 1.0, 4.0) - 2.0).abs(),
            Self::First => a,
        }
    }

    /// Whether finite numbers can give a result that is not.
    pub fn can_fail(self) -> bool {
        matches!(self, Self::Div | Self::Mod | Self::Pow | Self::Log2 | Self::Exp2)
    }
}

/// A Padé approximant of tanh, which reaches 1 at 3. Past 3 it rises again. Unlike the true curve, it can be vectorised.
#[inline(always)]
pub fn saturate(x: f32) -> f32 {
    x * (27.0 + x * x) / (27.0 + 9.0 * x * x)
}
