//! The sounds in one folder, found from the names of its files alone.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::map::{self, MAP_FILE};
use super::{File, Files, SOUND_FILE_ENDINGS, fold, without_maker};
use crate::files::{self, FileKind, SoundFiles, worded};
use crate::problem::Problem;

/// How many folders down sounds are looked for.
const DEEPEST: usize = 4;
/// How many files and folders are looked at under one folder.
const MOST_ENTRIES: usize = 500_000;
const MOST_PROBLEMS: usize = 8;

/// All names are folded.
pub struct SampleFolder {
    pub path: Arc<Path>,
    sounds: HashMap<String, Arc<Files>>,
    /// The sounds in banks, by their short names.
    short: HashMap<String, Arc<Files>>,
    /// The sounds in deeper folders, by their own folder's name alone. Any other sound of that name comes first.
    spare: HashMap<String, Arc<Files>>,
    pub problems: Vec<Problem>,
}

impl SampleFolder {
    /// A folder that is not there is empty.
    pub fn list(host: &dyn SoundFiles, folder: &Path) -> Self {
        let mut lister = Lister::new(host, folder);
        lister.visit(folder, &[]);
        lister.listed
    }

    /// One for each pack in `folder`, in name order, after one for the sounds that were put there by hand.
    pub fn list_packs(host: &dyn SoundFiles, folder: &Path) -> Vec<Self> {
        let mut lister = Lister::new(host, folder);
        let Contents { sounds, folders, .. } = lister.contents(folder);
        lister.add_loose(&sounds);
        let mut packs = Vec::new();
        for (name, path) in folders {
            let contents = Lister::new(host, &path).contents(&path);
            if !contents.has_map {
                lister.add_folder(&[name], &contents.sounds);
            }
            packs.push(Self::list(host, &path));
        }
        packs.insert(0, lister.listed);
        packs
    }

    pub fn find(&self, name: &str) -> Option<Arc<Files>> {
        let short = || self.short.get(&without_maker(name)?);
        self.sounds.get(name).or_else(short).cloned()
    }

    pub fn find_spare(&self, name: &str) -> Option<Arc<Files>> {
        self.spare.get(name).cloned()
    }

    /// The file called `name` in the folder called `bank`, for a kit that has one file for each drum.
    pub fn find_in_kit(&self, bank: &str, name: &str) -> Option<Arc<Files>> {
        let files = &self.sounds.get(bank)?.keys.first()?.files;
        let file = files.iter().find(|file| stem(&file.path) == name)?;
        Some(Arc::new(Files::unpitched(vec![file.clone()])))
    }

    pub fn sounds(&self) -> impl Iterator<Item = (&str, &Files)> {
        self.sounds.iter().map(|(name, files)| (name.as_str(), &**files))
    }

    pub fn spare_sounds(&self) -> impl Iterator<Item = (&str, &Files)> {
        self.spare.iter().map(|(name, files)| (name.as_str(), &**files))
    }
}

/// What lies directly in a folder, with folded names and in their order.
#[derive(Default)]
struct Contents {
    sounds: Vec<(String, PathBuf)>,
    folders: Vec<(String, PathBuf)>,
    has_map: bool,
}

struct Lister<'a> {
    host: &'a dyn SoundFiles,
    listed: SampleFolder,
    entries: usize,
    /// The real places of the folders that are being visited.
    open: Vec<PathBuf>,
}

impl<'a> Lister<'a> {
    fn new(host: &'a dyn SoundFiles, folder: &Path) -> Self {
        let (sounds, short, spare, problems) = Default::default();
        let listed = SampleFolder { path: folder.into(), sounds, short, spare, problems };
        Self { host, listed, entries: 0, open: Vec::new() }
    }

