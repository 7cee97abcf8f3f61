//! The `strd` command: reads its arguments, loads scores, and joins `strd_session` to this computer.
//!
//! # Invariants
//! - Results go to standard output and all else to standard error, so that output can be piped.
//! - The exit status is 0 for success, 1 for a mistake in the score or a failed command, and 2 for wrong arguments.
//! - A reader that stops reading, as `head` does, is no error.
//! - A performance never waits for its terminal or its pipes, and ends in order even after a panic.
//! - Mistakes in a score are worded by `strd_lang`, never here.
//! - Whatever plays live drives the one `strd_session::Session`, through `live`.
//! - No option is process-wide. What the options chose is passed down as an `App`.

mod app;
mod cli;
mod commands;
mod compat;
mod console;
mod ending;
mod files;
mod input;
mod journal;
mod learn;
mod live;
mod lsp;
mod messages;
mod outlet;
mod packs;
mod perform;
mod prompt;
mod room;
pub mod saved;
mod settings;
mod signals;
mod stage;
mod terminal;
mod view;
mod web;

use std::ffi::OsString;
use std::process::ExitCode;

pub use compat::{events, help, load, picture, report};

/// Runs the command line `arguments`, of which the first is the program's name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let cli = cli::Cli::read(arguments);
    let app = cli.app();
    ending::watch_for_panics();
    ending::conclude(app.report, || {
        signals::survive_size_limits()?;
        cli.run(&app)
    })
}
