//! Classes of characters, and the one spelling that names and words are given.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

pub const BYTE_ORDER_MARK: char = '\u{feff}';

/// A tab reaches the next multiple of this many columns.
pub const TAB_WIDTH: usize = 4;

/// Each ends a line, but a carriage return and a line feed together end only one.
pub const LINE_ENDS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

pub fn is_line_end(c: char) -> bool {
    LINE_ENDS.contains(&c)
}

pub fn is_invisible(c: char) -> bool {
    matches!(c, BYTE_ORDER_MARK | '\u{200b}')
}

pub fn is_space(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

/// A letter, digit or `_`, in any script.
pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

/// What a word among steps may hold.
pub fn is_word_char(c: char) -> bool {
    is_name_char(c) || matches!(plain(c), '~' | '-' | '#' | '.' | '^')
}

/// The character that was typed before a word processor replaced it.
pub fn plain(c: char) -> char {
    match c {
        '‐' | '‑' | '‒' | '–' | '—' | '−' => '-',
        '‘' | '’' => '\'',
        '“' | '”' | '„' => '"',
        '×' => '*',
        other => other,
    }
}

/// The length in bytes of the run of accepted characters that starts `text`.
pub fn run(text: &str, accept: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accept(c)).unwrap_or(text.len())
}

/// A name or word in composed form, with plain dashes, quotes and spaces.
pub fn normalise(text: &str) -> String {
    let even = |c| if is_space(c) { ' ' } else { plain(c) };
    if text.is_ascii() { text.chars().map(even).collect() } else { text.nfc().map(even).collect() }
}

/// What stands between single quotes, of which the second may be missing.
pub fn unquote(text: &str) -> &str {
    let is_quote = |c| plain(c) == '\'';
    let inner = text.strip_prefix(is_quote).unwrap_or(text);
    inner.strip_suffix(is_quote).unwrap_or(inner)
}
