//! The files that one score uses, as they were when they were read.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use strd_lang::{Loader, Location, NoFolder, Unreadable};

use crate::storage::{Storage, is_address, within_home, without_dots};

const MOST_RELOCATED: usize = 4096;

/// A path as it is written, after the identity of the used file that it is written in. The score itself is `None`.
pub(crate) type Written = (Option<PathBuf>, String);

/// Finds and reads what a score uses.
///
/// It remembers what it has read, so that a file that is changed or removed during a performance changes nothing until
/// it is asked for again.
#[derive(Clone)]
pub struct Files {
    storage: Arc<dyn Storage>,
    score: Option<Location>,
    /// Where the score's paths start from, which is empty if it is the working folder.
    pub(crate) folder: PathBuf,
    pub(crate) found: BTreeMap<Written, Location>,
    pub(crate) texts: HashMap<PathBuf, Arc<str>>,
    pub(crate) folders: BTreeMap<Written, PathBuf>,
    sought_files: BTreeSet<PathBuf>,
    sought_folders: BTreeSet<PathBuf>,
}

/// A file that a score uses, directly or through another.
pub struct UsedFile<'a> {
    /// The path as the score itself writes it, if it is the score that uses it.
    pub written: Option<&'a str>,
    /// Where it is.
    pub path: &'a Path,
    /// What it holds.
    pub text: &'a str,
}

impl Files {
    /// For a score that has no file, and whose paths start from `folder`.
    pub fn in_folder(storage: Arc<dyn Storage>, folder: &Path) -> Self {
        Self {
            storage,
            score: None,
            folder: folder.to_owned(),
            found: BTreeMap::new(),
            texts: HashMap::new(),
            folders: BTreeMap::new(),
            sought_files: BTreeSet::new(),
            sought_folders: BTreeSet::new(),
        }
    }

    /// For the score at `path`, which need not have been saved yet.
    pub fn around(storage: Arc<dyn Storage>, path: &Path) -> Self {
        let score = storage.find_file(path, path).ok();
        let folder = score.as_ref().map_or(path, |score| &score.identity).parent().unwrap_or(Path::new(""));
        let files = Self::in_folder(storage, folder);
        Self { score, ..files }
    }

