//! Chord symbols as a lead sheet writes them: `C`, `F#m7b5`, `Bbmaj7/D`.

use strd_vm::{Context, Pitch, Result, Word};

use super::dictionary::ChordKind;
use super::scale::ROOT_NAMES;
use super::unknown;

#[derive(Clone, Copy)]
pub(super) struct Chord {
    pub root: Pitch,
    /// Where the symbol starts and ends in the chord's name.
    symbol: (usize, usize),
    /// A chord that no dictionary has still has a root.
    pub kind: Option<&'static ChordKind>,
}

/// Ways to write a piece of a symbol, and the way that the dictionaries write it. They are replaced in order.
const PIECES: [(&[&str], &str); 14] = [
    (&["(", ")", ",", " ", "dominant", "dom"], ""),
    (&["♭"], "b"),
    (&["♯"], "#"),
    (&["diminished", "dim", "°"], "o"),
    (&["ø", "Ø"], "h"),
    (&["augmented", "aug"], "+"),
    (&["minor", "Minor", "min", "Min", "mi"], "m"),
    (&["Δ7", "△7"], "^7"),
    (&["major", "Major", "maj", "Maj", "M", "Δ", "△"], "^"),
    (&["sus4"], "sus"),
    (&["add2"], "add9"),
    (&["6/9", "6add9"], "69"),
    (&["7-"], "7b"),
    (&["-"], "m"),
];

/// Whole symbols that have another name in the dictionaries, once their pieces are replaced.
const SYNONYMS: [(&[&str], &str); 14] = [
    (&["^"], ""),
    (&["^6"], "6"),
    (&["^69"], "69"),
    (&["^add9"], "add9"),
    (&["sus2"], "2"),
    (&["sus7"], "7sus"),
    (&["sus9"], "9sus"),
    (&["7susb9"], "7b9sus"),
    (&["mb5"], "o"),
    (&["+7", "7+", "7+5"], "7#5"),
    (&["+9", "9+", "9+5"], "9#5"),
    (&["+^7", "^7+", "^7+5"], "^7#5"),
    (&["7+9"], "7#9"),
    (&["alt"], "7alt"),
];

impl Chord {
    pub fn named(cx: &mut Context, name: &Word) -> Result<Self> {
        cx.read_word(name, Self::parse)
    }

    /// What follows the root in the chord's name, without any bass note.
    pub fn symbol_in(self, name: &Word) -> &str {
        let (start, end) = self.symbol;
        &name.as_str()[start..end]
    }

    /// As in Strudel, the bass note after a slash is not played.
    fn parse(text: &str) -> Result<Self> {
        let first = text.chars().next().map_or("", |letter| &text[..letter.len_utf8()]);
        let (root, rest) = split_root(text).ok_or_else(|| unknown(&ROOT_NAMES, first))?;
        let symbol = match rest.rsplit_once('/') {
            Some((_, "9")) | None => rest,
            Some((symbol, bass)) if bass.is_empty() || matches!(split_root(bass), Some((_, ""))) => symbol,
            Some((_, bass)) => return Err(unknown(&ROOT_NAMES, bass)),
        };
        let start = text.len() - rest.len();
        Ok(Self { root, symbol: (start, start + symbol.len()), kind: ChordKind::named(&plain_spelling(symbol)) })
    }
}

/// Only signs are accidentals here, since the `s` of `Csus` is not a sharp.
fn split_root(text: &str) -> Option<(Pitch, &str)> {
    let letter = Pitch::parse(text.get(..1)?)?;
    let rest = text[1..].trim_start_matches(['#', '♯', 'b', '♭']);
    let signs = text[1..text.len() - rest.len()].chars();
    let sharps: i64 = signs.map(|sign| if matches!(sign, '#' | '♯') { 1 } else { -1 }).sum();
    Some((Pitch { sharps: sharps.try_into().ok()?, ..letter }, rest))
}

fn plain_spelling(symbol: &str) -> String {
    let mut symbol = symbol.to_owned();
    for (ways, plain) in PIECES {
        ways.iter().for_each(|way| symbol = symbol.replace(way, plain));
    }
    SYNONYMS.iter().find(|(ways, _)| ways.contains(&symbol.as_str())).map_or(symbol, |(_, plain)| (*plain).to_owned())
}
