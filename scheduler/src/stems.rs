//! The names of stems. A stem is the sound of one track, as it is within the mix.

use std::collections::{BTreeMap, HashSet};

use strd_vm::Score;

use crate::output::NO_TRACK;

/// How many tracks may have a stem.
pub const MOST_STEMS: usize = 128;
/// In characters, which leaves room for any of them within a file name's 255 bytes.
const LONGEST_NAME: usize = 48;

/// The channel and name of each track of a score that is not muted.
pub fn unmuted_tracks(score: &Score) -> BTreeMap<u32, Option<String>> {
    let tracks = score.tracks().iter().zip(1..).filter(|(track, _)| !track.muted).take(MOST_STEMS + 1);
    tracks.map(|(track, number)| (number, track.name.as_ref().map(ToString::to_string))).collect()
}

/// What a file calls the track on a channel.
pub fn track_label(channel: u32, name: Option<&str>) -> String {
    name.map_or_else(|| format!("track{channel}"), String::from)
}

/// A safe name for the file of each track, and for one of the events of no track if asked. None is another's, or `mix`.
pub fn stem_names(tracks: &BTreeMap<u32, Option<String>>, has_spare: bool, mix: Option<&str>) -> Vec<(u32, String)> {
    let (named, unnamed): (Vec<_>, Vec<_>) = tracks.iter().partition(|(_, name)| name.is_some());
    let labelled =
        |(channel, name): (&u32, &Option<String>)| (*channel, safe_name(&track_label(*channel, name.as_deref())));
    let spare = has_spare.then(|| (NO_TRACK, "other".to_owned()));
    // Some file systems take no notice of capitals.
    let mut taken = HashSet::<String>::from_iter(mix.map(str::to_lowercase));
    let made_unique = |(channel, name): (u32, String)| {
        let mut unique = name.clone();
        let mut copy = 1;
        while !taken.insert(unique.to_lowercase()) {
            copy += 1;
            unique = format!("{name}-{copy}");
        }
        (channel, unique)
    };
    named.into_iter().chain(unnamed).map(labelled).chain(spare).map(made_unique).collect()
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
