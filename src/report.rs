//! Messages on standard error.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::OnceLock;

use similar::{ChangeTag, TextDiff};
use strd_lang::{Colour, Diagnostic, Drawing, MAX_DIAGNOSTICS, USUAL_WIDTH};

/// More messages than this would only scroll the first, most useful ones away.
const MOST_SHOWN: usize = 20;

static CHOSEN: OnceLock<Drawing> = OnceLock::new();

/// The options that choose a drawing, which every command takes.
#[derive(clap::Args)]
pub struct Style {
    /// Draw mistakes with no colour or boxes, for screen readers
    #[arg(long, global = true, display_order = 100, overrides_with = "short")]
    plain: bool,
    /// Give each mistake as one line, `file:line:column: message`
    #[arg(long, global = true, display_order = 100)]
    short: bool,
}

impl Style {
    pub const FLAGS: [&str; 2] = ["--plain", "--short"];

    /// Makes this the style of all later messages.
    pub fn adopt(&self) {
        if self.plain || self.short {
            CHOSEN.get_or_init(|| if self.short { Drawing::Short } else { Drawing::Plain });
        }
    }
}

/// Whether the user has asked for plain lines of text.
pub fn is_plain() -> bool {
    CHOSEN.get().is_some()
}

/// Prints one line, with any control characters in it made harmless.
pub fn line(text: &str) {
    write(&format!("{}\n", strd_lang::harmless(text)));
}

/// A harmless line, broken between words if standard error is a terminal that is too narrow for it.
pub fn paragraph(text: &str) -> String {
    let columns = terminal_size::terminal_size_of(io::stderr()).map(|(width, _)| usize::from(width.0));
    columns.map_or_else(|| strd_lang::harmless(text), |columns| strd_lang::wrapped(text, columns, "").join("\n")) + "\n"
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    write(&drawn(diagnostics));
}

/// The diagnostics as standard error should show them.
pub fn drawn(diagnostics: &[Diagnostic]) -> String {
    drawn_among(diagnostics, 0)
}

fn drawing() -> Drawing {
    CHOSEN.get().copied().unwrap_or_else(|| Drawing::Boxed(colour()))
}

/// Every one of some diagnostics that are not about a score, so that no advice on scores follows them.
pub fn drawn_in_full(diagnostics: &[Diagnostic]) -> String {
    let more = (diagnostics.len() >= MAX_DIAGNOSTICS).then(|| "... and perhaps more.\n".to_owned());
    diagnostics.iter().map(|each| each.draw_as(drawing(), width())).chain(more).collect()
}

/// As [`drawn`], for a score that is known to have at least `found` mistakes.
pub fn drawn_among(diagnostics: &[Diagnostic], found: usize) -> String {
    let drawing = drawing();
    let most = if drawing == Drawing::Short { diagnostics.len() } else { MOST_SHOWN };
    // Errors stop the music, so warnings give way to them.
    let mut shown: Vec<_> = diagnostics.iter().enumerate().collect();
    shown.sort_by_key(|(_, each)| !each.is_error());
    shown.truncate(most);
    let first = shown.first().map(|(_, each)| each.code);
    shown.sort_by_key(|(index, _)| *index);
    let mut text: String = shown.iter().map(|(_, each)| each.draw_as(drawing, width())).collect();
    text += &left_out(diagnostics, shown.len(), found);
    let can_be_silenced = |each: &Diagnostic| !each.is_error() && !each.place.source.text.trim().is_empty();
    if drawing != Drawing::Short && shown.iter().any(|(_, each)| can_be_silenced(each)) {
        text += "If you mean it, end the line with `// ok` to silence its warning.\n";
    }
    if let Some(code) = first.filter(|_| drawing != Drawing::Short) {
        text += &format!("For a short lesson, type `strd explain {code}`.\n");
    }
    text
}

/// The line that counts the mistakes past the first `shown`, if there are any. There are at least `found` in all.
pub fn left_out(diagnostics: &[Diagnostic], shown: usize, found: usize) -> String {
    let is_flood = diagnostics.len() >= MAX_DIAGNOSTICS;
    let total = if is_flood { found.max(diagnostics.len()) } else { diagnostics.len() };
    match (total - shown, is_flood) {
        (0, false) => String::new(),
        (more, false) => format!("... and {more} more.\n"),
        (0, true) => format!("... I stopped looking after these {shown}. Mend them, and check again.\n"),
        (more, true) => format!("... and at least {more} more. Mend these, and check again.\n"),
    }
}

/// The columns that a message may fill.
pub fn width() -> usize {
    terminal_size::terminal_size_of(io::stderr()).map_or(USUAL_WIDTH, |(width, _)| usize::from(width.0).min(120))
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

/// Whether the environment and the options let a terminal have colour.
pub fn allows_colour() -> bool {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let dumb = std::env::var_os("TERM").is_some_and(|value| value == "dumb");
    !refused && !dumb && CHOSEN.get() != Some(&Drawing::Plain)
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

/// A unified diff, in colour on a terminal.
pub fn difference(name: &str, old: &str, new: &str) -> String {
    let has_colour = allows_colour() && io::stdout().is_terminal();
    let mut shown = strd_lang::harmless(&format!("--- {name}\n+++ {name}\n"));
    let diff = TextDiff::from_lines(old, new);
    for hunk in diff.unified_diff().context_radius(1).iter_hunks() {
        shown += &format!("{}\n", hunk.header());
        for change in hunk.iter_changes() {
            let line =
                strd_lang::harmless(&format!("{}{}", change.tag(), change.value().trim_end_matches(['\n', '\r'])));
            shown += &match change.tag() {
                ChangeTag::Delete if has_colour => format!("\x1b[31m{line}\x1b[0m\n"),
                ChangeTag::Insert if has_colour => format!("\x1b[32m{line}\x1b[0m\n"),
                _ => line + "\n",
            };
        }
    }
    shown
}

/// A text for standard output: as it is for a file or a pipe, and harmless for a terminal.
pub fn for_output(text: &str) -> String {
    if io::stdout().is_terminal() { strd_lang::harmless(text) } else { text.to_owned() }
}

/// Tells why a command, or one part of it, has failed.
pub fn failure(error: &anyhow::Error) {
    match error.downcast_ref() {
        Some(crate::load::Unread(diagnostic)) => diagnostics(std::slice::from_ref(diagnostic)),
        None => line(&format!("error: {error:#}")),
    }
}
