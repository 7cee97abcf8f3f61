//! Words for what shows only in the events.

use super::{listed, quoted};
use crate::suggest::nearest;
use crate::{Diagnostic, Place};

pub(crate) fn unknown_sound(name: &str, place: &Place, sounds: &[String]) -> Diagnostic {
    let place = super::fault::narrowed(place, name);
    let warning = Diagnostic::warning("unknown-sound", &place, format!("I don't have a sound called {}", quoted(name)))
        .label("this will be silent");
    match nearest(name, sounds.iter().map(String::as_str)) {
        Some(near) if place.text() == name => warning.help(format!("Did you mean {}?", quoted(near))).rewrite(near),
        Some(near) => warning.help(format!("Did you mean {}?", quoted(near))),
        None => warning.help(format!("The sounds I have are {}.", listed(sounds))),
    }
}

pub(crate) fn plain_track(place: &Place) -> Diagnostic {
    Diagnostic::warning("plain-track", place, "This track makes no sound, because it doesn't say what its values are")
        .label("is this a sound, or a note?")
        .help("Put `s` before sounds, as in `s [bd sd]`, or `note` before notes, as in `note [c e g]`.")
}

pub(crate) fn missing_output(output: &str, place: &Place) -> Diagnostic {
    Diagnostic::warning("output-not-available", place, format!("This version of strd can't send to `{output}`"))
        .label("the built-in sound plays this instead")
}
