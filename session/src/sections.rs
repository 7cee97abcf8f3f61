//! Finds a section of a song by its name.

use strd_vm::{Ratio, Score};

/// How many sections a name that is not known is compared with.
const MOST_OFFERED: usize = 256;

/// Whether this is written as the name of a section is, and so is no cycle.
pub fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}

/// The cycle at which the section `name` first starts. The error is a few sentences, with no last full stop.
pub fn start_of(name: &str, score: &Score) -> Result<Ratio, String> {
    let sections = score.forms.sections();
    if let Some(section) = sections.iter().find(|section| section.name.as_str() == name) {
        return Ok(section.start.clone());
    }
    Err(strd_lang::no_such_section(name, &Vec::from_iter(names(score).iter().map(String::as_str))))
}

/// Each name once, in the order of the song.
pub fn names(score: &Score) -> Vec<String> {
    let mut names = Vec::new();
    for name in score.forms.sections().iter().map(|section| section.name.to_string()).take(MOST_OFFERED) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
