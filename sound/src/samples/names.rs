//! When two names mean the same sound.

use unicode_normalization::UnicodeNormalization;

/// The makers with which the names of drum machines begin, and which a bank's short name leaves out.
const MAKERS: &str = "roland akai alesis boss casio doepfer emu korg linn mfb moog oberheim rhodes sakata \
                      sequentialcircuits simmons soundmaster univox visco yamaha";

/// A name in lower case, with its accents composed: macOS may store them apart from their letters.
pub fn fold(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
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
