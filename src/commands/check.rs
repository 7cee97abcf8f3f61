//! `strd check`: looks for mistakes without making a sound.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use strd_lang::{Diagnostic, Purpose};

use crate::load::{ScoreInput, Unread};
use crate::report;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// Print one JSON object for each error or warning
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    let (diagnostics, found) = match arguments.input.load() {
        Ok(mut loaded) => {
            loaded.rehearse(Purpose::Inspect);
            (loaded.diagnostics, loaded.faulty_statements)
        }
        Err(error) => (vec![error.downcast::<Unread>()?.0], 1),
    };
    if arguments.json {
        let lines: String = diagnostics.iter().map(|each| report::json_line(&each.to_json())).collect();
        match io::stdout().write_all(lines.as_bytes()) {
            // The exit status is the verdict, however little of the list was read.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            result => result?,
        }
        report::write(&report::left_out(&diagnostics, diagnostics.len(), found));
    } else if diagnostics.is_empty() {
        report::line("No mistakes found.");
    } else {
        report::write(&report::drawn_among(&diagnostics, found));
    }
    Ok(report::status(diagnostics.iter().any(Diagnostic::is_error)))
}
