//! An open SoundFont. Its tables are in memory, and each recording is read from the file when it is wanted.

use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::sync::Arc;

use super::region::Region;
use super::tables::{self, Flaw, Preset, Tables};
use crate::engine::source::{Sample, Zone};
use crate::files::{FileKind, SoundFiles, bytes_at};
use crate::problem::Problem;
use crate::samples::{Claim, Failure, decode_part};

/// Banks from this one up hold drum kits.
const DRUM_BANK: i32 = 120;
/// A longer recording (three minutes at 44.1 kHz) is cut off.
const MOST_FRAMES: u64 = 1 << 23;
const RATES: RangeInclusive<u32> = 400..=384_000;

pub struct Font {
    path: Arc<Path>,
    pub tables: Tables,
}

impl Font {
    pub fn open(files: &dyn SoundFiles, path: &Path) -> Result<Self, Problem> {
        let open = || {
            // Opening a pipe would wait for ever.
            if !cfg!(feature = "decoding") || files.kind(path)? != FileKind::File {
                return Err(Flaw::NotAFont);
            }
            let font = Self { path: path.into(), tables: tables::read(&mut *files.open(path)?)? };
            if font.presets(&(0..=127)).is_empty() { Err(Flaw::NoInstruments) } else { Ok(font) }
        };
        open().map_err(|flaw| Problem::BrokenFile { path: path.to_owned(), reason: flaw.to_string() })
    }

    /// The presets that `n` chooses among: the programs of the first bank, then their variations in the others.
    pub fn presets(&self, programs: &RangeInclusive<i32>) -> Vec<&Preset> {
        let fits = |preset: &&Preset| programs.contains(&preset.program) && preset.bank < DRUM_BANK;
        let mut presets: Vec<_> = self.tables.presets.iter().filter(fits).collect();
        presets.sort_by_key(|preset| (preset.bank, preset.program));
        presets
    }

    pub fn recording(&self, region: &Region) -> Recording {
        let (header, sound) = (region.header, &self.tables.sound);
        let [start_offset, end_offset] = region.offsets();
        let rate = Some(header.rate).filter(|rate| RATES.contains(rate)).unwrap_or(44_100);
        if header.is_compressed {
            let trims = [start_offset, -end_offset].map(|frames| frames.max(0) as usize);
            return Recording { path: self.path.clone(), bytes: header.bytes.clone(), trims: Some(trims), rate };
        }
        let moved = |byte: u64, frames: i64| byte.saturating_add_signed(2 * frames).clamp(sound.start, sound.end);
        let start = moved(header.bytes.start, start_offset);
        let end = moved(header.bytes.end, end_offset).clamp(start, start + 2 * MOST_FRAMES);
        Recording { path: self.path.clone(), bytes: start..end, trims: None, rate }
    }
}

/// A stretch of mono sound in a font's file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Recording {
    pub path: Arc<Path>,
    bytes: Range<u64>,
    /// If it is compressed, how many frames are left off at its start and at its end.
    trims: Option<[usize; 2]>,
    rate: u32,
}

impl Recording {
    pub fn load(&self, files: &dyn SoundFiles, claim: Claim) -> Result<Zone, Failure> {
        let mut file = files.open(&self.path)?;
        let left = match self.trims {
            Some([start, end]) => {
                let whole = decode_part(file, self.bytes.clone(), claim)?.sample;
                if !claim(2 * whole.bytes()) {
                    return Err(Failure::NoRoom);
                }
                whole.left.get(start..whole.left.len().saturating_sub(end)).unwrap_or_default().into()
            }
            // Its bytes as they are read, and then twice as many as floats.
            None if !claim(3 * (self.bytes.end - self.bytes.start) as usize) => return Err(Failure::NoRoom),
            None => {
                let bytes = bytes_at(&mut *file, self.bytes.clone())?;
                bytes.as_chunks().0.iter().map(|pair| f32::from(i16::from_le_bytes(*pair)) / 32768.0).collect()
            }
        };
        Ok(Zone::plain(Sample { left, right: None, rate: self.rate }))
    }
}
