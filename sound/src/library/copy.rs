//! The files behind a sound, for copying it to where the library is not.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use strd_controls::{Control, Values};

use super::{Library, Sound};
use crate::files::length;
use crate::problem::Problem;
use crate::samples::{self, Sfz, fold};

/// What another library needs in order to play a sound.
#[derive(Clone)]
pub enum SoundCopy {
    /// A sample.
    Samples {
        /// With its bank, if that has a say.
        name: String,
        /// Each note that it was recorded at, with the files that `n` chooses among.
        keys: Vec<(i16, Vec<SampleFile>)>,
        /// The note that each file of its one key is named after, if most are.
        notes: Vec<Option<i16>>,
    },
    /// A General MIDI instrument, which this font plays.
    Font(PathBuf),
}

/// One file of a sample.
#[derive(Clone)]
pub struct SampleFile(samples::File);

impl SampleFile {
    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0.path
    }
}

impl Library {
    /// What a note with these values is played from, unless that is built in.
    pub fn copy_of(&self, values: &Values) -> Option<SoundCopy> {
        const ANY_RATE: u32 = 48_000;
        let found = self.find_for(values).ok()?;
        match found.sound {
            Sound::Files(files) => {
                let is_in_bank = !matches!(found.problem, Some(Problem::UnknownBank { .. }));
                let bank = Self::text_of(values, Control::BANK).filter(|bank| !bank.is_empty() && is_in_bank);
                let name = Vec::from_iter(bank.into_iter().chain(Self::text_of(values, Control::S))).join("_");
                let keys = files.keys.iter().map(|key| (key.root, key.files.iter().cloned().map(SampleFile).collect()));
                let (keys, notes) = match &files.sfz {
                    Some(sfz) => (self.loudest_of(sfz), Vec::new()),
                    None => (keys.collect(), files.notes.clone()),
                };
                Some(SoundCopy::Samples { name: fold(&name), keys, notes })
            }
            Sound::GeneralMidi(instrument) => {
                Some(SoundCopy::Font(instrument.recipes(values, ANY_RATE).first()?.path()?.to_owned()))
            }
            Sound::Wave(_) | Sound::Table(_) | Sound::BuiltIn(_) | Sound::StandIn(_) => None,
        }
    }

    /// An instrument as a map of notes: for each, the file that plays when it is struck hardest.
    fn loudest_of(&self, sfz: &Sfz) -> Vec<(i16, Vec<SampleFile>)> {
        let struck = (0..128).filter_map(|key| sfz.struck(&*self.files, key.into(), 127.0, 0).first().copied());
        let by_note: BTreeMap<_, _> = struck.map(|it| (it.own_note(), vec![SampleFile(it.file.clone())])).collect();
        by_note.into_iter().collect()
    }

    /// The bytes of a sample's file, unless there are more than `most`. Only a file that plays is given, so a stranger's
    /// folder cannot have a private file copied under a sample's name.
    pub fn read_sample(&self, SampleFile(file): &SampleFile, most: usize) -> Result<Vec<u8>, String> {
        match samples::decode(&*self.files, file, &mut |_| true) {
            Ok(_) => self.read_whole(&file.path, most),
            Err(samples::Failure::Broken(reason)) => Err(reason),
            Err(samples::Failure::NoRoom) => Err(TOO_LARGE.to_owned()),
        }
    }

    /// The bytes of the font that [`Self::copy_of`] named, unless there are more than `most`.
    pub fn read_font(&self, path: &Path, most: usize) -> Result<Vec<u8>, String> {
        self.read_whole(path, most)
    }

    fn read_whole(&self, path: &Path, most: usize) -> Result<Vec<u8>, String> {
        let read = || -> io::Result<Option<Vec<u8>>> {
            let mut file = self.files.open(path)?;
            if length(&mut *file)? > most as u64 {
                return Ok(None);
            }
            let mut bytes = Vec::new();
            file.take(most as u64).read_to_end(&mut bytes)?;
            Ok(Some(bytes))
        };
        read().map_err(crate::files::worded)?.ok_or_else(|| TOO_LARGE.to_owned())
    }
}

const TOO_LARGE: &str = "there is no room for it";
