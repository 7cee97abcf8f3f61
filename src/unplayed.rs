//! Words the notice for a control that the built-in sound does not play.

use strd_lang::Place;
use strd_vm::Key;

/// The line to show, unless the control is not about sound: a colour, a chord's name, or one that the score made up.
pub fn notice(key: Key, place: Option<Place>) -> Option<String> {
    let sets_it = |keys: &[Key]| keys.iter().position(|each| *each == key);
    let setters = strd_stdlib::library().iter().filter_map(|each| Some((sets_it(&each.control.as_ref()?.keys)?, each)));
    let what = match setters.min_by_key(|(part, _)| *part)?.1.group {
        "harmony" | "other" => return None,
        "superdirt" => format!("Only SuperDirt plays `{key}`"),
        "midi" => format!("Only MIDI plays `{key}`"),
        _ => format!("The built-in sound doesn't have `{key}`"),
    };
    let at = place.map(|place| {
        let (line, column) = place.line_and_column();
        format!("{}:{line}:{column}: ", place.source.name)
    });
    Some(format!("{}{what}, so it changes nothing here. The rest plays as written.", at.unwrap_or_default()))
}
