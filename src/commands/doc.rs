//! `strd doc`: explains a name, or searches the help.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;

use strd_session::help;

#[derive(clap::Args)]
pub struct Arguments {
    /// A name such as `fast`, a group such as `rhythm`, or words to search for. With none, the groups are listed
    #[arg(value_name = "NAME | WORDS")]
    words: Vec<String>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    io::stdout().write_all(help::answer(&arguments.words.join(" "), crate::terminal::screen())?.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}
