//! The hidden folder in which a pack is put together.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::kind::{Kind, MB};

const PREFIX: &str = ".adding-";
/// A file that stays locked for as long as the stage's process lives.
const LOCK: &str = "lock";
/// Where a pack waits while a newer one takes its place.
const FORMER: &str = "former";
pub const MOST_FILES: usize = 100_000;
pub const MOST_BYTES: u64 = 12_000 * MB;

/// Dropping it removes the folder, with all that is still in it.
pub struct Stage {
    pub path: PathBuf,
    lock: Option<File>,
}

impl Stage {
    /// Makes a stage in `folder`, and clears away any that a killed process left there.
    pub fn inside(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        for entry in fs::read_dir(folder)?.flatten() {
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            if is_folder && entry.file_name().to_string_lossy().starts_with(PREFIX) && is_abandoned(&entry.path()) {
                drop(Self { path: entry.path(), lock: None });
            }
        }
        let mut stage = Self { path: tempfile::Builder::new().prefix(PREFIX).tempdir_in(folder)?.keep(), lock: None };
        // It is locked before it has its name, so that no other process finds it free.
        let unnamed = stage.path.join("locking");
        let lock = stage.lock.insert(File::create(&unnamed)?);
        // Where nothing can be locked, no stage is ever taken for abandoned.
        _ = lock.try_lock();
        fs::rename(unnamed, stage.path.join(LOCK))?;
        Ok(stage)
    }

    /// Moves `new` to `target`, a neighbour of the stage. What was there comes back unless that succeeds.
    pub fn swap(&self, new: &Path, target: &Path) -> io::Result<()> {
        if let Some(name) = target.file_name().filter(|_| target.exists()) {
            fs::create_dir(self.path.join(FORMER))?;
            fs::rename(target, self.path.join(FORMER).join(name))?;
        }
        fs::rename(new, target)?;
        // From here on the old pack must not come back, even if the new one is removed.
        _ = fs::rename(self.path.join(FORMER), self.path.join("replaced"));
        Ok(())
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        for former in fs::read_dir(self.path.join(FORMER)).into_iter().flatten().flatten() {
            let place = self.path.with_file_name(former.file_name());
            if !place.exists() && fs::rename(former.path(), place).is_err() {
                return;
            }
        }
        self.lock = None;
        // After Ctrl-C, a thread may yet create the file that it was about to.
        _ = (0..3).any(|_| fs::remove_dir_all(&self.path).is_ok());
    }
}

fn is_abandoned(stage: &Path) -> bool {
    let age = || stage.metadata().ok()?.modified().ok()?.elapsed().ok();
    match File::options().write(true).open(stage.join(LOCK)) {
        Ok(lock) => lock.try_lock().is_ok(),
        Err(_) => age().is_some_and(|age| age > Duration::from_secs(60)),
    }
}

/// Takes files into a stage under numbers, within the limits of a pack.
pub struct Inbox {
    pub folder: PathBuf,
    files: AtomicU64,
    bytes: AtomicU64,
    interrupt: &'static AtomicBool,
}

impl Inbox {
    pub fn new(stage: &Stage, interrupt: &'static AtomicBool) -> Self {
        Self { folder: stage.path.clone(), files: 0.into(), bytes: 0.into(), interrupt }
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// Stores all that `reader` gives, and says where and how much. `progress` hears of each part.
    pub fn receive(&self, kind: Kind, mut reader: impl Read, progress: impl Fn(u64)) -> Result<(PathBuf, u64)> {
        ensure!(!self.is_interrupted(), "it was interrupted");
        let unwritable = || format!("I can't write in {}", self.folder.display());
        let path = self.folder.join(self.files.fetch_add(1, Ordering::Relaxed).to_string());
        let mut file = File::create_new(&path).with_context(unwritable)?;
        let (mut buffer, mut length) = (vec![0; 1 << 16], 0);
        loop {
            let count = match reader.read(&mut buffer) {
                Ok(0) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => count?,
            };
            length += count as u64;
            check_length(kind, length)?;
            let total = self.bytes.fetch_add(count as u64, Ordering::Relaxed);
            ensure!(total <= MOST_BYTES, "the pack is over the limit of {} MB", MOST_BYTES / MB);
            file.write_all(&buffer[..count]).with_context(unwritable)?;
            progress(count as u64);
        }
        Ok((path, length))
    }
}

pub fn check_length(kind: Kind, length: u64) -> Result<()> {
    ensure!(length <= kind.most_bytes(), "it is over the limit of {} MB for such a file", kind.most_bytes() / MB);
    Ok(())
}

pub fn check_count(files: usize) -> Result<()> {
    ensure!(files <= MOST_FILES, "it has more than {MOST_FILES} files, which is the limit");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pack_that_was_set_aside_when_its_process_died_comes_back() {
        let folder = tempfile::tempdir().unwrap();
        let dead = folder.path().join(".adding-dead");
        fs::create_dir_all(dead.join("former/kit")).unwrap();
        fs::write(dead.join(LOCK), "").unwrap();
        let living = Stage::inside(folder.path()).unwrap();
        assert!(folder.path().join("kit").is_dir() && !dead.exists());
        drop(Stage::inside(folder.path()).unwrap());
        assert!(living.path.exists());
    }
}
