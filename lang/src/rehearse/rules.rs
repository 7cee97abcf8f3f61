//! What each control accepts, as its row in the table says.

use strd_controls::words::Word;
use strd_controls::{Control, Takes, Unit};
use strd_vm::Key;

/// The words that a control accepts.
#[derive(Clone, Copy, Debug)]
pub(super) enum Accepts {
    Number,
    Note,
    /// One of these words, or a number that picks among them.
    Choice(&'static [Word]),
    Colour,
    /// Plain values that no control has named.
    Unnamed,
    Anything,
}

impl Accepts {
    /// A control that the score has made up accepts anything.
    pub fn of(control: Option<Control>) -> Self {
        let Some(control) = control else { return Self::Anything };
        match control.row().takes {
            _ if control == Control::VALUE => Self::Unnamed,
            Takes::Number => Self::Number,
            Takes::Note => Self::Note,
            Takes::Choice => Self::Choice(control.row().words),
            Takes::Colour => Self::Colour,
            Takes::Text => Self::Anything,
        }
    }
}

/// Beyond these, a control's number is surely a mistake.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub unit: Unit,
    pub least: f64,
    pub most: f64,
}

impl Bounds {
    pub(super) fn of(control: Control) -> Option<Self> {
        let row = control.row().same_as.unwrap_or(control).row();
        row.plausible.map(|range| Self { unit: row.unit, least: range.least, most: range.most })
    }
}

/// Every spelling of these words.
pub(super) fn spellings(words: &[Word]) -> impl Iterator<Item = &'static str> {
    words.iter().flat_map(|word| word.spellings.iter().copied())
}

/// The words that a control knows, where they are a fixed set.
pub(crate) fn choices(key: &Key) -> Vec<&'static str> {
    match key.control().map(Control::row) {
        Some(row) if row.takes == Takes::Colour => colour_names(),
        Some(row) => spellings(row.words).collect(),
        None => Vec::new(),
    }
}

/// Whether CSS knows the colour. The parser also takes hex digits with no `#`, but `bad` and `fade` are not colours.
pub(super) fn is_colour(word: &str) -> bool {
    word.len() <= 64 && !word.bytes().all(|each| each.is_ascii_hexdigit()) && csscolorparser::parse(word).is_ok()
}

pub(super) fn colour_names() -> Vec<&'static str> {
    let mut names: Vec<_> = csscolorparser::NAMED_COLORS.keys().map(|name| name.as_str()).collect();
    names.sort_unstable();
    names
}
