//! The folders of samples in the order in which they are searched. Each is listed once, when it is first needed.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here: a voice arrives holding its sample")]

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use crate::files::SoundFiles;
use crate::lock::lock;
use crate::samples::SampleFolder;

pub type Folders = Arc<[Arc<SampleFolder>]>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    Samples(PathBuf),
    Packs(PathBuf),
}

#[derive(Default)]
struct View {
    /// The folders that the score names.
    named: Vec<PathBuf>,
    folders: Option<Folders>,
}

#[derive(Clone)]
pub struct SearchPath {
    files: Arc<dyn SoundFiles>,
    listings: Arc<Mutex<HashMap<Place, Folders>>>,
    view: Arc<Mutex<View>>,
}

impl SearchPath {
    pub fn new(files: Arc<dyn SoundFiles>) -> Self {
        Self { files, listings: Arc::default(), view: Arc::default() }
    }

    /// Another view of the same listings, for a score that names these folders.
    pub fn with(&self, named: &[PathBuf]) -> Self {
        let view = View { named: named.into(), folders: None };
        Self { view: Arc::new(Mutex::new(view)), ..self.clone() }
    }

    /// Changes this view for all who share it. They go on with the old one while the folders are listed.
    pub fn follow(&self, named: &[PathBuf]) {
        let folders = Some(self.list(named));
        *lock(&self.view) = View { named: named.into(), folders };
    }

    /// Views that are made or changed from now on see the folders as they are now.
    pub fn forget(&self) {
        lock(&self.listings).clear();
    }

    /// As [`Self::forget`], and so does this view.
    pub fn refresh(&self) {
        self.forget();
        lock(&self.view).folders = None;
    }

    pub fn folders(&self) -> Folders {
        let mut view = lock(&self.view);
        let View { named, folders } = &mut *view;
        folders.get_or_insert_with(|| self.list(named)).clone()
    }

    /// A later `samples` statement comes before an earlier one, as it would replace its sounds in Strudel.
    fn list(&self, named: &[PathBuf]) -> Folders {
        let samples = named.iter().rev().cloned().chain(self.files.sample_folders()).map(Place::Samples);
        let places = samples.chain(self.files.packs_folder().map(Place::Packs));
        let mut listings = lock(&self.listings);
        let mut folders = Vec::new();
        let mut seen = HashSet::new();
        for place in places.filter(|place| seen.insert(place.clone())) {
            folders.extend_from_slice(listings.entry(place).or_insert_with_key(|place| self.list_one(place)));
        }
        folders.into()
    }

    fn list_one(&self, place: &Place) -> Folders {
        let folders = match place {
            Place::Samples(folder) => vec![SampleFolder::list(&*self.files, folder)],
            Place::Packs(folder) => SampleFolder::list_packs(&*self.files, folder),
        };
        folders.into_iter().map(Arc::new).collect()
    }
}
