//! Words for a sound whose file is there, but cannot be read.

use super::quoted;
use crate::{Diagnostic, Place, UnreadSound, codes};

/// `is_heard` says that another sound of the same name plays.
pub(crate) fn unread_sound(name: &str, place: &Place, unread: &UnreadSound, is_heard: bool) -> Diagnostic {
    let (name, file) = (quoted(name), crate::harmless(&unread.file));
    let (message, label) = match is_heard {
        true => (format!("I can't read your own {name}, in `{file}`"), "another sound of this name will play"),
        false => {
            (format!("I don't have a sound called {name}, because I can't read `{file}`"), "that file won't play here")
        }
    };
    let warning = Diagnostic::warning(codes::UNKNOWN_SOUND, place, message)
        .label(label)
        .help(format!("It is skipped because {}.", crate::harmless(&unread.reason)));
    // The name is right, so no other is to be offered.
    Diagnostic { was_tried: true, ..warning }
}
