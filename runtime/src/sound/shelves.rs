//! The folders of samples in the order in which they are searched. Each is listed once, when it is first needed.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here: a voice arrives holding its sample")]

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{SAMPLES_FOLDER, Sources};
use crate::lock;
use crate::samples::Shelf;

pub type Row = Arc<[Arc<Shelf>]>;

/// By folder, and by whether it is a folder of packs.
type Listings = HashMap<(PathBuf, bool), Row>;

#[derive(Default)]
struct View {
    /// The folders that the score names.
    named: Vec<PathBuf>,
    row: Option<Row>,
}

#[derive(Clone, Default)]
pub struct Shelves {
    listings: Arc<Mutex<Listings>>,
    view: Arc<Mutex<View>>,
}

impl Shelves {
    /// Another view of the same listings, for a score that names these folders.
    pub fn with(&self, named: &[PathBuf]) -> Self {
        Self { listings: self.listings.clone(), view: Arc::new(Mutex::new(View { named: named.into(), row: None })) }
    }

    /// Changes this view for all who share it. They go on with the old one while the folders are listed.
    pub fn follow(&self, named: &[PathBuf], sources: &Sources) {
        let row = Some(self.list(named, sources));
        *lock(&self.view) = View { named: named.into(), row };
    }

    /// Views that are made or changed from now on see the folders as they are now.
    pub fn forget(&self) {
        lock(&self.listings).clear();
    }

    pub fn row(&self, sources: &Sources) -> Row {
        let mut view = lock(&self.view);
        let View { named, row } = &mut *view;
        row.get_or_insert_with(|| self.list(named, sources)).clone()
    }

    /// A later `samples` statement comes before an earlier one, as it would replace its sounds in Strudel.
    fn list(&self, named: &[PathBuf], sources: &Sources) -> Row {
        let mut listings = lock(&self.listings);
        let packs = sources.data.as_ref().map(|data| (data.join(SAMPLES_FOLDER), true));
        let folders = named.iter().rev().chain(&sources.folders).map(|folder| (folder.clone(), false));
        let mut row = Vec::new();
        let mut seen = std::collections::HashSet::new();
        for key in folders.chain(packs).filter(|key| seen.insert(key.clone())) {
            row.extend_from_slice(
                listings.entry(key).or_insert_with_key(|(folder, has_packs)| list(folder, *has_packs)),
            );
        }
        row.into()
    }
}

fn list(folder: &Path, has_packs: bool) -> Row {
    let shelves = if has_packs { Shelf::list_packs(folder) } else { vec![Shelf::list(folder)] };
    shelves.into_iter().map(Arc::new).collect()
}
