//! Tidal's chords, which brackets write as one step: `c'maj`, `e4'min7'ii`.
//!
//! Each line of `chord_steps.txt` gives a chord's semitones above its root, then `=`, then its names.

use strd_vm::{Context, Fault, Holds, Kind, Limit, Operation, Pattern, Ratio, Result, Value, Vocabulary, cost};

use super::scale::ROOT_NAMES;
use super::unknown;
use crate::parameter::{At, Name};

static CHORD_NAMES: Vocabulary = Vocabulary {
    noun: "chord",
    words: || table().flat_map(|(_, names)| names.split_whitespace()).map(str::to_owned).collect(),
};
static CHANGE_NAMES: Vocabulary = Vocabulary {
    noun: "way to arrange a chord",
    words: || ["i", "ii", "iii", "o", "4", "5", "6"].map(str::to_owned).into(),
};

builtins! {
    group "tonal";

    /// Plays the notes of a chord together, as MIDI numbers. In brackets, `c'maj` is short for `chordNotes c maj`.
    ///
    /// After the kind of chord, each `i` moves the lowest note up an octave, `o` opens the chord out, and a number says
    /// how many notes to play: `c'maj'ii`, `c'min7'o`, `c'maj'5`.
    ///
    /// example: chordNotes c maj => [48,52,55]
    /// example: note [e4'min7 c'maj'i] => note [[64,67,71,74] [52,55,60]]
    /// example: chordNotes [0 5] min:4 => [0,3,7,12] + [0 5]
    fn chordNotes(cx, root: At<Name> = "its root, as a note or a number", kind: At<Name> = "the kind of chord") -> Pattern {
        match notes(cx, &root, &kind) {
            Ok(notes) => Pattern::stack(notes.into_iter().map(|note| Pattern::pure(note, root.place.origin)).collect()),
            Err(fault) if fault.is_limit() => return Err(fault),
            // The fault waits until the step is played, so that the other steps of its bracket still are.
            Err(fault) => Pattern::pure(root.0.clone(), root.place.origin).map_events(Holds::Plain, move |_, _| Err(fault.clone())),
        }
    }
}

fn table() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("chord_steps.txt").lines().filter_map(|line| line.split_once('='))
}

#[derive(Default)]
struct Arrangement {
    count: Option<usize>,
    inversions: usize,
    is_open: bool,
}

impl Arrangement {
    /// Takes in a count, some `i`s and an `o`. Each is optional.
    fn add(&mut self, part: &str) -> Result<()> {
        let letters = part.trim_start_matches(|each: char| each.is_ascii_digit());
        if letters.contains(|each| each != 'i' && each != 'o') {
            return Err(unknown(&CHANGE_NAMES, part));
        }
        if let digits @ 1.. = part.len() - letters.len() {
            let count = part[..digits].parse().ok().filter(|count| *count <= Limit::Count.most());
            self.count = Some(count.ok_or(Limit::Count)?);
        }
        self.inversions += letters.matches('i').count();
        self.is_open |= letters.contains('o');
        Ok(())
    }

    fn of(&self, chord: &[i64]) -> Vec<i64> {
        let rising = (0..).flat_map(|octave| chord.iter().map(move |note| note + 12 * octave));
        let mut notes: Vec<_> = rising.skip(self.inversions).take(self.count.unwrap_or(chord.len())).collect();
        if let (true, [first, second, third, ..]) = (self.is_open, &mut notes[..]) {
            (*first, *second, *third) = (*first - 12, *third - 12, *second);
        }
        notes
    }
}

fn notes(cx: &mut Context, root: &At<Name>, kind: &At<Name>) -> Result<Vec<Value>> {
    if root.0.as_f64().is_none() {
        return Err(root.place.blame(match &root.0 {
            Value::Word(word) => unknown(&ROOT_NAMES, word.as_str()),
            other => Fault::wrong_kind(Kind::Note, other),
        }));
    }
    let text = kind.0.to_string();
    let mut parts = text.split([':', '\'']);
    let name = parts.next().unwrap_or_default();
    let row = table().find(|(_, names)| names.split_whitespace().any(|each| each == name));
    let (semitones, _) = row.ok_or_else(|| kind.place.blame(unknown(&CHORD_NAMES, name)))?;
    let chord: Vec<i64> = semitones.split_whitespace().flat_map(str::parse).collect();

    let mut arrangement = Arrangement::default();
    parts.try_for_each(|part| arrangement.add(part)).map_err(|fault| kind.place.blame(fault))?;
    if arrangement.count == Some(0) {
        kind.place.senseless(cx, &Ratio::ZERO, "played with at least 1 note", None);
    }
    cx.spend(text.len() + arrangement.count.unwrap_or(chord.len()) * cost::BUILD)?;
    arrangement.of(&chord).into_iter().map(|above| Operation::Add.apply(&root.0, &above.into())).collect()
}
