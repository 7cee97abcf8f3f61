//! `strd render`: writes a score's sound to a WAV, FLAC or Opus file, and to a file for each track.

mod finish;
mod performance;

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::app::App;
use anyhow::{Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use strd_lang::codes;
use strd_runtime::{CEILING, Container, Format, HIGHEST_FLAC_RATE, Length, Limits, Notice, Offline, Piece, RATES};
use strd_runtime::{EventFormat, Ports, RenderError, RenderOptions, Rendered, Report, Selection, Transcribed};
use strd_runtime::{Finish, Levelling, OPUS_RATE};
use strd_session::{Library, LoadedScore, notices};

use self::finish::FinishArguments;
use self::performance::{Moment, moment, time};
use super::play::amount;
use super::start::Start;
use crate::files::is_same_file;
use crate::input::ScoreInput;
use crate::messages;
use crate::settings::{Routing, UsualOutputs};
use crate::signals::{self, INTERRUPTED};
use strd_session::words::counted;

/// The steps of the progress bar.
const STEPS: u64 = 1000;

#[derive(clap::Args)]
#[command(mut_group("ScoreInput", |group| group.arg("journal")), mut_group("LengthArguments", |group| group.arg("journal")))]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// Render a whole performance from its journal, edits and all [default: the latest]
    #[arg(long, value_name = "FILE", conflicts_with = "cycles")]
    journal: Option<Option<PathBuf>>,
    /// The file to write, ending in .wav, .flac, .opus (small, to send to someone), .mid or .sco (Csound)
    #[arg(short, long, value_name = "OUT.wav", required_unless_present = "stems")]
    output: Option<PathBuf>,
    /// Write a file for each track into this folder
    #[arg(long, value_name = "DIR")]
    stems: Option<PathBuf>,
    /// Start at this cycle or section, or at this time of a journal, such as 90 or 1:30 [default: 0]
    #[arg(long, value_name = "CYCLE", value_parser = Start::parser(moment), allow_hyphen_values = true)]
    from: Option<Start<Moment>>,
    /// Also play the long notes that began before `--from`, from their middles
    #[arg(long, requires = "from", conflicts_with = "journal")]
    pick_up: bool,
    /// End at this time of a journal
    #[arg(long, value_name = "TIME", value_parser = time, requires = "journal", conflicts_with = "seconds")]
    to: Option<f64>,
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
    #[command(flatten)]
    finish: FinishArguments,
    #[command(flatten)]
    routing: Routing,
}

