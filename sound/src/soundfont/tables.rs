//! Finds the tables and the recordings in an SF2 file, and makes sure that the tables are safe to follow.
//!
//! rustysynth allocates whatever size a chunk claims and indexes by whatever a table says, so it is never shown
//! the file itself. It reads a copy of the checked tables, in which the recordings are left blank.

use std::io::{self, Read, SeekFrom};
use std::ops::Range;

use rustysynth::SoundFont;

use crate::files::{Reader, length};

/// The most frames of recordings: 2 GiB. Below it, no position overflows when a region's offset is added.
const MOST_FRAMES: u64 = 1 << 30;
/// The largest table, in bytes. Tables are indexed by 16 bits, so a true one has at most 3 MB.
const LARGEST_TABLE: u64 = 4 << 20;
/// The most chunks that are looked at in one list. The format defines 11.
const MOST_CHUNKS: usize = 256;
/// The most settings in one zone. The format defines 60.
const MOST_SETTINGS: usize = 256;
/// The size of a record in the table of recordings, and where its four positions start.
const HEADER: usize = 46;
const POSITIONS: usize = 20;

#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("{0}")]
    Unreadable(#[from] io::Error),
    #[error("it is not a SoundFont")]
    NotAFont,
    #[error("it is compressed (SF3), and only SF2 can be played")]
    Compressed,
    #[error("it is cut short")]
    CutShort,
    #[error("it holds more than 2 GiB of sound, or more than this system can address")]
    TooLarge,
    #[error("it is damaged")]
    Damaged,
    #[error("it has no General MIDI instruments")]
    NoInstruments,
}

/// The font's presets and instruments, and the bytes of the file that hold its recordings.
pub fn read(file: &mut dyn Reader) -> Result<(SoundFont, Range<u64>), Flaw> {
    let mut head = [0; 12];
    if file.read_exact(&mut head).is_err() || &head[..4] != b"RIFF" || &head[8..] != b"sfbk" {
        return Err(Flaw::NotAFont);
    }
    let whole = 12..length(file)?;
    let sound_list = find(file, whole.clone(), b"sdta")?;
    let recordings = find(file, sound_list, b"smpl")?;
    if bytes(file, recordings.start..recordings.end.min(recordings.start + 4))? == b"OggS" {
        return Err(Flaw::Compressed);
    }
    let frames = (recordings.end - recordings.start) / 2;
    if frames >= MOST_FRAMES {
        return Err(Flaw::TooLarge);
    }

    let table_list = find(file, whole, b"pdta")?;
    let mut tables = Vec::new();
    for name in [b"phdr", b"pbag", b"pgen", b"inst", b"ibag", b"igen", b"shdr"] {
        let place = find(file, table_list.clone(), name)?;
        tables.push((name, bytes(file, place)?));
    }
    let table = |index: usize| &tables[index].1[..];
    check_indices(table(0), 38, 24, table(1).len() / 4, usize::MAX)?;
    check_indices(table(1), 4, 0, table(2).len() / 4, MOST_SETTINGS)?;
    check_indices(table(3), 22, 20, table(4).len() / 4, usize::MAX)?;
    check_indices(table(4), 4, 0, table(5).len() / 4, MOST_SETTINGS)?;
    check_positions(&mut tables[6].1, frames as u32)?;

    let tables: Vec<u8> = tables.iter().flat_map(|(name, table)| chunk(name, table)).collect();
    Ok((parse(&tables, frames as usize)?, recordings))
}

/// The contents of the chunk called `name`, or of the list of that type, among the chunks in `within`.
fn find(file: &mut dyn Reader, within: Range<u64>, name: &[u8; 4]) -> Result<Range<u64>, Flaw> {
    let mut at = within.start;
    for _ in 0..MOST_CHUNKS {
        if at + 8 > within.end {
            break;
        }
        let head = bytes(file, at..within.end.min(at + 12))?;
        let size = u64::from(number(&head[4..]));
        let end = at + 8 + size;
        if end > within.end {
            return Err(if end > length(file)? { Flaw::CutShort } else { Flaw::Damaged });
        }
        if &head[..4] == name {
            return Ok(at + 8..end);
        }
        if &head[..4] == b"LIST" && size >= 4 && &head[8..] == name {
            return Ok(at + 12..end);
        }
        at = end + size % 2;
    }
    Err(Flaw::Damaged)
}

fn bytes(file: &mut dyn Reader, place: Range<u64>) -> Result<Vec<u8>, Flaw> {
    let size = place.end - place.start;
    if size > LARGEST_TABLE {
        return Err(Flaw::Damaged);
    }
    let mut bytes = vec![0; size as usize];
    file.seek(SeekFrom::Start(place.start))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn number(bytes: &[u8]) -> u32 {
    u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
}

/// Each `record`-byte entry of `table` has an index at `field`, and owns the rows of another table up to the next
/// entry's index. These must stay below `rows`, and rise by at most `widest`.
fn check_indices(table: &[u8], record: usize, field: usize, rows: usize, widest: usize) -> Result<(), Flaw> {
    let index = |entry: &[u8]| usize::from(u16::from_le_bytes([entry[field], entry[field + 1]]));
    let indices: Vec<usize> = table.chunks_exact(record).map(index).collect();
    let fits = |pair: &[usize]| pair[0] <= pair[1] && pair[1] - pair[0] <= widest && pair[1] < rows;
    if indices.windows(2).all(fits) { Ok(()) } else { Err(Flaw::Damaged) }
}

/// Every recording must lie within the file. Fonts leave rubbish in the loop points of sounds that do not loop,
/// so a loop that lies outside is only removed.
fn check_positions(headers: &mut [u8], frames: u32) -> Result<(), Flaw> {
    let count = (headers.len() / HEADER).saturating_sub(1);
    for header in headers.chunks_exact_mut(HEADER).take(count) {
        let positions = &mut header[POSITIONS..POSITIONS + 16];
        let [start, end, loop_start, loop_end] = [0, 4, 8, 12].map(|at| number(&positions[at..]));
        if start > frames || end > frames {
            return Err(Flaw::Damaged);
        }
        if loop_start > frames || loop_end > frames {
            positions.copy_within(0..4, 8);
            positions.copy_within(0..4, 12);
        }
    }
    Ok(())
}

fn heading(name: &[u8; 4], size: usize) -> Vec<u8> {
    [*name, (size as u32).to_le_bytes()].concat()
}

fn chunk(name: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [&heading(name, contents.len()), contents].concat()
}

fn parse(tables: &[u8], frames: usize) -> Result<SoundFont, Flaw> {
    // rustysynth wants one frame beyond the end of the last recording.
    let blank = 2 * (frames + 1);
    // Its own allocation would abort the program if it failed.
    Vec::<u8>::new().try_reserve_exact(blank).map_err(|_| Flaw::TooLarge)?;
    let before = [
        chunk(b"RIFF", b"sfbk"),
        chunk(b"LIST", b"INFO"),
        heading(b"LIST", 12 + blank),
        b"sdta".to_vec(),
        heading(b"smpl", blank),
    ]
    .concat();
    let after = chunk(b"LIST", &[b"pdta", tables].concat());
    SoundFont::new(&mut before.chain(Blank(blank)).chain(&after[..])).map_err(|_| Flaw::Damaged)
}

/// So many bytes, which leave the reader's buffer as it is. Zeroed pages that are never written take no memory.
struct Blank(usize);

impl Read for Blank {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = buffer.len().min(self.0);
        self.0 -= count;
        Ok(count)
    }
}
