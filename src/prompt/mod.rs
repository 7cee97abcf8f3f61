//! The prompt: each line changes the score that is playing.

mod answer;
mod commands;
mod disk;
mod helper;
mod input;
mod offer;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use anyhow::Result;
use strd_runtime::lock;
use strd_session::course::Tutor;
use strd_session::{Command, Player, Update};

use self::commands::Outcome;
pub use self::commands::help;
use self::input::{Input, Line, Printer};
use crate::console::{self, Console, Message, Next};
use crate::learn::Lessons;
use crate::live::Live;
use crate::messages::{self, Reporter};
use crate::{ending, outlet, signals, terminal};

pub struct Prompt {
    pub lessons: Option<Lessons>,
    report: Reporter,
    input: Input,
    printer: Printer,
    /// The file that was last loaded or saved, and what it held then.
    file: Option<(PathBuf, String)>,
    has_errors: bool,
}

impl Prompt {
    pub fn open(report: Reporter) -> Result<Self> {
        let mut input = Input::open(report)?;
        let printer = input.printer()?;
        Ok(Self { lessons: None, report, input, printer, file: None, has_errors: false })
    }

    pub fn is_terminal(&self) -> bool {
        self.input.is_terminal()
    }

    /// Reads and obeys lines, while another thread ticks the session.
    pub fn run(&mut self, console: &mut Console, live: &mut Live, typed_ahead: &str) -> Result<Next> {
        self.input.add_typed_ahead(typed_ahead);
        if let Some(reminder) = answer::why_silent(live.session().status()) {
            messages::write(&messages::paragraph(&reminder));
        }
        let live = &Mutex::new(live);
        let is_done = &AtomicBool::new(false);
        let waker = console.sender.clone();
        let ticker = Ticker { printer: self.printer.clone(), is_terminal: self.is_terminal(), live, is_done };
        let restore_terminal = terminal::restorer();
        thread::scope(|scope| {
            thread::Builder::new().name("ticker".into()).stack_size(8 << 20).spawn_scoped(scope, move || {
                if catch_unwind(AssertUnwindSafe(|| ticker.tick_until_done(console))).unwrap_or(true) {
                    // The other thread is waiting for a line, and cannot be woken.
                    let mut live = lock(live);
                    restore_terminal();
                    let status = ending::conclude(console.report, || console::finish(console.report, &mut live, false));
                    process::exit((status != ExitCode::SUCCESS).into());
                }
            })?;
            let next = self.converse(live);
            is_done.store(true, Ordering::Relaxed);
            waker.send(Message::Wake).ok();
            next
        })
    }

    fn converse(&mut self, live: &Mutex<&mut Live>) -> Result<Next> {
        loop {
            if let Some(assistant) = self.input.assistant() {
                assistant.follow(lock(live).session());
            }
            if self.is_terminal() {
                // The line editor writes for itself, and the prompt belongs after the last answer.
                outlet::drain();
            }
            if let Some(broken) = self.lessons.as_mut().and_then(|lessons| lessons.offer.take()) {
                self.input.offer(broken, "it is typed below: mend it with the arrow keys, and press Enter");
            }
            let is_learning = self.lessons.is_some();
            let line = self
                .input
                .statement(|line| commands::ends_statement(line) || (is_learning && Tutor::is_command(line)))?;
            let mut live = lock(live);
            let outcome = match line {
                Line::End => Outcome::Quit,
                Line::Stage => self.obey_command(":stage", &mut live),
                Line::Cancelled => {
                    messages::write(&silence(self.report, &mut live));
                    Outcome::Done
                }
                Line::Text(text) => self.obey(&text, &mut live),
            };
            match outcome {
                Outcome::Done | Outcome::NoCommand => {}
                Outcome::Failed => self.has_errors = true,
                Outcome::Stage => return Ok(Next::Stage),
                // A person has seen and dealt with each error. A program that pipes lines in has only the status.
                Outcome::Quit => {
                    return Ok(Next::Quit {
                        has_errors: self.has_errors && !self.is_terminal() && self.lessons.is_none(),
                    });
                }
            }
        }
    }

    fn obey(&mut self, text: &str, live: &mut Live) -> Outcome {
        if self.lessons.as_mut().is_some_and(|lessons| lessons.obey(text.trim(), live)) {
            return Outcome::Done;
        }
        match self.obey_command(text.trim(), live) {
            Outcome::NoCommand => self.enter(text, live),
            other => other,
        }
    }

    fn enter(&mut self, line: &str, live: &mut Live) -> Outcome {
        let old_score = live.session().score().clone();
        let updates = live.apply(Command::Enter { line: line.to_owned() });
        messages::write(&console::text_of(self.report, &updates));
        for update in updates {
            match update {
                Update::Value { text } => messages::print(&(text + "\n")),
                Update::Played { cycle, cause: strd_session::Cause::Edit, .. } if self.draws_timelines() => {
                    let session = live.session();
                    let waits = cycle > session.player().now().cycle + 0.05;
                    let lands = waits.then_some(cycle);
                    let screen = self.report.screen();
                    messages::print(&answer::timeline(&old_score, session.score(), session.text(), lands, screen));
                }
                Update::Refused { .. } => {
                    self.offer_repair(live);
                    return Outcome::Failed;
                }
                _ => {}
            }
        }
        if let Some(lessons) = &mut self.lessons {
            lessons.listen(line, live);
        }
        Outcome::Done
    }

    fn draws_timelines(&self) -> bool {
        let is_judged = self.lessons.as_ref().is_some_and(|lessons| lessons.tutor.is_judging());
        self.is_terminal() && !self.report.is_plain() && !is_judged
    }

    fn offer_repair(&mut self, live: &mut Live) {
        if !self.is_terminal() {
            return;
        }
        for update in live.apply(Command::Repair) {
            if let Update::Repaired { line, remarks } = update {
                messages::write(&self.report.drawn_in_full(&messages::diagnostics_of(&remarks)));
                self.input.offer(line, "repaired below: Enter plays it, arrows edit it, typing starts afresh");
            }
        }
    }
}

/// What Ctrl-C does. Gives what to say.
fn silence(report: Reporter, live: &mut Live) -> String {
    let updates = live.apply(Command::Hush);
    let outcome = if updates.iter().any(|update| matches!(update, Update::Played { .. })) {
        "Silenced. `:undo` brings the tracks back, and `quit` or Ctrl-D leaves.\n"
    } else {
        "All is silent. `quit` or Ctrl-D leaves.\n"
    };
    console::text_of(report, &updates) + outcome
}

/// Keeps the session going while the prompt waits for a line.
struct Ticker<'a, 'b> {
    live: &'a Mutex<&'b mut Live>,
    is_done: &'a AtomicBool,
    printer: Printer,
    is_terminal: bool,
}

impl Ticker<'_, '_> {
    /// Gives true as soon as a signal, a panic or the last cycle that was asked for ends the performance.
    fn tick_until_done(&self, console: &Console) -> bool {
        while !self.is_done.load(Ordering::Relaxed) {
            let is_interrupted = signals::take(&console.interrupt);
            if console.must_end() || (is_interrupted && !self.is_terminal) {
                return true;
            }
            let mut live = lock(self.live);
            let mut text = if is_interrupted { silence(console.report, &mut live) } else { String::new() };
            let updates = live.tick();
            text += &console::unasked_text(console.report, &live, &updates);
            if live.session().player().is_finished() {
                return true;
            }
            let patience = live.patience();
            drop(live);
            self.printer.print(text);
            console.wait(patience);
        }
        false
    }
}
