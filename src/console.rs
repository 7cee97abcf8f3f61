//! A session at a terminal. It moves between the prompt and the stage view, and the music never notices.

use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use anyhow::Result;
use strd_session::Update;

use crate::app::App;
use crate::live::Live;
use crate::messages::{self, Reporter};
use crate::settings::Devices;
use crate::signals::{self, Flag};
use crate::view::Key;
use crate::{ending, outlet};

/// What shows the session next.
pub enum Next {
    /// With whatever was typed before the prompt could appear.
    Prompt(String),
    Stage,
    /// Plain lines, with no keys.
    Lines,
    Quit {
        has_errors: bool,
    },
}

/// What wakes the thread that ticks the session.
pub enum Message {
    Wake,
    Key(Key),
}

/// All that the ways of showing a session share, apart from the session.
pub struct Console {
    pub report: Reporter,
    pub sender: Sender<Message>,
    inbox: Receiver<Message>,
    /// Ctrl-C, where the terminal turns it into a signal.
    pub interrupt: Flag,
    /// A request to terminate.
    pub ending: Flag,
}

impl Console {
    /// Opens the sound device, for scores whose paths start from `folder`.
    pub fn start(app: &App, folder: &std::path::Path, devices: Devices) -> Result<(Self, Live)> {
        let (interrupt, ending) = signals::apart()?;
        outlet::detach()?;
        let (sender, inbox) = mpsc::channel();
        let waker = sender.clone();
        let live = Live::start(app, folder, devices, move || _ = waker.send(Message::Wake))?;
        Ok((Self { report: app.report, sender, inbox, interrupt, ending }, live))
    }

    /// Sleeps until it is woken, or for `patience`. Gives the key that woke it, if one did.
    pub fn wait(&self, patience: Duration) -> Option<Key> {
        match self.inbox.recv_timeout(patience) {
            Ok(Message::Key(key)) => Some(key),
            Ok(Message::Wake) | Err(_) => None,
        }
    }

    /// Whether a signal or a panic has come, or the last cycle that was asked for is over.
    pub fn is_over(&self, live: &Live) -> bool {
        signals::take(&self.interrupt) || self.must_end() || live.session().player().is_finished()
    }

    /// Whether a request to terminate or a panic has come.
    pub fn must_end(&self) -> bool {
        signals::take(&self.ending) || ending::has_panicked()
    }

    /// Prints what happens as plain lines, until the score ends or is stopped.
    pub fn print_lines(&self, live: &mut Live) -> Next {
        while !self.is_over(live) {
            let updates = live.tick();
            messages::write(&unasked_text(self.report, live, &updates));
            self.wait(live.patience());
        }
        Next::Quit { has_errors: live.has_errors() }
    }
}

/// Ends the performance, and completes its journal and any recording.
pub fn finish(report: Reporter, live: &mut Live, has_errors: bool) -> Result<ExitCode> {
    let updates = live.close();
    messages::write(&text_of(report, &updates));
    if let Some(recorded) = live.player().finish_recording() {
        messages::line(&recorded?);
    }
    Ok(messages::status(has_errors))
}

/// The mistakes and the news among some updates, for standard error.
pub fn text_of(report: Reporter, updates: &[Update]) -> String {
    let text = |update: &Update| match update {
        Update::Refused { mistakes, faulty_statements } => report.drawn_mistakes(mistakes, *faulty_statements),
        Update::Reviewed { new, .. } => report.drawn_mistakes(new, 0),
        Update::Mistake { mistake } => report.drawn_mistakes(std::slice::from_ref(mistake), 0),
        Update::Notice { text } => messages::paragraph(text),
        Update::Captured { code } => format!("{}\n", strd_lang::harmless(code)),
        _ => String::new(),
    };
    updates.iter().map(text).collect()
}

/// The same for the updates of a tick. No command asked for those, so it also says what became of a save.
pub fn unasked_text(report: Reporter, live: &Live, updates: &[Update]) -> String {
    let text = |update: &Update| {
        let outcome = match update {
            Update::Played { cycle, .. } => Some(format!("playing from cycle {cycle:.2}.")),
            Update::Refused { .. } => Some("not played, since it has an error. The last score plays on.".to_owned()),
            _ => None,
        };
        let line = live.followed().zip(outcome).map(|(file, outcome)| format!("{}: {outcome}\n", file.display()));
        let declined = if let Update::Declined { reason } = update {
            messages::paragraph(&format!("{reason}."))
        } else {
            String::new()
        };
        text_of(report, std::slice::from_ref(update)) + &declined + &strd_lang::harmless(&line.unwrap_or_default())
    };
    updates.iter().map(text).collect()
}
