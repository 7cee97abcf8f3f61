//! `strd render`: writes a score's sound to a WAV file.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use strd_runtime::{Format, Length, RATES, RenderError, RenderOptions, Rendered};

use super::play::{INTERRUPTED, amount, catch_interrupt, tell};
use crate::load::ScoreInput;
use crate::report;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    #[command(flatten)]
    length: LengthArguments,
    /// Samples a second
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = rate)]
    rate: u32,
    /// How each sample is stored
    #[arg(long, value_enum, default_value_t = FormatName::S16)]
    format: FormatName,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct LengthArguments {
    /// Make the file exactly this long
    #[arg(long, value_name = "S", value_parser = amount, allow_hyphen_values = true)]
    seconds: Option<f64>,
    /// Render this many cycles, and go on until their sound has died away
    #[arg(long, value_name = "N", value_parser = amount, allow_hyphen_values = true)]
    cycles: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    /// 16-bit whole numbers
    S16,
    /// 24-bit whole numbers
    S24,
    /// 32-bit floats, which never clip
    F32,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    let Arguments { input, output, length, rate, format } = arguments;
    let name = output.display();
    // This also keeps a slip of the hand from writing over the score.
    if output.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("wav")) {
        bail!(
            "I write WAV files, and `{name}` is not the name of one. Try `{}`",
            output.with_extension("wav").display()
        );
    }
    if input.file.as_deref().is_some_and(|score| is_same_file(score, &output)) {
        bail!("`{name}` is the score itself. Give the sound another name");
    }
    let Some(mut loaded) = input.load_to_play()? else { return Ok(ExitCode::FAILURE) };
    let length = length.seconds.map_or(Length::Cycles(length.cycles.unwrap_or_default()), Length::Seconds);
    let format = match format {
        FormatName::S16 => Format::S16,
        FormatName::S24 => Format::S24,
        FormatName::F32 => Format::F32,
    };
    let (score, options) = (loaded.score.clone(), RenderOptions { length, rate, format });
    match strd_runtime::render(score, &output, options, catch_interrupt()?, |notice| tell(&mut loaded, notice)) {
        Ok(rendered) => {
            report::line(&format!("Wrote `{name}`: {}", summary(rendered, options)));
            Ok(report::status(loaded.has_errors()))
        }
        Err(RenderError::Interrupted) => {
            report::line(&format!("Stopped. `{name}` was not written."));
            Ok(INTERRUPTED.into())
        }
        Err(RenderError::Io(error)) => match error.kind() {
            io::ErrorKind::NotFound => bail!("I can't write `{name}`: its folder doesn't exist"),
            io::ErrorKind::PermissionDenied => bail!("you don't have permission to write `{name}`"),
            _ => bail!("I can't write `{name}`: {error}"),
        },
        Err(error) => bail!("I can't write `{name}`: {error}"),
    }
}

fn summary(Rendered { frames, peak }: Rendered, options: RenderOptions) -> String {
    let seconds = frames as f64 / f64::from(options.rate);
    let decibels = 20.0 * peak.log10();
    match peak {
        0.0 => format!("{seconds:.2} s of silence."),
        ..=1.0 => format!("{seconds:.2} s, peak {decibels:.1} dB."),
        _ => format!("{seconds:.2} s, peak {decibels:+.1} dB. Above 0 dB sound clips: lower `gain` or `postgain`."),
    }
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    matches!((first.canonicalize(), second.canonicalize()), (Ok(first), Ok(second)) if first == second)
}

fn rate(text: &str) -> Result<u32, String> {
    let advice = || format!("give a whole number from {} to {}, such as 44100", RATES.start(), RATES.end());
    text.parse().ok().filter(|rate| RATES.contains(rate)).ok_or_else(advice)
}
