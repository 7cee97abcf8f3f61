//! `strd query`: lists or counts the events of a score.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use strd_session::LoadedScore;
use strd_vm::{Context, Hap, Operation, Ratio, Span, Value};

use super::start::{Start, cycle_in_loaded};
use crate::app::App;
use crate::input::ScoreInput;
use crate::messages;
use strd_session::events::{self, Windows};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// The cycle or section to start at
    #[arg(long, value_name = "CYCLE", default_value = "0", value_parser = Start::parser(time), allow_hyphen_values = true)]
    from: Start<Ratio>,
    /// The cycle to stop at [default: 1, or one cycle into the section]
    #[arg(long, value_name = "CYCLE", value_parser = time, allow_hyphen_values = true)]
    to: Option<Ratio>,
    /// Ask for the events in pieces of this many cycles, as the scheduler does
    #[arg(long, value_name = "CYCLES", value_parser = length, allow_hyphen_values = true)]
    window: Option<Ratio>,
    /// Print one JSON object for each event
    #[arg(long)]
    json: bool,
    /// Build every event, and print only how many start
    #[arg(long, conflicts_with = "json")]
    count: bool,
}

pub fn run(arguments: Arguments, app: &App) -> Result<ExitCode> {
    let Arguments { input, from, to, window, json, count } = arguments;
    let mut loaded = input.open(app)?;
    let is_section = matches!(from, Start::Section(_));
    let from = cycle_in_loaded(from, &loaded, app)?;
    let to = to.unwrap_or_else(|| if is_section { &from + &Ratio::ONE } else { Ratio::ONE });
    ensure!(from <= to, "`--to` ({to}) comes before `--from` ({from}). Give a later `--to`");
    let windows = Windows::new(Span { begin: from, end: to }, window);
    let mut out = BufWriter::new(io::stdout().lock());
    let written = if count {
        let mut onsets = 0;
        each_window(&mut loaded, windows, |_, haps| {
            onsets += haps.iter().filter(|hap| hap.has_onset()).count();
            Ok(())
        })
        .and_then(|()| writeln!(out, "{onsets}"))
    } else {
        let mut table = events::Table::default();
        each_window(&mut loaded, windows, |loaded, haps| {
            events::sort(haps);
            if !json {
                return table.write(&mut out, &loaded.score, haps);
            }
            let mut lines = haps.iter().map(|hap| messages::json_line(&events::to_json(hap, &loaded.score)));
            lines.try_for_each(|line| out.write_all(line.as_bytes()))
        })
    };
    let written = written.and_then(|()| out.flush());
    app.report.mistakes_of(&loaded);
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(messages::status(loaded.has_errors())),
    }
}

/// Hands `take` the events of one window after another, and notes the faults that they meet.
fn each_window(
    loaded: &mut LoadedScore,
    windows: Windows,
    mut take: impl FnMut(&LoadedScore, &mut [Hap]) -> io::Result<()>,
) -> io::Result<()> {
    let (mut context, mut haps) = (Context::for_score(&loaded.score), Vec::new());
    for window in windows {
        loaded.score.query(&window, &mut context, &mut haps);
        take(loaded, &mut haps)?;
        haps.clear();
    }
    // The context keeps each fault once, however many windows met it.
    loaded.note(context.take_faults());
    Ok(())
}

/// Reads a number of cycles exactly.
pub(super) fn time(text: &str) -> Result<Ratio, &'static str> {
    let number = |text: &str| {
        let is_decimal = text.starts_with(|first: char| first.is_ascii_digit() || first == '.');
        Value::number(text.parse::<f64>().ok().filter(|_| is_decimal).map(|_| text)?).ok()
    };
    let read = || {
        let digits = text.strip_prefix('-');
        let mut parts = digits.unwrap_or(text).split('/').map(number);
        let first = parts.next()??;
        let size = parts.try_fold(first, |value, part| Operation::Div.apply(&value, &part?).ok())?.to_ratio().ok()?;
        Some(if digits.is_some() { -&size } else { size })
    };
    read().ok_or("give a number of cycles, such as 4, -1, 2.5 or 1/3")
}

fn length(text: &str) -> Result<Ratio, &'static str> {
    Some(time(text)?).filter(|length| *length > Ratio::ZERO).ok_or("a window must be longer than 0")
}
