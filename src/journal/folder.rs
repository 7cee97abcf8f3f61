//! The folder of journals: making one, finding the latest, and pruning the old.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};

pub const ENDING: &str = "journal";
const MOST_JOURNALS: usize = 200;
const MOST_BYTES: u64 = 100 << 20;
/// However large they are, this many of the newest stay.
const ALWAYS_KEPT: usize = 10;

fn folder() -> Option<PathBuf> {
    Some(strd_runtime::data_folder()?.join("journals"))
}

/// A new journal, locked for as long as it is open.
pub fn create(started: &str) -> io::Result<File> {
    let folder = folder().ok_or_else(|| io::Error::other("there is no data folder; set STRD_HOME to one"))?;
    fs::create_dir_all(&folder)?;
    let name = format!("{}-{}.{ENDING}", started.replace(':', ""), std::process::id());
    let file = File::create_new(folder.join(name))?;
    // Some file systems have no locks, and a journal is still worth having there.
    file.try_lock().ok();
    prune(&folder);
    Ok(file)
}

/// Each with its size.
fn newest_first(folder: &Path) -> Vec<(PathBuf, u64)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let journals = entries.filter(|entry| entry.path().extension().is_some_and(|ending| ending == ENDING));
    let mut found: Vec<_> = journals.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?))).collect();
    found.sort_by_key(|(path, about)| (about.modified().unwrap_or(SystemTime::UNIX_EPOCH), path.clone()));
    found.into_iter().rev().map(|(path, about)| (path, about.len())).collect()
}

fn is_in_use(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
}

fn prune(folder: &Path) {
    let mut total = 0;
    for (index, (path, bytes)) in newest_first(folder).into_iter().enumerate() {
        total += bytes;
        if (index >= MOST_JOURNALS || (index >= ALWAYS_KEPT && total > MOST_BYTES)) && !is_in_use(&path) {
            fs::remove_file(path).ok();
        }
    }
}

/// The journal of the performance that ended last, or else of one that is still going on.
pub fn latest() -> Result<PathBuf> {
    let all = folder().map(|folder| newest_first(&folder)).unwrap_or_default();
    let written = || all.iter().filter(|(_, bytes)| *bytes > 0).map(|(path, _)| path);
    let found = written().find(|path| !is_in_use(path)).or_else(|| written().next());
    found.cloned().context("there is no journal yet. One is kept whenever you play a score or type at the prompt")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn pruning_takes_only_the_oldest_journals_that_are_not_in_use() {
        let folder = tempfile::tempdir().unwrap();
        let make = |name: String, age: u64| {
            let file = File::create(folder.path().join(name)).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
            file
        };
        (0..MOST_JOURNALS as u64 + 5).for_each(|age| drop(make(format!("{age}.journal"), age)));
        make("notes.txt".into(), 9000);
        let open = make("open.journal".into(), 9000);
        open.lock().unwrap();
        prune(folder.path());
        let is_kept =
            ["199.journal", "200.journal", "notes.txt", "open.journal"].map(|name| folder.path().join(name).exists());
        assert_eq!(is_kept, [true, false, true, true]);
    }
}
