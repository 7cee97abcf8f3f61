//! The scripts in `benches/peers/`, which run the real Strudel, and strd as WebAssembly.

use std::io::{BufRead, BufReader, Lines, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn json_lines(path: &str) -> Vec<Value> {
    std::fs::read_to_string(repository(path)).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The first use installs the packages from npm.
pub fn install() {
    let folder = repository("benches/peers");
    if !folder.join("node_modules/superdough").exists() {
        let install = Command::new("npm")
            .args(["install", "--no-audit", "--no-fund", "--no-package-lock"])
            .current_dir(&folder)
            .status();
        assert!(install.expect("the peers need Node.js and npm").success());
    }
}

pub fn script(name: &str) -> Command {
    install();
    let mut command = Command::new("node");
    command.arg(repository("benches/peers").join(name));
    command
}

/// A script that answers each line of JSON with another.
pub struct Peer {
    child: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Peer {
    pub fn start(name: &str) -> Self {
        let mut child = script(name).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: BufReader::new(child.stdout.take().unwrap()).lines(), child }
    }

    pub fn ask(&mut self, question: &Value) -> Value {
        writeln!(self.child.stdin.as_mut().unwrap(), "{question}").unwrap();
        serde_json::from_str(&self.answers.next().expect("the script answers").unwrap()).unwrap()
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
