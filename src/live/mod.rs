//! Playing a score that changes: what the prompt, `play` and editors share.
//!
//! An edit goes through the [`Critic`] and then, whole or not at all, to the [`Performance`].

mod critic;
mod follow;
mod performance;
mod spotlights;
mod switches;
mod watch;

pub use critic::{Critic, Take, Told};
pub use follow::{Command, Follower, Message};
pub use performance::{Performance, keep_once, new_once};
pub use spotlights::{EFFORT, Spotlights};
pub use switches::Switches;
