//! Tests of the whole program. They share one binary, since each binary costs a link.

mod alike;
mod audio;
mod beginners;
mod commands;
mod conformance;
mod departures;
mod describing;
#[cfg(target_os = "linux")]
mod docs;
mod drawing;
mod editors;
mod effects;
mod exactness;
mod examples;
mod following;
mod formatting;
mod general_midi;
mod generators;
mod habits;
mod harmony;
mod help;
mod importing;
mod jack;
mod journal;
mod kits;
mod learning;
mod lessons;
mod limits;
mod lsp;
mod mistakes;
mod mix;
mod outputs;
mod packs;
mod pictures;
mod programs;
mod prompt;
mod repairs;
mod samples;
mod saving;
mod server;
mod slips;
mod sound;
mod starting;
mod statements;
mod studio;
mod synths;
mod terminal;
mod view;
mod warnings;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The path of the `strd` binary under test.
pub const BINARY: &str = env!("CARGO_BIN_EXE_strd");

/// What a finished command left behind.
#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A path inside the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Runs `strd` to its end with nothing on standard input.
pub fn strd(arguments: &[&str]) -> Outcome {
    finish(Command::new(BINARY).args(arguments).stdin(Stdio::null()))
}

pub fn finish(command: &mut Command) -> Outcome {
    // Journals must not pile up in the data folder of whoever runs the tests.
    if command.get_envs().all(|(name, _)| !["STRD_HOME", "HOME", "XDG_DATA_HOME"].iter().any(|each| name == *each)) {
        command.env("STRD_HOME", Path::new(env!("CARGO_TARGET_TMPDIR")).join("home"));
    }
    let output = command.output().expect("the command starts");
    let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
    Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}
