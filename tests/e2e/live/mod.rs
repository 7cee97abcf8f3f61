//! Playing a score that changes.

mod following;
mod journal;
mod learning;
mod moving;
mod prompt;
#[cfg(target_os = "linux")]
mod soak;
#[cfg(target_os = "linux")]
mod trouble;
mod view;
