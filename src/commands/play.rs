//! `strd play`: plays a score through the sound device, and follows its file.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use strd_runtime::{Action, LATEST_CYCLE};

use crate::live::Follower;
use crate::load::ScoreInput;
use crate::settings::{PlayOptions, SpeakerOptions};
use crate::{report, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// Stop after this many cycles, once their sound has died away [default: play until Ctrl-C]
    #[arg(long, value_name = "N", value_parser = amount, allow_hyphen_values = true)]
    cycles: Option<f64>,
    /// Start at this cycle
    #[arg(long, value_name = "CYCLE", default_value_t = 0.0, value_parser = cycle, allow_hyphen_values = true)]
    from: f64,
    /// Also write what is heard to this file, ending in .wav or .flac
    #[arg(long, value_name = "FILE.wav")]
    record: Option<PathBuf>,
    #[command(flatten)]
    audio: PlayOptions,
}

pub fn run(Arguments { input, cycles, from, record, audio }: Arguments) -> Result<ExitCode> {
    let (text, gear) = (input.read()?, audio.gear()?);
    let Some(follower) = Follower::open(text, input.file, &gear) else { return Ok(ExitCode::FAILURE) };
    let (mut performance, notices) = follower.prepare(gear, true)?;
    record.iter().try_for_each(|path| performance.record(path))?;
    cycles.into_iter().for_each(|cycles| performance.player().end_at(from + cycles));
    if from > 0.0 {
        performance.act(Action::Seek(from));
    }
    follower.run(performance, notices, terminal::can_be_taken() && !report::is_plain())
}

/// Plays some cycles of code that is no performance, so it has neither view nor journal.
pub fn demonstrate(code: String, cycles: f64, audio: &SpeakerOptions) -> Result<ExitCode> {
    let gear = audio.gear()?;
    let Some(follower) = Follower::open(("code".to_owned(), code), None, &gear) else { return Ok(ExitCode::FAILURE) };
    let (performance, notices) = follower.prepare(gear, false)?;
    performance.player().end_at(cycles);
    follower.run(performance, notices, false)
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
