//! `strd play`: plays a score through the sound device.

use std::process::{self, ExitCode};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use strd_runtime::{Notice, Player};

use super::devices::AudioArguments;
use crate::load::{Loaded, ScoreInput};
use crate::report;

/// How often to look for the end of the score, or for Ctrl-C.
const POLL: Duration = Duration::from_millis(20);
/// What shells report for a program that Ctrl-C ended.
pub(super) const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub(super) input: ScoreInput,
    /// Stop after this many cycles, once their sound has died away [default: play until Ctrl-C]
    #[arg(long, value_name = "N", value_parser = amount, allow_hyphen_values = true)]
    pub(super) cycles: Option<f64>,
    #[command(flatten)]
    pub(super) audio: AudioArguments,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    let Some(mut loaded) = arguments.input.load_to_play()? else { return Ok(ExitCode::FAILURE) };
    let interrupt = catch_interrupt()?;
    let audio = arguments.audio.audio()?;
    let (player, notices) = Player::start(audio, loaded.library()).context("I can't start playing")?;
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
        Notice::Unplayed { key, origin } => {
            crate::unplayed::notice(key, loaded.place(origin)).iter().for_each(|line| report::line(line));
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
