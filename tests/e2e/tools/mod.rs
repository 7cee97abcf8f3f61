//! The commands that make no sound, and the manual.

mod commands;
mod describing;
#[cfg(target_os = "linux")]
mod docs;
mod formatting;
mod help;
mod pictures;
mod saving;
#[cfg(target_os = "linux")]
mod serving;
mod sharing;
mod starting;
