//! The places on disk that sounds come from.

use std::env;
use std::path::{Path, PathBuf};

use strd_sound::SAMPLES_FOLDER;

/// The name of the folder of SoundFonts in the data folder.
pub const SOUNDFONTS_FOLDER: &str = "soundfonts";

/// Where packs and SoundFonts are kept: `STRD_HOME`, or else `strd` in the platform's data folder. It may not exist.
pub fn data_folder() -> Option<PathBuf> {
    let named = env::var_os("STRD_HOME").filter(|home| !home.is_empty());
    named.map(PathBuf::from).or_else(|| Some(dirs::data_dir()?.join("strd")))
}

/// The default has the built-in sounds alone.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// Folders of samples, nearest first. Those that a score names come before them all.
    pub folders: Vec<PathBuf>,
    /// The data folder.
    pub data: Option<PathBuf>,
    /// The SoundFont that the user named.
    pub soundfont: Option<PathBuf>,
}

impl Sources {
    /// `folders`, then `samples` in the score's own folder, then the data folder. Nothing is read yet.
    pub fn around(score_folder: &Path, folders: &[PathBuf]) -> Self {
        let folders = folders.iter().cloned().chain([score_folder.join(SAMPLES_FOLDER)]).collect();
        Self { folders, data: data_folder(), soundfont: None }
    }
}
