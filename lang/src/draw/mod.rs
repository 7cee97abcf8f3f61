//! Draws a diagnostic: the message, the lines at fault, the help, and the lines as the best fix leaves them.

mod boxed;
mod excerpt;
mod plain;

use codespan_reporting::term::DisplayStyle;

use self::excerpt::Row;
use crate::Diagnostic;

/// The columns that a drawing fills when no terminal sets them.
pub const USUAL_WIDTH: usize = 100;
const NARROWEST: usize = 40;
const MOST_FIXES_SHOWN: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    On,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drawing {
    Boxed(Colour),
    /// With no colour or box drawing, for screen readers.
    Plain,
    /// One line, `file:line:column: message`.
    Short,
}

/// The text with a stand-in for each character that could command a terminal or reorder what it shows.
/// Line feeds and tabs stay, and so does every byte offset.
pub fn harmless(text: &str) -> String {
    let replace = |character: char| match character {
        '\n' | '\t' => character,
        '\r' => ' ',
        '\0'..='\x1f' | '\x7f' => '?',
        '\u{80}'..='\u{9f}' | '\u{61c}' => '¿',
        '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replace).collect()
}

impl Diagnostic {
    /// The boxed drawing at the usual width.
    pub fn draw(&self, colour: Colour) -> String {
        self.draw_as(Drawing::Boxed(colour), USUAL_WIDTH)
    }

    /// The drawing for a screen of `width` columns, ending in a line feed.
    pub fn draw_as(&self, drawing: Drawing, width: usize) -> String {
        let width = width.max(NARROWEST);
        let drawn = match drawing {
            Drawing::Boxed(colour) => boxed::draw(self, colour, width),
            Drawing::Plain => plain::draw(self, DisplayStyle::Rich, width),
            Drawing::Short => plain::draw(self, DisplayStyle::Short, width),
        };
        drawn.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }
}

/// A paragraph under the lines at fault, with any lines of the score that it speaks of.
struct Note<'a> {
    title: &'static str,
    text: &'a str,
    rows: Vec<Row>,
}

fn notes<'a>(diagnostic: &'a Diagnostic, cut: &str) -> Vec<Note<'a>> {
    let help = diagnostic.help.iter().map(|text| Note { title: "Help", text, rows: Vec::new() });
    let fixes = diagnostic.fixes.iter().take(MOST_FIXES_SHOWN).enumerate().map(|(rank, fix)| Note {
        title: if rank == 0 { "Fix" } else { "Or" },
        text: &fix.title,
        rows: excerpt::mended(&diagnostic.place, fix, cut),
    });
    help.chain(fixes).collect()
}

fn one_line(text: &str) -> String {
    harmless(text).replace(['\n', '\t'], " ")
}

/// Harmless lines of at most `width` columns, of which all but the first start with `indent`.
/// Code in backticks stays on one line if it fits on one.
pub fn wrapped(text: &str, width: usize, indent: &str) -> Vec<String> {
    // A noncharacter, one column wide, holds the place of each space that must not break.
    const GLUE: &str = "\u{fdd0}";
    let glue = |(index, piece): (usize, &str)| {
        let is_kept_whole = index % 2 == 1 && piece.len() + indent.len() + 4 <= width;
        if is_kept_whole { piece.replace(' ', GLUE) } else { piece.to_owned() }
    };
    let glued = harmless(text).split('`').enumerate().map(glue).collect::<Vec<_>>().join("`");
    // textwrap's defaults depend on which of its features other crates switch on.
    let options = textwrap::Options::new(width)
        .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .subsequent_indent(indent)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&glued, options).into_iter().map(|line| line.replace(GLUE, " ")).collect()
}
