//! Reads the files that a score uses.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use strd_lang::{Loader, Location, Unreadable};

/// Remembers what it has read, so that a file that is changed or removed during a performance changes nothing until
/// it is asked for again.
#[derive(Clone, Default)]
pub struct Files {
    score: Option<Location>,
    /// Where each path led, by the identity of the file that it is written in.
    found: HashMap<(Option<PathBuf>, String), Location>,
    texts: HashMap<PathBuf, String>,
}

impl Files {
    /// For a score that was read from `path`. One that came from a pipe has its paths in the working folder.
    pub fn around(path: &Path) -> Self {
        Self { score: find(path, path).ok(), ..Self::default() }
    }

    /// Forgets the file that the score calls `path`, and all that it uses.
    pub fn forget(&mut self, path: &str) {
        let key = (self.score.as_ref().map(|score| score.identity.clone()), path.to_owned());
        let spelt_anew = self.locate_afresh(path, self.score.as_ref()).ok();
        let mut stale: Vec<_> = self.found.remove(&key).into_iter().chain(spelt_anew).collect();
        while let Some(Location { identity, .. }) = stale.pop() {
            self.texts.remove(&identity);
            let touches = |(from, _): &(Option<PathBuf>, String), to: &mut Location| {
                from.as_ref() == Some(&identity) || to.identity == identity
            };
            stale.extend(self.found.extract_if(touches).map(|(_, to)| to));
        }
    }

    fn locate_afresh(&self, path: &str, from: Option<&Location>) -> Result<Location, Unreadable> {
        let beside = |file: Option<&Path>| file.and_then(Path::parent).unwrap_or(Path::new("")).join(path);
        find(&beside(from.map(|from| from.identity.as_path())), &beside(from.map(|from| Path::new(&from.name))))
    }
}

impl Loader for Files {
    fn score(&self) -> Option<Location> {
        self.score.clone()
    }

    fn locate(&mut self, path: &str, from: Option<&Location>) -> Result<Location, Unreadable> {
        let key = (from.map(|from| from.identity.clone()), path.to_owned());
        if let Some(file) = self.found.get(&key) {
            return Ok(file.clone());
        }
        let file = self.locate_afresh(path, from)?;
        self.found.insert(key, file.clone());
        Ok(file)
    }

    fn read(&mut self, file: &Location) -> Result<String, Unreadable> {
        if let Some(text) = self.texts.get(&file.identity) {
            return Ok(text.clone());
        }
        let mut bytes = Vec::new();
        // The kernel's own files pass for ordinary ones of length 0, and reading some of them never ends.
        File::open(&file.identity).and_then(|open| open.take(file.bytes).read_to_end(&mut bytes)).map_err(why)?;
        let text = decode(bytes).ok_or(Unreadable::NotText)?;
        self.texts.insert(file.identity.clone(), text.clone());
        Ok(text)
    }
}

/// The text of a score's file, unless it is not text.
pub fn decode(bytes: Vec<u8>) -> Option<String> {
    String::from_utf8(bytes).ok().filter(|text| !text.contains('\0'))
}

/// Looks at the file without opening it, since opening a pipe waits for a writer.
fn find(path: &Path, name: &Path) -> Result<Location, Unreadable> {
    let metadata = fs::metadata(path).map_err(why)?;
    if !metadata.is_file() {
        return Err(if metadata.is_dir() { Unreadable::Folder } else { Unreadable::NotAFile });
    }
    let identity = fs::canonicalize(path).map_err(why)?;
    Ok(Location { name: name.display().to_string(), identity, bytes: metadata.len() })
}

fn why(error: io::Error) -> Unreadable {
    match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Unreadable::Missing,
        io::ErrorKind::PermissionDenied => Unreadable::Forbidden,
        _ => Unreadable::Other(error.to_string()),
    }
}
