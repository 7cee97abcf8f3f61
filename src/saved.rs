//! Text as editors save it: from a file's bytes to a score's text, and back.
//!
//! Only the encoding and its mark are taken off. Line ends, odd spaces and decomposed letters stay for the grammar to
//! read, so that an edited text can be saved with every other byte as it was.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use strd_lang::NotText;

/// How a text was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Saved {
    encoding: &'static Encoding,
    has_mark: bool,
}

impl Default for Saved {
    fn default() -> Self {
        Self { encoding: UTF_8, has_mark: false }
    }
}

impl Saved {
    /// The bytes of `text` saved in the same way, or as marked UTF-8 if it now has a letter that the old way lacks.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let marked = if self.has_mark { format!("\u{feff}{text}") } else { text.to_owned() };
        // encoding_rs reads UTF-16 but does not write it.
        if self.encoding == UTF_16LE {
            return marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        }
        if self.encoding == UTF_16BE {
            return marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
        }
        match self.encoding.encode(&marked) {
            (bytes, _, false) => bytes.into_owned(),
            _ => Self { encoding: UTF_8, has_mark: true }.encode(text),
        }
    }
}

/// The text in a file's bytes, and how it was saved.
pub fn decode(bytes: &[u8]) -> Result<(String, Saved), NotText> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(NotText::Utf32);
    }
    if let Some(kind) = made_of_text(bytes) {
        return Err(kind);
    }
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let body = &bytes[mark_length.unwrap_or(0)..];
    let candidates = marked.map_or_else(|| guesses(body), |encoding| vec![encoding]);
    let read = candidates.into_iter().find_map(|encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(body)?;
        let is_certain = marked.is_some() || encoding == UTF_8;
        is_text(&text, is_certain).then(|| (text.into_owned(), Saved { encoding, has_mark: marked.is_some() }))
    });
    read.ok_or_else(|| binary(bytes))
}

/// The encodings that unmarked bytes may be in, likeliest first.
fn guesses(bytes: &[u8]) -> Vec<&'static Encoding> {
    if !bytes.contains(&0) {
        return vec![UTF_8, WINDOWS_1252];
    }
    // Every score has ASCII in it, and in UTF-16 each such letter has a zero on the same side.
    let zeros = |side: usize| bytes.iter().skip(side).step_by(2).filter(|byte| **byte == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    if first.max(second) * 16 < bytes.len() {
        return vec![UTF_8];
    }
    vec![if second >= first { UTF_16LE } else { UTF_16BE }]
}

/// Any bytes can be read as Windows-1252, so a guessed encoding must also give next to no control characters.
/// A stray one, even a zero, is left for the grammar to point at.
fn is_text(text: &str, is_certain: bool) -> bool {
    let controls = || text.chars().filter(|character| character.is_control() && !character.is_whitespace()).count();
    (is_certain && !text.contains('\0')) || controls() * 40 <= text.len()
}

/// Formats that would pass for text.
fn made_of_text(bytes: &[u8]) -> Option<NotText> {
    let starts = |sign: &&str| bytes.get(..sign.len()).is_some_and(|start| start.eq_ignore_ascii_case(sign.as_bytes()));
    let formats: [(&[&str], _); 3] = [
        (&["%PDF-"], NotText::Pdf),
        (&["{\\rtf"], NotText::RichText),
        (&["<!doctype html", "<html>", "<html "], NotText::WebPage),
    ];
    formats.into_iter().find(|(signs, _)| signs.iter().any(starts)).map(|(_, kind)| kind)
}

/// Asked only of what is not text, since a score may well begin with the two or three letters of a signature.
fn binary(bytes: &[u8]) -> NotText {
    match infer::get(bytes).map(|kind| (kind.matcher_type(), kind.extension())) {
        Some((_, "midi")) => NotText::Midi,
        Some((_, "pdf")) => NotText::Pdf,
        Some((_, "rtf")) => NotText::RichText,
        Some((infer::MatcherType::Audio, _)) => NotText::Sound,
        Some((infer::MatcherType::Image | infer::MatcherType::Video, _)) => NotText::Picture,
        Some((infer::MatcherType::Doc, _)) => NotText::Document,
        Some((_, "zip" | "gz" | "tar" | "7z" | "rar" | "xz" | "bz2" | "zst")) => NotText::Archive,
        _ => NotText::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_saved_again_as_it_was() {
        let text = "s “bd sd” // café\r\n";
        let marked = [UTF_8, UTF_16LE, UTF_16BE].map(|encoding| Saved { encoding, has_mark: true });
        let unmarked = [UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252].map(|encoding| Saved { encoding, has_mark: false });
        for saved in marked.into_iter().chain(unmarked) {
            assert_eq!(decode(&saved.encode(text)), Ok((text.to_owned(), saved)));
        }
    }

    #[test]
    fn a_letter_that_the_old_encoding_lacks_is_not_lost() {
        let (_, saved) = decode(b"// caf\xe9").unwrap();
        assert_eq!(saved.encode("é"), b"\xe9");
        assert_eq!(saved.encode("太"), "\u{feff}太".as_bytes());
    }
}
