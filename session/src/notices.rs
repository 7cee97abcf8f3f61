//! Words the notices of a player that need more than the player knows.

use strd_controls::{Control, OutputKind};
use strd_lang::Place;
use strd_vm::{Destination, Unreachable};

/// What to say of a control that the built-in sound does not play. There is nothing to say of one that is not about
/// sound: a colour, a chord's name, or one that the score made up.
pub fn unplayed(key: &str, place: Option<Place>) -> Option<String> {
    let control = Control::named(key)?;
    let outputs = control.row().outputs?;
    let what = if let Some(followers) = control.followers() {
        followers.mismatch(key)
    } else if outputs.contains(&OutputKind::Midi) {
        format!("Only MIDI plays `{key}`")
    } else if outputs.contains(&OutputKind::SuperDirt) {
        format!("Only SuperDirt plays `{key}`")
    } else {
        format!("The built-in sound doesn't have `{key}`")
    };
    Some(placed(&format!("{what}, so it changes nothing here. The rest plays as written."), place))
}

/// A line that starts with the place that it is about, if that is known.
pub fn placed(line: &str, place: Option<Place>) -> String {
    let at = place.map(|place| {
        let (line, column) = place.line_and_column();
        format!("{}:{line}:{column}: ", place.source.name)
    });
    at.unwrap_or_default() + line
}

/// Why events cannot be sent somewhere, and what to do about it.
pub fn unreachable(destination: &Destination, why: &Unreachable) -> String {
    let (message, help) = strd_lang::why_unreachable(destination, why);
    if destination.target.is_empty() { message } else { format!("{message}. {help}") }
}
