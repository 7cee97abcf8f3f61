//! The names of controls.
//!
//! The key of a standard control is a small number. A name that a score makes up carries its own text, so it means the
//! same in every score and is freed with the last event that has it.

use std::fmt;

use strd_controls::Control;

use super::word::Spelling;
use crate::Word;

/// The name of a control in an event.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    /// The index of a standard control. For a made-up name it is some bits of its hash, from [`FIRST_CUSTOM`] up, so
    /// that the numbers alone tell nearly all keys apart.
    number: u16,
    custom: Option<Spelling>,
}

const FIRST_CUSTOM: u16 = 1 << 15;
const SLICES_NAME: &str = "_slices";
/// No standard name is longer. A word may be megabytes long, and is not worth hashing then.
const LONGEST_STANDARD_NAME: usize = 64;

macro_rules! standard_keys {
    ($($name:ident)*) => { $(pub const $name: Self = Self::of(Control::$name);)* };
}

impl Key {
    /// How `slice` cut the sample. It is standard, but no control.
    pub const SLICES: Self = Self { number: FIRST_CUSTOM - 1, custom: None };

    standard_keys! {
        VALUE S N NOTE FREQ GAIN VELOCITY PAN SPEED BEGIN END UNIT CPS CLIP DURATION BANK COLOR ATTACK DECAY SUSTAIN
        RELEASE CHORD DICTIONARY ANCHOR MODE OFFSET OCTAVES MIDI OSC SERIAL CSOUND MIDIPORT OSCHOST OSCPORT
    }

    #[inline]
    pub const fn of(control: Control) -> Self {
        Self { number: control.index() as u16, custom: None }
    }

    /// The standard control that it names, if it names one.
    #[inline]
    pub fn control(&self) -> Option<Control> {
        Control::from_index(self.number.into())
    }

    /// The key with exactly this name. An alias is not followed: `lpf` is not the key `cutoff`.
    pub fn named(name: &str) -> Self {
        Self::standard(name).unwrap_or_else(|| Self::made_up(Spelling::new(name)))
    }

    /// [`Self::named`] for a word. A standard function calls [`crate::Context::make_key`], which counts it too.
    pub fn for_word(name: &Word) -> Self {
        Self::standard(name.as_str()).unwrap_or_else(|| Self::made_up(name.spelling()))
    }

    fn standard(name: &str) -> Option<Self> {
        match name {
            SLICES_NAME => Some(Self::SLICES),
            _ if name.len() > LONGEST_STANDARD_NAME => None,
            _ => Control::named(name).map(Self::of),
        }
    }

    fn made_up(name: Spelling) -> Self {
        Self { number: FIRST_CUSTOM | name.fingerprint() as u16, custom: Some(name) }
    }

    /// Whether a score made the name up.
    #[inline]
    pub fn is_custom(&self) -> bool {
        self.custom.is_some()
    }

    pub fn name(&self) -> &str {
        match (&self.custom, self.control()) {
            (Some(name), _) => name.as_str(),
            (None, Some(control)) => control.name(),
            (None, None) => SLICES_NAME,
        }
    }
}

impl From<Control> for Key {
    #[inline]
    fn from(control: Control) -> Self {
        Self::of(control)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_standard_control_has_its_own_key() {
        for control in Control::all() {
            let key = Key::from(control);
            assert_eq!((key.control(), key.name()), (Some(control), control.name()));
            assert_eq!(Key::named(control.name()), key);
        }
        assert_eq!(["value", "_slices"].map(Key::named), [Key::VALUE, Key::SLICES]);
    }

    #[test]
    fn a_made_up_key_is_its_name() {
        for name in ["tilt", "lpf", "a_name_that_is_too_long_to_lie_in_a_value"] {
            let key = Key::named(name);
            assert_eq!((key.name(), key.control()), (name, None));
            assert_eq!(key, Key::for_word(&Word::new(name)));
        }
        // More names than there are numbers for them.
        let keys: std::collections::HashSet<_> = (0..40_000).map(|number| Key::named(&format!("k{number}"))).collect();
        assert_eq!(keys.len(), 40_000);
    }
}
