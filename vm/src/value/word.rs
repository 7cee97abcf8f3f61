//! Words, and what some of them mean as a pitch or a number.
//!
//! A word owns its text, so it is freed with the last value that holds it and no table of words exists. A short one,
//! such as `sawtooth` or `Eb4`, lies in the value itself and is copied as plain bytes. Any other is shared, at the price
//! of a reference count. Either way, its meaning is worked out once, when it is made.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;
use tinystr::TinyAsciiStr;
use triomphe::Arc;

use crate::{Pitch, Ratio};

/// A text has only one form, so two words of different forms differ.
#[derive(Clone, PartialEq, Eq)]
pub struct Word(Form);

#[derive(Clone, PartialEq, Eq)]
enum Form {
    Short(Short),
    Shared(Spelling),
}

/// Up to twelve ASCII characters that spell no number. It is aligned so that it is copied in whole machine words.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
struct Short {
    text: TinyAsciiStr<12>,
    pitch: Option<ShortPitch>,
}

/// A [`Pitch`] in three bytes.
#[derive(Clone, Copy)]
struct ShortPitch {
    letter: u8,
    sharps: i8,
    octave: i8,
}

/// A shared text and its meaning.
#[derive(Clone)]
pub(super) struct Spelling(Arc<Details>);

struct Details {
    text: Box<str>,
    /// A hash of the text, so that a long word is as quick to look up and to tell apart as a short one.
    fingerprint: u64,
    pitch: Option<Pitch>,
    number: Option<Ratio>,
}

impl Word {
    pub fn new(text: &str) -> Self {
        Self(Short::new(text).map_or_else(|| Form::Shared(Spelling::new(text)), Form::Short))
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Form::Short(short) => short.text.as_str(),
            Form::Shared(shared) => shared.as_str(),
        }
    }

    #[inline]
    pub fn pitch(&self) -> Option<Pitch> {
        match &self.0 {
            Form::Short(short) => short.pitch.map(ShortPitch::widen),
            Form::Shared(shared) => shared.0.pitch,
        }
    }

    /// A pitch's MIDI number, or the number that the word spells.
    #[inline]
    pub fn number(&self) -> Option<Ratio> {
        match &self.0 {
            Form::Short(short) => short.pitch.map(|pitch| pitch.widen().midi().into()),
            Form::Shared(shared) => shared.0.number.clone(),
        }
    }

    /// A quick hash for tables in memory. It differs from one kind of computer to another.
    #[inline]
    pub(crate) fn fingerprint(&self) -> u64 {
        match &self.0 {
            Form::Short(short) => FixedState::default().hash_one(short.text.all_bytes()),
            Form::Shared(shared) => shared.fingerprint(),
        }
    }

    pub(super) fn spelling(&self) -> Spelling {
        match &self.0 {
            Form::Short(short) => Spelling::new(short.text.as_str()),
            Form::Shared(shared) => shared.clone(),
        }
    }
}

impl Short {
    fn new(text: &str) -> Option<Self> {
        let ascii = TinyAsciiStr::try_from_str(text).ok()?;
        match Pitch::parse(text) {
            Some(pitch) => Some(Self { text: ascii, pitch: Some(ShortPitch::new(pitch)?) }),
            None if decimal(text).is_some() => None,
            None => Some(Self { text: ascii, pitch: None }),
        }
    }
}

impl PartialEq for Short {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.text.all_bytes() == other.text.all_bytes()
    }
}

impl Eq for Short {}

impl ShortPitch {
    const NO_OCTAVE: i8 = i8::MIN;

    fn new(pitch: Pitch) -> Option<Self> {
        let octave = match pitch.octave {
            Some(octave) => i8::try_from(octave).ok().filter(|octave| *octave != Self::NO_OCTAVE)?,
            None => Self::NO_OCTAVE,
        };
        Some(Self { letter: pitch.letter, sharps: pitch.sharps.try_into().ok()?, octave })
    }

    #[inline]
    fn widen(self) -> Pitch {
        let octave = (self.octave != Self::NO_OCTAVE).then_some(self.octave.into());
        Pitch { letter: self.letter, sharps: self.sharps.into(), octave }
    }
}

impl Spelling {
    pub(super) fn new(text: &str) -> Self {
        let pitch = Pitch::parse(text);
        let number = pitch.map(|pitch| pitch.midi().into()).or_else(|| decimal(text));
        let fingerprint = FixedState::default().hash_one(text);
        Self(Arc::new(Details { text: text.into(), fingerprint, pitch, number }))
    }

    #[inline]
    pub(super) fn as_str(&self) -> &str {
        &self.0.text
    }

    #[inline]
    pub(super) fn fingerprint(&self) -> u64 {
        self.0.fingerprint
    }
}

impl PartialEq for Spelling {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.fingerprint() == other.fingerprint() && self.as_str() == other.as_str())
    }
}

impl Eq for Spelling {}

impl Hash for Spelling {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

fn decimal(text: &str) -> Option<Ratio> {
    // Most words are ruled out by their first letter, which spares the parser's allocation.
    if text.starts_with(char::is_alphabetic) { None } else { Ratio::parse_decimal(text)?.ok() }
}

impl Hash for Word {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Both sides of each border between the two forms.
    const TEXTS: [&str; 14] = [
        "",
        "bd",
        "bd\0",
        "twelve_chars",
        "twelve_chars_",
        "é",
        "808",
        "-0.5",
        "c",
        "Eb-1",
        "c127",
        "c128",
        "c-128",
        "c#############4",
    ];

    #[test]
    fn a_word_means_what_its_text_does_in_either_form() {
        for text in TEXTS {
            let word = Word::new(text);
            let pitch = Pitch::parse(text);
            assert_eq!(word.as_str(), text);
            assert_eq!(word.pitch(), pitch, "{text}");
            let spelt = Ratio::parse_decimal(text).map(Result::unwrap);
            assert_eq!(word.number(), pitch.map(|pitch| pitch.midi().into()).or(spelt), "{text}");
        }
    }

    #[test]
    fn words_are_equal_only_if_their_texts_are() {
        for text in TEXTS {
            assert_eq!(Word::new(text).fingerprint(), Word::new(text).fingerprint());
            for other in TEXTS {
                assert_eq!(Word::new(text) == Word::new(other), text == other, "{text} and {other}");
            }
        }
    }

    #[test]
    fn a_word_fits_in_a_value_of_three_machine_words() {
        assert_eq!(size_of::<crate::Value>(), 24);
    }
}
