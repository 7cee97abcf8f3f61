//! Messages on standard error, in the usual style.

use strd_lang::Diagnostic;

use crate::messages::Reporter;
pub use crate::messages::{Style, for_output, json_line, left_out, line, paragraph, status, width, write};

impl Style {
    #[deprecated(note = "there is no process-wide style. Pass `--plain` or `--short` to `strd::run`")]
    pub fn adopt(&self) {}
}

pub fn is_plain() -> bool {
    Reporter::default().is_plain()
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    Reporter::default().diagnostics(diagnostics);
}

pub fn drawn(diagnostics: &[Diagnostic]) -> String {
    drawn_among(diagnostics, 0)
}

pub fn drawn_in_full(diagnostics: &[Diagnostic]) -> String {
    Reporter::default().drawn_in_full(diagnostics)
}

pub fn drawn_among(diagnostics: &[Diagnostic], found: usize) -> String {
    Reporter::default().drawn_among(diagnostics, found)
}

pub fn allows_colour() -> bool {
    Reporter::default().allows_colour()
}

pub fn difference(name: &str, old: &str, new: &str) -> String {
    Reporter::default().difference(name, old, new)
}

pub fn failure(error: &anyhow::Error) {
    Reporter::default().failure(error);
}
