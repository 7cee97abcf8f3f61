//! Notes as they are spelt.

use std::fmt;

/// A note as it is spelt: `c`, `F#4`, `eb-1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pitch {
    /// 0 for C up to 6 for B.
    pub letter: u8,
    /// Sharps, less flats.
    pub sharps: i16,
    /// If it is written.
    pub octave: Option<i16>,
}

impl Pitch {
    /// The octave of a pitch that has none written.
    pub const DEFAULT_OCTAVE: i16 = 3;
    /// The letters from C, and how many semitones each lies above it.
    pub const LETTERS: [(char, i64); 7] = [('C', 0), ('D', 2), ('E', 4), ('F', 5), ('G', 7), ('A', 9), ('B', 11)];

    /// The pitch that all of `text` spells.
    pub fn parse(text: &str) -> Option<Self> {
        let first = text.chars().next()?.to_ascii_uppercase();
        let letter = Self::LETTERS.iter().position(|(name, _)| *name == first)? as u8;
        let (sharps, digits) = Self::accidentals(&text[1..])?;
        let octave =
            if digits.is_empty() { None } else { Some(digits.parse().ok().filter(|_| !digits.starts_with('+'))?) };
        Some(Self { letter, sharps, octave })
    }

    /// Reads any sharps (`#`, `s`) and flats (`b`, `f`) at the start of the text: their sum, and the text after them.
    pub fn accidentals(text: &str) -> Option<(i16, &str)> {
        let rest = text.trim_start_matches(['#', 's', 'b', 'f']);
        let signs = &text[..text.len() - rest.len()];
        let sum: i64 = signs.chars().map(|sign| if matches!(sign, '#' | 's') { 1 } else { -1 }).sum();
        Some((sum.try_into().ok()?, rest))
    }

    /// `c3` is 48.
    pub fn midi(self) -> i64 {
        let octave = i64::from(self.octave.unwrap_or(Self::DEFAULT_OCTAVE));
        12 * (octave + 1) + Self::LETTERS[usize::from(self.letter)].1 + i64::from(self.sharps)
    }
}

impl fmt::Display for Pitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signs = if self.sharps > 0 { "#" } else { "b" }.repeat(self.sharps.unsigned_abs().into());
        write!(f, "{}{signs}", Self::LETTERS[usize::from(self.letter)].0)?;
        self.octave.map_or(Ok(()), |octave| write!(f, "{octave}"))
    }
}

/// The compiler puts a word in the place of a Scala file's name: this, and then the file's steps in cents.
pub const SCALA_WORD: &str = "scala: ";

/// The frequency of a MIDI note, which may lie between two keys.
pub fn hz_of_note(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

/// The reverse of [`hz_of_note`].
pub fn note_of_hz(hz: f64) -> f64 {
    69.0 + 12.0 * (hz / 440.0).log2()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pitches_have_midi_numbers() {
        let midi = |text| Pitch::parse(text).map(Pitch::midi);
        assert_eq!(["c", "F#4", "eb-1", "bb3", "cs"].map(midi), [48, 66, 3, 58, 49].map(Some));
        assert_eq!(["h", "bd", "c+1", "", "é"].map(midi), [None; 5]);
    }
}
