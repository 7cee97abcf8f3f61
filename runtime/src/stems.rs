//! Names the file of each stem: the sound of one track, as it is within the mix.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use strd_scheduler::NO_TRACK;
use strd_vm::Score;

use crate::sound_file::Container;

pub const MOST_STEMS: usize = 128;
/// In characters, which leaves room for any of them within a file name's 255 bytes.
const LONGEST_NAME: usize = 48;

/// A stem to be written.
pub struct Plan {
    pub track: u32,
    pub path: PathBuf,
    /// It is for the events of no track, and is kept only if there are any.
    pub is_spare: bool,
}

/// The channel and name of each track of a score that is not muted.
pub fn tracks_of(score: &Score) -> BTreeMap<u32, Option<String>> {
    let tracks = score.tracks().iter().zip(1..).filter(|(track, _)| !track.muted).take(MOST_STEMS + 1);
    tracks.map(|(track, number)| (number, track.name.as_ref().map(ToString::to_string))).collect()
}

/// A file in `folder` for each track, and a spare one if asked. None has the name of another, or of `mix`.
pub fn plan(
    tracks: &BTreeMap<u32, Option<String>>,
    has_spare: bool,
    folder: &Path,
    container: Container,
    mix: Option<&Path>,
) -> Vec<Plan> {
    let (named, unnamed): (Vec<_>, Vec<_>) = tracks.iter().partition(|(_, name)| name.is_some());
    let names = named
        .into_iter()
        .chain(unnamed)
        .map(|(number, name)| (*number, name.as_deref().map_or_else(|| format!("track{number}"), safe_name)));
    let spare = has_spare.then(|| (NO_TRACK, "other".to_owned()));
    // Some file systems take no notice of capitals.
    let mix = mix.filter(|mix| mix.parent().is_some_and(|beside| is_same_folder(beside, folder)));
    let mut taken: HashSet<_> =
        mix.and_then(Path::file_stem).map(|name| name.to_string_lossy().to_lowercase()).into_iter().collect();
    let plan = |(track, name): (u32, String)| {
        let (mut unique, mut copy) = (name.clone(), 1);
        while !taken.insert(unique.to_lowercase()) {
            copy += 1;
            unique = format!("{name}-{copy}");
        }
        Plan { track, path: folder.join(format!("{unique}.{}", container.extension())), is_spare: track == NO_TRACK }
    };
    names.chain(spare).map(plan).collect()
}

/// Neither need exist yet.
fn is_same_folder(first: &Path, second: &Path) -> bool {
    let full = |folder: &Path| {
        let folder = Path::new(".").join(folder);
        folder.canonicalize().or_else(|_| std::path::absolute(&folder)).ok()
    };
    full(first) == full(second)
}

/// Letters, digits, `_` and `-` alone, and no name that Windows keeps for a device.
fn safe_name(name: &str) -> String {
    let safe = |sign: char| if sign.is_alphanumeric() { sign } else { '_' };
    let name: String = name.chars().take(LONGEST_NAME).map(safe).collect();
    let is_reserved = match name.to_lowercase().as_bytes() {
        [b'c', b'o', b'm', digit] | [b'l', b'p', b't', digit] => digit.is_ascii_digit(),
        other => matches!(other, b"" | b"con" | b"prn" | b"aux" | b"nul"),
    };
    if is_reserved { name + "_" } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leaves_the_folder_or_names_a_device() {
        assert_eq!(["../a/b", "Aux", "com1", "", "bäss"].map(safe_name), ["___a_b", "Aux_", "com1_", "_", "bäss"]);
        assert!(safe_name(&"𝐚".repeat(500)).len() < 200);
    }
}
