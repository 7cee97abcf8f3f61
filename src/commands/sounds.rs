//! `strd sounds`: lists, searches and plays the sounds that there are, and adds and removes packs.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use strd_runtime::{Entry, Provider};

use super::play;
use crate::app::App;
use crate::messages;
use crate::packs::{self, Added, Order, Store, Wanted};
use crate::settings::SpeakerOptions;
use strd_session::picture::screen::fit;
use strd_session::words::counted;
use strd_session::{Library, catalogue};

/// More names or complaints than this would bury what to do next.
const MOST_SHOWN: usize = 12;
/// What a server says can be of any length.
const LONGEST_LINE: usize = 500;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
    /// Words to search for, such as `kick` or `808 snare`. With none, every sound is listed
    #[arg(value_name = "WORDS")]
    words: Vec<String>,
    /// Give each sound as a line of JSON
    #[arg(long)]
    json: bool,
    /// Play the sound that the words find first
    #[arg(long, requires = "words", conflicts_with = "json")]
    play: bool,
    #[command(flatten)]
    audio: SpeakerOptions,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Play a sound: its variants in turn, or a short phrase if it is pitched
    Play {
        #[arg(value_name = "NAME[:N]")]
        sound: String,
        /// The score that defines it, if it is a `synth` of your own that is not in your library folder
        #[arg(long, value_name = "FILE")]
        score: Option<String>,
        #[command(flatten)]
        audio: SpeakerOptions,
    },
    /// Fetch a pack of samples or a SoundFont into the data folder
    Add {
        /// A well-known pack; a strudel.json, .zip, .tar.gz, sound file or SoundFont on the web; or a repository on
        /// GitHub. With none, the well-known packs are listed
        #[arg(value_name = "NAME | URL | github:USER/REPO[/BRANCH]")]
        wanted: Option<Wanted>,
        /// What to call it. A pack of that name is replaced
        #[arg(long, value_parser = packs::pack_name)]
        name: Option<String>,
        /// Go without the files that a strudel.json names but that are missing or no sounds
        #[arg(long)]
        skip_broken: bool,
        /// How long the server may stay silent
        #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = play::amount)]
        timeout: f64,
    },
    /// Delete a pack or SoundFont that was added
    Remove { name: String },
    /// List the packs and SoundFonts that were added
    Packs,
}

