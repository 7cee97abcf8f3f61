//! Puts a repaired line at the prompt, like selected text: Enter takes it, editing keys edit it, and typing replaces it.
//!
//! The line editor reads ahead and cannot say whether keys are waiting. Were typing to add to the offer, a line typed
//! ahead by a performer who had not yet seen the error would be glued to it.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustyline::error::ReadlineError;
use rustyline::{Cmd, ConditionalEventHandler, Event, EventContext, EventHandler};
use rustyline::{KeyCode, KeyEvent, Modifiers, RepeatCount};
use strd_runtime::lock;
use unicode_width::UnicodeWidthStr;

use super::input::Editor;
use crate::messages;

/// A space adds to the offer, unless it comes sooner than anyone could have seen the offer.
const TYPED_AHEAD: Duration = Duration::from_millis(20);

enum State {
    Untouched {
        since: Instant,
    },
    Kept,
    /// What was typed in its place, which is nothing for Ctrl-D.
    Refused(String),
}

struct FirstKey(Arc<Mutex<State>>);

impl ConditionalEventHandler for FirstKey {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        let mut state = lock(&self.0);
        let State::Untouched { since } = *state else { return None };
        *state = match event.get(0)? {
            KeyEvent(KeyCode::Char(' '), _) if since.elapsed() > TYPED_AHEAD => State::Kept,
            KeyEvent(KeyCode::Char(key), Modifiers::NONE | Modifiers::SHIFT) => State::Refused(key.to_string()),
            KeyEvent(KeyCode::Char('D'), Modifiers::CTRL) => State::Refused(String::new()),
            _ => State::Kept,
        };
        // The line is accepted and then thrown away, since an interrupt would lose the keys that were read ahead.
        matches!(*state, State::Refused(_)).then_some(Cmd::AcceptLine)
    }
}

pub fn read_line(editor: &mut Editor, prompt: &str, offer: &str) -> rustyline::Result<String> {
    let state = Arc::new(Mutex::new(State::Untouched { since: Instant::now() }));
    editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(FirstKey(state.clone()))));
    let line = editor.readline_with_initial(prompt, (offer, ""));
    editor.unbind_sequence(Event::Any);
    let State::Refused(typed) = std::mem::replace(&mut *lock(&state), State::Kept) else {
        return line;
    };
    erase(prompt, offer);
    if typed.is_empty() { Err(ReadlineError::Eof) } else { editor.readline_with_initial(prompt, (&typed, "")) }
}

/// Takes a line that the editor has just accepted off the screen, where it would look as if it had been entered.
pub fn erase(prompt: &str, line: &str) {
    let columns = terminal_size::terminal_size().map_or(80, |(width, _)| usize::from(width.0).max(1));
    let rows: usize = format!("{prompt}{line}").lines().map(|line| line.width() / columns + 1).sum();
    messages::write(&format!("\x1b[{rows}A\r\x1b[J"));
}
