//! Spelt notes and the distances between them.
//!
//! Both count letters as well as semitones, which is what tells D# from Eb. Moving a note is then two additions.

use std::ops::{Add, RangeInclusive};
use std::sync::OnceLock;

use strd_vm::{Pitch, Value, Word};

/// A distance in pitch. A minor third is two letters and three semitones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub letters: i64,
    pub semitones: i64,
}

impl Interval {
    pub const fn octaves(count: i64) -> Self {
        Self { letters: 7 * count, semitones: 12 * count }
    }

    /// The usual spelling of so many semitones, up or down: perfect, major or minor, and the tritone as a fifth.
    pub fn of_semitones(semitones: i64) -> Self {
        const LETTERS: [i64; 12] = [0, 1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 6];
        let size = semitones.abs();
        Self { letters: semitones.signum() * (size / 12 * 7 + LETTERS[(size % 12) as usize]), semitones }
    }

    /// Reads a number and a quality in either order: `3M`, `-2m`, `P5`, `4A`, `7dd`.
    pub fn parse(text: &str) -> Option<Self> {
        let number = text.trim_matches(char::is_alphabetic);
        let quality = text.strip_prefix(number).or_else(|| text.strip_suffix(number))?;
        let number = i64::from(number.parse::<i16>().ok().filter(|number| *number != 0)?);
        let (letters, times) = (number.abs() - 1, i64::try_from(quality.len()).ok()?);
        let can_be_perfect = matches!(letters % 7, 0 | 3 | 4);
        let sharps = match (quality, can_be_perfect) {
            ("", _) => return None,
            ("P", true) | ("M", false) => 0,
            ("m", false) => -1,
            _ if quality.bytes().all(|letter| letter == b'A') => times,
            _ if quality.bytes().all(|letter| letter == b'd') => -times - i64::from(!can_be_perfect),
            _ => return None,
        };
        let direction = number.signum();
        Some(Self { letters: direction * letters, semitones: direction * (natural_semitones(letters) + sharps) })
    }

    /// Reads a degree of the major scale as a chord chart writes it: `1`, `b3`, `#11`.
    pub fn of_degree(text: &str) -> Option<Self> {
        let (sharps, number) = Pitch::accidentals(text)?;
        let letters = i64::from(number.parse::<u8>().ok()?.checked_sub(1)?);
        Some(Self { letters, semitones: natural_semitones(letters) + i64::from(sharps) })
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { letters: self.letters + other.letters, semitones: self.semitones + other.semitones }
    }
}

/// How far above a C the white key is that lies so many letters above it.
fn natural_semitones(letters: i64) -> i64 {
    12 * letters.div_euclid(7) + Pitch::LETTERS[letters.rem_euclid(7) as usize].1
}

/// A note with its spelling and octave, kept as its distance from C-1, which is MIDI note 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Note(Interval);

/// Words are never freed, so only notes within these bounds get a name. They reach far beyond hearing.
const NAMED_OCTAVES: RangeInclusive<i64> = -16..=31;
const NAMED_SHARPS: RangeInclusive<i64> = -7..=7;

const fn length(range: RangeInclusive<i64>) -> i64 {
    *range.end() - *range.start() + 1
}

impl Note {
    /// A MIDI note, with the black keys spelt as flats.
    pub fn of_midi(midi: i64) -> Self {
        Self(Interval::of_semitones(midi.rem_euclid(12)) + Interval::octaves(midi.div_euclid(12)))
    }

    /// 0 for C up to 6 for B.
    pub fn letter(self) -> i64 {
        self.0.letters.rem_euclid(7)
    }

    /// The octave in its name, which for Cb4 is not the one that it sounds in.
    pub fn octave(self) -> i64 {
        self.0.letters.div_euclid(7) - 1
    }

    pub fn midi(self) -> i64 {
        self.0.semitones
    }

    /// Its name, such as `Eb4`, or its MIDI number if it is too remote to have one.
    pub fn to_value(self) -> Value {
        const COUNT: usize = (7 * length(NAMED_OCTAVES) * length(NAMED_SHARPS)) as usize;
        /// Spelling a note allocates, so each is spelt once.
        static NAMES: [OnceLock<Word>; COUNT] = [const { OnceLock::new() }; COUNT];

        let Interval { letters, semitones } = self.0;
        let (octave, letter) = (self.octave(), self.letter());
        let sharps = semitones - natural_semitones(letters);
        if !NAMED_OCTAVES.contains(&octave) || !NAMED_SHARPS.contains(&sharps) {
            return semitones.into();
        }
        let row = (sharps - NAMED_SHARPS.start()) * length(NAMED_OCTAVES) + octave - NAMED_OCTAVES.start();
        let name = NAMES[(7 * row + letter) as usize].get_or_init(|| {
            Word::new(&Pitch { letter: letter as u8, sharps: sharps as i16, octave: Some(octave as i16) }.to_string())
        });
        Value::Word(name.clone())
    }
}

impl From<Pitch> for Note {
    fn from(pitch: Pitch) -> Self {
        let octave = i64::from(pitch.octave.unwrap_or(Pitch::DEFAULT_OCTAVE));
        Self(Interval { letters: 7 * (octave + 1) + i64::from(pitch.letter), semitones: pitch.midi() })
    }
}

impl Add<Interval> for Note {
    type Output = Self;

    fn add(self, interval: Interval) -> Self {
        Self(self.0 + interval)
    }
}
