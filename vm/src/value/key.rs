//! The names of controls, as 16-bit numbers.

use std::collections::HashMap;
use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

use crate::{Limit, Result, Word};

/// The name of a control in an event.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(u16);

macro_rules! well_known {
    ($($constant:ident $name:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum WellKnown { $($constant,)* }

        impl Key {
            $(pub const $constant: Self = Self(WellKnown::$constant as u16);)*
        }

        const WELL_KNOWN: &[&str] = &[$($name,)*];
    };
}

well_known! {
    VALUE "value", S "s", N "n", NOTE "note", FREQ "freq", GAIN "gain", VELOCITY "velocity", PAN "pan", SPEED "speed",
    BEGIN "begin", END "end", UNIT "unit", CPS "cps", CLIP "clip", DURATION "duration", BANK "bank", COLOR "color",
    ATTACK "attack", DECAY "decay", SUSTAIN "sustain", RELEASE "release",
    CHORD "chord", DICTIONARY "dictionary", ANCHOR "anchor", MODE "mode", OFFSET "offset", OCTAVES "octaves",
    MIDI "midi", OSC "osc", SERIAL "serial", CSOUND "csound", MIDIPORT "midiport", OSCHOST "oschost", OSCPORT "oscport",
}

struct Names {
    in_order: Vec<&'static str>,
    keys: HashMap<&'static str, Key>,
}

static NAMES: LazyLock<RwLock<Names>> = LazyLock::new(|| {
    let keys = WELL_KNOWN.iter().zip(0..).map(|(name, index)| (*name, Key(index))).collect();
    RwLock::new(Names { in_order: WELL_KNOWN.to_vec(), keys })
});

impl Key {
    /// The key for a name that strd itself defines. It takes a lock, so look it up once and keep it.
    pub fn named(name: &'static str) -> Self {
        let mut names = NAMES.write().unwrap_or_else(PoisonError::into_inner);
        let Names { in_order, keys } = &mut *names;
        *keys.entry(name).or_insert_with(|| {
            in_order.push(name);
            Self(in_order.len() as u16 - 1)
        })
    }

    /// The key for a name that a program makes up.
    pub fn custom(name: Word) -> Result<Self> {
        if let Some(key) = Self::existing(name) {
            return Ok(key);
        }
        if NAMES.read().unwrap_or_else(PoisonError::into_inner).in_order.len() >= Limit::ControlNames.most() {
            return Err(Limit::ControlNames.into());
        }
        Ok(Self::named(name.as_str()))
    }

    /// The key with this name, if there has ever been one.
    pub fn existing(name: Word) -> Option<Self> {
        NAMES.read().unwrap_or_else(PoisonError::into_inner).keys.get(name.as_str()).copied()
    }

    pub fn name(self) -> &'static str {
        NAMES.read().unwrap_or_else(PoisonError::into_inner).in_order[self.index()]
    }

    /// A small number, different for each key, for tables.
    pub fn index(self) -> usize {
        self.0.into()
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
