//! The stack machine: it runs chunks, calls functions, and gives `#` its meaning.
//!
//! Calls recurse in Rust rather than push frames, since a query may call a user's function from any depth. The depth is
//! limited and the stack grows on demand, so recursion is safe.

mod call;
mod function;
mod interpret;
mod lift;
mod operand;
mod stepwise;

pub use function::{Callable, Function};
pub(crate) use interpret::Frame;
pub use operand::{Operand, patterns_of};
