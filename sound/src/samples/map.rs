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

#[derive(Default)]
pub struct Mapped {
    pub sounds: Vec<(String, Files)>,
    /// The names that have no file in the folder.
    pub absent: Vec<String>,
}

/// Reads the map in `folder`, which is an ordinary file.
pub fn read(host: &dyn SoundFiles, folder: &Path) -> Result<Mapped, String> {
    let mut bytes = Vec::new();
    let file = host.open(&folder.join(MAP_FILE)).map_err(worded)?;
    file.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(worded)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(format!("it is larger than {} MB", MOST_BYTES >> 20));
    }
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let map: Map<String, Json> = serde_json::from_slice(text)
        .map_err(|error| format!("it is not a JSON object of sounds: see line {}", error.line()))?;
    let pack = Pack { host, folder: folder.into(), base: "" }.with_base_of(&map);
    let mut mapped = Mapped::default();
    for (name, value) in map.iter().filter(|(name, _)| !name.starts_with('_')) {
        let sound = match value {
            Json::Object(keys) => pack.with_base_of(keys).pitched(keys),
            list => pack.files(list).map(Files::unpitched),
        };
        match sound {
            Some(sound) => mapped.sounds.push((name.clone(), sound)),
            None => mapped.absent.push(name.clone()),
        }
    }
    Ok(mapped)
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
        (!keys.is_empty()).then_some(Files { keys })
    }

    /// The files of a list or of a single path, unless none is there. A missing one keeps its place in the list.
    fn files(&self, list: &Json) -> Option<Vec<File>> {
        let written = list.as_array().map_or(std::slice::from_ref(list), Vec::as_slice);
        let paths = written.iter().filter_map(|path| self.locate(path.as_str()?));
        let files: Vec<_> = paths.map(|path| File { path: path.into(), fence: Some(self.folder.clone()) }).collect();
        files.iter().any(|file| self.has(&file.path)).then_some(files)
    }

    /// Paths are parts of addresses, so escapes are undone, unless a file has the name just as it is written.
    fn locate(&self, written: &str) -> Option<PathBuf> {
        if is_remote(written) {
            return None;
        }
        let written = format!("{}/{written}", self.base);
        let as_written = written.contains('%').then(|| self.inside(&written)).flatten().filter(|path| self.has(path));
        as_written.or_else(|| self.inside(&percent_decode_str(&written).decode_utf8_lossy()))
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