pub fn run(arguments: Arguments, app: &App) -> Result<ExitCode> {
    let Arguments { action, words, json, play, audio } = arguments;
    let words = words.join(" ");
    let text = match action {
        Some(Action::Play { sound, score, audio }) => {
            return match score.or_else(|| crate::files::library_file_with_synth(&sound)) {
                Some(file) => demonstrate(catalogue::demonstration_of_own(&sound, &file), &audio, app),
                None => audition(&sound, false, audio, app),
            };
        }
        Some(Action::Add { wanted: None, .. }) => packs::known_packs(),
        Some(Action::Add { wanted: Some(Wanted { address, pack, is_by_name }), name, skip_broken, timeout }) => {
            pack.inspect(|pack| messages::line(&format!("Fetching {}: {} ({}).", pack.name, pack.about, pack.terms())));
            let name = name.or(pack.filter(|_| is_by_name).map(|pack| pack.name.to_owned()));
            let patience = Duration::from_secs_f64(timeout.clamp(0.01, 3_600.0));
            return add(&Order { address, name, skips_broken: skip_broken, patience }, app);
        }
        Some(Action::Remove { name }) => remove(&name)?,
        Some(Action::Packs) => store()?.packs().iter().map(|(name, from)| tame(&format!("{name}  {from}"))).collect(),
        None if play => return audition(&words, true, audio, app),
        None if json => {
            let library = library(app);
            let entries = catalogue::entries(&library, &words);
            let found = if words.is_empty() { entries.iter().collect() } else { catalogue::search(&entries, &words) };
            found.into_iter().map(|entry| messages::json_line_of(&catalogue::listed(entry, &library))).collect()
        }
        None => catalogue::answer(&catalogue::entries(&library(app), &words), &words, app.report.screen())?,
    };
    io::stdout().write_all(text.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

fn library(app: &App) -> Library {
    app.environment(Path::new("")).sounds().library().clone()
}

fn audition(asked: &str, takes_nearest: bool, audio: SpeakerOptions, app: &App) -> Result<ExitCode> {
    let (name, variant) = match asked.rsplit_once(':') {
        Some((name, number)) => {
            let wrong = || format!("after the colon comes the number of a variant, as in `{name}:1`");
            (name, Some(number.parse::<usize>().ok().with_context(wrong)?))
        }
        None => (asked, None),
    };
    let library = library(app);
    let entries = catalogue::entries(&library, name);
    let entry = match (catalogue::named(&entries, name), catalogue::search(&entries, name).first()) {
        (Some(entry), _) => entry,
        (None, Some(nearest)) if takes_nearest => nearest,
        (None, Some(nearest)) => bail!("I don't have a sound called `{name}`. Did you mean `{}`?", nearest.name),
        (None, None) if let Some(advice) = catalogue::how_to_get(name) => bail!("{advice}"),
        (None, None) => bail!("I don't have a sound called `{name}`. `strd sounds` lists them all"),
    };
    demonstrate(catalogue::demonstration(entry, variant, &library), &audio, app)
}

fn demonstrate((code, cycles): (String, usize), audio: &SpeakerOptions, app: &App) -> Result<ExitCode> {
    messages::line(&format!("Playing: {}", code.replace('\n', "; ")));
    play::demonstrate(format!("setcps {}\n{code}", catalogue::DEMONSTRATION_CPS), cycles as f64, audio, app)
}

fn store() -> Result<Store> {
    let folder = strd_runtime::data_folder().context("I can't tell where your data folder is; set STRD_HOME to one")?;
    Ok(Store::in_folder(&folder))
}

fn add(order: &Order, app: &App) -> Result<ExitCode> {
    // Downloads that are given up may outlive this call.
    let interrupt = Box::leak(Box::new(crate::signals::any()?));
    match packs::add(&store()?, order, interrupt) {
        Ok(Some(added)) => {
            let left_out = &added.left_out;
            left_out.iter().take(MOST_SHOWN).for_each(|why| messages::write(&tame(&format!("left out: {why}"))));
            if left_out.len() > MOST_SHOWN {
                messages::line(&format!("... and {} more were left out.", left_out.len() - MOST_SHOWN));
            }
            clashes(&added, app).iter().for_each(|line| messages::write(&tame(line)));
            io::stdout().write_all(summary(&added).iter().map(|line| tame(line)).collect::<String>().as_bytes())?;
            Ok(ExitCode::SUCCESS)
        }
        Ok(None) => {
            messages::line("Stopped. Nothing was added.");
            Ok(crate::signals::INTERRUPTED.into())
        }
        Err(error) => bail!("I can't add {}: {}", order.address, fit(&format!("{error:#}"), LONGEST_LINE)),
    }
}

fn summary(added: &Added) -> Vec<String> {
    let (verb, name) = (if added.has_replaced { "Replaced" } else { "Added" }, &added.name);
    let mut lines = Vec::new();
    if let (Some(folder), [(first, is_pitched), ..]) = (&added.folder, &added.sounds[..]) {
        let (sounds, files) = (counted(added.sounds.len(), "sound"), counted(added.files, "file"));
        lines.push(format!("{verb} {name}: {sounds} ({files}) in {}", folder.display()));
        let names: Vec<_> = added.sounds.iter().take(MOST_SHOWN).map(|(name, _)| name.as_str()).collect();
        let more =
            if added.sounds.len() > MOST_SHOWN { format!(" ... `strd sounds {name}` lists all") } else { "".into() };
        lines.push(format!("  {}{more}", names.join(" ")));
        let notes = if *is_pitched { "note [c e g] # " } else { "" };
        lines.push(format!("In a score: {notes}{}", catalogue::code_for(first)));
        // This line is there to be pasted into a shell, so no stranger's text goes in unless it is a plain word.
        let is_plain = first.chars().all(|each| each.is_alphanumeric() || each == '_');
        lines.push(format!("To hear it now: strd sounds play {}", if is_plain { first } else { "NAME" }));
    }
    if let Some(font) = &added.font {
        lines.push(format!("{verb} the SoundFont {name} as {}", font.display()));
        lines.push("Of several SoundFonts the first by name is played, unless `--soundfont FILE` chooses.".to_owned());
        lines.push("In a score: note [c e g] # s gm_piano".to_owned());
        lines.push("To hear it now: strd sounds play gm_piano".to_owned());
    }
    lines
}

/// A name means one sound, so says where the pack gives way to other samples, and where it hides a built-in sound.
fn clashes(added: &Added, app: &App) -> Vec<String> {
    let Some(folder) = added.folder.as_deref() else { return Vec::new() };
    let names: HashSet<_> = added.sounds.iter().map(|(name, _)| name.to_lowercase()).collect();
    let mut entries = library(app).catalogue();
    entries.retain(|entry| names.contains(&entry.name));
    let (mut heard, hidden): (Vec<_>, _) =
        entries.into_iter().partition(|entry| entry.provider == Provider::Folder(folder.into()));
    let built_in = strd_runtime::sound_names();
    heard.retain(|entry| built_in.contains(&entry.name));
    let line = |entries: Vec<Entry>, what: String| {
        let names: Vec<_> = entries.iter().take(MOST_SHOWN).map(|entry| entry.name.as_str()).collect();
        let more = if entries.len() > MOST_SHOWN { " ..." } else { "" };
        (!names.is_empty()).then(|| format!("{what}: {}{more}", names.join(" ")))
    };
    let first = format!("Other samples come first for these, unless a score says `samples '{}'`", folder.display());
    line(hidden, first).into_iter().chain(line(heard, "These now take the place of built-in sounds".into())).collect()
}

fn remove(asked: &str) -> Result<String> {
    let store = store()?;
    let removed = match packs::pack_name(asked.trim_end_matches(".sf2")) {
        Ok(name) => store.remove(&name).with_context(|| format!("I can't remove `{name}`"))?,
        Err(_) => Vec::new(),
    };
    if removed.is_empty() {
        let names: Vec<_> = store.packs().into_iter().map(|(name, _)| name).collect();
        let known =
            if names.is_empty() { "None has been added".into() } else { format!("I have {}", names.join(", ")) };
        bail!("there is no pack called `{asked}`. {known}");
    }
    Ok(removed.iter().map(|path| tame(&format!("Removed {}", path.display()))).collect())
}

/// One harmless line.
fn tame(text: &str) -> String {
    fit(text, LONGEST_LINE) + "\n"
}
