//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::app::{App, SoundOptions};
use crate::commands;
use crate::messages::Style;

/// A live-coding music language. With no command it opens a prompt; `strd FILE` plays a file.
#[derive(Parser)]
#[command(name = "strd", version, args_conflicts_with_subcommands = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Open the prompt with the score of a performance that has ended or crashed [default: the latest]
    #[arg(long, value_name = "JOURNAL")]
    resume: Option<Option<PathBuf>>,
    #[command(flatten)]
    audio: crate::settings::PlayOptions,
    #[command(flatten)]
    sounds: SoundOptions,
    #[command(flatten)]
    style: Style,
}

#[derive(Subcommand)]
enum Command {
    /// Take a course at the prompt, from a first drum to a whole song
    Learn(commands::learn::Arguments),
    /// Make a folder with a score to start from, and a place for samples
    New(commands::new::Arguments),
    /// List, print or play the example pieces
    Examples(commands::examples::Arguments),
    /// Play a score, and follow its file as you edit it
    Play(Box<commands::play::Arguments>),
    /// Write a score's sound to a WAV, FLAC or Opus file
    Render(commands::render::Arguments),
    /// Serve the page to this computer's browser, or to a classroom
    Web(commands::web::Arguments),
    /// Write a score, a performance or a course as one web page that plays offline
    Share(commands::share::Arguments),
    /// List the sound devices, and the MIDI and serial ports
    Devices,
    /// List the events of a score
    Query(commands::query::Arguments),
    /// Look for mistakes in a score without playing it
    Check(commands::check::Arguments),
    /// Give a short lesson on a kind of mistake
    Explain(commands::explain::Arguments),
    /// Make the repairs that are sure, and show what changed
    Fix(commands::fix::Arguments),
    /// Lay scores out in one style
    Fmt(commands::fmt::Arguments),
    /// Make a score of a song from Strudel or Tidal
    Import(commands::import::Arguments),
    /// Draw a score as a piano roll, in the terminal or as an SVG picture
    Show(commands::show::Arguments),
    /// Say in plain sentences what a score does
    Describe(commands::describe::Arguments),
    /// Explain a function or control, or search for one
    Doc(commands::doc::Arguments),
    /// List, search and play the sounds, or add a pack of them
    Sounds(commands::sounds::Arguments),
    /// Serve an editor, through the Language Server Protocol on standard input and output
    Lsp {
        /// Editors pass this, and it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
        #[command(flatten)]
        audio: Box<crate::settings::PlayOptions>,
    },
    /// Show the bytecode of a score
    Disasm(commands::disasm::Arguments),
    /// Print a script that completes commands and options in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

impl Cli {
    /// Reads the arguments, or ends the process with a message if they are wrong or ask for help.
    pub fn read(arguments: impl IntoIterator<Item = OsString>) -> Self {
        let mut arguments: Vec<_> = arguments.into_iter().collect();
        // clap takes no option before a command, so these move behind it.
        let leading = arguments.iter().skip(1).take_while(|each| Style::FLAGS.iter().any(|flag| *each == flag)).count();
        let style: Vec<_> = (0..leading).map(|_| arguments.remove(1)).collect();
        if names_a_score(&arguments) {
            arguments.insert(1, "play".into());
        }
        let has_command = arguments.get(1).is_some_and(|first| !first.to_string_lossy().starts_with('-'));
        let behind = arguments.len().min(1 + usize::from(has_command));
        arguments.splice(behind..behind, style);
        Self::parse_from(arguments)
    }

    pub fn app(&self) -> App {
        App { report: self.style.reporter(), sounds: self.sounds.clone() }
    }

    pub fn run(self, app: &App) -> anyhow::Result<ExitCode> {
        match self.command {
            None => {
                let journal = self.resume.map(|named| named.map_or_else(crate::journal::latest, Ok)).transpose()?;
                commands::prompt::run(self.audio.devices()?, journal.as_deref(), app)
            }
            Some(Command::Learn(arguments)) => commands::learn::run(arguments, app),
            Some(Command::New(arguments)) => commands::new::run(arguments),
            Some(Command::Examples(arguments)) => commands::examples::run(arguments, app),
            Some(Command::Describe(arguments)) => commands::describe::run(arguments, app),
            Some(Command::Completions { shell }) => commands::manual::completions(shell, Self::command()),
            Some(Command::Man) => commands::manual::man(Self::command()),
            Some(Command::Play(arguments)) => commands::play::run(*arguments, app),
            Some(Command::Render(arguments)) => commands::render::run(arguments, app),
            Some(Command::Web(arguments)) => commands::web::run(arguments),
            Some(Command::Share(arguments)) => commands::share::run(arguments, app),
            Some(Command::Devices) => commands::devices::run(),
            Some(Command::Query(arguments)) => commands::query::run(arguments, app),
            Some(Command::Check(arguments)) => commands::check::run(arguments, app),
            Some(Command::Explain(arguments)) => commands::explain::run(arguments),
            Some(Command::Fix(arguments)) => commands::fix::run(arguments, app),
            Some(Command::Fmt(arguments)) => Ok(commands::fmt::run(arguments, app)),
            Some(Command::Import(arguments)) => commands::import::run(arguments, app),
            Some(Command::Show(arguments)) => commands::show::run(arguments, app),
            Some(Command::Doc(arguments)) => commands::doc::run(arguments, app),
            Some(Command::Sounds(arguments)) => commands::sounds::run(arguments, app),
            Some(Command::Lsp { audio, .. }) => crate::lsp::run(*audio, app),
            Some(Command::Disasm(arguments)) => commands::disasm::run(arguments, app),
        }
    }
}

/// Whether a score stands where the command would. A plain word that names no file is left to be a misspelt command.
fn names_a_score(arguments: &[OsString]) -> bool {
    let (mut rest, prompt) = (arguments.iter().skip(1), Cli::command());
    let first = loop {
        let Some(argument) = rest.next() else { return false };
        let text = argument.to_str().unwrap_or_default();
        let Some(option) = text.strip_prefix("--") else { break argument };
        let name = option.split('=').next();
        // The options that the prompt has too tell nothing.
        match prompt.get_arguments().find(|known| known.get_long() == name) {
            Some(known) if known.get_action().takes_values() && !option.contains('=') => _ = rest.next(),
            Some(_) => {}
            None => {
                return prompt
                    .find_subcommand("play")
                    .is_some_and(|play| play.get_arguments().any(|known| known.get_long() == name));
            }
        }
    };
    let text = first.to_string_lossy();
    if text.starts_with('-') {
        return text.starts_with("-e");
    }
    let is_command = text == "help" || Cli::command().find_subcommand(first).is_some();
    !is_command && (text.contains(['.', '/', '\\']) || Path::new(first).exists())
}
