//! Shows a session at the terminal in one way after another, until the performer leaves.

use std::process::ExitCode;

use anyhow::Result;
use strd_session::Update;

use crate::console::{self, Console, Next};
use crate::live::Live;
use crate::prompt::Prompt;
use crate::{messages, stage};

/// `untold` is what has happened so far, for whichever comes first to show.
pub fn run(
    mut console: Console,
    mut live: Live,
    mut prompt: Option<Prompt>,
    mut next: Next,
    mut untold: Vec<Update>,
) -> Result<ExitCode> {
    let report = console.report;
    loop {
        let untold = std::mem::take(&mut untold);
        if !matches!(next, Next::Stage) {
            messages::write(&console::text_of(report, &untold));
        }
        let outcome = match next {
            Next::Quit { has_errors } => return console::finish(report, &mut live, has_errors),
            Next::Lines => Ok(console.print_lines(&mut live)),
            Next::Stage => Ok(stage::run(&console, &mut live, &untold)),
            Next::Prompt(typed_ahead) => converse(&mut prompt, &mut console, &mut live, &typed_ahead),
        };
        next = outcome.inspect_err(|_| _ = console::finish(report, &mut live, true))?;
    }
}

fn converse(prompt: &mut Option<Prompt>, console: &mut Console, live: &mut Live, typed_ahead: &str) -> Result<Next> {
    let opened = match prompt.take() {
        Some(opened) => opened,
        None => Prompt::open(console.report)?,
    };
    prompt.insert(opened).run(console, live, typed_ahead)
}
