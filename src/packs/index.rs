//! Reads and writes `strudel.json`, which says what files each sound has.

use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value};
use url::Url;

use super::address::{self, Repository};
use super::{kind, stage};
use strd_session::catalogue::QUOTES;

pub const FILE_NAME: &str = "strudel.json";
const LONGEST_NAME: usize = 200;
const LONGEST_ADDRESS: usize = 2_000;

pub struct Sound<File> {
    pub name: String,
    /// In order, each with its note if the sound is pitched.
    pub files: Vec<(Option<String>, File)>,
}

impl<File> Sound<File> {
    /// Changes each file, and drops those that become `None`.
    pub fn try_map<New>(self, mut change: impl FnMut(File) -> Result<Option<New>>) -> Result<Sound<New>> {
        let mut files = Vec::new();
        for (note, file) in self.files {
            files.extend(change(file)?.map(|file| (note, file)));
        }
        Ok(Sound { name: self.name, files })
    }
}

/// A file as an index names it.
pub struct Link {
    pub base: Rc<str>,
    pub path: String,
}

impl Link {
    /// Where the file may be, in order, for an index that was found at `index`. Strudel puts the base and the path end to
    /// end, so a base may be the start of a name. It may also be a folder that lacks its slash.
    pub fn places(&self, index: &Url) -> Result<Vec<Url>> {
        // A sharp is part of a note's name, never the start of a fragment.
        let path = self.path.replace('#', "%23");
        if path.contains("://") {
            return Ok(vec![resolved(index, &path)?]);
        }
        let folder = match self.base.strip_prefix("github:") {
            Some(repository) => Repository::read(repository)?.folder(),
            None if self.base.is_empty() => "./".to_owned(),
            None => format!("{}/", self.base.trim_end_matches('/')),
        };
        // A path that opens with a slash still starts from the base.
        let in_folder = resolved(index, &(folder + path.trim_start_matches('/')))?;
        let may_be_prefix = !self.base.is_empty() && !self.base.ends_with('/') && !self.base.starts_with("github:");
        let joined = may_be_prefix.then(|| resolved(index, &format!("{}{path}", self.base)).ok()).flatten();
        let joined = joined.filter(|joined| *joined != in_folder && joined.origin() == in_folder.origin());
        Ok(joined.into_iter().chain([in_folder]).collect())
    }
}

fn resolved(index: &Url, written: &str) -> Result<Url> {
    let url = index.join(written).with_context(|| format!("`{written}` is no address"))?;
    ensure!(address::is_web(&url), "it names `{url}`, and I only fetch http and https");
    ensure!(url.as_str().len() <= LONGEST_ADDRESS, "an address in it is over {LONGEST_ADDRESS} characters long");
    Ok(url)
}

/// The sounds of an index. Entries that are none are told to `left_out`.
pub fn read(text: &[u8], left_out: &mut Vec<String>) -> Result<Vec<Sound<Link>>> {
    let entries: Map<String, Value> =
        serde_json::from_slice(kind::without_byte_order_mark(text)).context("its list of sounds is not valid JSON")?;
    let base_in = |entries: &Map<_, Value>| entries.get("_base")?.as_str().map(Rc::<str>::from);
    let shared_base = base_in(&entries).unwrap_or_default();
    let (mut sounds, mut count) = (Vec::new(), 0);
    for (name, entry) in entries.iter().filter(|(name, _)| !name.starts_with('_')) {
        let base = entry.as_object().and_then(base_in).unwrap_or_else(|| shared_base.clone());
        let groups = match entry {
            Value::Object(notes) => {
                notes.iter().filter(|(note, _)| is_name(note)).map(|(note, files)| (Some(note), files)).collect()
            }
            files => vec![(None, files)],
        };
        let mut files = Vec::new();
        for (note, group) in groups {
            for path in group.as_array().map_or(std::slice::from_ref(group), Vec::as_slice) {
                count += 1;
                stage::check_count(count)?;
                files.extend(path.as_str().map(|path| (note.cloned(), Link { base: base.clone(), path: path.into() })));
            }
        }
        match (is_name(name), files.is_empty()) {
            (false, _) => left_out.push(format!("`{name}` can't be the name of a sound")),
            (true, true) => left_out.push(format!("`{name}` names no files")),
            (true, false) => sounds.push(Sound { name: name.replace(QUOTES, "_"), files }),
        }
    }
    Ok(sounds)
}

fn is_name(name: &str) -> bool {
    let is_odd = |each: char| each.is_control() || "/\\".contains(each);
    let is_plain = !name.contains(is_odd) && strd_lang::harmless(name) == name;
    is_plain && name.len() <= LONGEST_NAME && !name.starts_with('_') && !name.trim_matches(['.', ' ']).is_empty()
}

/// The text of an index whose files are given as paths from its folder. `notes` are those that they are named after.
pub fn write(sounds: &[Sound<String>], notes: &Map<String, Value>) -> String {
    let mut index = Value::Object(Map::new());
    if !notes.is_empty() {
        index[strd_runtime::MAP_NOTES] = notes.clone().into();
    }
    for sound in sounds {
        // Two names can have become one on the way here, and then the first stays.
        if index.get(&sound.name).is_some() {
            continue;
        }
        for (note, path) in &sound.files {
            let entry = &mut index[&sound.name];
            let list = match note {
                Some(note) => &mut entry[note],
                None => entry,
            };
            match list {
                Value::Array(paths) => paths.push(path.as_str().into()),
                unset => *unset = vec![path.as_str()].into(),
            }
        }
    }
    format!("{index:#}\n")
}