#[derive(clap::Args)]
#[group(required = true, multiple = true)]
struct LengthArguments {
    /// Make the file exactly this long
    #[arg(long, value_name = "S", value_parser = amount, allow_hyphen_values = true)]
    seconds: Option<f64>,
    /// Render this many cycles, and go on until their sound has died away
    #[arg(long, value_name = "N", value_parser = amount, allow_hyphen_values = true, conflicts_with = "seconds")]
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

/// What is to be written.
enum Target<'a> {
    Sound(RenderOptions<'a>, Finish),
    Events((&'a Path, EventFormat), Box<Ports>),
}

pub fn run(arguments: Arguments, app: &App) -> Result<ExitCode> {
    let Arguments {
        input,
        journal,
        output,
        stems,
        from,
        pick_up,
        to,
        length,
        rate,
        format,
        no_limiter,
        finish,
        routing,
    } = arguments;
    let finish = finish.finish();
    let format = match format {
        FormatName::S16 => Format::S16,
        FormatName::S24 => Format::S24,
        FormatName::F32 => Format::F32,
    };
    let (mix, stems) = (output.as_deref(), stems.as_deref());
    if let Some((mix, _)) = mix.zip(input.file.as_deref()).filter(|(mix, score)| is_same_file(mix, score)) {
        bail!("`{}` is the score itself. Give the sound another name", mix.display());
    }
    let target = match mix.and_then(|mix| Some((mix, event_format(mix)?))) {
        Some(_) if stems.is_some() => bail!("`--stems` is for sound, so name a WAV or FLAC file"),
        Some(_) if finish != Finish::AsHeard => {
            bail!("`--lufs`, `--true-peak` and `--channels` are for sound, so name a WAV file")
        }
        Some(file) => Target::Events(file, Box::new(routing.ports()?)),
        None => {
            let container = mix.map_or(Ok(Container::Wav), |mix| container(mix, rate, format))?;
            let fits = container == Container::Wav || !matches!(finish, Finish::Channels(_));
            ensure!(fits, "only a WAV file holds more than two channels. Name one, or leave out `--channels`");
            Target::Sound(RenderOptions { mix, stems, rate, container, format, limiter: !no_limiter }, finish)
        }
    };
    let from = from.unwrap_or(Start::At(Moment::default()));
    if let Some(named) = journal {
        let Start::At(from) = from else {
            bail!("a journal starts `--from` a time, such as 90 or 1:30, not a section")
        };
        let end = to.or(length.seconds.map(|seconds| from.number + seconds));
        return performance::render(named, from.number..end.unwrap_or(f64::INFINITY), target, app);
    }
    let from = match from {
        Start::At(Moment { is_clock_time: true, .. }) => {
            bail!("a score starts `--from` a cycle, such as 4. Minutes and seconds are for `--journal`")
        }
        Start::At(moment) => Start::At(moment.number),
        Start::Section(name) => Start::Section(name),
    };
    let length = length.seconds.map_or(Length::Cycles(length.cycles.unwrap_or_default()), Length::Seconds);
    let (options, finish) = match target {
        Target::Sound(options, finish) => (options, finish),
        Target::Events(file, ports) => return transcribe(&input, (from, length), file, &ports, app),
    };
    let Some(mut loaded) = input.open_to_play(app, None)? else { return Ok(ExitCode::FAILURE) };
    let from = from.cycle_in(&loaded.score)?;
    loaded.score.picks_up = pick_up;
    let piece = Piece::Excerpt { score: Box::new(loaded.score.clone()), from, length };
    let status = write(piece, None, loaded.sounds().library().clone(), options, finish, |notice| {
        tell(&mut loaded, notice, app)
    })?;
    Ok(if status == ExitCode::SUCCESS { messages::status(loaded.has_errors()) } else { status })
}

/// `selection` is for a performance.
fn write(
    piece: Piece,
    selection: Option<&Selection>,
    library: Library,
    options: RenderOptions,
    finish: Finish,
    mut tell: impl FnMut(Notice),
) -> Result<ExitCode> {
    let mut offline = Offline::new(options.rate, Limits::default());
    offline.use_library(library);

    // It is drawn only on a terminal.
    let bar = ProgressBar::new(STEPS);
    bar.set_style(ProgressStyle::with_template("Rendering {wide_bar} {percent:>3}%, {eta} left")?);
    let report = |news| match news {
        Report::Notice(notice) => bar.suspend(|| tell(notice)),
        Report::Progress(share) => bar.set_position((share * STEPS as f64) as u64),
    };
    let interrupt = signals::any()?;
    let outcome = strd_runtime::render_and_finish(offline, piece, selection, options, finish, &interrupt, report);
    bar.finish_and_clear();

    let outcome = outcome.map(|(rendered, levelling)| {
        format!("{}: {}", files(&rendered, options), summary(&rendered, levelling, options))
    });
    conclude(options.mix.or(options.stems).unwrap_or(Path::new("")), outcome)
}

fn event_format(path: &Path) -> Option<EventFormat> {
    match path.extension()?.to_string_lossy().to_lowercase().as_str() {
        "mid" | "midi" => Some(EventFormat::Midi),
        "sco" => Some(EventFormat::Csound),
        _ => None,
    }
}

fn transcribe(
    input: &ScoreInput,
    (from, length): (Start<f64>, Length),
    file: (&Path, EventFormat),
    ports: &Ports,
    app: &App,
) -> Result<ExitCode> {
    let Some(mut loaded) = input.open_to_play(app, Some(UsualOutputs::of(ports)))? else {
        return Ok(ExitCode::FAILURE);
    };
    let from = from.cycle_in(&loaded.score)?;
    let (score, interrupt) = (loaded.score.clone(), signals::any()?);
    let outcome = strd_runtime::transcribe((&score, from, length), file, ports, &interrupt, |notice| {
        tell(&mut loaded, notice, app)
    });
    let status = conclude_events(file.0, outcome)?;
    Ok(if status == ExitCode::SUCCESS { messages::status(loaded.has_errors()) } else { status })
}

fn conclude_events(path: &Path, outcome: Result<Transcribed, RenderError>) -> Result<ExitCode> {
    conclude(path, outcome.map(|done| format!("`{}`: {:.2} s, {} events.", path.display(), done.seconds, done.events)))
}

/// Tells what was written, or why it was not.
fn conclude(path: &Path, outcome: Result<String, RenderError>) -> Result<ExitCode> {
    let name = path.display();
    match outcome {
        Ok(written) => {
            messages::line(&format!("Wrote {written}"));
            Ok(ExitCode::SUCCESS)
        }
        Err(RenderError::Interrupted) => {
            messages::line(&format!("Stopped. `{name}` was not written."));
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

/// Prints a notice, unless the rehearsal has already said as much.
fn tell(loaded: &mut LoadedScore, notice: Notice, app: &App) {
    let has_warned_of = |sound: &str| {
        loaded.diagnostics.iter().any(|each| {
            [codes::UNKNOWN_SOUND, codes::NOT_IN_BANK, codes::UNKNOWN_IMPULSE].contains(&each.code)
                && each.message.contains(&format!("`{sound}`"))
        })
    };
    match notice {
        Notice::Fault(fault) => app.report.diagnostics(&loaded.note([fault])),
        Notice::UnknownSound { name, origin } if has_warned_of(&name) || loaded.allows_sound(&name, origin) => {}
        Notice::BeyondLimit(clamp) => app.report.diagnostics(&loaded.note_clamp(&clamp)),
        Notice::UnknownBank { bank } if has_warned_of(&bank) => {}
        Notice::Unplayed { key, origin } => {
            if let Some(line) = notices::unplayed(key.name(), loaded.place(origin)) {
                messages::line(&line);
            }
        }
        Notice::NoImpulse { name, .. } if has_warned_of(&name) => {}
        Notice::NoImpulse { origin, .. } | Notice::PatchFailed { origin, .. } => {
            messages::line(&notices::placed(&notice.to_string(), loaded.place(origin)))
        }
        Notice::Unreachable(destination, why) => messages::line(&notices::unreachable(&destination, &why)),
        other => messages::line(&other.to_string()),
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
        Some("opus" | "ogg") if rate != OPUS_RATE => bail!("Opus is always at {OPUS_RATE} Hz. Leave out `--rate`"),
        Some("opus" | "ogg") => Ok(Container::Opus),
        Some(_) => bail!(
            "I write WAV, FLAC, Opus, MIDI and Csound files, and `{}` is not the name of one. Try `{}`",
            path.display(),
            path.with_extension("wav").display()
        ),
    }
}

fn files(rendered: &Rendered, options: RenderOptions) -> String {
    let count = rendered.stems.len();
    let mix = options.mix.map(|mix| format!("`{}`", mix.display()));
    let stems = options.stems.map(|folder| format!("{} in `{}`", counted(count, "stem"), folder.display()));
    mix.into_iter().chain(stems).collect::<Vec<_>>().join(" and ")
}

fn summary(&Rendered { frames, peak, .. }: &Rendered, levelling: Option<Levelling>, options: RenderOptions) -> String {
    let seconds = frames as f64 / f64::from(options.rate);
    let (decibels, ceiling) = (20.0 * peak.log10(), 20.0 * CEILING.log10());
    match peak {
        0.0 => format!("{seconds:.2} s of silence."),
        _ if let Some(levelling) = levelling => format!("{seconds:.2} s, {levelling}"),
        _ if options.limiter && peak > CEILING => {
            format!("{seconds:.2} s, peak {ceiling:.1} dB. The limiter took off up to {:.1} dB.", decibels - ceiling)
        }
        ..=1.0 => format!("{seconds:.2} s, peak {decibels:.1} dB."),
        _ => format!("{seconds:.2} s, peak {decibels:+.1} dB. Above 0 dB sound clips: lower `gain` or `postgain`."),
    }
}

fn rate(text: &str) -> Result<u32, String> {
    let advice = || format!("give a whole number from {} to {}, such as 44100", RATES.start(), RATES.end());
    text.parse().ok().filter(|rate| RATES.contains(rate)).ok_or_else(advice)
}
