//! The sounds that there are, as `strd sounds` and the prompt show them.

mod listing;
mod search;

use anyhow::{Result, bail};
use serde_json::{Value, json};
use strd_runtime::{Entry, Library, Provider};

pub use self::search::search;
use strd_session::picture::screen::Screen;

/// Any of these ends a quoted word, so no score can name a sound that has one.
pub const QUOTES: [char; 3] = ['\'', '‘', '’'];

/// What follows `sounds` on a line of the prompt, unless the line is code.
pub fn question(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("strd ").unwrap_or(line).strip_prefix("sounds")?;
    let is_words = rest.chars().all(|each| each.is_alphanumeric() || " _-".contains(each));
    (rest.is_empty() || (rest.starts_with(' ') && is_words)).then_some(rest.trim())
}

/// Every sound, or those that `words` are about.
pub fn answer(entries: &[Entry], words: &str, screen: Screen) -> Result<String> {
    if words.trim().is_empty() {
        return Ok(listing::groups(entries, screen));
    }
    match &search(entries, words)[..] {
        [] => bail!("I have no sound like `{words}`. `strd sounds` lists them all, and `strd sounds add` fetches more"),
        found => Ok(listing::table(found, screen)),
    }
}

pub fn json(entry: &Entry, library: &Library) -> Value {
    let (from, folder) = match &entry.provider {
        Provider::Folder(folder) => ("samples", Some(folder.to_string_lossy())),
        Provider::Synth => ("synth", None),
        Provider::BuiltIn => ("built-in", None),
        Provider::GeneralMidi => ("general-midi", None),
    };
    json!({
        "name": entry.name,
        "variants": entry.variants,
        "pitched": library.is_pitched(&entry.name),
        "from": from,
        "folder": folder,
        "about": entry.about,
    })
}

/// The code that plays a sound, and does nothing else whatever is in its name.
pub fn code_for(name: &str) -> String {
    let is_word =
        name.starts_with(char::is_alphabetic) && name.chars().all(|each| each.is_alphanumeric() || each == '_');
    if is_word { format!("s [{name}]") } else { format!("s '{}'", name.replace(QUOTES, "_")) }
}
