//! One module for each command. Each has its `Arguments` and a `run` that gives the exit status.

pub mod check;
pub mod describe;
pub mod devices;
pub mod disasm;
pub mod doc;
pub mod examples;
pub mod explain;
pub mod fix;
pub mod fmt;
pub mod import;
pub mod learn;
pub mod manual;
pub mod new;
pub mod play;
pub mod prompt;
pub mod query;
pub mod render;
pub mod share;
pub mod show;
pub mod sounds;
mod start;
pub mod web;
