//! `strd disasm`: shows the bytecode of a score.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use strd_lang::{Compiled, Diagnostic};

use crate::app::App;
use crate::input::ScoreInput;
use crate::messages;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
}

pub fn run(arguments: Arguments, app: &App) -> Result<ExitCode> {
    let (frontend, Compiled { program, diagnostics, .. }) = arguments.input.compile()?;
    app.report.diagnostics(&diagnostics);
    io::stdout().write_all(frontend.disassemble(&program).as_bytes())?;
    Ok(messages::status(diagnostics.iter().any(Diagnostic::is_error)))
}
