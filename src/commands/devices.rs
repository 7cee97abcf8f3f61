//! `strd devices`: lists the sound outputs. Also the options that choose one.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use strd_runtime::{Audio, BUFFERS, Playback, devices, find_device};

use crate::report;

/// The options of everything that plays in real time.
#[derive(clap::Args)]
pub struct AudioArguments {
    /// Keep time without opening a sound device
    #[arg(long)]
    no_audio: bool,
    /// The sound device: its number in `strd devices`, or part of its name
    #[arg(long, value_name = "NAME", conflicts_with = "no_audio")]
    device: Option<String>,
    /// Frames in the device's buffer: fewer answer sooner, more ride out a busy machine
    #[arg(long, value_name = "FRAMES", default_value_t = Playback::default().buffer, value_parser = buffer)]
    buffer: u32,
    /// Leave out the limiter, which keeps the sound within full scale
    #[arg(long)]
    no_limiter: bool,
}

impl AudioArguments {
    pub fn audio(&self) -> Result<Audio> {
        if self.no_audio {
            return Ok(Audio::Off);
        }
        let device = self.device.as_deref().map(find_device).transpose()?.map(|device| device.id);
        Ok(Audio::On(Playback { device, buffer: self.buffer, limiter: !self.no_limiter }))
    }
}

pub fn run() -> Result<ExitCode> {
    let devices = devices();
    let width = devices.iter().map(|device| device.id.chars().count()).max().unwrap_or(0);
    for (device, number) in devices.iter().zip(1..) {
        let description = if device.description == device.id { "" } else { &device.description };
        let mark = if device.is_default { " (default)" } else { "" };
        let line = format!("{number:>2}  {:width$}  {description}{mark}", device.id);
        writeln!(io::stdout(), "{}", strd_lang::harmless(line.trim_end()))?;
    }
    report::line(match devices.len() {
        0 => "I found no sound device. `strd render` makes a sound file without one.",
        _ => "Choose one with `--device` and its number, or part of its name.",
    });
    Ok(ExitCode::SUCCESS)
}

fn buffer(text: &str) -> Result<u32, String> {
    let advice = || format!("give a whole number from {} to {}, such as 256", BUFFERS.start(), BUFFERS.end());
    text.parse().ok().filter(|frames| BUFFERS.contains(frames)).ok_or_else(advice)
}
