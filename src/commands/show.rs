//! `strd show`: draws a score as a piano roll.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use strd_vm::{Context, Ratio, Span};

use super::query::time;
use super::start::{Start, cycle_in_loaded};
use crate::app::App;
use crate::input::ScoreInput;
use crate::messages;
use strd_session::picture::{self, Roll};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// How many cycles to draw
    #[arg(long, value_name = "N", default_value = "4", value_parser = length, allow_hyphen_values = true)]
    cycles: Ratio,
    /// The cycle or section to start at
    #[arg(long, value_name = "CYCLE", default_value = "0", value_parser = Start::parser(time), allow_hyphen_values = true)]
    from: Start<Ratio>,
    /// Write a picture to this SVG file, in place of drawing in the terminal
    #[arg(short, long, value_name = "FILE.svg", value_parser = svg_path)]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments, app: &App) -> Result<ExitCode> {
    let Arguments { input, cycles, from, output } = arguments;
    let mut loaded = input.open(app)?;
    let from = cycle_in_loaded(from, &loaded, app)?;
    let span = Span::new(from.clone(), &from + &cycles);
    let mut context = Context::for_score(&loaded.score);
    let roll = Roll::new(&loaded.score, &span, &mut context);
    loaded.note(context.take_faults());
    // As with `query`, a mistake in one track still leaves the others to be seen.
    let written = match (&roll, &output) {
        (Ok(roll), None) if !roll.is_empty() => {
            io::stdout().write_all(picture::text(roll, app.report.screen()).as_bytes())
        }
        _ => Ok(()),
    };
    app.report.mistakes_of(&loaded);
    let roll = roll?;
    for colour in roll.bad_colours.iter().take(5) {
        messages::line(&format!(
            "warning: `{colour}` is not a colour, so its events have their track's. Try a CSS name such as tomato, or '#ff6347'"
        ));
    }
    match output {
        Some(path) if loaded.has_errors() => {
            messages::line(&format!("`{}` was not written, since the score has an error.", path.display()));
        }
        None if loaded.has_errors() => {}
        _ if roll.is_empty() => {
            let outcome = if output.is_some() { ", so no file was written" } else { "" };
            messages::line(&format!("Nothing plays from cycle {} to {}{outcome}.", span.begin, span.end));
            return Ok(messages::status(output.is_some()));
        }
        Some(path) => {
            let name = input.file.as_deref().and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned());
            let picture = picture::svg(&roll, &name.or(input.code).unwrap_or_default());
            crate::files::write_whole(&path, picture.as_bytes())?;
            messages::line(&format!("Wrote {}: cycles {} to {}.", path.display(), span.begin, span.end));
        }
        None => written?,
    }
    Ok(messages::status(loaded.has_errors()))
}

fn length(text: &str) -> Result<Ratio, &'static str> {
    Some(time(text)?).filter(Ratio::is_positive).ok_or("give more than 0 cycles")
}

/// Insisting on the ending also keeps a slip from putting the picture in the score's place.
fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    let is_svg = |path: &PathBuf| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg"));
    Some(PathBuf::from(text)).filter(is_svg).ok_or("pictures are SVG, so give a name that ends in .svg")
}
