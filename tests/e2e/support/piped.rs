//! The prompt, with its lines coming down a pipe.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use super::studio::{Running, Studio, eventually};

pub struct Piped(pub Running);

impl Piped {
    /// What it says goes to the studio's log.
    pub fn start(studio: &Studio, command: &mut Command) -> Self {
        Self(studio.start(command.stdin(Stdio::piped())))
    }

    pub fn enter(&mut self, line: &str) {
        writeln!(self.0.0.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    /// Ends its input, and gives its exit status.
    pub fn leave(mut self) -> Option<i32> {
        self.0.0.stdin = None;
        self.wait()
    }

    pub fn wait(&mut self) -> Option<i32> {
        assert!(eventually(|| self.0.0.try_wait().unwrap().is_some()), "it does not end");
        self.0.0.wait().unwrap().code()
    }

    /// The most memory that it has had, on Linux.
    pub fn peak_megabytes(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.0.id())).unwrap();
        let kilobytes = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
        kilobytes.parse::<u64>().unwrap() / 1024
    }
}

/// The text of each journal in a studio.
pub fn journals(studio: &Studio) -> Vec<String> {
    let entries = fs::read_dir(studio.path("journals")).into_iter().flatten().flatten();
    entries.map(|entry| fs::read_to_string(entry.path()).unwrap()).collect()
}
