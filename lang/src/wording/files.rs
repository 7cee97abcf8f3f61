//! Words for a file that cannot be read as a score.

use std::sync::Arc;

use strd_grammar::Span;

use crate::{Diagnostic, MAX_SCORE_BYTES, NotText, Place, Source, Unreadable, codes};

impl Diagnostic {
    /// Why the score called `name` cannot be read at all.
    pub fn unreadable_score(name: &str, why: &Unreadable) -> Self {
        let (place, path) = (nowhere_in(name), format!("`{name}`"));
        let error = |message: String| Self::error("unreadable-file", &place, message);
        let missing = || Self::error(codes::MISSING_FILE, &place, format!("There is no file called {path}"));
        match why {
            Unreadable::Missing => missing().help(
                "Check its spelling and its ending, such as `.strd`, and that you are in the folder that holds it. \
                 To give the music itself, write `-e 's [bd sd]'`.",
            ),
            Unreadable::Misspelt(near) => missing().help(format!("Did you mean `{near}`?")),
            Unreadable::Folder => error(format!("{path} is a folder")).help("Name a score inside it."),
            Unreadable::NotAFile => error(format!("{path} is a device or a pipe that doesn't come to an end"))
                .help("Save the score in an ordinary file, and name that."),
            Unreadable::Forbidden => error(format!("You don't have permission to read {path}"))
                .help("Ask its owner to let you read it, or for a copy."),
            Unreadable::TooLong => {
                let message = format!("{path} is too long: the limit for a score is {} MB", MAX_SCORE_BYTES >> 20);
                Self::error(codes::LIMIT, &place, message)
            }
            Unreadable::NotText(contents) => not_text(*contents, &path, &place),
            Unreadable::Other(reason) => error(format!("I can't read {path}: {reason}")),
        }
    }

    pub fn empty_score(name: &str) -> Self {
        Self::warning("empty-file", &nowhere_in(name), format!("`{name}` is empty, so there is nothing to play"))
            .help("If your music is in an editor, save it first. A first line to try is `s [bd sd]`.")
    }
}

/// `path` is already in backticks.
pub(crate) fn not_text(contents: NotText, path: &str, place: &Place) -> Diagnostic {
    const SCORES: &str = "A score is a text file, usually ending in `.strd`, with lines such as `s [bd sd]`.";
    const COPY: &str = "Copy the music into a text editor, and save it as plain text.";
    let (what, help) = match contents {
        NotText::Sound => ("a sound recording, not text", SCORES),
        NotText::Midi => ("a MIDI file, not text", SCORES),
        NotText::Picture => ("a picture or a video, not text", SCORES),
        NotText::Pdf => ("a PDF, not plain text", COPY),
        NotText::WebPage => ("a web page (HTML), not plain text", COPY),
        NotText::RichText => (
            "rich text (RTF), not plain text",
            "In TextEdit, choose Format, then Make Plain Text, and save it again. Elsewhere, save it as plain text.",
        ),
        NotText::Document => ("a word processor's or office document, not plain text", COPY),
        NotText::Archive => (
            "a zip or other packed file, not text",
            "Unpack it and name the score inside. If a word processor made it, save it again as plain text.",
        ),
        NotText::Utf32 => ("saved as UTF-32, which I can't read", "Save it again as UTF-8."),
        NotText::Unknown => ("a binary file, not text", "If it is meant to be a score, save it again as UTF-8 text."),
    };
    Diagnostic::error("unreadable-file", place, format!("{path} is {what}")).label("I can't use this").help(help)
}

/// For a `use` whose path is near to that of a file.
pub(crate) fn misspelt_path(path: &str, near: &str, place: &Place) -> Diagnostic {
    let error = Diagnostic::error(codes::MISSING_FILE, place, format!("There is no file called {path}"))
        .label("I can't find this")
        .help(format!("Did you mean `{near}`?"));
    let can_be_quoted = !near.contains(|character: char| character.is_control() || "'‘’".contains(character));
    if can_be_quoted { error.rewrite(format!("'{near}'")) } else { error }
}

fn nowhere_in(name: &str) -> Place {
    let source = Source { name: name.to_owned(), text: String::new(), revision: 0, used_at: None };
    Place { source: Arc::new(source), span: Span::at(0) }
}
