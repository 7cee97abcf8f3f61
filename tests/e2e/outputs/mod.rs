//! Each output and input, between the real program and a real receiver or sender.

#[cfg(target_os = "linux")]
mod csound;
mod files;
#[cfg(all(target_os = "linux", feature = "link"))]
mod link;
#[cfg(all(target_os = "linux", feature = "jack"))]
mod midi;
mod osc;
#[cfg(target_os = "linux")]
mod receivers;
#[cfg(target_os = "linux")]
mod serial;

use std::process::Command;

use crate::support::BINARY;
use crate::support::studio::Studio;

fn play(studio: &Studio, options: &str, code: &str) -> Command {
    let mut command = studio.command(BINARY, &format!("play --no-audio {options} -e"));
    command.arg(code);
    command
}

/// Whether every gap between the times is `wanted`, to within `slack`.
fn is_spaced(times: &[f64], wanted: f64, slack: f64) -> bool {
    times.len() > 2 && wrong_gaps(times, wanted, slack) == 0
}

fn wrong_gaps(times: &[f64], wanted: f64, slack: f64) -> usize {
    times.windows(2).filter(|pair| (pair[1] - pair[0] - wanted).abs() > slack).count()
}
