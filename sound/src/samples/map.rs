//! Reads a `strudel.json`, which names each sound's files. Only files inside its own folder are ever used.

use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use serde_json::{Map, Value as Json};
use strd_controls::Pitch;

use super::{File, Files, Key};
use crate::files::{self, FileKind, SoundFiles, worded};

/// The name of the file that lists a folder's sounds.
pub const MAP_FILE: &str = "strudel.json";
const MOST_BYTES: u64 = 16 << 20;
const BASE: &str = "_base";
/// The entry of a map that gives, for a sound with a list of files, the MIDI number of the note that each is named after.
pub const MAP_NOTES: &str = "_notes";
const MOST_SEEMING_NAMES: usize = 20_000;

#[derive(Default)]
pub struct Mapped {
    pub sounds: Vec<(String, Files)>,
    /// The names that have no file in the folder. If the map has a flaw, all that it seems to list.
    pub absent: Vec<String>,
    /// Why it cannot be read at all.
    pub flaw: Option<String>,
}

/// Reads the map in `folder`, which is an ordinary file.
pub fn read(host: &dyn SoundFiles, folder: &Path) -> Mapped {
    let bytes = match contents(host, folder) {
        Ok(bytes) => bytes,
        Err(flaw) => return Mapped { flaw: Some(flaw), ..Mapped::default() },
    };
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let map: Map<String, Json> = match serde_json::from_slice(text) {
        Ok(map) => map,
        Err(error) => {
            let flaw = Some(format!("it is not a JSON object of sounds: {error}"));
            return Mapped { flaw, absent: seeming_names(&String::from_utf8_lossy(text)), sounds: Vec::new() };
        }
    };
    let pack = Pack { host, folder: folder.into(), base: "" }.with_base_of(&map);
    let mut mapped = Mapped::default();
    for (name, value) in map.iter().filter(|(name, _)| !name.starts_with('_')) {
        let sound = match value {
            Json::Object(keys) => pack.with_base_of(keys).pitched(keys),
            list => pack.files(list).map(|files| Files::unpitched(files).with_notes(listed_notes(&map, name))),
        };
        match sound {
            Some(sound) => mapped.sounds.push((name.clone(), sound)),
            None => mapped.absent.push(name.clone()),
        }
    }
    mapped
}

fn contents(host: &dyn SoundFiles, folder: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let file = host.open(&folder.join(MAP_FILE)).map_err(worded)?;
    file.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(worded)?;
    if bytes.len() as u64 > MOST_BYTES { Err(format!("it is larger than {} MB", MOST_BYTES >> 20)) } else { Ok(bytes) }
}

/// What stands before each colon of a text that is not quite JSON.
fn seeming_names(text: &str) -> Vec<String> {
    let is_quote = |sign: char| "\"'“”".contains(sign);
    let before_colons = text.split_inclusive(':').filter_map(|part| part.strip_suffix(':'));
    let names = before_colons.filter_map(|part| {
        part.trim_end().trim_end_matches(is_quote).rsplit(|sign| is_quote(sign) || "{,".contains(sign)).next()
    });
    names.take(MOST_SEEMING_NAMES).map(|name| name.trim().to_owned()).collect()
}

fn listed_notes(map: &Map<String, Json>, name: &str) -> Vec<Option<i16>> {
    let listed = map.get(MAP_NOTES).and_then(|notes| notes.get(name)?.as_array());
    listed.into_iter().flatten().map(|each| note(&each.to_string())).collect()
}

struct Pack<'a> {
    host: &'a dyn SoundFiles,
    folder: Arc<Path>,
    /// What goes before each path.
    base: &'a str,
}

impl<'a> Pack<'a> {
    fn with_base_of(&self, map: &'a Map<String, Json>) -> Self {
        let base = map.get(BASE).and_then(Json::as_str).map(|base| if is_remote(base) { "" } else { base });
        Self { host: self.host, folder: self.folder.clone(), base: base.unwrap_or(self.base) }
    }

    fn pitched(&self, keys: &Map<String, Json>) -> Option<Files> {
        let key = |(name, list): (&String, &Json)| Some(Key { root: note(name)?, files: self.files(list)? });
        let keys: Vec<_> = keys.iter().filter_map(key).collect();
        (!keys.is_empty()).then(|| Files::pitched(keys))
    }

    /// The files of a list or of a single path, unless none is there. A missing one keeps its place in the list.
    fn files(&self, list: &Json) -> Option<Vec<File>> {
        let written = list.as_array().map_or(std::slice::from_ref(list), Vec::as_slice);
        let paths = written.iter().filter_map(|path| self.locate(path.as_str()?));
        let files: Vec<_> = paths.map(|path| File { path: path.into(), fence: Some(self.folder.clone()) }).collect();
        files.iter().any(|file| self.has(&file.path)).then_some(files)
    }

    fn locate(&self, written: &str) -> Option<PathBuf> {
        if is_remote(written) {
            return None;
        }
        // Strudel puts the two end to end, so a base may be the start of a name. It may also be a folder with no slash.
        let may_be_prefix = !self.base.is_empty() && !self.base.ends_with('/');
        let joined = may_be_prefix.then(|| self.unescaped(&format!("{}{written}", self.base))).flatten();
        joined.filter(|path| self.has(path)).or_else(|| self.unescaped(&format!("{}/{written}", self.base)))
    }

    /// Paths are parts of addresses, so escapes are undone, unless a file has the name just as it is written.
    fn unescaped(&self, written: &str) -> Option<PathBuf> {
        let as_written = written.contains('%').then(|| self.inside(written)).flatten().filter(|path| self.has(path));
        as_written.or_else(|| self.inside(&percent_decode_str(written).decode_utf8_lossy()))
    }

    fn has(&self, path: &Path) -> bool {
        files::is(self.host, FileKind::File, path)
    }

    fn inside(&self, path: &str) -> Option<PathBuf> {
        let mut parts = Vec::new();
        for part in path.split(['/', '\\']) {
            match Path::new(part).components().next() {
                None | Some(Component::CurDir) => {}
                Some(Component::Normal(_)) => parts.push(part),
                Some(Component::ParentDir) => _ = parts.pop()?,
                Some(Component::Prefix(_) | Component::RootDir) => return None,
            }
        }
        Some(parts.into_iter().fold(self.folder.to_path_buf(), |path, part| path.join(part)))
    }
}

fn is_remote(path: &str) -> bool {
    path.contains("://") || path.starts_with("github:") || path.starts_with("//")
}

/// The MIDI number of a key such as `c4`, `Ds1` or `60`.
fn note(key: &str) -> Option<i16> {
    let named = || Pitch::parse(key).map(|pitch| pitch.midi() as f64);
    key.parse().ok().or_else(named).filter(|note: &f64| (-128.0..=256.0).contains(note)).map(|note| note as i16)
}
