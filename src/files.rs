//! Reads and writes the files of scores.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use anyhow::{Context, ensure};
use strd_lang::{Diagnostic, Location, MAX_SCORE_BYTES, NoFolder, NotText, Unreadable};
use strd_runtime::{SAMPLES_FOLDER, data_folder};
use strd_session::{Files, Storage, with_suggestion, within_home};

use crate::packs::{Address, Store};
use crate::saved::{self, Saved};

/// How long a score that comes through a pipe may take to end.
const PATIENCE: Duration = Duration::from_secs(4);
/// How many of a folder's files are looked at for a name like a missing one.
const MOST_NEIGHBOURS: usize = 2_000;

/// Inside the data folder.
const LIBRARY_FOLDER: &str = "library";

/// This computer's files.
pub struct Disk;

impl Storage for Disk {
    fn find_file(&self, path: &Path, name: &Path) -> Result<Location, Unreadable> {
        find(path, name)
    }

    fn read(&self, file: &Location) -> Result<String, Unreadable> {
        let mut bytes = Vec::new();
        // The kernel's own files pass for ordinary ones of length 0, and reading some of them never ends.
        File::open(&file.identity).and_then(|open| open.take(file.bytes).read_to_end(&mut bytes)).map_err(why)?;
        Ok(saved::decode(&bytes).map_err(Unreadable::NotText)?.0)
    }

    fn find_folder(&self, path: &Path) -> Result<PathBuf, NoFolder> {
        match path.canonicalize() {
            Ok(folder) if folder.is_dir() => Ok(folder),
            Ok(_) => Err(NoFolder::File),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Err(NoFolder::Forbidden),
            Err(_) => Err(NoFolder::Missing),
        }
    }

    fn similar_name(&self, missing: &Path) -> Option<String> {
        neighbour(missing)
    }

    /// `strd sounds add` may have given it any name.
    fn find_pack(&self, address: &str) -> Option<PathBuf> {
        let address = address.parse::<Address>().ok()?;
        let data = data_folder()?;
        let is_it = |source: &str| {
            source.parse::<Address>().is_ok_and(|it| it.to_string().eq_ignore_ascii_case(&address.to_string()))
        };
        let noted = Store::in_folder(&data).packs().into_iter().filter(|(_, source)| is_it(source));
        let names = noted.map(|(name, _)| name).chain([address.name()]);
        names.map(|name| data.join(SAMPLES_FOLDER).join(name)).find(|folder| folder.is_dir())
    }

    fn home(&self) -> Option<PathBuf> {
        dirs::home_dir()
    }

    fn library(&self) -> Option<PathBuf> {
        Some(data_folder()?.join(LIBRARY_FOLDER))
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned())
    }
}

/// The name of the first score in the library folder that defines a `synth`.
pub fn library_file_with_synth(synth: &str) -> Option<String> {
    let folder = Disk.library()?;
    let names =
        fs::read_dir(&folder).ok()?.take(MOST_NEIGHBOURS).filter_map(|it| it.ok()?.file_name().into_string().ok());
    let mut scores = Vec::from_iter(names.filter(|name| name.ends_with(".strd")));
    scores.sort();
    scores.into_iter().find(|name| {
        let file = find(&folder.join(name), Path::new(name)).ok().filter(|file| file.bytes <= MAX_SCORE_BYTES as u64);
        let text = file.and_then(|file| Disk.read(&file).ok()).unwrap_or_default();
        strd_lang::assist::synths(&text).iter().any(|(own, _)| own.text.eq_ignore_ascii_case(synth))
    })
}

/// For a score that was read from `path`. One that came from a pipe, or from no file, starts from the working folder.
pub fn around(path: Option<&Path>) -> Files {
    match path.filter(|path| path.is_file()) {
        Some(path) => Files::around(Arc::new(Disk), path),
        None => in_folder(Path::new("")),
    }
}

/// A path from the command line. A shell leaves a `~` as it is in quotes or after `=`, and on Windows always.
pub fn expanded(path: &str) -> PathBuf {
    within_home(path).and_then(|rest| Some(Disk.home()?.join(rest))).unwrap_or_else(|| path.into())
}

/// For a score that has no file.
pub fn in_folder(folder: &Path) -> Files {
    Files::in_folder(Arc::new(Disk), folder)
}

/// The text of a score's file, and how it was saved. The error is an [`Unread`].
pub fn read_file(path: &Path) -> anyhow::Result<(String, Saved)> {
    Ok(read_score(path).map_err(|why| Unread(Diagnostic::unreadable_score(&path.display().to_string(), &why)))?)
}

/// Why a score could not be read at all.
#[derive(Debug)]
pub struct Unread(pub Diagnostic);

impl fmt::Display for Unread {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl std::error::Error for Unread {}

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
    ensure!(read_file(path)?.0 == original, "`{name}` changed while I was working on it. Try again");
    let write = || {
        let (mut file, draft) = strd_runtime::Draft::create(path)?;
        io::Write::write_all(&mut file, bytes)?;
        // A new file's permissions are cut down by the umask.
        file.set_permissions(about.permissions())?;
        draft.finish()
    };
    write().with_context(|| format!("I can't write `{name}`, so it is as it was"))
}

pub fn is_same_file(first: &Path, second: &Path) -> bool {
    matches!((first.canonicalize(), second.canonicalize()), (Ok(first), Ok(second)) if first == second)
}

pub fn unwritable(path: &Path, error: &io::Error) -> anyhow::Error {
    match error.kind() {
        io::ErrorKind::NotFound => anyhow::anyhow!("I can't write `{}`: its folder does not exist", path.display()),
        io::ErrorKind::PermissionDenied => anyhow::anyhow!("you don't have permission to write `{}`", path.display()),
        _ => anyhow::anyhow!("I can't write `{}`: {error}", path.display()),
    }
}

/// The text of a score's own file, which unlike a used one may be a pipe.
fn read_score(path: &Path) -> Result<(String, Saved), Unreadable> {
    let bytes = match find(path, path) {
        Ok(_) => read_to_limit(path).map_err(why)?,
        Err(Unreadable::NotAFile) => read_stream(path)?,
        Err(why) => return Err(with_suggestion(&Disk, why, path, path)),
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
