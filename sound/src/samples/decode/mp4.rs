//! Finds where the music starts and ends in an M4A file, which Symphonia does not tell.
//!
//! AAC opens with 20 to 50 ms of silence. iTunes and its kin say how much in a tag, and other programs in an edit list.

use std::ops::Range;

use super::part::Part;
use crate::files::bytes_at;
use crate::files::riff::ByteOrder;

const MOST_BOXES: usize = 256;
/// The tags are searched this far. A picture may come first.
const MOST_TAG_BYTES: u64 = 16 << 20;

pub fn is_mp4(head: &[u8]) -> bool {
    head.get(4..8) == Some(b"ftyp")
}

/// The frames that are music, if the file says.
pub fn music(file: &mut Part) -> Option<Range<u64>> {
    let movie = find(file, 0..file.length(), &[b"moov"])?;
    from_tag(file, movie.clone()).or_else(|| from_edit_list(file, movie))
}

/// The tag's text is numbers in hexadecimal: one that is unused, then the frames before, after and of the music.
fn from_tag(file: &mut Part, movie: Range<u64>) -> Option<Range<u64>> {
    const NAME: &[u8] = b"iTunSMPB";
    const DATA_HEADING: usize = 16;
    let place = find(file, movie, &[b"udta"])?;
    let tags = bytes_at(file, place.start..place.end.min(place.start + MOST_TAG_BYTES)).ok()?;
    let start = tags.windows(NAME.len()).position(|name| name == NAME)? + NAME.len() + DATA_HEADING;
    let text = tags.get(start..)?.split(|byte| *byte != b' ' && !byte.is_ascii_hexdigit()).next()?;
    let mut numbers = str::from_utf8(text).ok()?.split_whitespace().map(|hex| u64::from_str_radix(hex, 16).ok());
    let before = numbers.nth(1)??;
    let frames = numbers.nth(1)?.filter(|frames| *frames > 0)?;
    Some(before..before.checked_add(frames)?)
}

fn from_edit_list(file: &mut Part, movie: Range<u64>) -> Option<Range<u64>> {
    let tracks = boxes(file, movie.clone(), b"trak");
    let is_sound = |track: &Range<u64>| fields(file, track.clone(), &[b"mdia", b"hdlr"]).is_some_and(is_for_sound);
    let track = tracks.into_iter().find(is_sound)?;
    let movie_rate = ticks_a_second(&fields(file, movie, &[b"mvhd"])?)?;
    let rate = ticks_a_second(&fields(file, track.clone(), &[b"mdia", b"mdhd"])?)?;
    let edits = fields(file, track, &[b"edts", b"elst"])?;
    let width = width_of_times(&edits)?;
    let (count, length, start) = (number(&edits, 4, 4)?, number(&edits, 8, width)?, number(&edits, 8 + width, width)?);
    // More than one edit is a montage, and a start of more than a second is a cut, or stands for silence.
    if count != 1 || start > rate {
        return None;
    }
    // A file that was written as a stream has a length of 0.
    let frames = if length == 0 { u64::MAX } else { length.checked_mul(rate)?.div_ceil(movie_rate) };
    Some(start..start.saturating_add(frames))
}

fn is_for_sound(handler: Vec<u8>) -> bool {
    handler.get(8..12) == Some(b"soun")
}

/// In the header of a movie or a track, it follows the version and two dates.
fn ticks_a_second(header: &[u8]) -> Option<u64> {
    number(header, 4 + 2 * width_of_times(header)?, 4).filter(|ticks| *ticks > 0)
}

fn width_of_times(fields: &[u8]) -> Option<usize> {
    fields.first().map(|version| if *version == 0 { 4 } else { 8 })
}

fn number(bytes: &[u8], at: usize, width: usize) -> Option<u64> {
    bytes.get(at..at + width).map(|bytes| ByteOrder::Big.number(bytes))
}

/// The first few bytes of a box.
fn fields(file: &mut Part, within: Range<u64>, path: &[&[u8; 4]]) -> Option<Vec<u8>> {
    let place = find(file, within, path)?;
    bytes_at(file, place.start..place.end.min(place.start + 32)).ok()
}

/// The contents of the box that is reached through those with these names.
fn find(file: &mut Part, within: Range<u64>, path: &[&[u8; 4]]) -> Option<Range<u64>> {
    path.iter().try_fold(within, |within, name| boxes(file, within, name).into_iter().next())
}

/// The contents of each box with this name.
fn boxes(file: &mut Part, within: Range<u64>, name: &[u8; 4]) -> Vec<Range<u64>> {
    let mut at = within.start;
    let next = || {
        let heading = bytes_at(file, at..within.end.min(at + 16)).ok()?;
        let (skipped, size) = match number(&heading, 0, 4)? {
            0 => (8, within.end - at),
            1 => (16, number(&heading, 8, 8)?),
            size => (8, size),
        };
        let contents = at + skipped..at.checked_add(size).filter(|end| (at + skipped..=within.end).contains(end))?;
        at = contents.end;
        Some((heading.get(4..8)? == name).then_some(contents))
    };
    std::iter::from_fn(next).take(MOST_BOXES).flatten().collect()
}
