//! Tells files apart by how they begin, since a name or a server may say anything.

use std::io::{self, Read};

pub const MB: u64 = 1_000_000;
/// Pictures and QuickTime films start as M4A does, but under other brands.
const M4A_BRANDS: [&[u8; 3]; 6] = [b"M4A", b"M4B", b"mp4", b"iso", b"das", b"3gp"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// With the ending that such files have.
    Sound(&'static str),
    Font,
    Index,
    Zip,
    Gzip,
    Tar,
    Page,
    Other,
}

/// Reads as much as [`Kind::of`] needs.
pub fn head(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(512).read_to_end(&mut head)?;
    Ok(head)
}

/// How long a WAV file or a SoundFont says that it is.
pub fn declared_length(head: &[u8]) -> Option<u64> {
    let length = u32::from_le_bytes(*head.strip_prefix(b"RIFF")?.first_chunk()?);
    // Programs that record into a pipe cannot go back to fill it in, and leave a huge number there.
    (length < 0x7fff_0000).then_some(u64::from(length) + 8)
}

pub fn without_byte_order_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
}

impl Kind {
    pub fn of(head: &[u8]) -> Self {
        let has = |at: usize, mark: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(mark));
        let is_mp3_frame = matches!(head, [0xff, second, ..] if second & 0xe6 == 0xe2);
        match without_byte_order_mark(head).trim_ascii_start().first() {
            _ if has(8, b"WAVE") && [b"RIFF", b"RIFX", b"RF64", b"BW64"].iter().any(|mark| has(0, *mark)) => {
                Self::Sound("wav")
            }
            _ if has(0, b"RIFF") && has(8, b"sfbk") => Self::Font,
            _ if has(0, b"FORM") && (has(8, b"AIFF") || has(8, b"AIFC")) => Self::Sound("aiff"),
            _ if has(0, b"PK\x03\x04") || has(0, b"PK\x05\x06") => Self::Zip,
            _ if has(0, b"\x1f\x8b") => Self::Gzip,
            _ if has(257, b"ustar\0") || has(257, b"ustar  \0") => Self::Tar,
            _ if has(0, b"fLaC") => Self::Sound("flac"),
            _ if has(0, b"OggS") => Self::Sound("ogg"),
            _ if has(0, b"ID3") || is_mp3_frame => Self::Sound("mp3"),
            _ if has(4, b"ftyp") && M4A_BRANDS.iter().any(|brand| has(8, *brand)) => Self::Sound("m4a"),
            _ if matches!(head, [0xff, second, ..] if second & 0xf6 == 0xf0) => Self::Sound("aac"),
            Some(b'{') => Self::Index,
            Some(b'<') => Self::Page,
            _ => Self::Other,
        }
    }

    pub fn most_bytes(self) -> u64 {
        match self {
            Self::Font | Self::Zip | Self::Gzip | Self::Tar => 4_000 * MB,
            Self::Sound(_) => 500 * MB,
            Self::Index | Self::Page | Self::Other => 16 * MB,
        }
    }
}