    /// `trail` holds the names of the folders that lead here from the top.
    fn visit(&mut self, folder: &Path, trail: &[String]) {
        let Ok(real) = self.host.real_path(folder) else { return };
        if self.open.iter().any(|open| open.starts_with(&real)) {
            return;
        }
        let Contents { sounds, folders, has_map } = self.contents(folder);
        if has_map {
            self.add_map(folder);
        }
        if !trail.is_empty() {
            self.add_folder(trail, &sounds);
        }
        self.open.push(real);
        for (name, path) in folders.into_iter().filter(|_| trail.len() < DEEPEST) {
            self.visit(&path, &[trail, &[name]].concat());
        }
        self.open.pop();
        if trail.is_empty() {
            self.add_loose(&sounds);
        }
    }

    fn contents(&mut self, folder: &Path) -> Contents {
        let mut contents = Contents::default();
        let entries = match self.host.entries(folder) {
            Ok(entries) => entries,
            Err(error) => {
                if files::is(self.host, FileKind::Folder, folder) {
                    self.complain(folder, worded(error));
                }
                return contents;
            }
        };
        for (written, kind) in entries {
            self.entries += 1;
            if self.entries > MOST_ENTRIES {
                // Which entries came first depends on the system, so none of this folder's are kept.
                self.complain(folder, format!("a folder of samples can hold {MOST_ENTRIES} files"));
                return Contents::default();
            }
            let name = fold(&written.to_string_lossy());
            if name.starts_with('.') || name == "__macosx" {
                continue;
            }
            let is_sound = name.rsplit_once('.').is_some_and(|(_, ending)| SOUND_FILE_ENDINGS.contains(&ending));
            match kind {
                FileKind::Folder => contents.folders.push((name, folder.join(written))),
                FileKind::File if is_sound => contents.sounds.push((name, folder.join(written))),
                FileKind::File => contents.has_map |= written == MAP_FILE,
                FileKind::Other => {}
            }
        }
        contents.sounds.sort();
        contents.folders.sort();
        contents
    }

    fn add_map(&mut self, folder: &Path) {
        let path = folder.join(MAP_FILE);
        match map::read(self.host, folder) {
            Ok(mapped) => {
                mapped.sounds.into_iter().for_each(|(name, files)| self.add(fold(&name), Arc::new(files)));
                if !mapped.absent.is_empty() {
                    self.listed.problems.push(Problem::SamplesAbsent { map: path, names: mapped.absent });
                }
            }
            Err(reason) => self.complain(&path, reason),
        }
    }

    /// A folder is a sound. One inside another is a sound in a bank.
    fn add_folder(&mut self, trail: &[String], sounds: &[(String, PathBuf)]) {
        if sounds.is_empty() {
            return;
        }
        let files = Arc::new(Files::unpitched(sounds.iter().map(|(_, path)| file(path)).collect()));
        match trail {
            [] => {}
            [name] => self.add(name.clone(), files),
            [.., bank, name] => {
                let own = name.strip_prefix(bank).and_then(|rest| rest.strip_prefix(['-', '_'])).unwrap_or(name);
                self.add(format!("{bank}_{own}"), files.clone());
                self.listed.spare.entry(name.clone()).or_insert(files);
            }
        }
    }

    fn add_loose(&mut self, sounds: &[(String, PathBuf)]) {
        for (_, path) in sounds {
            self.add(stem(path), Arc::new(Files::unpitched(vec![file(path)])));
        }
    }

    /// The first sound of a name stays.
    fn add(&mut self, name: String, files: Arc<Files>) {
        if let Some(short) = without_maker(&name) {
            self.listed.short.entry(short).or_insert_with(|| files.clone());
        }
        self.listed.sounds.entry(name).or_insert(files);
    }

    fn complain(&mut self, path: &Path, reason: String) {
        if self.listed.problems.len() < MOST_PROBLEMS {
            self.listed.problems.push(Problem::BrokenFile { path: path.to_owned(), reason });
        }
    }
}

fn file(path: &Path) -> File {
    File { path: path.into(), fence: None }
}

fn stem(path: &Path) -> String {
    fold(&path.file_stem().unwrap_or_default().to_string_lossy())
}
