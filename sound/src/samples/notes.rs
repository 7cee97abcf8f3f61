//! Finds the notes in the names of a folder's files, such as `Felt Piano A3.wav`.

use std::collections::HashSet;

use strd_controls::Pitch;

/// The MIDI number of the note that each of a folder's files is named after, if most of them are named after one.
pub fn notes_in_names(names: &[&str]) -> Option<Vec<Option<i16>>> {
    let found = Vec::from_iter(names.iter().map(|name| notes_in(name.rsplit_once('.').map_or(name, |(stem, _)| stem))));
    if 2 * found.iter().filter(|notes| !notes.is_empty()).count() <= names.len() {
        return None;
    }
    // `C7 Grand A3` and `A3 f1` each have two. The true one is that which changes most from file to file.
    let firsts = Vec::from_iter(found.iter().map(|notes| notes.first().copied()));
    let lasts = Vec::from_iter(found.iter().map(|notes| notes.last().copied()));
    let variety = |notes: &[Option<i16>]| notes.iter().collect::<HashSet<_>>().len();
    Some(if variety(&firsts) > variety(&lasts) { firsts } else { lasts })
}

fn notes_in(name: &str) -> Vec<i16> {
    let name = name.replace('♯', "#").replace('♭', "b");
    let mut notes = Vec::new();
    let mut before = ' ';
    for (at, letter) in name.char_indices() {
        let starts_a_word = !before.is_alphanumeric() || (before.is_lowercase() && letter.is_uppercase());
        if starts_a_word {
            notes.extend(note_at(&name[at..]));
        }
        before = letter;
    }
    notes
}

/// The note that `text` starts with: a letter, perhaps a sharp or a flat, and an octave of one digit.
fn note_at(text: &str) -> Option<i16> {
    let length = match text.as_bytes() {
        // Nobody names a file after C flat or E sharp, but `cb1` is a cowbell.
        [b'c' | b'C' | b'f' | b'F', b'b', ..] | [b'e' | b'E' | b'b' | b'B', b's', ..] => return None,
        [_, b'#' | b's' | b'b', b'0'..=b'9', ..] => 3,
        [_, b'0'..=b'9', ..] => 2,
        _ => return None,
    };
    if text[length..].starts_with(|next: char| next.is_ascii_digit()) {
        return None;
    }
    Pitch::parse(&text[..length]).map(|pitch| pitch.midi() as i16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_is_found_however_it_is_set_apart() {
        for (name, note) in [
            ("Felt Piano A3.wav", 57),
            ("a3.wav", 57),
            ("C#4v12.flac", 61),
            ("harp_Ds5_mf.wav", 75),
            ("ViolinBb3-rr2.wav", 58),
            ("01 b2.wav", 47),
            ("Flöte F♯4.aif", 66),
            ("C7 Grand E2.wav", 40),
        ] {
            assert_eq!(notes_in_names(&[name]), Some(vec![Some(note)]), "{name}");
        }
    }

    #[test]
    fn other_names_have_none() {
        for name in
            ["bd1.wav", "BD1.wav", "cb1.wav", "pad2.wav", "A440.wav", "BT0A0D0.wav", "Am7.wav", "é3.wav", "c.mp3"]
        {
            assert_eq!(notes_in_names(&[name]), None, "{name}");
        }
        assert_eq!(notes_in_names(&["kick.wav", "kick c1.wav"]), None);
    }

    #[test]
    fn of_two_notes_the_one_that_changes_counts() {
        let found = notes_in_names(&["C3 f1.wav", "C4 f1.wav", "pedal.wav"]);
        assert_eq!(found, Some(vec![Some(48), Some(60), None]));
    }
}
