//! `strd render`: writes a score's sound to a WAV or FLAC file, and to a file for each track.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use strd_runtime::{CEILING, Container, Format, HIGHEST_FLAC_RATE, Length, Limits, Offline, RATES};
use strd_runtime::{RenderError, RenderOptions, Rendered, Report};

use super::play::{INTERRUPTED, amount, catch_interrupt, fraction, tell};
use crate::load::ScoreInput;
use crate::report;

/// The steps of the progress bar.
const STEPS: u64 = 1000;
/// Beyond this cycle, seconds are too coarse to place an event on its frame.
const LATEST_START: f64 = 1e9;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// The file to write, ending in .wav or .flac
    #[arg(short, long, value_name = "OUT.wav", required_unless_present = "stems")]
    output: Option<PathBuf>,
    /// Write a file for each track into this folder
    #[arg(long, value_name = "DIR")]
    stems: Option<PathBuf>,
    /// Start at this cycle
    #[arg(long, value_name = "CYCLE", default_value_t = 0.0, value_parser = cycle, allow_hyphen_values = true)]
    from: f64,
    #[command(flatten)]
    length: LengthArguments,
    /// Samples a second
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = rate)]
    rate: u32,
    /// How each sample is stored
    #[arg(long, value_enum, default_value_t = FormatName::S16)]
    format: FormatName,
    /// Leave out the limiter, which keeps the sound within full scale
    #[arg(long)]
    no_limiter: bool,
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
    /// 32-bit floats, which never clip (WAV only)
    F32,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    let Arguments { input, output, stems, from, length, rate, format, no_limiter } = arguments;
    let length = length.seconds.map_or(Length::Cycles(length.cycles.unwrap_or_default()), Length::Seconds);
    let format = match format {
        FormatName::S16 => Format::S16,
        FormatName::S24 => Format::S24,
        FormatName::F32 => Format::F32,
    };
    let (mix, stems) = (output.as_deref(), stems.as_deref());
    let container = mix.map_or(Ok(Container::Wav), |mix| container(mix, rate, format))?;
    if let Some((mix, _)) = mix.zip(input.file.as_deref()).filter(|(mix, score)| is_same_file(mix, score)) {
        bail!("`{}` is the score itself. Give the sound another name", mix.display());
    }
    let Some(mut loaded) = input.load_to_play()? else { return Ok(ExitCode::FAILURE) };
    let options = RenderOptions { mix, stems, from, length, rate, container, format, limiter: !no_limiter };
    let mut offline = Offline::new(rate, Limits::default());
    offline.use_library(loaded.library());

    // It is drawn only on a terminal.
    let bar = ProgressBar::new(STEPS);
    bar.set_style(ProgressStyle::with_template("Rendering {wide_bar} {percent:>3}%, {eta} left")?);
    let outcome = strd_runtime::render(offline, loaded.score.clone(), options, catch_interrupt()?, |news| match news {
        Report::Notice(notice) => bar.suspend(|| tell(&mut loaded, notice)),
        Report::Progress(share) => bar.set_position((share * STEPS as f64) as u64),
    });
    bar.finish_and_clear();

    let name = mix.or(stems).unwrap_or(Path::new("")).display();
    match outcome {
        Ok(rendered) => {
            report::line(&format!("Wrote {}: {}", files(&rendered, options), summary(&rendered, options)));
            Ok(report::status(loaded.has_errors()))
        }
        Err(RenderError::Interrupted) => {
            report::line(&format!("Stopped. `{name}` was not written."));
            Ok(INTERRUPTED.into())
        }
        Err(RenderError::Io { path, error }) => {
            let name = path.display();
            match error.kind() {
                io::ErrorKind::NotFound => bail!("I can't write `{name}`: its folder doesn't exist"),
                io::ErrorKind::AlreadyExists => bail!("I can't write stems into `{name}`: it is a file, not a folder"),
                io::ErrorKind::PermissionDenied => bail!("you don't have permission to write `{name}`"),
                _ => bail!("I can't write `{name}`: {error}"),
            }
        }
        Err(error) => bail!("I can't write `{name}`: {error}"),
    }
}

/// The kind of file that `path` names. Refusing other endings also keeps a slip of the hand from writing over a score.
fn container(path: &Path, rate: u32, format: Format) -> Result<Container> {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        None | Some("wav") => Ok(Container::Wav),
        Some("flac") if format == Format::F32 => bail!("FLAC can't hold `f32`. Use `--format s24`, or a WAV file"),
        Some("flac") if rate > HIGHEST_FLAC_RATE => {
            bail!("I write FLAC at up to {HIGHEST_FLAC_RATE} Hz. Use a lower `--rate`, or a WAV file")
        }
        Some("flac") => Ok(Container::Flac),
        Some(_) => bail!(
            "I write WAV and FLAC files, and `{}` is not the name of one. Try `{}`",
            path.display(),
            path.with_extension("wav").display()
        ),
    }
}

fn files(rendered: &Rendered, options: RenderOptions) -> String {
    let count = rendered.stems.len();
    let mix = options.mix.map(|mix| format!("`{}`", mix.display()));
    let stems = options
        .stems
        .map(|folder| format!("{count} stem{} in `{}`", if count == 1 { "" } else { "s" }, folder.display()));
    mix.into_iter().chain(stems).collect::<Vec<_>>().join(" and ")
}

fn summary(&Rendered { frames, peak, .. }: &Rendered, options: RenderOptions) -> String {
    let seconds = frames as f64 / f64::from(options.rate);
    let (decibels, ceiling) = (20.0 * peak.log10(), 20.0 * CEILING.log10());
    match peak {
        0.0 => format!("{seconds:.2} s of silence."),
        _ if options.limiter && peak > CEILING => {
            format!("{seconds:.2} s, peak {ceiling:.1} dB. The limiter took off up to {:.1} dB.", decibels - ceiling)
        }
        ..=1.0 => format!("{seconds:.2} s, peak {decibels:.1} dB."),
        _ => format!("{seconds:.2} s, peak {decibels:+.1} dB. Above 0 dB sound clips: lower `gain` or `postgain`."),
    }
}

fn cycle(text: &str) -> Result<f64, String> {
    let advice = || format!("give a cycle from 0 to {LATEST_START}, such as 4, 2.5 or 3/4");
    fraction(text).filter(|cycle| (0.0..=LATEST_START).contains(cycle)).ok_or_else(advice)
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    matches!((first.canonicalize(), second.canonicalize()), (Ok(first), Ok(second)) if first == second)
}

fn rate(text: &str) -> Result<u32, String> {
    let advice = || format!("give a whole number from {} to {}, such as 44100", RATES.start(), RATES.end());
    text.parse().ok().filter(|rate| RATES.contains(rate)).ok_or_else(advice)
}
