//! `strd devices`: lists the sound outputs, and the MIDI and serial ports.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use strd_runtime::{devices, midi_inputs, midi_outputs, serial_ports};

use crate::messages;

pub fn run() -> Result<ExitCode> {
    let devices = devices();
    let width = devices.iter().map(|device| device.id.chars().count()).max().unwrap_or(0);
    for (device, number) in devices.iter().zip(1..) {
        let description = if device.description == device.id { "" } else { &device.description };
        let mark = if device.is_default { " (default)" } else { "" };
        let line = format!("{number:>2}  {:width$}  {description}{mark}", device.id);
        writeln!(io::stdout(), "{}", strd_lang::harmless(line.trim_end()))?;
    }
    messages::line(match devices.len() {
        0 => "I found no sound device. `strd render` makes a sound file without one.",
        _ => "Choose one with `--device` and its number, or part of its name.",
    });
    let kinds = [
        ("MIDI outputs", "`# midi NAME`", midi_outputs()),
        ("MIDI inputs", "`--midi-in NAME`", midi_inputs()),
        ("serial ports", "`# serial NAME`", serial_ports()),
    ];
    for (kind, usage, ports) in kinds {
        match ports.is_empty() {
            true => messages::line(&format!("I found no {kind}.")),
            false => writeln!(
                io::stdout(),
                "\nThe {kind}, for {usage}:\n    {}",
                strd_lang::harmless(&ports.join("\n    "))
            )?,
        }
    }
    Ok(ExitCode::SUCCESS)
}
