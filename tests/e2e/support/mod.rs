//! What the tests share. There are no tests here.

pub mod alike;
pub mod audio;
pub mod events;
pub mod mistakes;
pub mod piped;
pub mod programs;
pub mod room;
pub mod server;
pub mod studio;
pub mod terminal;

use std::fs;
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

/// The scores in a folder of the repository.
pub fn scores_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.extension().is_some_and(|extension| extension == "strd")).collect()
}

/// The lines of a file in `tests/cases/`.
pub fn cases(file: &str) -> Vec<serde_json::Value> {
    let text = fs::read_to_string(repository("tests/cases").join(file)).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
