//! Playing a score that changes.

mod following;
mod journal;
mod learning;
mod moving;
mod playing_in;
mod prompt;
mod rooms;
#[cfg(target_os = "linux")]
mod soak;
#[cfg(target_os = "linux")]
mod trouble;
mod view;
