//! Where SoundFonts are looked for. Nothing here opens one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use strd_sound::SOUNDFONT_ENDINGS;

/// Names a font when no flag does.
const VARIABLE: &str = "STRD_SOUNDFONT";
/// In place of a file, asks for no font at all.
const NO_FONT: &str = "none";
/// The most fonts that are tried.
const MOST_FONTS: usize = 64;

const SYSTEM_FOLDERS: [&str; 7] = [
    "/usr/share/sounds/sf2",
    "/usr/share/soundfonts",
    "/usr/local/share/sounds/sf2",
    "/usr/local/share/soundfonts",
    "/opt/homebrew/share/soundfonts",
    "C:\\soundfonts",
    "/usr/share/sounds/sf3",
];

/// The fonts to try, best first: the one that is named, those in the user's `folders`, then the system's.
pub fn candidates(named: Option<&Path>, folders: &[PathBuf]) -> Vec<PathBuf> {
    let from_environment = || env::var_os(VARIABLE).filter(|value| !value.is_empty()).map(PathBuf::from);
    let named = named.map(Path::to_owned).or_else(from_environment);
    if named.as_deref() == Some(Path::new(NO_FONT)) {
        return Vec::new();
    }
    let own = folders.iter().flat_map(|folder| fonts_in(folder));
    let system = SYSTEM_FOLDERS.iter().map(Path::new).filter(|folder| folder.is_absolute());
    let all = named.into_iter().chain(own).chain(system.flat_map(fonts_in));
    let mut seen = HashSet::new();
    all.filter(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()))).take(MOST_FONTS).collect()
}

/// In name order, after the one that the system or the user has called the default.
fn fonts_in(folder: &Path) -> Vec<PathBuf> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_font = |path: &PathBuf| {
        let has = |wanted: &&str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
        SOUNDFONT_ENDINGS.iter().any(has) && !name(path).starts_with('.') && path.is_file()
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut fonts: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(is_font).collect();
    fonts.sort_by_cached_key(|path| (!name(path).starts_with("default"), name(path), path.clone()));
    fonts
}
