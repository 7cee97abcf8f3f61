//! Reads the tables of an SF2 or SF3 file: its presets, its instruments, and where its recordings are.
//!
//! Real fonts have empty presets, recordings of no length and ones in a sound card's ROM. Such a part is left out, and the
//! rest plays.

use std::io;
use std::ops::Range;

use super::setting::{self, Setting, Settings};
use crate::files::riff::{ByteOrder, chunks};
use crate::files::{Reader, bytes_at, length};

/// The largest table, in bytes. Tables are indexed by 16 bits, so a true one has at most 3 MB.
const LARGEST_TABLE: u64 = 4 << 20;
/// Flags of a recording.
const COMPRESSED: u64 = 0x10;
const IN_ROM: u64 = 0x8000;

#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("{0}")]
    Unreadable(#[from] io::Error),
    #[error("it is not a SoundFont")]
    NotAFont,
    #[error("it is cut short")]
    CutShort,
    #[error("it is damaged")]
    Damaged,
    #[error("it has no General MIDI instruments")]
    NoInstruments,
}

/// Every zone of a preset leads to an instrument that has zones, and every one of those to a recording.
pub struct Tables {
    pub presets: Vec<Preset>,
    pub instruments: Vec<Vec<Settings>>,
    pub recordings: Vec<Option<Header>>,
    /// Where all the recordings are in the file.
    pub sound: Range<u64>,
}

pub struct Preset {
    pub program: i32,
    pub bank: i32,
    /// At least one.
    pub zones: Vec<Settings>,
}

/// What the font says of a recording.
pub struct Header {
    /// Where it is in the file.
    pub bytes: Range<u64>,
    /// Whether it is Ogg Vorbis, instead of 16-bit frames.
    pub is_compressed: bool,
    /// Counted from its first frame. Fonts leave rubbish here for sounds that do not loop.
    pub repeat: Range<i64>,
    pub rate: u32,
    pub root: u8,
    pub cents: i8,
}

pub fn read(file: &mut dyn Reader) -> Result<Tables, Flaw> {
    let head = bytes_at(file, 0..12).map_err(|_| Flaw::NotAFont)?;
    if &head[..4] != b"RIFF" || &head[8..] != b"sfbk" {
        return Err(Flaw::NotAFont);
    }
    let whole = 12..length(file)?;
    let sound_list = find(file, whole.clone(), b"sdta")?;
    let sound = find(file, sound_list, b"smpl")?;
    let table_list = find(file, whole, b"pdta")?;
    let mut table = |name| -> Result<Vec<u8>, Flaw> {
        let place = find(file, table_list.clone(), name)?;
        if place.end - place.start > LARGEST_TABLE { Err(Flaw::Damaged) } else { Ok(bytes_at(file, place)?) }
    };

    let recordings = Vec::from_iter(table(b"shdr")?.chunks_exact(46).map(|record| header(record, &sound)));
    let zones = Zones { bags: table(b"ibag")?, settings: table(b"igen")?, link: setting::RECORDING };
    let mut instruments = zones.of_each(&table(b"inst")?, 22, 20, setting::of_instrument())?;
    for zones in &mut instruments {
        zones.retain(|zone| recordings.get(index(zone, setting::RECORDING)).is_some_and(Option::is_some));
    }

    let records = table(b"phdr")?;
    let zones = Zones { bags: table(b"pbag")?, settings: table(b"pgen")?, link: setting::INSTRUMENT };
    let mut presets = Vec::new();
    for (record, mut zones) in records.chunks_exact(38).zip(zones.of_each(&records, 38, 24, setting::of_preset())?) {
        zones.retain(|zone| instruments.get(index(zone, setting::INSTRUMENT)).is_some_and(|it| !it.is_empty()));
        if !zones.is_empty() {
            presets.push(Preset {
                program: number(&record[20..22]) as i32,
                bank: number(&record[22..24]) as i32,
                zones,
            });
        }
    }
    if presets.is_empty() { Err(Flaw::Damaged) } else { Ok(Tables { presets, instruments, recordings, sound }) }
}

/// The instrument or the recording that a zone leads to.
pub fn index(zone: &Settings, link: Setting) -> usize {
    zone[link].cast_unsigned().into()
}

