//! Reads statements from a terminal, with editing and history, or from a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Cmd, CompletionType, ConditionalEventHandler, Config, ExternalPrinter};
use rustyline::{Event, EventContext, EventHandler, KeyEvent, RepeatCount};
use strd_lang::MAX_SCORE_BYTES;

use super::helper::Assistant;
use crate::messages::{self, Reporter};
use crate::{signals, terminal};
use strd_session::help;

pub type Editor = rustyline::Editor<Assistant, DefaultHistory>;

pub const PROMPT: &str = "strd> ";
const CONTINUATION: &str = "  ... ";
const LONGEST_OFFER: usize = 8_000;
const HISTORY_LENGTH: usize = 2_000;
/// News that comes while this much waits for a stopped terminal is left out.
const MOST_UNPRINTED: usize = 1_000;
/// Each further line has the whole statement read again, so their number needs a bound.
const MOST_LINES: usize = 2_000;

pub enum Line {
    Text(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-O.
    Stage,
    /// Ctrl-D, or the end of the pipe.
    End,
}

pub struct Input {
    /// `None` when standard input is not a terminal.
    editor: Option<Editor>,
    history: Option<PathBuf>,
    /// What the next line starts out as.
    offer: Option<String>,
    /// The statement that was being typed when the prompt gave way to the stage view.
    begun: String,
    /// What was typed before the prompt was there to read it.
    typed_ahead: String,
    wants_stage: signals::Flag,
    /// A command that was typed while a statement was unfinished.
    waiting: Option<String>,
}

/// Ends the line that is being typed, and notes why.
struct StageKey(signals::Flag);

impl ConditionalEventHandler for StageKey {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        self.0.store(true, Ordering::Relaxed);
        Some(Cmd::AcceptLine)
    }
}

/// Prints from another thread, without tearing the line that is being typed.
#[derive(Clone)]
pub struct Printer(Option<mpsc::SyncSender<String>>);

impl Printer {
    pub fn print(&self, text: String) {
        match &self.0 {
            _ if text.is_empty() => {}
            Some(thread) => _ = thread.try_send(text),
            None => messages::write(&text),
        }
    }
}

impl Input {
    pub fn open(report: Reporter) -> Result<Self> {
        let wants_stage = Arc::<AtomicBool>::default();
        let piped = Self {
            editor: None,
            history: None,
            offer: None,
            begun: String::new(),
            typed_ahead: String::new(),
            wants_stage,
            waiting: None,
        };
        if !io::stdin().is_terminal() {
            return Ok(piped);
        }
        let config = Config::builder().max_history_size(HISTORY_LENGTH)?.completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).context("I can't use this terminal")?;
        editor.set_helper(Some(Assistant::new(report)));
        let stage_key = StageKey(piped.wants_stage.clone());
        editor.bind_sequence(KeyEvent::ctrl('O'), EventHandler::Conditional(Box::new(stage_key)));
        let history = history_path();
        if let Some(path) = &history {
            // There is none on the first run, and the prompt works without it.
            editor.load_history(path).ok();
        }
        Ok(Self { editor: Some(editor), history, ..piped })
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub fn assistant(&mut self) -> Option<&mut Assistant> {
        self.editor.as_mut()?.helper_mut()
    }

    /// Has the next line start out as this one, if it is fit to show, and says why.
    pub fn offer(&mut self, line: String, why: &str) {
        // A dumb terminal has no line editing, so nothing can be put on the line.
        let can_edit = self.is_terminal() && terminal::is_capable();
        self.offer =
            Some(line).filter(|line| can_edit && line.len() <= LONGEST_OFFER && strd_lang::harmless(line) == *line);
        if self.offer.is_some() {
            messages::line(&format!("      ({why})"));
        }
    }

    pub fn add_typed_ahead(&mut self, text: &str) {
        self.typed_ahead += text;
    }

    /// Printing may wait for the line editor or the terminal, so a thread of its own does it.
    pub fn printer(&mut self) -> Result<Printer> {
        let Some(mut printer) = self.editor.as_mut().and_then(|editor| editor.create_external_printer().ok()) else {
            return Ok(Printer(None));
        };
        let (sender, texts) = mpsc::sync_channel(MOST_UNPRINTED);
        thread::Builder::new()
            .name("printer".into())
            .spawn(move || texts.into_iter().try_for_each(|text| printer.print(text)))?;
        Ok(Printer(Some(sender)))
    }

    /// Reads lines until they make whole statements. An empty line ends them as they are, so that the mistake shows.
    /// So does a line for which `is_command` holds, which is then the next to be read.
    pub fn statement(&mut self, is_command: impl Fn(&str) -> bool) -> Result<Line> {
        if let Some(command) = self.waiting.take() {
            self.offer = None;
            return Ok(Line::Text(command));
        }
        self.set_earlier_lines(String::new());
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
                messages::line("      (not finished: type the rest, or press Enter to see what is missing)");
            }
            self.set_earlier_lines(format!("{text}\n"));
            match self.line(CONTINUATION)? {
                Line::Text(more) if more.trim().is_empty() && self.is_terminal() => break,
                Line::Text(more) if is_command(more.trim()) => {
                    self.waiting = Some(more);
                    break;
                }
                Line::Text(more) => text = format!("{text}\n  {more}"),
                Line::End => break,
                Line::Cancelled => return Ok(Line::Cancelled),
                Line::Stage => {
                    self.begun = format!("{text}\n  {}", self.begun);
                    return Ok(Line::Stage);
                }
            }
        }
        self.remember(&text);
        Ok(Line::Text(text))
    }

    fn set_earlier_lines(&mut self, lines: String) {
        if let Some(assistant) = self.assistant() {
            assistant.earlier = lines;
        }
    }

    fn line(&mut self, prompt: &str) -> Result<Line> {
        let Some(editor) = &mut self.editor else { return piped_line() };
        if let Some((line, rest)) = self.typed_ahead.split_once('\n') {
            messages::line(&format!("{prompt}{line}"));
            let line = line.to_owned();
            self.typed_ahead = rest.to_owned();
            return Ok(Line::Text(line));
        }
        // A line that is typed ahead is never joined to the one that was begun, which waits its turn.
        let begun = std::mem::take(if self.typed_ahead.is_empty() { &mut self.begun } else { &mut self.typed_ahead });
        let line = match self.offer.take().filter(|_| begun.is_empty()) {
            Some(offer) => super::offer::read_line(editor, prompt, &offer),
            None => editor.readline_with_initial(prompt, (&begun, "")),
        };
        match line {
            Ok(text) if signals::take(&self.wants_stage) => {
                super::offer::erase(prompt, &text);
                self.begun = text;
                Ok(Line::Stage)
            }
            Ok(text) => Ok(Line::Text(text)),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                messages::line("I couldn't read that key. Set your terminal to UTF-8.");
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
            messages::line(&format!("I can't save what you type for next time: {error}"));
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
