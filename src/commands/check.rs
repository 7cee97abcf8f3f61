//! `strd check`: looks for mistakes without making a sound.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use strd_lang::{Diagnostic, Purpose};

use crate::app::App;
use crate::files::Unread;
use crate::input::ScoreInput;
use crate::messages;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// Print one JSON object for each error or warning
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments, app: &App) -> Result<ExitCode> {
    let (diagnostics, found) = match arguments.input.open(app) {
        Ok(mut loaded) => {
            loaded.rehearse(Purpose::Inspect);
            (loaded.diagnostics, loaded.faulty_statements)
        }
        Err(error) => (vec![error.downcast::<Unread>()?.0], 1),
    };
    if arguments.json {
        let lines: String = diagnostics.iter().map(|each| messages::json_line(&each.to_json())).collect();
        match io::stdout().write_all(lines.as_bytes()) {
            // The exit status is the verdict, however little of the list was read.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            result => result?,
        }
        messages::write(&messages::left_out(&diagnostics, diagnostics.len(), found));
    } else if diagnostics.is_empty() {
        messages::line("No mistakes found.");
    } else {
        messages::write(&app.report.drawn_among(&diagnostics, found));
    }
    Ok(messages::status(diagnostics.iter().any(Diagnostic::is_error)))
}
