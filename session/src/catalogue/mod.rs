//! The sounds that there are, as `strd sounds` and the prompt show them.

mod listing;
mod search;

use std::borrow::Cow;

use anyhow::{Result, bail};
use serde::Serialize;
use strd_lang::{SHELF, Shelved};
use strd_sound::{Entry, Library, Provider};

pub use self::search::search;
use crate::picture::screen::Screen;

/// Any of these ends a quoted word, so no score can name a sound that has one.
pub const QUOTES: [char; 3] = ['\'', '‘', '’'];

/// What follows `sounds` on a line of the prompt, unless the line is code.
pub fn question(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("strd ").unwrap_or(line).strip_prefix("sounds")?;
    let is_words = rest.chars().all(|each| each.is_alphanumeric() || " _-".contains(each));
    (rest.is_empty() || (rest.starts_with(' ') && is_words)).then_some(rest.trim())
}

/// A library's sounds, with those of its files that `words` are about, and the synths on the shelf that it leaves in sight.
pub fn entries(library: &Library, words: &str) -> Vec<Entry> {
    let mut entries = library.catalogue_for(words);
    for shelved in SHELF.iter().filter(|shelved| shelved.is_synth()) {
        if entries.iter().all(|entry| entry.name != shelved.name) {
            let about = crate::help::summary(shelved.name).unwrap_or_default().trim_end_matches('.').to_owned();
            entries.push(Entry { name: shelved.name.to_owned(), variants: 1, provider: Provider::Synth, about });
        }
    }
    entries
}

fn is_pitched(entry: &Entry, library: &Library) -> bool {
    match Shelved::called(&entry.name).filter(|_| entry.provider == Provider::Synth) {
        Some(shelved) => shelved.example().starts_with("note"),
        None => library.is_pitched(&entry.name),
    }
}

/// The sound that has this name, or that the name is the word for.
pub fn named<'a>(entries: &'a [Entry], name: &str) -> Option<&'a Entry> {
    let exact = entries.iter().find(|entry| entry.name == name.to_lowercase());
    exact.or_else(|| entries.iter().find(|entry| entry.is_called(name)))
}

/// Every sound, or those that `words` are about.
pub fn answer(entries: &[Entry], words: &str, screen: Screen) -> Result<String> {
    if words.trim().is_empty() {
        return Ok(listing::groups(entries, screen));
    }
    match &search(entries, words)[..] {
        [] if let Some(advice) = how_to_get(words.trim()) => bail!("{advice}"),
        [] => bail!("I have no sound like `{words}`. `strd sounds` lists them all, and `strd sounds add` fetches more"),
        found => Ok(listing::table(found, screen)),
    }
}

/// What to say of a sound that is not here, if it is known where it comes from.
pub fn how_to_get(name: &str) -> Option<String> {
    let home = strd_sound::Missing::sound(name)?.home?;
    Some(format!("I don't have `{name}` ({}). {}", home.phrase(), home.advice().trim_end_matches('.')))
}

/// A line of `strd sounds --json`.
#[derive(Serialize)]
pub struct Listed<'a> {
    name: &'a str,
    variants: usize,
    pitched: bool,
    from: &'static str,
    folder: Option<Cow<'a, str>>,
    about: &'a str,
}

/// All that there is to say of one sound, ready to be serialised.
pub fn listed<'a>(entry: &'a Entry, library: &Library) -> Listed<'a> {
    let (from, folder) = match &entry.provider {
        Provider::Folder(folder) => ("samples", Some(folder.to_string_lossy())),
        Provider::Synth => ("synth", None),
        Provider::BuiltIn => ("built-in", None),
        Provider::GeneralMidi => ("general-midi", None),
    };
    let pitched = is_pitched(entry, library);
    Listed { name: &entry.name, variants: entry.variants, pitched, from, folder, about: &entry.about }
}

/// The tempo of a [`demonstration`]: each variant gets a second, and the phrase lasts two.
pub const DEMONSTRATION_CPS: f64 = 1.0;
const PHRASE: &str = "note [c3 e3 g3 c4 g3 e3 c3@2] # slow 2";

/// Code that shows what a sound is like, or one variant of it, and how many cycles that takes.
pub fn demonstration(entry: &Entry, variant: Option<usize>, library: &Library) -> (String, usize) {
    let count = entry.variants.max(1);
    let sound = code_for(&entry.name);
    let sound = variant.map_or(sound.clone(), |variant| format!("{sound} # n {}", variant % count));
    match variant {
        _ if is_pitched(entry, library) => (format!("{PHRASE} # {sound}"), 2),
        // Each variant stops the one before, so that long ones do not pile up.
        None if count > 1 => (format!("n (run {count}) # slow {count} # {sound} # cut 1"), count),
        _ => (sound, 1),
    }
}

/// The same for a `synth` that a file defines, which is named as for `use`.
pub fn demonstration_of_own(name: &str, file: &str) -> (String, usize) {
    (format!("use '{}'\n{PHRASE} # {}", file.replace(QUOTES, "_"), code_for(name)), 2)
}

/// The code that plays a sound, and does nothing else whatever is in its name.
pub fn code_for(name: &str) -> String {
    let is_word =
        name.starts_with(char::is_alphabetic) && name.chars().all(|each| each.is_alphanumeric() || each == '_');
    if is_word { format!("s [{name}]") } else { format!("s '{}'", name.replace(QUOTES, "_")) }
}
