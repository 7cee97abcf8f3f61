//! Copies the samples and SoundFonts that a score plays, under names of their own.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Map, Value as Json};
use strd_controls::{Control, Values};
use strd_lang::assist::{self, Hue};
use strd_scheduler::values_of;
use strd_sound::{Library, MAP_FILE, MAP_NOTES, SAMPLES_FOLDER, SampleFile, SoundCopy};
use strd_vm::{Context, Destination, Ratio, Span};

use crate::loaded::LoadedScore;

/// The bytes of sound that one page may hold.
const MOST_BYTES: usize = 100 << 20;
/// The steps of work that may go on looking for sounds, which is some seconds' worth.
const MOST_WORK: u64 = 100_000_000;

#[derive(Default)]
pub(super) struct SoundCopies {
    /// Each `s` and `bank` that has been looked up.
    seen: HashSet<String>,
    /// The `strudel.json` that names the copies.
    map: Map<String, Json>,
    /// The name of the copy of each file, unless it had to be left out.
    copied: HashMap<PathBuf, Option<String>>,
    files: BTreeMap<String, String>,
    bytes: usize,
    work: u64,
    left_out: Vec<String>,
}

impl SoundCopies {
    /// Adds the sounds that are named anywhere in a score, since a muted track may be wanted later.
    pub fn add_named(&mut self, loaded: &LoadedScore) {
        for sound in loaded.score.synths.iter().flat_map(Library::recordings_as_notes) {
            self.add(&sound, loaded.sounds().library());
        }
        let text = loaded.text();
        let words = assist::colours(text, strd_stdlib::library()).into_iter().filter(|(_, hue)| *hue == Hue::Word);
        for (span, _) in words {
            let name = text[span.range()].trim_matches(crate::catalogue::QUOTES);
            self.add(&Values::from_iter([(Control::S, name.into())]), loaded.sounds().library());
        }
    }

    /// Adds the sounds of its events in some cycles, which also finds those in banks and in used files.
    pub fn add_played(&mut self, loaded: &LoadedScore, cycles: Range<f64>) {
        let mut context = Context::for_score(&loaded.score).trying_keys();
        let once = loaded.score.once.iter().map(|once| (once, 0));
        let cycles = cycles.start.floor() as i64..cycles.end.ceil() as i64;
        for (score, cycle) in once.chain(cycles.map(|cycle| (&loaded.score, cycle))) {
            // Even an empty cycle costs something.
            self.work += 1000;
            if self.work + context.spent() > MOST_WORK {
                break;
            }
            let mut haps = Vec::new();
            score.query(&Span::cycle(Ratio::whole(cycle)), &mut context, &mut haps);
            haps.retain(|hap| hap.controls().is_some_and(|controls| !Destination::is_named_in(controls)));
            for values in haps.iter().filter_map(values_of) {
                self.add(&values, loaded.sounds().library());
                if let Some(impulse) = Library::impulse_as_note(&values) {
                    self.add(&impulse, loaded.sounds().library());
                }
            }
        }
        self.work += context.spent();
    }

    /// The files by their paths, and what was left out.
    pub fn finish(mut self) -> (BTreeMap<String, String>, Vec<String>) {
        if !self.map.is_empty() {
            let map = Json::Object(self.map).to_string();
            self.files.insert(format!("{SAMPLES_FOLDER}/{MAP_FILE}"), BASE64_STANDARD.encode(map));
        }
        (self.files, self.left_out)
    }

    fn add(&mut self, values: &Values, library: &Library) {
        if !self.seen.insert(format!("{:?} {:?}", values.datum(Control::S), values.datum(Control::BANK))) {
            return;
        }
        match library.copy_of(values) {
            // A map reads no sound whose name starts so.
            Some(SoundCopy::Samples { name, .. }) if name == MAP_NOTES => {}
            Some(SoundCopy::Samples { name, keys, notes }) if !self.map.contains_key(&name) && !notes.is_empty() => {
                let files = keys.iter().flat_map(|(_, files)| files).zip(notes);
                let (copies, notes): (Vec<_>, Vec<_>) =
                    files.filter_map(|(file, note)| Some((self.copy_sample(file, library)?, note))).unzip();
                if !copies.is_empty() {
                    self.map.entry(MAP_NOTES).or_insert(Json::Null)[&name] = notes.into();
                    self.map.insert(name, copies.into());
                }
            }
            Some(SoundCopy::Samples { name, keys, .. }) if !self.map.contains_key(&name) => {
                let mut notes = Map::new();
                for (root, files) in keys {
                    let copies = Vec::from_iter(files.iter().filter_map(|file| self.copy_sample(file, library)));
                    notes.extend((!copies.is_empty()).then(|| (root.to_string(), copies.into())));
                }
                self.map.extend((!notes.is_empty()).then(|| (name, notes.into())));
            }
            Some(SoundCopy::Font(path)) => _ = self.copy(&path, "sf2", |room| library.read_font(&path, room)),
            _ => {}
        }
    }

    /// With no ending of a sound file, a copy plays only by the name that the map gives it.
    fn copy_sample(&mut self, file: &SampleFile, library: &Library) -> Option<String> {
        self.copy(file.path(), "sample", |room| library.read_sample(file, room))
    }

    fn copy(
        &mut self,
        path: &Path,
        ending: &str,
        read: impl FnOnce(usize) -> Result<Vec<u8>, String>,
    ) -> Option<String> {
        if let Some(name) = self.copied.get(path) {
            return name.clone();
        }
        let name = match read(MOST_BYTES - self.bytes) {
            Ok(bytes) => {
                let name = format!("{:05}.{ending}", self.files.len());
                self.bytes += bytes.len();
                self.files.insert(format!("{SAMPLES_FOLDER}/{name}"), BASE64_STANDARD.encode(bytes));
                Some(name)
            }
            Err(reason) => {
                self.left_out.push(format!("`{}` is left out: {reason}.", path.display()));
                None
            }
        };
        self.copied.insert(path.to_owned(), name.clone());
        name
    }
}
