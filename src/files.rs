//! Reads a score's file, and the files that it uses.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use anyhow::{Context, ensure};
use strd_lang::{Loader, Location, MAX_SCORE_BYTES, NoFolder, NotText, Unreadable};

use crate::saved::{self, Saved};

/// How long a score that comes through a pipe may take to end.
const PATIENCE: Duration = Duration::from_secs(4);
/// How many of a folder's files are looked at for a name like a missing one.
const MOST_NEIGHBOURS: usize = 2_000;

/// A path as it is written, after the identity of the used file that it is written in. The score itself is `None`.
pub type Written = (Option<PathBuf>, String);

/// Remembers what it has read, so that a file that is changed or removed during a performance changes nothing until
/// it is asked for again.
#[derive(Clone, Default)]
pub struct Files {
    score: Option<Location>,
    /// Where the score's paths start from, which is empty if it is the working folder.
    folder: PathBuf,
    pub found: BTreeMap<Written, Location>,
    pub texts: HashMap<PathBuf, Arc<str>>,
    pub folders: BTreeMap<Written, PathBuf>,
    /// Every file that was looked for, whether or not it was there.
    pub sought: BTreeSet<PathBuf>,
    pub sought_folders: BTreeSet<PathBuf>,
}

impl Files {
    /// For a score that was read from `path`. One that came from a pipe has its paths in the working folder.
    pub fn around(path: &Path) -> Self {
        let score = find(path, path).ok();
        let folder = score.as_ref().and_then(|score| score.identity.parent()).map(Path::to_owned).unwrap_or_default();
        Self { score, folder, ..Self::default() }
    }

    /// For a score that has no file.
    pub fn in_folder(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), ..Self::default() }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    fn written(&self, path: &str, from: Option<&Location>) -> Written {
        let is_used = |from: &&Location| self.score.as_ref().is_none_or(|score| score.identity != from.identity);
        (from.filter(is_used).map(|from| from.identity.clone()), path.to_owned())
    }

    fn beside(&self, from: Option<&Location>, path: &str) -> PathBuf {
        from.and_then(|from| from.identity.parent()).unwrap_or(&self.folder).join(path)
    }

    /// Forgets the file that the score calls `path`, and all that it uses.
    pub fn forget(&mut self, path: &str) {
        let key = self.written(path, None);
        let spelt_anew = self.locate_afresh(path, self.score.as_ref()).ok();
        let mut stale: Vec<_> = self.found.remove(&key).into_iter().chain(spelt_anew).collect();
        while let Some(Location { identity, .. }) = stale.pop() {
            self.texts.remove(&identity);
            let touches =
                |(from, _): &Written, to: &mut Location| from.as_ref() == Some(&identity) || to.identity == identity;
            stale.extend(self.found.extract_if(.., touches).map(|(_, to)| to));
        }
    }

    fn locate_afresh(&self, path: &str, from: Option<&Location>) -> Result<Location, Unreadable> {
        let (real, name) = (self.beside(from, path), from.and_then(|from| Path::new(&from.name).parent()));
        find(&real, &name.unwrap_or(Path::new("")).join(path)).map_err(|why| suggest(why, &real, Path::new(path)))
    }
}

impl Loader for Files {
    fn score(&self) -> Option<Location> {
        self.score.clone()
    }

    fn locate(&mut self, path: &str, from: Option<&Location>) -> Result<Location, Unreadable> {
        let key = self.written(path, from);
        if let Some(file) = self.found.get(&key) {
            return Ok(file.clone());
        }
        self.sought.insert(self.beside(from, path));
        let file = self.locate_afresh(path, from)?;
        self.found.insert(key, file.clone());
        Ok(file)
    }

    fn locate_folder(&mut self, path: &str, from: Option<&Location>) -> Result<PathBuf, NoFolder> {
        let key = self.written(path, from);
        if let Some(folder) = self.folders.get(&key) {
            return Ok(folder.clone());
        }
        let folder = match crate::sounds::is_address(path) {
            true => crate::sounds::fetched_pack(path).ok_or(NoFolder::NotFetched)?,
            false => {
                self.sought_folders.insert(self.beside(from, path));
                find_folder(&self.beside(from, path))?
            }
        };
        self.folders.insert(key, folder.clone());
        Ok(folder)
    }

    fn read(&mut self, file: &Location) -> Result<String, Unreadable> {
        if let Some(text) = self.texts.get(&file.identity) {
            return Ok(text.to_string());
        }
        let mut bytes = Vec::new();
        // The kernel's own files pass for ordinary ones of length 0, and reading some of them never ends.
        File::open(&file.identity).and_then(|open| open.take(file.bytes).read_to_end(&mut bytes)).map_err(why)?;
        let (text, _) = saved::decode(&bytes).map_err(Unreadable::NotText)?;
        self.texts.insert(file.identity.clone(), text.as_str().into());
        Ok(text)
    }
}

/// Writes a file whole or not at all.
pub fn write_whole(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    let write = || {
        let (mut file, draft) = strd_runtime::Draft::create(path)?;
        io::Write::write_all(&mut file, bytes)?;
        draft.finish()
    };
    write().map_err(|error| unwritable(path, &error))
}

/// Puts new bytes in a score's file, whole or not at all, unless it no longer holds the text that they were made from.
pub fn rewrite(path: &Path, original: &str, bytes: &[u8]) -> anyhow::Result<()> {
    let (name, about) = (path.display(), fs::metadata(path).ok().filter(fs::Metadata::is_file));
    let about = about.with_context(|| format!("`{name}` is not an ordinary file, so I can't change it"))?;
    ensure!(crate::load::read_file(path)?.0 == original, "`{name}` changed while I was working on it. Try again");
    let write = || {
        let (mut file, draft) = strd_runtime::Draft::create(path)?;
        io::Write::write_all(&mut file, bytes)?;
        // A new file's permissions are cut down by the umask.
        file.set_permissions(about.permissions())?;
        draft.finish()
    };
    write().with_context(|| format!("I can't write `{name}`, so it is as it was"))
}

pub fn unwritable(path: &Path, error: &io::Error) -> anyhow::Error {
    match error.kind() {
        io::ErrorKind::NotFound => anyhow::anyhow!("I can't write `{}`: its folder does not exist", path.display()),
        io::ErrorKind::PermissionDenied => anyhow::anyhow!("you don't have permission to write `{}`", path.display()),
        _ => anyhow::anyhow!("I can't write `{}`: {error}", path.display()),
    }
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
