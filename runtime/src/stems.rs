//! Stems: the sound of one track, as it is within the mix.
//!
//! Each stem has an engine of its own, which gets every event but lets only its track be heard. The others still duck
//! it, cut it and set its orbit's effects, so the stems add up to the mix.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use strd_vm::Score;

use crate::engine::MasterSetting;
use crate::notice::{Notice, Notices};
use crate::output::{Dimming, Event, NO_TRACK, Output};
use crate::sound::Synth;
use crate::sound_file::Container;

pub const MOST_STEMS: usize = 128;
/// In characters, which leaves room for any of them within a file name's 255 bytes.
const LONGEST_NAME: usize = 48;

/// A synth that plays the whole mix, or one track of it.
pub struct Part {
    pub synth: Synth,
    pub track: Option<u32>,
}

impl Output for Part {
    fn lead(&self) -> f64 {
        self.synth.lead()
    }

    fn committed(&self, now: f64) -> f64 {
        self.synth.committed(now)
    }

    fn send(&mut self, event: &Event, notices: &mut Notices) {
        if strd_vm::Destination::is_named_in(event.params.parts().0) {
            return notices.once(Notice::SentElsewhere);
        }
        self.synth.send(&Event { is_heard: self.track.is_none_or(|track| track == event.channel), ..*event }, notices);
    }

    fn set_master(&mut self, seconds: f64, setting: Option<MasterSetting>) {
        self.synth.set_master(seconds, setting);
    }

    fn dim(&mut self, dimming: Dimming) {
        self.synth.dim(dimming);
    }

    fn cancel(&mut self, from: f64) {
        self.synth.cancel(from);
    }

    fn flush(&mut self) {
        self.synth.flush();
    }

    fn hush(&mut self) {
        self.synth.hush();
    }

    fn is_idle(&self) -> bool {
        self.synth.is_idle()
    }
}

/// A stem to be written.
pub struct Plan {
    pub track: u32,
    pub path: PathBuf,
    /// It is for the events of no track, and is kept only if there are any.
    pub is_spare: bool,
}

/// A file in `folder` for each track that is not muted. None has the name of another, or of `mix`.
pub fn plan(score: &Score, folder: &Path, container: Container, mix: Option<&Path>) -> Vec<Plan> {
    let tracks = score.tracks().iter().zip(1..).filter(|(track, _)| !track.muted).take(MOST_STEMS + 1);
    let (named, unnamed): (Vec<_>, Vec<_>) = tracks.partition(|(track, _)| track.name.is_some());
    let names = named.into_iter().chain(unnamed).map(|(track, number)| {
        (number, track.name.map_or_else(|| format!("track{number}"), |name| safe_name(name.as_str())))
    });
    let spare = (score.is_transformed() || !score.once.is_empty()).then(|| (NO_TRACK, "other".to_owned()));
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
