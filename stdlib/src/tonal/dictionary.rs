//! The shapes in which each dictionary plays each kind of chord.
//!
//! `voicings.txt` names each kind on C, the most usual first. Each line under it gives some dictionaries, then `=`, then
//! their shapes for it in semitones above the root. `offset` walks through the shapes in that order.

use std::sync::LazyLock;

use strd_vm::{Result, Value, Vocabulary, Word};

use super::chord::Chord;
use super::unknown;

pub(super) type Shape = Vec<i64>;

/// Lists the dictionaries, each with the vocabulary of its chords.
macro_rules! dictionaries {
    ($($name:literal),*) => {
        const NAMES: &[&str] = &[$($name),*];
        static CHORDS_IN: [Vocabulary; NAMES.len()] = [$(Vocabulary {
            noun: concat!("kind of chord in `", $name, "`"),
            words: || symbols(Dictionary::position($name)),
        }),*];
    };
}

dictionaries!("ireal", "ireal-ext", "legacy", "lefthand", "guidetones", "triads");

pub(super) static DICTIONARY_NAMES: Vocabulary =
    Vocabulary { noun: "chord dictionary", words: || NAMES.iter().map(|name| (*name).to_owned()).collect() };
pub(super) static ALL_CHORDS: Vocabulary = Vocabulary { noun: "kind of chord", words: || symbols(None) };

#[derive(Clone, Copy, Default)]
pub(super) struct Dictionary(usize);

pub(super) struct ChordKind {
    symbol: &'static str,
    /// For each dictionary. It is empty where the dictionary lacks the chord.
    shapes: [Vec<Shape>; NAMES.len()],
}

static KINDS: LazyLock<Vec<ChordKind>> =
    LazyLock::new(|| read_table(include_str!("voicings.txt")).expect("the table is well formed"));

fn read_table(table: &'static str) -> Option<Vec<ChordKind>> {
    let mut kinds = Vec::new();
    for line in table.lines() {
        let Some((names, shapes)) = line.split_once('=') else {
            kinds.push(ChordKind { symbol: line.strip_prefix('C')?, shapes: Default::default() });
            continue;
        };
        let shape = |text: &str| text.split_whitespace().map(|number| number.parse().ok()).collect();
        let shapes: Vec<Shape> = shapes.split(',').map(shape).collect::<Option<_>>()?;
        for name in names.split_whitespace() {
            kinds.last_mut()?.shapes[Dictionary::position(name)?.0].clone_from(&shapes);
        }
    }
    Some(kinds)
}

/// The symbols to offer for a wrong one, in their everyday spellings too.
fn symbols(dictionary: Option<Dictionary>) -> Vec<String> {
    let kinds = KINDS.iter().filter(|kind| dictionary.is_none_or(|dictionary| !kind.shapes[dictionary.0].is_empty()));
    let spellings = |kind: &ChordKind| match kind.symbol {
        "" => vec!["maj".to_owned()],
        "2" => vec!["sus2".to_owned()],
        "m" | "m7" | "m6" | "m9" => vec![kind.symbol.to_owned(), kind.symbol.replace('m', "min")],
        other => vec![other.replace('^', "maj").replace('o', "dim").replace('+', "aug")],
    };
    let mut symbols: Vec<_> = kinds.flat_map(spellings).collect();
    symbols.iter_mut().filter(|symbol| symbol.ends_with("sus")).for_each(|symbol| symbol.push('4'));
    symbols
}

impl ChordKind {
    pub fn named(symbol: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.symbol == symbol)
    }
}

impl Dictionary {
    fn position(name: &str) -> Option<Self> {
        NAMES.iter().position(|each| *each == name).map(Self)
    }

    pub fn named(name: &Value) -> Result<Self> {
        let found = if let Value::Word(word) = name { Self::position(word.as_str()) } else { None };
        found.ok_or_else(|| unknown(&DICTIONARY_NAMES, &name.to_string()))
    }

    /// At least one shape, each of at least two notes.
    pub fn shapes(self, chord: Chord, name: &Word) -> Result<&'static [Shape]> {
        let symbol = || chord.symbol_in(name);
        let mut kind = chord.kind.ok_or_else(|| unknown(&ALL_CHORDS, symbol()))?;
        // The large dictionaries have shapes of their own for each name of the half-diminished chord.
        if kind.shapes[self.0].is_empty() && matches!(kind.symbol, "h" | "h7") {
            kind = ChordKind::named("m7b5").unwrap_or(kind);
        }
        match &kind.shapes[self.0][..] {
            [] => Err(unknown(&CHORDS_IN[self.0], if symbol().is_empty() { "maj" } else { symbol() })),
            shapes => Ok(shapes),
        }
    }
}
