//! `strd play`: plays a score through the sound device.

use std::process::{self, ExitCode};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use strd_runtime::{Audio, Notice, Player};

use crate::load::{Loaded, ScoreInput};
use crate::report;

/// How often to look for the end of the score, or for Ctrl-C.
const POLL: Duration = Duration::from_millis(20);
/// What shells report for a program that Ctrl-C ended.
pub(super) const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// Stop after this many cycles, once their sound has died away [default: play until Ctrl-C]
    #[arg(long, value_name = "N", value_parser = amount, allow_hyphen_values = true)]
    cycles: Option<f64>,
    /// Keep time without opening a sound device
    #[arg(long)]
    no_audio: bool,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    let Some(mut loaded) = arguments.input.load_to_play()? else { return Ok(ExitCode::FAILURE) };
    let interrupt = catch_interrupt()?;
    let audio = if arguments.no_audio { Audio::Off } else { Audio::On };
    let (player, notices) = Player::start(audio).context("I can't start playing")?;
    if let Some(cycles) = arguments.cycles {
        player.end_at(cycles);
    }
    player.set_score(loaded.score.clone());
    while !player.is_finished() && !interrupt.load(Ordering::Relaxed) {
        if let Ok(notice) = notices.recv_timeout(POLL) {
            tell(&mut loaded, notice);
        }
    }
    drop(player);
    notices.into_iter().for_each(|notice| tell(&mut loaded, notice));
    Ok(report::status(loaded.has_errors()))
}

/// Prints a notice, unless the rehearsal has already said as much.
pub(super) fn tell(loaded: &mut Loaded, notice: Notice) {
    match notice {
        Notice::Fault(fault) => report::diagnostics(&loaded.note([fault])),
        Notice::UnknownSound { name, origin } if has_warned_of(loaded, &name) || loaded.allows_sound(&name, origin) => {
        }
        other => report::line(&other.to_string()),
    }
}

fn has_warned_of(loaded: &Loaded, sound: &str) -> bool {
    let quoted = format!("`{sound}`");
    loaded.diagnostics.iter().any(|each| each.code == "unknown-sound" && each.message.contains(&quoted))
}

/// A flag that Ctrl-C or a request to terminate sets. A second one ends the process on the spot.
pub(super) fn catch_interrupt() -> Result<&'static AtomicBool> {
    static CAUGHT: AtomicBool = AtomicBool::new(false);
    let handler = || {
        if CAUGHT.swap(true, Ordering::Relaxed) {
            process::exit(INTERRUPTED.into());
        }
    };
    ctrlc::set_handler(handler).context("I can't listen for Ctrl-C")?;
    Ok(&CAUGHT)
}

/// Reads a number of cycles or seconds.
pub(super) fn amount(text: &str) -> Result<f64, &'static str> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let value = match text.split_once('/') {
        Some((above, below)) => number(above).zip(number(below)).map(|(above, below)| above / below),
        None => number(text),
    };
    value.filter(|value| value.is_finite() && *value > 0.0).ok_or("give a number above zero, such as 4, 2.5 or 3/4")
}
