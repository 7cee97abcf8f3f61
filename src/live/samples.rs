//! Finds the samples that have changed, at the moment when a score is about to play.
//!
//! The system's news of a change comes a little late, and on some file systems never. So the sizes and dates of the
//! nearest files are compared, as many as an edit has time for. The news covers the rest.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use strd_runtime::{SAMPLES_FOLDER, data_folder};

use super::watch::{DEEPEST, Stamp, may_be_samples, stamp};

/// Comparing this many files and folders takes a few milliseconds.
const MOST_COMPARED: usize = 1_000;

#[derive(Default)]
pub struct SampleChanges {
    /// The folders that were asked about last, and all that was found under them.
    stamps: HashMap<PathBuf, Stamp>,
    /// What the system has said since.
    heard: BTreeSet<PathBuf>,
}

impl SampleChanges {
    pub fn hear(&mut self, paths: BTreeSet<PathBuf>) {
        self.heard.extend(paths);
    }

    /// All that has changed under `folders` since the last call, by its real path. A folder that is new to it has.
    pub fn take(&mut self, folders: &[PathBuf]) -> Vec<PathBuf> {
        let (stamps, is_complete) = survey(folders);
        let old = std::mem::replace(&mut self.stamps, stamps);
        let changed = self.stamps.iter().filter(|(path, stamp)| old.get(*path) != Some(stamp)).map(|(path, _)| path);
        let removed = old.keys().filter(|path| !self.stamps.contains_key(*path));
        let heard = std::mem::take(&mut self.heard);
        let unseen = heard.iter().filter(|_| !is_complete);
        changed.chain(removed).chain(unseen).map(|path| path.canonicalize().unwrap_or_else(|_| path.clone())).collect()
    }
}

/// The stamps of the nearest files, and whether those are all. A folder's own is left blank, since what changes it is
/// seen in its files.
fn survey(folders: &[PathBuf]) -> (HashMap<PathBuf, Stamp>, bool) {
    // The last of a score's folders is the nearest. Packs change only whole, so only the top of theirs is looked at.
    let packs = data_folder().map(|data| (data.join(SAMPLES_FOLDER), DEEPEST));
    let mut waiting = VecDeque::from_iter(folders.iter().rev().map(|folder| (folder.clone(), 0)).chain(packs));
    let mut stamps = HashMap::from_iter(waiting.iter().map(|(folder, _)| (folder.clone(), None)));
    let mut compared = 0;
    while let Some((folder, depth)) = waiting.pop_front() {
        for path in entries(&folder) {
            compared += 1;
            if compared > MOST_COMPARED {
                return (stamps, false);
            }
            if !may_be_samples(&path) {
                continue;
            }
            let is_folder = path.is_dir();
            if is_folder && depth < DEEPEST {
                waiting.push_back((path.clone(), depth + 1));
            }
            let stamp = if is_folder { None } else { stamp(&path) };
            stamps.insert(path, stamp);
        }
    }
    (stamps, true)
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_reported_once_when_it_comes_changes_or_goes() {
        let home = tempfile::tempdir().unwrap();
        let folders = [home.path().canonicalize().unwrap()];
        let file = folders[0].join("kick/a.wav");
        let mut samples = SampleChanges::default();
        fs::create_dir(folders[0].join("kick")).unwrap();
        samples.take(&folders);
        let changes: [&dyn Fn(); 3] =
            [&|| fs::write(&file, "one").unwrap(), &|| fs::write(&file, "other").unwrap(), &|| {
                fs::remove_file(&file).unwrap()
            }];
        for change in changes {
            change();
            assert_eq!(samples.take(&folders), std::slice::from_ref(&file));
            assert!(samples.take(&folders).is_empty());
        }
    }
}
