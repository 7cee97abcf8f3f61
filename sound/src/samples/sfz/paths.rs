//! Finds the files that an SFZ file names. Most were written on Windows, with backslashes and with no care for capitals.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::SoundFiles;
use crate::samples::File;
use crate::samples::names::lower;

/// How many names are remembered, of all the folders that are looked in.
const MOST_NAMES: usize = 200_000;

pub struct Paths<'a> {
    pub host: &'a dyn SoundFiles,
    pub fence: Option<Arc<Path>>,
    /// That of the SFZ file.
    folder: PathBuf,
    /// What is in each folder that has been looked in, by its name in lower case.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
    names: usize,
}

impl<'a> Paths<'a> {
    pub fn around(host: &'a dyn SoundFiles, sfz: &File) -> Self {
        let folder = sfz.path.parent().unwrap_or(Path::new("")).to_owned();
        Self { host, fence: sfz.fence.clone(), folder, listings: HashMap::new(), names: 0 }
    }

    /// Where a path leads. If no file is there, it is given as it is written.
    pub fn locate(&mut self, written: &str) -> PathBuf {
        let parts = || written.split(['/', '\\']).filter(|part| !["", "."].contains(part));
        let exact = parts().fold(self.folder.clone(), |path, part| path.join(part));
        if self.host.kind(&exact).is_ok() {
            return exact;
        }
        let found = parts().try_fold(self.folder.clone(), |folder, part| match part {
            ".." => Some(folder.join(part)),
            _ => Some(folder.join(self.listing(&folder).get(&lower(part))?)),
        });
        found.unwrap_or(exact)
    }

    fn listing(&mut self, folder: &Path) -> &HashMap<String, OsString> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let entries = self.host.entries(folder).into_iter().flatten().take(MOST_NAMES - self.names);
            let mut names = Vec::from_iter(entries.map(|(name, _)| name));
            names.sort();
            self.names += names.len();
            names.into_iter().map(|name| (lower(&name.to_string_lossy()), name)).collect()
        })
    }
}
