//! The `strd` command: reads its arguments, loads scores, and joins the language to the runtime.
//!
//! # Invariants
//! - Results go to standard output and all else to standard error, so that output can be piped.
//! - The exit status is 0 for success, 1 for a mistake in the score or a failed command, and 2 for wrong arguments.
//! - A reader that stops reading, as `head` does, is no error.
//! - Mistakes in a score are worded by `strd_lang`, never here.

mod catalogue;
mod cli;
mod commands;
mod compat;
mod describe;
mod files;
mod journal;
mod learn;
mod live;
pub mod load;
mod lsp;
mod packs;
mod prompt;
pub mod report;
pub mod saved;
mod settings;
mod signals;
mod sounds;
mod terminal;
mod unplayed;
mod view;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

pub use compat::{events, help, picture};

/// Runs the command line `arguments`, of which the first is the program's name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    match cli::Cli::read(arguments).run() {
        Ok(status) => status,
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            report::failure(&error);
            ExitCode::FAILURE
        }
    }
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
