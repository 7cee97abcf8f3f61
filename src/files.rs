//! Reads a score's file, and the files that it uses.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use strd_lang::{Loader, Location, MAX_SCORE_BYTES, NoFolder, NotText, Unreadable};

use crate::saved::{self, Saved};

/// How long a score that comes through a pipe may take to end.
const PATIENCE: Duration = Duration::from_secs(4);
/// How many of a folder's files are looked at for a name like a missing one.
const MOST_NEIGHBOURS: usize = 2_000;

/// Remembers what it has read, so that a file that is changed or removed during a performance changes nothing until
/// it is asked for again.
#[derive(Clone, Default)]
pub struct Files {
    score: Option<Location>,
    /// Where each path led, by the identity of the file that it is written in.
    found: HashMap<(Option<PathBuf>, String), Location>,
    texts: HashMap<PathBuf, String>,
    folders: HashMap<(Option<PathBuf>, String), PathBuf>,
}

impl Files {
    /// For a score that was read from `path`. One that came from a pipe has its paths in the working folder.
    pub fn around(path: &Path) -> Self {
        Self { score: find(path, path).ok(), ..Self::default() }
    }

    /// The folder that the score's paths start from, which is empty if it is the working folder.
    pub fn folder(&self) -> &Path {
        folder_of(self.score.as_ref())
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
        let real = beside(from.map(|from| from.identity.as_path()));
        find(&real, &beside(from.map(|from| Path::new(&from.name)))).map_err(|why| suggest(why, &real, Path::new(path)))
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

    fn locate_folder(&mut self, path: &str, from: Option<&Location>) -> Result<PathBuf, NoFolder> {
        let key = (from.map(|from| from.identity.clone()), path.to_owned());
        if let Some(folder) = self.folders.get(&key) {
            return Ok(folder.clone());
        }
        let folder = match crate::sounds::is_address(path) {
            true => crate::sounds::fetched_pack(path).ok_or(NoFolder::NotFetched)?,
            false => find_folder(&folder_of(from).join(path))?,
        };
        self.folders.insert(key, folder.clone());
        Ok(folder)
    }

    fn read(&mut self, file: &Location) -> Result<String, Unreadable> {
        if let Some(text) = self.texts.get(&file.identity) {
            return Ok(text.clone());
        }
        let mut bytes = Vec::new();
        // The kernel's own files pass for ordinary ones of length 0, and reading some of them never ends.
        File::open(&file.identity).and_then(|open| open.take(file.bytes).read_to_end(&mut bytes)).map_err(why)?;
        let (text, _) = saved::decode(&bytes).map_err(Unreadable::NotText)?;
        self.texts.insert(file.identity.clone(), text.clone());
        Ok(text)
    }
}

fn folder_of(file: Option<&Location>) -> &Path {
    file.and_then(|file| file.identity.parent()).unwrap_or(Path::new(""))
}

fn find_folder(path: &Path) -> Result<PathBuf, NoFolder> {
    match path.canonicalize() {
        Ok(folder) if folder.is_dir() => Ok(folder),
        Ok(_) => Err(NoFolder::File),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Err(NoFolder::Forbidden),
        Err(_) => Err(NoFolder::Missing),
    }
}

/// The text of a score's own file, which unlike a used one may be a pipe.
pub fn read_score(path: &Path) -> Result<(String, Saved), Unreadable> {
    let bytes = match find(path, path) {
        Ok(_) => read_to_limit(path).map_err(why)?,
        Err(Unreadable::NotAFile) => read_stream(path)?,
        Err(why) => return Err(suggest(why, path, path)),
    };
    match saved::decode(&bytes) {
        Ok(_) | Err(NotText::Unknown) if bytes.len() > MAX_SCORE_BYTES => Err(Unreadable::TooLong),
        decoded => decoded.map_err(Unreadable::NotText),
    }
}

/// Stops just past the limit for a score.
fn read_to_limit(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_SCORE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Opening or reading a pipe may wait for ever, so a thread does it, and is left behind if it takes too long.
fn read_stream(path: &Path) -> Result<Vec<u8>, Unreadable> {
    let ((sender, receiver), path) = (mpsc::channel(), path.to_owned());
    thread::Builder::new().spawn(move || _ = sender.send(read_to_limit(&path))).map_err(why)?;
    let bytes = receiver.recv_timeout(PATIENCE).map_err(|_| Unreadable::NotAFile)?.map_err(why)?;
    if bytes.len() > MAX_SCORE_BYTES { Err(Unreadable::NotAFile) } else { Ok(bytes) }
}

/// If the file at `path` is missing and a score beside it has much the same name, gives that in the form `written`.
fn suggest(why: Unreadable, path: &Path, written: &Path) -> Unreadable {
    match matches!(why, Unreadable::Missing).then(|| neighbour(path)).flatten() {
        Some(name) => Unreadable::Misspelt(written.with_file_name(name).display().to_string()),
        None => why,
    }
}

fn neighbour(path: &Path) -> Option<String> {
    // Endings are forgotten, and editors add a `.txt` of their own and hide it.
    let stem = |name: &str| {
        let name = name.to_lowercase();
        [".txt", ".rtf", ".strd"].iter().fold(name.as_str(), |name, end| name.trim_end_matches(end)).to_owned()
    };
    let wanted = path.file_name()?.to_str()?;
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let names =
        fs::read_dir(folder).ok()?.take(MOST_NEIGHBOURS).filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let scores = names.filter(|name| name != wanted && stem(name) != name.to_lowercase());
    let (whole, short) = (wanted.to_lowercase(), stem(wanted));
    let allowed = (short.chars().count() / 3).min(2);
    let near = scores.filter(|name| stem(name).len().abs_diff(short.len()) <= 8).filter_map(|name| {
        let slips = strsim::osa_distance(&short, &stem(&name));
        let slips_in_all = strsim::osa_distance(&whole, &name.to_lowercase());
        let is_ending_misspelt = slips_in_all <= 2 && whole.starts_with(&format!("{}.", stem(&name)));
        (slips <= allowed || is_ending_misspelt).then_some((slips.min(slips_in_all), slips_in_all, name))
    });
    near.min().map(|(.., name)| name)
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
