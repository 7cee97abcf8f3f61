//! Messages on standard error.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use similar::{ChangeTag, TextDiff};
use strd_lang::{Colour, Diagnostic, Drawing, MAX_DIAGNOSTICS, USUAL_WIDTH};
use strd_session::picture::screen::Screen;
use strd_session::{LoadedScore, Mistake};

use crate::files::Unread;
use crate::outlet::Stream;

/// More messages than this would only scroll the first, most useful ones away.
const MOST_SHOWN: usize = 20;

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

    pub(crate) fn reporter(&self) -> Reporter {
        let chosen = if self.short { Some(Drawing::Short) } else { self.plain.then_some(Drawing::Plain) };
        Reporter { chosen }
    }
}

/// How the user wants messages drawn.
#[derive(Clone, Copy, Default)]
pub struct Reporter {
    /// With none, they have boxes, and colour on a terminal.
    chosen: Option<Drawing>,
}

impl Reporter {
    /// Whether the user has asked for plain lines of text.
    pub fn is_plain(self) -> bool {
        self.chosen.is_some()
    }

    /// Standard output. `COLUMNS` says how wide it is when it is no terminal.
    pub fn screen(self) -> Screen {
        let measured = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
        let width = measured.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).unwrap_or(80);
        Screen { width: width.clamp(32, 400), has_colour: self.allows_colour() && io::stdout().is_terminal() }
    }

    pub fn diagnostics(self, diagnostics: &[Diagnostic]) {
        write(&self.drawn_among(diagnostics, 0));
    }

    pub fn mistakes_of(self, loaded: &LoadedScore) {
        write(&self.drawn_among(&loaded.diagnostics, loaded.faulty_statements));
    }

    pub fn drawn_mistakes(self, mistakes: &[Mistake], found: usize) -> String {
        self.drawn_among(&diagnostics_of(mistakes), found)
    }

    /// Every one of some diagnostics that are not about a score, so that no advice on scores follows them.
    pub fn drawn_in_full(self, diagnostics: &[Diagnostic]) -> String {
        let more = (diagnostics.len() >= MAX_DIAGNOSTICS).then(|| "... and perhaps more.\n".to_owned());
        diagnostics.iter().map(|each| each.draw_as(self.drawing(), width())).chain(more).collect()
    }

    /// The diagnostics as standard error should show them, for a score that is known to have at least `found` mistakes.
    pub fn drawn_among(self, diagnostics: &[Diagnostic], found: usize) -> String {
        let drawing = self.drawing();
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

    /// Whether the environment and the options let a terminal have colour.
    pub fn allows_colour(self) -> bool {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let dumb = std::env::var_os("TERM").is_some_and(|value| value == "dumb");
        !refused && !dumb && self.chosen != Some(Drawing::Plain)
    }

    /// A unified diff, in colour on a terminal.
    pub fn difference(self, name: &str, old: &str, new: &str) -> String {
        let has_colour = self.allows_colour() && io::stdout().is_terminal();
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

    /// Tells why a command, or one part of it, has failed.
    pub fn failure(self, error: &anyhow::Error) {
        match error.downcast_ref() {
            Some(Unread(diagnostic)) => self.diagnostics(std::slice::from_ref(diagnostic)),
            None => line(&format!("error: {error:#}")),
        }
    }

    fn drawing(self) -> Drawing {
        let has_colour = self.allows_colour() && io::stderr().is_terminal();
        self.chosen.unwrap_or(Drawing::Boxed(if has_colour { Colour::On } else { Colour::Off }))
    }
}

pub fn diagnostics_of(mistakes: &[Mistake]) -> Vec<Diagnostic> {
    mistakes.iter().filter_map(Mistake::diagnostic).cloned().collect()
}

/// Writes an answer on standard output, during a performance that must go on whether or not anyone reads it.
pub fn print(text: &str) {
    Stream::Output.write(text);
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
    Stream::Error.write(text);
}

/// One line of JSON. What could command a terminal is escaped, even where JSON would allow it.
pub fn json_line(value: &serde_json::Value) -> String {
    json_line_of(value)
}

/// The same for anything whose maps have strings for keys.
pub fn json_line_of(value: &impl serde::Serialize) -> String {
    let text = serde_json::to_string(value).expect("its keys are strings");
    let tamed = strd_lang::harmless(&text);
    if tamed == text {
        return text + "\n";
    }
    let escape = |(raw, tame): (char, char)| if raw == tame { raw.into() } else { format!("\\u{:04x}", raw as u32) };
    text.chars().zip(tamed.chars()).map(escape).chain(["\n".to_owned()]).collect()
}

/// A text for standard output: as it is for a file or a pipe, and harmless for a terminal.
pub fn for_output(text: &str) -> String {
    if io::stdout().is_terminal() { strd_lang::harmless(text) } else { text.to_owned() }
}
