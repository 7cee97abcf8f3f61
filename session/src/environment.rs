//! All that a score can reach beyond its own text.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use strd_lang::{Absence, Diagnostic, Frontend};
use strd_sound::{Home, Library, Missing, SAMPLES_FOLDER};
use strd_vm::{Destination, Score, Unreachable};

use crate::files::Files;
use crate::storage::{MemoryStorage, Storage};

/// The files, sounds and outputs that scores have. The default has the built-in sounds and nothing else.
#[derive(Clone)]
pub struct Environment {
    /// What `use` and `samples` look in.
    pub storage: Arc<dyn Storage>,
    /// Where the paths of a score that has no file start from.
    pub folder: PathBuf,
    /// The sounds. A player must be given a clone of the same library.
    pub library: Library,
    /// Folders of samples for every score, nearest first. They come before the `samples` folder beside the score.
    pub sample_folders: Vec<PathBuf>,
    /// With none, a score may name any port or address.
    pub destinations: Option<Arc<dyn Destinations>>,
}

/// The ports and addresses that a host can send events to.
pub trait Destinations: Send + Sync {
    /// Where the events go that name no output, if not to the built-in sound.
    fn usual(&self) -> &[Destination];

    /// Whether events could be sent there. It must open nothing, since the score may yet be refused.
    fn check(&self, destination: &Destination) -> Result<(), Unreachable>;
}

impl Default for Environment {
    fn default() -> Self {
        Self {
            storage: Arc::new(MemoryStorage::default()),
            folder: PathBuf::new(),
            library: Library::default(),
            sample_folders: Vec::new(),
            destinations: None,
        }
    }
}

impl Environment {
    /// What finds the files that a score uses, given the path of its own if it has one.
    pub fn files(&self, score: Option<&Path>) -> Files {
        match score {
            Some(path) => Files::around(self.storage.clone(), path),
            None => Files::in_folder(self.storage.clone(), &self.folder),
        }
    }

    /// The folders of samples that a score in `folder` has without naming them, nearest first.
    pub fn samples_for(&self, folder: &Path) -> Vec<PathBuf> {
        self.sample_folders.iter().cloned().chain([folder.join(SAMPLES_FOLDER)]).collect()
    }

    /// The sounds of a text that is being written, with those of the folders that it names.
    pub fn sounds_of(&self, text: &str, mut files: Files) -> Sounds {
        let mut score = Score::default();
        score.samples = Frontend::new(strd_stdlib::library()).compile_with("", text, &mut files).program.samples;
        add_sample_folders(&mut score, &self.samples_for(files.folder()));
        Sounds::of(&score, self)
    }

    /// The sounds of a score that has no file and names no folder.
    pub fn sounds(&self) -> Sounds {
        let mut score = Score::default();
        add_sample_folders(&mut score, &self.samples_for(&self.folder));
        Sounds::of(&score, self)
    }
}

/// Has a score search these folders, nearest first, after those that it names. That is how one library and one player
/// serve the scores of any number of projects.
pub(crate) fn add_sample_folders(score: &mut Score, folders: &[PathBuf]) {
    // In a score, the last folder is the nearest.
    score.samples.splice(..0, folders.iter().rev().cloned());
    for once in &mut score.once {
        once.samples.clone_from(&score.samples);
    }
}

/// The sounds that one score can play. No folder is listed until it is needed.
#[derive(Clone)]
pub struct Sounds {
    library: Library,
    names: OnceCell<Vec<String>>,
    destinations: Option<Arc<dyn Destinations>>,
}

impl Sounds {
    pub(crate) fn of(score: &Score, environment: &Environment) -> Self {
        Self {
            library: environment.library.with_folders(&score.samples),
            names: OnceCell::new(),
            destinations: environment.destinations.clone(),
        }
    }

    /// The library, as that score sees it.
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// Every name that `s` accepts.
    pub fn list(&self) -> &[String] {
        self.names.get_or_init(|| self.library.names())
    }

    /// Tries the fixes of some diagnostics, and ranks those that work with these sounds and outputs.
    pub(crate) fn repair(&self, diagnostics: &mut [Diagnostic], files: &mut Files, names: &[String]) {
        let usual = strd_lang::Sounds::usual_destinations(self);
        strd_lang::repair_for(diagnostics, strd_stdlib::library(), files, names, usual);
    }

    /// The words that `function` takes, for completion.
    pub fn words_for(&self, function: &strd_vm::Builtin, typed: &str) -> Vec<String> {
        match function.name() {
            "s" => self.list().to_vec(),
            "bank" => self.list().iter().filter_map(|name| name.strip_suffix("_bd")).map(String::from).collect(),
            other => strd_stdlib::words_for(other, typed),
        }
    }
}

impl strd_lang::Sounds for Sounds {
    fn names(&self) -> Vec<&str> {
        self.list().iter().map(String::as_str).collect()
    }

    fn has(&self, name: &str, bank: Option<&str>) -> bool {
        self.library.has(name, bank)
    }

    fn is_in_bank(&self, name: &str, bank: &str) -> bool {
        self.library.is_in_bank(name, bank)
    }

    fn has_impulse(&self, name: &str) -> bool {
        self.library.has_impulse(name)
    }

    fn missing_sound(&self, name: &str) -> Absence {
        Missing::sound(name).map(|missing| absence(missing.home, missing.stand_in())).unwrap_or_default()
    }

    fn missing_bank(&self, bank: &str) -> Absence {
        absence(Home::of_bank(bank), None)
    }

    fn is_instrument(&self, name: &str) -> bool {
        self.library.is_instrument(name)
    }

    fn unread(&self, name: &str, bank: Option<&str>) -> Option<strd_lang::UnreadSound> {
        let unread = self.library.unread(name, bank)?;
        Some(strd_lang::UnreadSound { file: unread.path.display().to_string(), reason: unread.reason })
    }

    fn usual_destinations(&self) -> &[Destination] {
        self.destinations.as_ref().map_or(&[], |destinations| destinations.usual())
    }

    fn reach(&self, destination: &Destination) -> Result<(), Unreachable> {
        self.destinations.as_ref().map_or(Ok(()), |destinations| destinations.check(destination))
    }
}

fn absence(home: Option<Home>, stand_in: Option<String>) -> Absence {
    Absence { home: home.map(|home| home.phrase()), advice: home.map(|home| home.advice()), stand_in }
}
