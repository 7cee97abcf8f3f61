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

use crate::BINARY;
use crate::studio::Studio;

fn play(studio: &Studio, options: &str, code: &str) -> Command {
    let mut command = studio.command(BINARY, &format!("play --no-audio {options} -e"));
    command.arg(code);
    command
}

/// Whether the usual gap between times is `wanted`, to within `slack`. A busy machine can move a few.
fn is_spaced(times: &[f64], wanted: f64, slack: f64) -> bool {
    let near = times.windows(2).filter(|pair| (pair[1] - pair[0] - wanted).abs() <= slack).count();
    times.len() > 2 && 2 * near >= times.len()
}