    /// Where the score's paths start from.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Every file that has been read.
    pub fn used(&self) -> impl Iterator<Item = UsedFile<'_>> {
        self.found.iter().filter_map(|((from, written), file)| {
            let text = self.texts.get(&file.identity)?;
            Some(UsedFile { written: from.is_none().then_some(written), path: &file.identity, text })
        })
    }

    /// Every file that was looked for, whether or not it was there.
    pub fn sought_files(&self) -> impl Iterator<Item = &Path> {
        self.sought_files.iter().map(PathBuf::as_path)
    }

    /// Every folder of samples that was looked for.
    pub fn sought_folders(&self) -> impl Iterator<Item = &Path> {
        self.sought_folders.iter().map(PathBuf::as_path)
    }

    /// Whether both have read the same texts, and found the same folders.
    pub fn has_read_the_same(&self, other: &Self) -> bool {
        self.texts == other.texts && self.folders == other.folders
    }

    /// The same files as a storage in memory would have them, with the score at its top. Every folder is `folder`.
    /// So nothing tells where they were.
    pub(crate) fn relocated(&self, storage: Arc<dyn Storage>, folder: &Path) -> Self {
        let mut moved = Self::in_folder(storage, Path::new(""));
        let mut waiting = vec![(None::<PathBuf>, None::<PathBuf>)];
        while let Some((old, new)) = waiting.pop() {
            let beside = new.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
            for ((_, written), file) in self.found.iter().filter(|((from, _), _)| *from == old) {
                let Some(text) = self.texts.get(&file.identity) else { continue };
                let identity = without_dots(&beside.join(written));
                let location = Location { name: written.clone(), identity: identity.clone(), bytes: file.bytes };
                moved.found.insert((new.clone(), written.clone()), location);
                // Links in a circle could otherwise give one file ever longer paths.
                if moved.texts.insert(identity.clone(), text.clone()).is_none() && moved.texts.len() < MOST_RELOCATED {
                    waiting.push((Some(file.identity.clone()), Some(identity)));
                }
            }
            let folders = self.folders.keys().filter(|(from, _)| *from == old);
            moved.folders.extend(folders.map(|(_, written)| ((new.clone(), written.clone()), folder.to_owned())));
        }
        moved
    }

    /// Forgets the file that the score calls `path`, and all that it uses.
    pub(crate) fn forget(&mut self, path: &str) {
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

    fn written(&self, path: &str, from: Option<&Location>) -> Written {
        let is_used = |from: &&Location| self.score.as_ref().is_none_or(|score| score.identity != from.identity);
        (from.filter(is_used).map(|from| from.identity.clone()), path.to_owned())
    }

    fn beside(&self, from: Option<&Location>, path: &str) -> PathBuf {
        let at_home = within_home(path).and_then(|rest| Some(self.storage.home()?.join(rest)));
        at_home.unwrap_or_else(|| from.and_then(|from| from.identity.parent()).unwrap_or(&self.folder).join(path))
    }

    /// Where a file may be, likeliest first, each with what messages call it.
    fn places(&self, path: &str, from: Option<&Location>) -> Vec<(PathBuf, PathBuf)> {
        let with_ending = Path::new(path).extension().is_none().then(|| format!("{path}.strd"));
        let spellings = Vec::from_iter([path.to_owned()].into_iter().chain(with_ending));
        let folder_name = from.and_then(|from| Path::new(&from.name).parent()).unwrap_or(Path::new(""));
        let mut places = Vec::from_iter(spellings.iter().map(|path| (self.beside(from, path), folder_name.join(path))));
        let stays_inside = Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
        if let Some(library) = self.storage.library().filter(|_| stays_inside && within_home(path).is_none()) {
            places.extend(spellings.iter().map(|path| (library.join(path), library.join(path))));
        }
        places
    }

    /// If it is nowhere, it is the first place that is told of.
    fn locate_afresh(&self, path: &str, from: Option<&Location>) -> Result<Location, Unreadable> {
        let places = self.places(path, from);
        let find = |(real, name): &(PathBuf, PathBuf)| self.storage.find_file(real, name);
        find(&places[0]).or_else(|why| {
            let elsewhere = places[1..].iter().find_map(|place| find(place).ok());
            elsewhere.ok_or_else(|| with_suggestion(&*self.storage, why, &places[0].0, Path::new(path)))
        })
    }
}

/// If the file at `path` is missing and a score beside it has much the same name, gives that in the form `written`.
pub fn with_suggestion(storage: &dyn Storage, why: Unreadable, path: &Path, written: &Path) -> Unreadable {
    match matches!(why, Unreadable::Missing).then(|| storage.similar_name(path)).flatten() {
        Some(name) => Unreadable::Misspelt(written.with_file_name(name).display().to_string()),
        None => why,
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
        let places = self.places(path, from).into_iter().map(|(real, _)| real);
        // A file that appears in a later place changes nothing, so those are not watched.
        for real in places {
            let is_there = self.storage.find_file(&real, &real).is_ok();
            self.sought_files.insert(real);
            if is_there {
                break;
            }
        }
        let file = self.locate_afresh(path, from)?;
        self.found.insert(key, file.clone());
        Ok(file)
    }

    fn locate_folder(&mut self, path: &str, from: Option<&Location>) -> Result<PathBuf, NoFolder> {
        let key = self.written(path, from);
        if let Some(folder) = self.folders.get(&key) {
            return Ok(folder.clone());
        }
        let folder = if is_address(path) {
            self.storage.find_pack(path).ok_or(NoFolder::NotFetched)?
        } else {
            self.sought_folders.insert(self.beside(from, path));
            self.storage.find_folder(&self.beside(from, path))?
        };
        self.folders.insert(key, folder.clone());
        Ok(folder)
    }

    fn read(&mut self, file: &Location) -> Result<String, Unreadable> {
        if let Some(text) = self.texts.get(&file.identity) {
            return Ok(text.to_string());
        }
        let text = self.storage.read(file)?;
        self.texts.insert(file.identity.clone(), text.as_str().into());
        Ok(text)
    }
}
