//! What differs from one operating system to the next. The logic is apart from the calls, so that it is tested on any.

pub mod child;
pub mod midi;
pub mod priority;
pub mod terminal;
pub mod timer;
