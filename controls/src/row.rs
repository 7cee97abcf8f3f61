//! All that is known of one control.

use std::fmt;

use crate::Control;
use crate::words::{Choice, Word};

/// One row of the table.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// Its key in an event, and then its other names, with spaces between.
    pub(crate) names: &'static str,
    /// Its doc comment: the help, and then a line that starts with `example:`.
    pub(crate) doc: &'static str,
    pub(crate) parts: &'static [Control],
    /// The page of the reference that has it.
    pub group: &'static str,
    /// The kind of value that it takes.
    pub takes: Takes,
    /// What its numbers count.
    pub unit: Unit,
    /// The words that it knows.
    pub words: &'static [Word],
    /// What holds when it is not set.
    pub default: Fallback,
    /// A number beyond these is played as the nearer one.
    pub limits: Range,
    /// Where most music keeps it.
    pub usual: Option<Range>,
    /// A number beyond these is surely a mistake. They lie far outside the usual range, which music often leaves.
    pub plausible: Option<Range>,
    /// The outputs that play it. It is `None` for a control that is not about sound, such as `color`.
    pub outputs: Option<&'static [OutputKind]>,
    /// Whether it has no function of its own, and is only set as a part of another control's `a:b`.
    pub is_part_only: bool,
    /// Whether its value is a list, written `a:b:c` or `(a, b, c)`.
    pub is_list: bool,
    /// The control that it plays as, where Strudel's events have two keys for one thing.
    pub same_as: Option<Control>,
    /// Whether each FM operator has one, named with its number.
    pub is_per_operator: bool,
    /// Whether the built-in sound follows it while a note sounds.
    pub moves: bool,
    /// Whether it changes any sound that it is given, and so can be in a stage of `fx`, `insert` or `master`.
    pub is_effect: bool,
}

/// The kind of value that a control takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// A number. The name of a note counts as its MIDI number.
    Number,
    /// The name of a note, or its MIDI number.
    Note,
    /// One of the row's words.
    Choice,
    /// The name or code of a colour.
    Colour,
    /// Any word.
    Text,
}

/// What a control's numbers count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`Unit::name` says what each is")]
pub enum Unit {
    Plain,
    Volume,
    /// A part of a whole, where 1 is all of it.
    Share,
    /// A place between the speakers.
    Pan,
    Note,
    Hz,
    Seconds,
    DecayTime,
    Cycles,
    PerCycle,
    Semitones,
    Octaves,
    Cents,
    Decibels,
    Bits,
    Frames,
}

impl Unit {
    /// As it is written after a number. It is empty for a bare number.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain | Self::Volume | Self::Share | Self::Pan | Self::Note => "",
            Self::Hz => "Hz",
            Self::Seconds | Self::DecayTime => "seconds",
            Self::Cycles => "cycles",
            Self::PerCycle => "times a cycle",
            Self::Semitones => "semitones",
            Self::Octaves => "octaves",
            Self::Cents => "cents",
            Self::Decibels => "dB",
            Self::Bits => "bits",
            Self::Frames => "frames",
        }
    }
}

/// What holds when a control is not set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fallback {
    /// What it controls is off, or depends on other controls.
    Unset,
    /// This number.
    Number(f64),
    /// This word.
    Word(&'static str),
}

/// The numbers from `least` to `most`. Either may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The low end.
    pub least: f64,
    /// The high end.
    pub most: f64,
}

impl Range {
    /// Every number.
    pub const ALL: Self = Self { least: f64::NEG_INFINITY, most: f64::INFINITY };

    /// The number within the range that is nearest to `number`.
    pub fn clamp(self, number: f64) -> f64 {
        number.clamp(self.least, self.most)
    }
}

/// A kind of output that gives controls a meaning. A serial port has none: it is sent every control as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputKind {
    /// strd's own synths, samples and effects.
    BuiltIn,
    /// A MIDI port or file.
    Midi,
    /// SuperDirt, over OSC.
    SuperDirt,
    /// The fixed fields of a Csound note. An instrument can read any other control from its last field.
    Csound,
}

impl fmt::Display for OutputKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BuiltIn => "the built-in sound",
            Self::Midi => "MIDI",
            Self::SuperDirt => "SuperDirt",
            Self::Csound => "Csound",
        })
    }
}

/// The steps by which the table writes a row.
impl Row {
    pub(crate) const fn new(names: &'static str, takes: Takes) -> Self {
        Self {
            names,
            doc: "",
            parts: &[],
            group: "",
            takes,
            unit: Unit::Plain,
            words: &[],
            default: Fallback::Unset,
            limits: Range::ALL,
            usual: None,
            plausible: None,
            outputs: None,
            is_part_only: false,
            is_list: false,
            same_as: None,
            is_per_operator: false,
            moves: false,
            is_effect: false,
        }
    }

    pub(crate) const fn number(names: &'static str, unit: Unit) -> Self {
        Self { unit, ..Self::new(names, Takes::Number) }
    }

    pub(crate) const fn choice<T: Choice>(names: &'static str) -> Self {
        Self::new(names, Takes::Choice).knows::<T>()
    }

    pub(crate) const fn text(names: &'static str) -> Self {
        Self::new(names, Takes::Text)
    }

    pub(crate) const fn knows<T: Choice>(self) -> Self {
        Self { words: T::WORDS, ..self }
    }

    pub(crate) const fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// The controls that `a:b:c` sets after this one.
    pub(crate) const fn parts(self, parts: &'static [Control]) -> Self {
        Self { parts, ..self }
    }

    pub(crate) const fn default(self, number: f64) -> Self {
        Self { default: Fallback::Number(number), ..self }
    }

    pub(crate) const fn default_word(self, word: &'static str) -> Self {
        Self { default: Fallback::Word(word), ..self }
    }

    pub(crate) const fn limits(self, least: f64, most: f64) -> Self {
        Self { limits: Range { least, most }, ..self }
    }

    pub(crate) const fn usual(self, least: f64, most: f64) -> Self {
        Self { usual: Some(Range { least, most }), ..self }
    }

    pub(crate) const fn plausible(self, least: f64, most: f64) -> Self {
        Self { plausible: Some(Range { least, most }), ..self }
    }

    pub(crate) const fn played_by(self, outputs: &'static [OutputKind]) -> Self {
        Self { outputs: Some(outputs), ..self }
    }

    pub(crate) const fn part_only(self) -> Self {
        Self { is_part_only: true, ..self }
    }

    pub(crate) const fn list(self) -> Self {
        Self { is_list: true, ..self }
    }

    pub(crate) const fn same_as(self, control: Control) -> Self {
        Self { same_as: Some(control), ..self }
    }

    pub(crate) const fn moves(self) -> Self {
        Self { moves: true, ..self }
    }

    pub(crate) const fn effect(self) -> Self {
        Self { is_effect: true, ..self }
    }

    pub(crate) const fn per_operator(self) -> Self {
        Self { is_per_operator: true, ..self }
    }
}
