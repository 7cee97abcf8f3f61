//! Words for the sections of a song.

use super::rehearsal::{at_word, offer};
use super::{listed, quoted};
use crate::suggest::nearest;
use crate::{Diagnostic, Place};

pub(crate) fn has_no_part(step: &Place, name: &str, meant: Option<&str>) -> Diagnostic {
    let message = format!("No track has a part for the section {}", quoted(name));
    let warning = Diagnostic::warning("unknown-section", &at_word(step, name), message).label("every track rests here");
    match meant {
        Some(meant) => offer(warning, name, meant),
        None => warning.help("Give a track a part with this name. For a silence, write `~` in the form."),
    }
}

pub(crate) fn is_not_in_form(key: &Place, name: &str, meant: &str) -> Diagnostic {
    let message = format!("The form has no section called {}", quoted(name));
    let warning = Diagnostic::warning("unknown-section", &at_word(key, name), message).label("this part never plays");
    offer(warning, name, meant)
}

/// Why the music cannot start from the section `name`, in a score that has the sections `known`. It has no full stop.
pub fn no_such_section(name: &str, known: &[&str]) -> String {
    let advice = match nearest(name, known.iter().copied()) {
        Some(meant) => format!("Did you mean {}? The sections are {}", quoted(meant), listed(known)),
        None if known.is_empty() => "This score names none, so give a cycle, such as 4".to_owned(),
        None => format!("The sections are {}", listed(known)),
    };
    format!("There is no section called {}. {advice}", quoted(name))
}
