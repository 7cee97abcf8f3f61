//! How wide text may be, and whether it may have colour.

use strd_lang::assist::{self, Hue};
use unicode_width::UnicodeWidthStr;

/// Where text is to be shown.
#[derive(Clone, Copy)]
pub struct Screen {
    /// In columns.
    pub width: usize,
    /// Whether it takes ANSI colour codes.
    pub has_colour: bool,
}

/// How a piece of text looks.
#[derive(Clone, Copy, PartialEq)]
pub enum Ink {
    /// As the text around it.
    Plain,
    /// Stands out.
    Bold,
    /// Stands back.
    Faint,
    /// One of the terminal's own colours, which suit its background. Neighbouring numbers differ.
    Theme(usize),
    /// Red, green and blue.
    Rgb([u8; 3]),
}

impl Ink {
    /// The ink for a kind of token.
    pub fn of(hue: Hue) -> Self {
        match hue {
            Hue::Control => Self::Theme(0),
            Hue::Number => Self::Theme(1),
            Hue::Keyword => Self::Theme(2),
            Hue::Word => Self::Theme(3),
            Hue::Function => Self::Theme(4),
            Hue::Label => Self::Bold,
            Hue::Comment | Hue::Rest => Self::Faint,
            Hue::Variable | Hue::Operator | Hue::Bracket => Self::Plain,
        }
    }

    /// Which of the terminal's sixteen colours a [`Self::Theme`] is. Its plain blue cannot be read on black.
    pub fn theme_colour(index: usize) -> u8 {
        [6, 3, 5, 2, 12, 1][index % 6]
    }
}

impl Screen {
    /// The text in an ink, if the screen has colour.
    pub fn paint(self, ink: Ink, text: &str) -> String {
        let code = match ink {
            _ if !self.has_colour || text.is_empty() => return text.to_owned(),
            Ink::Plain => return text.to_owned(),
            Ink::Bold => "1".to_owned(),
            Ink::Faint => "2".to_owned(),
            Ink::Theme(index) => match Ink::theme_colour(index) {
                plain @ ..8 => format!("3{plain}"),
                bright => format!("9{}", bright - 8),
            },
            Ink::Rgb([red, green, blue]) => format!("38;2;{red};{green};{blue}"),
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }

    /// A score in its colours, with one span picked out.
    pub fn paint_code(self, code: &str, picked: Option<strd_lang::Span>) -> String {
        let (shown, mut painted, mut done) = (strd_lang::harmless(code), String::new(), 0);
        for (span, hue) in assist::colours(code, strd_stdlib::library()) {
            painted += &shown[done..span.start];
            painted += &match picked.filter(|_| self.has_colour) == Some(span) {
                true => format!("\x1b[1;7m{}\x1b[0m", &shown[span.range()]),
                false => self.paint(Ink::of(hue), &shown[span.range()]),
            };
            done = span.end;
        }
        painted + &shown[done..]
    }

    /// Lines that fit, the first after `lead` and the rest indented to match.
    pub fn wrap(self, lead: &str, text: &str) -> String {
        let indent = " ".repeat(textwrap::core::display_width(lead));
        let options = textwrap::Options::new(self.width)
            .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit)
            .word_separator(textwrap::WordSeparator::AsciiSpace)
            .initial_indent(lead)
            .subsequent_indent(&indent);
        textwrap::fill(text, options.word_splitter(textwrap::WordSplitter::NoHyphenation)) + "\n"
    }
}

/// One line of at most `columns`, with no character that could command a terminal or is illegal in XML.
pub fn fit(text: &str, columns: usize) -> String {
    // Marks that take no room of their own could otherwise make it any length.
    let start: String = text.chars().take(4 * columns + 1).collect();
    let is_whole = start.len() == text.len();
    let mut line = strd_lang::harmless(&start).replace(['\n', '\t'], " ").replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    if !is_whole || line.width() > columns {
        while line.width() >= columns && line.pop().is_some() {}
        line.push('…');
    }
    line
}

/// The text, then as much `filler` as makes it `columns` wide.
pub fn pad(text: &str, columns: usize, filler: &str) -> String {
    text.to_owned() + &filler.repeat(columns.saturating_sub(text.width()))
}
