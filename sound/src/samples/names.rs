//! When two names mean the same sound.

use std::path::Path;

use unicode_normalization::UnicodeNormalization;

/// The makers with which the names of drum machines begin, and which a bank's short name leaves out.
const MAKERS: &str = "roland akai alesis boss casio doepfer emu korg linn mfb moog oberheim rhodes sakata \
                      sequentialcircuits simmons soundmaster univox visco yamaha";

/// A name in lower case, with its accents composed: macOS may store them apart from their letters.
pub fn lower(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}

/// The one form of all the spellings of a name.
pub fn fold(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { lower(name).chars().map(as_in_a_score).collect() }
}

/// A score's words lose the signs that word processors put in, so a file's name must lose them too.
fn as_in_a_score(sign: char) -> char {
    match sign {
        '\u{2010}'..='\u{2014}' | '−' => '-',
        '“' | '”' | '„' => '"',
        '×' => '*',
        space if space.is_whitespace() => ' ',
        other => other,
    }
}

/// A folded name as a word that needs no quotes: `felt piano (c#3)` is `felt_piano_cs3`. In brackets `007` is the
/// number 7, so that is its word.
pub fn as_word(name: &str) -> String {
    if let Ok(number) = name.parse::<u64>() {
        return number.to_string();
    }
    let name = name.replace(['#', '♯'], "s");
    Vec::from_iter(name.split(|each: char| !each.is_alphanumeric()).filter(|part| !part.is_empty())).join("_")
}

/// The folded name of a file, without its ending.
pub fn stem(path: &Path) -> String {
    fold(&path.file_stem().unwrap_or_default().to_string_lossy())
}

/// The short form of a folded `bank_sound`: `rolandtr808_bd`, `tr-808_bd` and `808_bd` all give `tr808_bd`.
pub fn without_maker(name: &str) -> Option<String> {
    let (bank, sound) = name.rsplit_once('_')?;
    let bank = bank.replace(['-', '_', ' '], "");
    let model = MAKERS.split(' ').find_map(|maker| bank.strip_prefix(maker)).filter(|model| !model.is_empty());
    let model = model.unwrap_or(&bank);
    let series = if ["505", "606", "626", "707", "727", "808", "909"].contains(&model) { "tr" } else { "" };
    Some(format!("{series}{model}_{sound}"))
}
