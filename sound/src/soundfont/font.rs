//! An open SoundFont. Its tables are in memory, and each recording is read from the file when it is wanted.

use std::io::{Read, Seek, SeekFrom};
use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::sync::Arc;

use rustysynth::{Preset, SoundFont};

use super::region::Region;
use super::tables::{self, Flaw};
use crate::engine::source::{Sample, Zone};
use crate::files::{FileKind, SoundFiles};
use crate::problem::Problem;

/// Banks from this one up hold drum kits.
const DRUM_BANK: i32 = 120;
/// A longer recording (three minutes at 44.1 kHz) is cut off.
const MOST_FRAMES: usize = 1 << 23;
const RATES: RangeInclusive<i32> = 400..=384_000;

pub struct Font {
    path: Arc<Path>,
    pub tables: SoundFont,
    /// Where the recordings are in the file.
    recordings: Range<u64>,
}

impl Font {
    pub fn open(files: &dyn SoundFiles, path: &Path) -> Result<Self, Problem> {
        let open = || {
            // Opening a pipe would wait for ever.
            if files.kind(path)? != FileKind::File {
                return Err(Flaw::NotAFont);
            }
            let (tables, recordings) = tables::read(&mut *files.open(path)?)?;
            let font = Self { path: path.into(), tables, recordings };
            if font.presets(&(0..=127)).is_empty() { Err(Flaw::NoInstruments) } else { Ok(font) }
        };
        open().map_err(|flaw| broken(path, &flaw))
    }

    /// The presets that `n` chooses among: the programs of the first bank, then their variations in the others.
    pub fn presets(&self, programs: &RangeInclusive<i32>) -> Vec<&Preset> {
        let fits = |preset: &&Preset| {
            programs.contains(&preset.get_patch_number())
                && preset.get_bank_number() < DRUM_BANK
                && !preset.get_regions().is_empty()
        };
        let mut presets: Vec<_> = self.tables.get_presets().iter().filter(fits).collect();
        presets.sort_by_key(|preset| (preset.get_bank_number(), preset.get_patch_number()));
        presets
    }

    pub fn recording(&self, region: &Region) -> Recording {
        let rate = self.tables.get_sample_headers().get(region.recording()).map(|header| header.get_sample_rate());
        let frames = region.frames();
        let byte = |frame: usize| (self.recordings.start + 2 * frame as u64).min(self.recordings.end);
        Recording {
            path: self.path.clone(),
            bytes: byte(frames.start)..byte(frames.end.min(frames.start + MOST_FRAMES)),
            rate: rate.filter(|rate| RATES.contains(rate)).unwrap_or(44_100) as u32,
        }
    }
}

fn broken(path: &Path, flaw: &Flaw) -> Problem {
    Problem::BrokenFile { path: path.to_owned(), reason: flaw.to_string() }
}

/// A stretch of 16-bit mono sound in a font's file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Recording {
    pub path: Arc<Path>,
    bytes: Range<u64>,
    rate: u32,
}

impl Recording {
    /// Its bytes as they are read, and then twice as many as floats.
    pub fn bytes_to_load(&self) -> usize {
        3 * (self.bytes.end - self.bytes.start) as usize
    }

    pub fn load(&self, files: &dyn SoundFiles) -> Result<Zone, Problem> {
        let mut bytes = vec![0; (self.bytes.end - self.bytes.start) as usize];
        let read = files.open(&self.path).and_then(|mut file| {
            file.seek(SeekFrom::Start(self.bytes.start))?;
            file.read_exact(&mut bytes)
        });
        read.map_err(|error| broken(&self.path, &error.into()))?;
        let left = bytes.chunks_exact(2).map(|pair| f32::from(i16::from_le_bytes([pair[0], pair[1]])) / 32768.0);
        Ok(Zone::plain(Sample { left: left.collect(), right: None, rate: self.rate }))
    }
}
