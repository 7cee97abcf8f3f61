//! Messages on standard error.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use strd_lang::{Colour, Diagnostic};

/// More messages than this would only scroll the first, most useful ones away.
const MOST_SHOWN: usize = 20;

/// Prints one line, with any control characters in it made harmless.
pub fn line(text: &str) {
    write(&format!("{}\n", strd_lang::harmless(text)));
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    write(&drawn(diagnostics));
}

/// The diagnostics as standard error should show them.
pub fn drawn(diagnostics: &[Diagnostic]) -> String {
    let mut text: String = diagnostics.iter().take(MOST_SHOWN).map(|each| each.draw(colour())).collect();
    if diagnostics.len() > MOST_SHOWN {
        text += &format!("... and {} more.\n", diagnostics.len() - MOST_SHOWN);
    }
    text
}

/// The exit status of a command that did or did not meet an error.
pub fn status(has_errors: bool) -> ExitCode {
    if has_errors { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

pub fn write(text: &str) {
    // If standard error is closed there is nowhere left to complain.
    let _ = io::stderr().write_all(text.as_bytes());
}

fn colour() -> Colour {
    if allows_colour() && io::stderr().is_terminal() { Colour::On } else { Colour::Off }
}

/// Whether the environment lets a terminal have colour.
pub fn allows_colour() -> bool {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let dumb = std::env::var_os("TERM").is_some_and(|value| value == "dumb");
    !refused && !dumb
}

/// One line of JSON. What could command a terminal is escaped, even where JSON would allow it.
pub fn json_line(value: &serde_json::Value) -> String {
    let text = value.to_string();
    let tamed = strd_lang::harmless(&text);
    if tamed == text {
        return text + "\n";
    }
    let escape = |(raw, tame): (char, char)| if raw == tame { raw.into() } else { format!("\\u{:04x}", raw as u32) };
    text.chars().zip(tamed.chars()).map(escape).chain(["\n".to_owned()]).collect()
}
