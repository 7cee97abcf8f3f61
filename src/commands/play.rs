//! `strd play`: plays a score through the sound device, and follows its file.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use strd_runtime::LATEST_CYCLE;
use strd_session::{Command, Document, LoadedScore, Update};

use super::start::Start;
use crate::app::App;
use crate::console::{self, Console, Next};
use crate::input::ScoreInput;
use crate::live::Live;
use crate::settings::{PlayOptions, SpeakerOptions};
use crate::{files, messages, perform, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// Stop after this many cycles, once their sound has died away [default: play until Ctrl-C]
    #[arg(long, value_name = "N", value_parser = amount, allow_hyphen_values = true)]
    cycles: Option<f64>,
    /// Start at this cycle or section
    #[arg(long, value_name = "CYCLE", default_value = "0", value_parser = Start::parser(cycle), allow_hyphen_values = true)]
    from: Start<f64>,
    /// Also write what is heard to this file, ending in .wav or .flac
    #[arg(long, value_name = "FILE.wav")]
    record: Option<PathBuf>,
    #[command(flatten)]
    audio: PlayOptions,
}

pub fn run(Arguments { input, cycles, from, record, audio }: Arguments, app: &App) -> Result<ExitCode> {
    let (name, text) = input.read()?;
    // A pipe cannot be read again.
    let path = input.file.filter(|path| path.is_file());
    let from = match from {
        Start::At(cycle) => cycle,
        section => {
            let files = files::around(path.as_deref());
            let environment = app.environment(files.folder());
            let loaded = LoadedScore::open(&name, &text, files, &environment);
            section.cycle_in(&loaded.score).inspect_err(|_| app.report.mistakes_of(&loaded))?
        }
    };
    let (console, mut live) = Console::start(app, files::around(path.as_deref()).folder(), audio.devices()?)?;
    if let Some(cycles) = cycles {
        live.player().end_at(from + cycles);
    }
    if from > 0.0 {
        live.apply(Command::Seek { to: from });
    }
    let document = Document { name, text, path };
    let updates = live.open(document, |player| record.map_or(Ok(()), |path| player.record(&path)))?;
    let first = if terminal::can_be_taken() && !app.report.is_plain() { Next::Stage } else { Next::Lines };
    go_on(console, live, first, updates)
}

/// Plays some cycles of code that is no performance, so it has neither view nor journal.
pub fn demonstrate(code: String, cycles: f64, audio: &SpeakerOptions, app: &App) -> Result<ExitCode> {
    let (console, mut live) = Console::start(app, Path::new(""), audio.devices()?)?;
    live.keep_no_journal();
    live.player().end_at(cycles);
    let updates = live.apply(Command::Play(Document::new("code", code)));
    go_on(console, live, Next::Lines, updates)
}

/// A score with an error does not start.
fn go_on(console: Console, mut live: Live, first: Next, updates: Vec<Update>) -> Result<ExitCode> {
    if updates.iter().any(|update| matches!(update, Update::Refused { .. })) {
        messages::write(&console::text_of(console.report, &updates));
        return Ok(ExitCode::FAILURE);
    }
    live.player().warm_up();
    perform::run(console, live, None, first, updates)
}

/// Reads a cycle to start from.
pub fn cycle(text: &str) -> Result<f64, String> {
    let advice = || format!("give a cycle from 0 to {LATEST_CYCLE}, such as 4, 2.5 or 3/4");
    fraction(text).filter(|cycle| (0.0..=LATEST_CYCLE).contains(cycle)).ok_or_else(advice)
}

/// Reads a number of cycles or seconds.
pub(super) fn amount(text: &str) -> Result<f64, &'static str> {
    fraction(text).filter(|value| *value > 0.0).ok_or("give a number above zero, such as 4, 2.5 or 3/4")
}

/// Reads `4`, `2.5` or `3/4`.
pub(super) fn fraction(text: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let value = match text.split_once('/') {
        Some((above, below)) => number(above).zip(number(below)).map(|(above, below)| above / below),
        None => number(text),
    };
    value.filter(|value| value.is_finite())
}
