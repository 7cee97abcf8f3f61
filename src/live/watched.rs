//! Which folders the system is asked to watch.
//!
//! Linux watches one folder at a time, so each is named, up to a limit. macOS and Windows watch a whole tree for the
//! price of one folder, and macOS takes only about twenty paths.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use notify::RecursiveMode;

use super::watch::DEEPEST;

const WATCHES_TREES: bool = cfg!(any(target_os = "macos", windows));
const MOST_FOLDERS: usize = 4096;

pub type Watched = BTreeMap<PathBuf, RecursiveMode>;

/// What covers some folders of samples.
pub fn for_samples(folders: &BTreeSet<PathBuf>) -> Watched {
    if WATCHES_TREES {
        return trees(folders);
    }
    subfolders(folders).into_iter().map(|folder| (folder, RecursiveMode::NonRecursive)).collect()
}

/// Adds the folders that single files are in, unless a tree covers them.
pub fn with_parents<'a>(mut watched: Watched, parents: impl Iterator<Item = &'a Path>) -> Watched {
    for parent in parents {
        if !parent.ancestors().any(|above| watched.get(above) == Some(&RecursiveMode::Recursive)) {
            watched.insert(parent.to_owned(), RecursiveMode::NonRecursive);
        }
    }
    watched
}

fn trees(folders: &BTreeSet<PathBuf>) -> Watched {
    let outermost = folders.iter().filter(|folder| !folder.ancestors().skip(1).any(|above| folders.contains(above)));
    outermost.map(|folder| (folder.clone(), RecursiveMode::Recursive)).collect()
}

/// The folders and those within them, nearest first until there are too many.
fn subfolders(folders: &BTreeSet<PathBuf>) -> BTreeSet<PathBuf> {
    let (mut all, mut level) = (BTreeSet::new(), Vec::from_iter(folders.iter().filter(|it| it.is_dir()).cloned()));
    for _ in 0..=DEEPEST {
        all.extend(level.iter().cloned());
        let entries = level.iter().flat_map(fs::read_dir).flatten().flatten();
        let inner = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())).map(|entry| entry.path());
        level = inner
            .filter(|path| !path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.')))
            .take(MOST_FOLDERS.saturating_sub(all.len()))
            .collect();
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_trees_are_watched_a_pack_takes_one_path() {
        let folders = (0..220).map(|sound| PathBuf::from(format!("/song/pack/{sound}"))).chain(["/song/pack".into()]);
        let watched = with_parents(trees(&folders.collect()), ["/song", "/song/pack/lib"].map(Path::new).into_iter());
        let wanted = [("/song".into(), RecursiveMode::NonRecursive), ("/song/pack".into(), RecursiveMode::Recursive)];
        assert_eq!(watched, Watched::from(wanted));
    }
}
