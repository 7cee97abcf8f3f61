//! Exact time: fractions of a cycle, and spans between two of them.

mod big;
mod float;
mod packed;
mod ratio;
mod span;

pub(crate) use big::take_unpaid_work;
pub use ratio::Ratio;
pub use span::Span;
