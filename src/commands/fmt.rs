//! `strd fmt`: lays scores out in one style.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};

use crate::app::App;
use crate::{files, messages};

#[derive(clap::Args)]
pub struct Arguments {
    /// The scores to lay out
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, but show what would change, and exit with 1 if anything would
    #[arg(long)]
    check: bool,
}

pub fn run(Arguments { files, check }: Arguments, app: &App) -> ExitCode {
    let fails = |file: &&PathBuf| match lay_out(file, check, app) {
        Ok(has_changed) => check && has_changed,
        Err(error) => {
            app.report.failure(&error);
            true
        }
    };
    messages::status(files.iter().filter(fails).count() > 0)
}

/// Tells whether its layout was another.
fn lay_out(file: &Path, check: bool, app: &App) -> Result<bool> {
    let ((text, saved), name) = (files::read_file(file)?, file.display());
    let mut loaded = app.load_as(file, &text);
    let Some(formatted) = strd_lang::format(&text).filter(|_| !loaded.has_errors()) else {
        loaded.diagnostics.retain(|each| each.is_error());
        app.report.mistakes_of(&loaded);
        bail!("`{name}` has an error, so I have left it as it is");
    };
    if formatted != text && check {
        // The verdict stands, however little of the difference was read.
        io::stdout().write_all(app.report.difference(&name.to_string(), &text, &formatted).as_bytes()).ok();
    } else if formatted != text {
        files::rewrite(file, &text, &saved.encode(&formatted))?;
        messages::line(&format!("Laid out `{name}`."));
    }
    Ok(formatted != text)
}
