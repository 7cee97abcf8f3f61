//! Keeps the files that have arrived of a pack that is not whole yet, so that another try need not fetch them again.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Duration;

use url::Url;

use super::kind::{self, Kind};
use super::stage::Inbox;
use super::{Piece, address};

const PREFIX: &str = ".partial-";
/// What is older may have changed on its server.
const LONGEST_KEPT: Duration = Duration::from_secs(24 * 60 * 60);

/// It only saves time, so whatever fails here is let go.
pub struct Partial {
    folder: PathBuf,
}

impl Partial {
    /// For the pack with this index. One whose index has changed starts afresh.
    pub fn beside(stage: &Path, index: &[u8]) -> Self {
        let is_stale = |entry: &fs::DirEntry| {
            let age = entry.metadata().ok().and_then(|about| about.modified().ok()?.elapsed().ok());
            entry.file_name().to_string_lossy().starts_with(PREFIX) && age.is_some_and(|age| age > LONGEST_KEPT)
        };
        for entry in stage.parent().into_iter().flat_map(fs::read_dir).flatten().flatten().filter(is_stale) {
            _ = fs::remove_dir_all(entry.path());
        }
        Self { folder: stage.with_file_name(format!("{PREFIX}{}", hashed(index))) }
    }

    /// The sound from `url`, if an earlier try fetched it.
    pub fn recall(&self, url: &Url, inbox: &Inbox) -> Option<Piece> {
        let path = self.folder.join(hashed(url));
        let kind = Kind::of(&kind::head(File::open(&path).ok()?).ok()?);
        let (path, _) = inbox.receive(kind, File::open(path).ok()?, |_| {}).ok()?;
        matches!(kind, Kind::Sound(_)).then(|| Piece { path, name: address::file_name(url), kind })
    }

    pub fn keep(&self, url: &Url, piece: &Piece) {
        let path = self.folder.join(hashed(url));
        // A copy gets its name only once it is whole.
        let draft = path.with_extension("draft");
        let copy = |_| fs::copy(&piece.path, &draft).and_then(|_| fs::rename(&draft, &path));
        _ = fs::create_dir_all(&self.folder).and_then(|()| fs::hard_link(&piece.path, &path).or_else(copy));
    }

    pub fn discard(&self) {
        _ = fs::remove_dir_all(&self.folder);
    }
}

fn hashed(thing: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    thing.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}
