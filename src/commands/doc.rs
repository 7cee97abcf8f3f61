//! `strd doc`: explains a name, or searches the help.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;

use strd_session::help;

use crate::app::App;

#[derive(clap::Args)]
pub struct Arguments {
    /// A name such as `fast`, a group such as `rhythm`, or words to search for. With none, the groups are listed
    #[arg(value_name = "NAME | WORDS")]
    words: Vec<String>,
}

pub fn run(arguments: Arguments, app: &App) -> Result<ExitCode> {
    io::stdout().write_all(help::answer(&arguments.words.join(" "), app.report.screen())?.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}
