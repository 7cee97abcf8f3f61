//! `strd describe`: says in sentences what a score does.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use strd_session::describe;

use crate::app::App;
use crate::input::ScoreInput;
use crate::messages;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// Tell of this track alone, by its name or its number
    #[arg(long, value_name = "NAME")]
    track: Option<String>,
    /// The cycle to start at
    #[arg(long, value_name = "CYCLE", default_value_t = 0, allow_hyphen_values = true)]
    from: i32,
    /// How many cycles to tell of [default: until it repeats, but no more than 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=64))]
    cycles: Option<u8>,
}

pub fn run(Arguments { input, track, from, cycles }: Arguments, app: &App) -> Result<ExitCode> {
    let mut loaded = input.open(app)?;
    loaded.rehearse(strd_lang::Purpose::Inspect);
    if !loaded.has_errors() || !loaded.score.tracks().is_empty() {
        let told = describe::describe(&loaded, track.as_deref(), from.into(), cycles.map(usize::from));
        io::stdout().write_all(told.inspect_err(|_| app.report.mistakes_of(&loaded))?.as_bytes())?;
    }
    app.report.mistakes_of(&loaded);
    Ok(messages::status(loaded.has_errors()))
}
