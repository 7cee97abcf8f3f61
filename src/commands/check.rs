//! `strd check`: looks for mistakes without making a sound.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use strd_lang::Purpose;

use crate::load::ScoreInput;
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
    let mut loaded = arguments.input.load()?;
    loaded.rehearse(Purpose::Inspect);
    if arguments.json {
        let lines: String = loaded.diagnostics.iter().map(|each| report::json_line(&each.to_json())).collect();
        match io::stdout().write_all(lines.as_bytes()) {
            // The exit status is the verdict, however little of the list was read.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            result => result?,
        }
    } else if loaded.diagnostics.is_empty() {
        report::line("No mistakes found.");
    } else {
        report::diagnostics(&loaded.diagnostics);
    }
    Ok(report::status(loaded.has_errors()))
}
