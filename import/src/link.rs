//! The code in a link that Strudel's "share" button makes: Base64, after the `#`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadLink {
    /// A short link, which only names code that a server keeps.
    HoldsNoCode,
    Damaged,
}

/// `None` if the text is no link at all.
pub fn shared_code(text: &str) -> Option<Result<String, BadLink>> {
    let link = text.trim();
    let is_link = ["https://", "http://", "strudel.cc/"].iter().any(|start| link.starts_with(start));
    is_link.then(|| {
        let (_, written) = link.split_once('#').filter(|(_, code)| !code.is_empty()).ok_or(BadLink::HoldsNoCode)?;
        // Mail breaks long lines, and chat programs drop the padding.
        let letters = percent_encoding::percent_decode_str(written);
        let letters = Vec::from_iter(letters.filter(|byte| !byte.is_ascii_whitespace() && *byte != b'='));
        STANDARD_NO_PAD.decode(letters).ok().and_then(|bytes| String::from_utf8(bytes).ok()).ok_or(BadLink::Damaged)
    })
}