/// The contents of the chunk called `name`, or of the list of that type, among the chunks in `within`.
fn find(file: &mut dyn Reader, within: Range<u64>, name: &[u8; 4]) -> Result<Range<u64>, Flaw> {
    for chunk in chunks(file, within, ByteOrder::Little)? {
        let Range { start, end } = chunk.contents;
        if end > length(file)? {
            return Err(Flaw::CutShort);
        }
        if chunk.name == *name {
            return Ok(start..end);
        }
        if chunk.name == *b"LIST" && start + 4 <= end && bytes_at(file, start..start + 4)? == name {
            return Ok(start + 4..end);
        }
    }
    Err(Flaw::Damaged)
}

fn number(bytes: &[u8]) -> u64 {
    ByteOrder::Little.number(bytes)
}

/// Gives none for a recording that has no sound in the file.
fn header(record: &[u8], sound: &Range<u64>) -> Option<Header> {
    let [start, end, loop_start, loop_end, rate] = [20, 24, 28, 32, 36].map(|at| number(&record[at..at + 4]));
    let flags = number(&record[44..]);
    let is_compressed = flags & COMPRESSED != 0;
    // A compressed one is placed in bytes, and its loop counts from its own start.
    let (width, origin) = if is_compressed { (1, 0) } else { (2, start as i64) };
    let bytes = sound.start + width * start..sound.start + width * end;
    if flags & IN_ROM != 0 || bytes.is_empty() || bytes.end > sound.end {
        return None;
    }
    Some(Header {
        // Some programs give the last byte of a compressed one as its end, and some the byte after.
        bytes: bytes.start..(bytes.end + u64::from(is_compressed)).min(sound.end),
        is_compressed,
        repeat: loop_start as i64 - origin..loop_end as i64 - origin,
        rate: rate as u32,
        root: record[40],
        cents: record[41].cast_signed(),
    })
}

/// The two tables that hold the zones of all the presets, or of all the instruments.
struct Zones {
    bags: Vec<u8>,
    settings: Vec<u8>,
    /// The setting that ends a zone, and says what it plays.
    link: Setting,
}

impl Zones {
    /// The zones of each entry of `owners`. A first zone that plays nothing gives the others their defaults.
    fn of_each(&self, owners: &[u8], record: usize, field: usize, usual: Settings) -> Result<Vec<Vec<Settings>>, Flaw> {
        let zones = spans(&self.bags, 4, 0, self.settings.len() / 4)?;
        let of_one = |owned: Range<usize>| {
            let mut shared = usual;
            let mut playing = Vec::new();
            for (place, rows) in zones[owned].iter().enumerate() {
                match self.zone(rows.clone(), shared) {
                    (settings, true) => playing.push(settings),
                    (settings, false) if place == 0 => shared = settings,
                    _ => {}
                }
            }
            playing
        };
        Ok(spans(owners, record, field, zones.len())?.into_iter().map(of_one).collect())
    }

    /// `settings` with some rows applied, and whether those say what to play.
    fn zone(&self, rows: Range<usize>, mut settings: Settings) -> (Settings, bool) {
        for row in self.settings[4 * rows.start..4 * rows.end].chunks_exact(4) {
            let setting = number(&row[..2]) as usize;
            if let Some(value) = settings.get_mut(setting) {
                *value = i16::from_le_bytes([row[2], row[3]]);
            }
            if setting == self.link {
                return (settings, true);
            }
        }
        (settings, false)
    }
}

/// Each `record`-byte entry of `table` has an index at `field`, and owns the `rows` of another table up to the next
/// entry's index.
fn spans(table: &[u8], record: usize, field: usize, rows: usize) -> Result<Vec<Range<usize>>, Flaw> {
    let starts = Vec::from_iter(table.chunks_exact(record).map(|entry| number(&entry[field..field + 2]) as usize));
    let span = |pair: &[usize]| (pair[0] <= pair[1] && pair[1] <= rows).then(|| pair[0]..pair[1]);
    starts.windows(2).map(span).collect::<Option<_>>().ok_or(Flaw::Damaged)
}
