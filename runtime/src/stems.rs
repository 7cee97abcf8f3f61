//! Where the file of each stem goes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use strd_scheduler::{NO_TRACK, stem_names};

use crate::sound_file::Container;

/// A stem to be written.
pub struct Plan {
    pub track: u32,
    pub path: PathBuf,
    /// It is for the events of no track, and is kept only if there are any.
    pub is_spare: bool,
}

/// A file in `folder` for each track, and a spare one if asked. None has the name of another, or of `mix`.
pub fn plan(
    tracks: &BTreeMap<u32, Option<String>>,
    has_spare: bool,
    folder: &Path,
    container: Container,
    mix: Option<&Path>,
) -> Vec<Plan> {
    let mix = mix.filter(|mix| mix.parent().is_some_and(|beside| is_same_folder(beside, folder)));
    let mix = mix.and_then(Path::file_stem).map(|name| name.to_string_lossy());
    let plan = |(track, name): (u32, String)| Plan {
        track,
        path: folder.join(format!("{name}.{}", container.extension())),
        is_spare: track == NO_TRACK,
    };
    stem_names(tracks, has_spare, mix.as_deref()).into_iter().map(plan).collect()
}

/// Neither need exist yet.
fn is_same_folder(first: &Path, second: &Path) -> bool {
    let full = |folder: &Path| {
        let folder = Path::new(".").join(folder);
        folder.canonicalize().or_else(|_| std::path::absolute(&folder)).ok()
    };
    full(first) == full(second)
}
