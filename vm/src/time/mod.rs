//! Exact time: fractions of a cycle, and spans between two of them.

mod float;
mod ratio;
mod span;

pub use ratio::Ratio;
pub use span::Span;
