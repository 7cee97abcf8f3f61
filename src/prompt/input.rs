//! Reads statements from a terminal, with editing and history, or from a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, ExternalPrinter};
use strd_lang::MAX_SCORE_BYTES;

use super::helper::Assistant;
use crate::{report, terminal};
use strd_session::help;

pub type Editor = rustyline::Editor<Assistant, DefaultHistory>;

pub const PROMPT: &str = "strd> ";
const CONTINUATION: &str = "  ... ";
const LONGEST_OFFER: usize = 8_000;
const HISTORY_LENGTH: usize = 2_000;
/// Each further line has the whole statement read again, so their number needs a bound.
const MOST_LINES: usize = 2_000;

pub enum Line {
    Text(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-D, or the end of the pipe.
    End,
}

pub struct Input {
    /// `None` when standard input is not a terminal.
    editor: Option<Editor>,
    history: Option<PathBuf>,
    /// What the next line starts out as.
    offer: Option<String>,
}

impl Input {
    pub fn open() -> Result<Self> {
        if !io::stdin().is_terminal() {
            return Ok(Self { editor: None, history: None, offer: None });
        }
        let config = Config::builder().max_history_size(HISTORY_LENGTH)?.completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).context("I can't use this terminal")?;
        editor.set_helper(Some(Assistant::default()));
        let history = history_path();
        if let Some(path) = &history {
            // There is none on the first run, and the prompt works without it.
            editor.load_history(path).ok();
        }
        Ok(Self { editor: Some(editor), history, offer: None })
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub fn assistant(&mut self) -> Option<&mut Assistant> {
        self.editor.as_mut()?.helper_mut()
    }

    /// Has the next line start out as a repair of the last, if there is one that is fit to show.
    pub fn offer(&mut self, line: Option<String>) {
        // A dumb terminal has no line editing, so nothing can be put on the line.
        let can_edit = terminal::is_capable();
        self.offer = line.filter(|line| can_edit && line.len() <= LONGEST_OFFER && strd_lang::harmless(line) == *line);
        if self.offer.is_some() {
            report::line("      (repaired below: Enter plays it, arrows edit it, typing starts afresh)");
        }
    }

    /// A way for another thread to print without tearing the line that is being typed.
    pub fn printer(&mut self) -> impl FnMut(String) + Send + use<> {
        let mut printer = self.editor.as_mut().and_then(|editor| editor.create_external_printer().ok());
        move |text| match &mut printer {
            Some(printer) => drop(printer.print(text)),
            None => report::write(&text),
        }
    }

    /// Reads lines until they make whole statements. An empty line ends them as they are, so that the mistake shows.
    pub fn statement(&mut self) -> Result<Line> {
        self.assistant().into_iter().for_each(|assistant| assistant.earlier.clear());
        let mut text = match self.line(PROMPT)? {
            Line::Text(text) => text,
            other => return Ok(other),
        };
        for count in 1..MOST_LINES {
            let is_code = !text.trim_start().starts_with(':') && help::question(text.trim()).is_none();
            if text.len() > MAX_SCORE_BYTES || !is_code || !strd_lang::is_unfinished(&text) {
                break;
            }
            if count == 1 && self.is_terminal() {
                report::line("      (not finished: type the rest, or press Enter to see what is missing)");
            }
            self.assistant().into_iter().for_each(|assistant| assistant.earlier = format!("{text}\n"));
            match self.line(CONTINUATION)? {
                Line::Text(more) if more.trim().is_empty() && self.is_terminal() => break,
                Line::Text(more) => text = format!("{text}\n  {more}"),
                Line::End => break,
                Line::Cancelled => return Ok(Line::Cancelled),
            }
        }
        self.remember(&text);
        Ok(Line::Text(text))
    }

    fn line(&mut self, prompt: &str) -> Result<Line> {
        let Some(editor) = &mut self.editor else { return piped_line() };
        let line = match self.offer.take() {
            Some(offer) => super::offer::read_line(editor, prompt, &offer),
            None => editor.readline(prompt),
        };
        match line {
            Ok(text) => Ok(Line::Text(text)),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                report::line("I couldn't read that key. Set your terminal to UTF-8.");
                Ok(Line::Cancelled)
            }
            Err(error) => Err(error).context("I can't read from the terminal"),
        }
    }

    /// Saves each statement as it comes, so that a crash or a closed window loses none.
    fn remember(&mut self, text: &str) {
        let Some(editor) = self.editor.as_mut().filter(|_| !text.trim().is_empty()) else { return };
        editor.add_history_entry(text).ok();
        if let Some(Err(error)) = self.history.as_ref().map(|path| editor.append_history(path)) {
            report::line(&format!("I can't save what you type for next time: {error}"));
            self.history = None;
        }
    }
}

fn piped_line() -> Result<Line> {
    let mut bytes = Vec::new();
    let mut bounded = io::stdin().lock().take(MAX_SCORE_BYTES as u64 + 1);
    bounded.read_until(b'\n', &mut bytes).context("I can't read the input")?;
    ensure!(bytes.len() <= MAX_SCORE_BYTES, "a line is too long: the limit is {} MB", MAX_SCORE_BYTES >> 20);
    let text = String::from_utf8_lossy(&bytes);
    Ok(if bytes.is_empty() { Line::End } else { Line::Text(text.trim_end_matches(['\n', '\r']).to_owned()) })
}

fn history_path() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("strd");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
