//! A scale on a root: reading its name, and finding its notes.

use strd_vm::{Pitch, Result, Vocabulary};

use super::interval::{Interval, Note};
use super::scale_type::{SCALE_NAMES, ScaleType};
use super::unknown;

pub(super) static ROOT_NAMES: Vocabulary = Vocabulary {
    noun: "root note",
    words: || ["", "#", "b"].iter().flat_map(|sign| Pitch::LETTERS.map(|(name, _)| format!("{name}{sign}"))).collect(),
};

/// The most sharps or flats on a root, so that every scale has a 16-bit id.
const MOST_SHARPS: i16 = 12;
const SPELLINGS: u16 = 2 * MOST_SHARPS as u16 + 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub root: Pitch,
    pub kind: &'static ScaleType,
}

impl Scale {
    /// Reads `D minor`, `c4:minor:pentatonic`, or a name with no root, which is then on C.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim_matches(is_separator);
        let (first, rest) = text.split_once(is_separator).unwrap_or((text, ""));
        let rest = rest.trim_start_matches(is_separator);
        let (root, name) = match parse_root(first) {
            Some(root) if !rest.is_empty() => (root, rest),
            _ => (Pitch { letter: 0, sharps: 0, octave: None }, text),
        };
        match find_type(name) {
            Some(kind) => Ok(Self { root, kind }),
            // No scale's name starts with a word as short as the `H` of `H:minor`.
            None if name == text
                && first.chars().filter(|each| each.is_alphabetic()).count() <= 2
                && !rest.is_empty() =>
            {
                Err(unknown(&ROOT_NAMES, first))
            }
            None => Err(unknown(&SCALE_NAMES, name)),
        }
    }

    /// What [`strd_vm::Hap::scale`] holds for it: its kind and its root's spelling, but not the octave. It is never 0.
    pub fn id(self) -> u16 {
        1 + (7 * self.kind.index + u16::from(self.root.letter)) * SPELLINGS + (self.root.sharps + MOST_SHARPS) as u16
    }

    pub fn from_id(id: u16) -> Option<Self> {
        let id = id.checked_sub(1)?;
        let (rest, sharps) = (id / SPELLINGS, (id % SPELLINGS) as i16 - MOST_SHARPS);
        Some(Self { root: Pitch { letter: (rest % 7) as u8, sharps, octave: None }, kind: ScaleType::at(rest / 7)? })
    }

    pub fn note(self, degree: i64) -> Note {
        Note::from(self.root) + self.kind.interval(degree)
    }

    /// The note so many steps along the scale from one of its own, however that is spelt.
    pub fn step_from(self, note: Note, steps: i64) -> Option<Note> {
        let length = self.kind.intervals.len() as i64;
        let from = (0..length).find(|degree| (self.note(*degree).midi() - note.midi()) % 12 == 0)?;
        Some(self.note(from + steps) + Interval::octaves((note.midi() - self.note(from).midi()) / 12))
    }

    /// Its note nearest to a MIDI note, and the higher of two that are as near.
    pub fn nearest(self, midi: i64) -> Note {
        let above_root = midi - self.root.midi();
        let degrees = (0..=self.kind.intervals.len() as i64).rev();
        let distance = |degree: &i64| (self.kind.interval(*degree).semitones - above_root.rem_euclid(12)).abs();
        self.note(degrees.min_by_key(distance).unwrap_or(0)) + Interval::octaves(above_root.div_euclid(12))
    }

    /// The note of a degree when 0 is the one nearest to the MIDI note `anchor`. As in Strudel, that is the lower of
    /// two that are as near, and never the root above the anchor.
    pub fn anchored(self, degree: i64, anchor: f64) -> Note {
        let above_root = anchor - self.root.midi() as f64;
        let distance =
            |degree: &i64| (self.kind.interval(*degree).semitones as f64 - above_root.rem_euclid(12.0)).abs();
        let zero = (0..self.kind.intervals.len() as i64).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.note(zero.unwrap_or(0) + degree) + Interval::octaves(above_root.div_euclid(12.0) as i64)
    }
}

fn is_separator(character: char) -> bool {
    character == ':' || character.is_whitespace()
}

/// A root may also write a double sharp as `x`.
fn parse_root(text: &str) -> Option<Pitch> {
    let root = Pitch::parse(text).or_else(|| Pitch::parse(&text.replace('x', "##")))?;
    (-MOST_SHARPS..=MOST_SHARPS).contains(&root.sharps).then_some(root)
}

fn find_type(name: &str) -> Option<&'static ScaleType> {
    ScaleType::named(name).or_else(|| {
        let words: Vec<_> = name.split(is_separator).filter(|word| !word.is_empty()).collect();
        ScaleType::named(&words.join(":").to_lowercase())
    })
}
