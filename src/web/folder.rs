//! The scores and sounds of the one folder that is served.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use hyper::StatusCode;
use serde::{Deserialize, Serialize};
use strd_runtime::{SFZ_ENDING, SOUND_FILE_ENDINGS, SOUNDFONT_ENDINGS};
use walkdir::WalkDir;

use super::{Response, found, query_value, refusal};
use crate::files;

/// How far down the folder is listed, how many of its entries are looked at, and how much text is taken from it.
const DEEPEST: usize = 6;
const MOST_ENTRIES: usize = 100_000;
const MOST_TEXT_BYTES: usize = 32 << 20;
/// A sound is served in parts, so that a SoundFont is never in memory whole.
const PART_BYTES: u64 = 1 << 20;

pub struct Folder(PathBuf);

#[derive(Default, Serialize)]
pub struct Listing {
    /// The scores, by their paths.
    texts: BTreeMap<String, String>,
    sounds: Vec<Sound>,
    /// Whether a limit has left some out.
    is_cut_short: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Sound {
    pub path: String,
    pub size: u64,
    /// In milliseconds since 1970.
    changed: u128,
}

#[derive(PartialEq)]
enum Kind {
    Score,
    Sound,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self> {
        let real = path.canonicalize().ok().filter(|real| real.is_dir());
        real.map(Self).with_context(|| format!("there is no folder called `{}`", path.display()))
    }

    pub(super) fn name(&self) -> String {
        self.0.file_name().unwrap_or(self.0.as_os_str()).to_string_lossy().into_owned()
    }

    pub(super) fn listing(&self) -> Listing {
        let mut listing = Listing::default();
        let mut text_bytes = 0;
        let walk = WalkDir::new(&self.0).min_depth(1).max_depth(DEEPEST).follow_links(true).sort_by_file_name();
        let is_shown = |entry: &walkdir::DirEntry| {
            !is_hidden(entry.file_name()) && (!entry.path_is_symlink() || self.real_path(entry.path()).is_some())
        };
        for (count, entry) in walk.into_iter().filter_entry(is_shown).enumerate() {
            if count == MOST_ENTRIES || text_bytes > MOST_TEXT_BYTES {
                listing.is_cut_short = true;
                break;
            }
            let inside = entry.ok().and_then(|entry| Some(entry.path().strip_prefix(&self.0).ok()?.to_owned()));
            let Some(path) = inside.and_then(|inside| Some(inside.to_str()?.replace(std::path::MAIN_SEPARATOR, "/")))
            else {
                continue;
            };
            match self.find(&path) {
                Some((Kind::Score, real)) if let Ok((text, _)) = files::read_file(&real) => {
                    text_bytes += text.len();
                    listing.texts.insert(path, text);
                }
                Some((Kind::Sound, real)) if let Ok(about) = real.metadata() => {
                    let changed =
                        about.modified().ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
                    listing.sounds.push(Sound {
                        path,
                        size: about.len(),
                        changed: changed.unwrap_or_default().as_millis(),
                    });
                }
                _ => {}
            }
        }
        listing
    }

    pub fn sounds(&self) -> Vec<Sound> {
        self.listing().sounds
    }

    /// The query has a `path`, and the byte to go on `from`.
    pub fn answer_for_part(&self, query: &str) -> Response {
        let from = query_value(query, "from").and_then(|from| from.parse().ok()).unwrap_or(0);
        match query_value(query, "path").and_then(|path| self.part(&path, from)) {
            Some(bytes) => found("application/octet-stream", bytes),
            None => refusal(StatusCode::NOT_FOUND, "The folder has no such sound."),
        }
    }

    /// The next bytes of a sound.
    fn part(&self, path: &str, from: u64) -> Option<Vec<u8>> {
        let (_, real) = self.find(path).filter(|(kind, _)| *kind == Kind::Sound)?;
        let mut file = File::open(real).ok()?;
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(from)).ok()?;
        file.take(PART_BYTES).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }

    /// The ordinary file that a path from the folder leads to, if it is one that may be served.
    fn find(&self, path: &str) -> Option<(Kind, PathBuf)> {
        let path = Path::new(path);
        let kind = kind_of(path).filter(|_| is_plain(path))?;
        // A link must not pass another kind of file off as a score or a sound.
        let real = self
            .real_path(&self.0.join(path))
            .filter(|real| real.is_file() && kind_of(real).as_ref() == Some(&kind))?;
        Some((kind, real))
    }

    /// `None` if its links lead out of the folder, or to something hidden.
    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok().filter(|real| real.strip_prefix(&self.0).is_ok_and(is_plain))
    }
}

fn is_plain(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(name) if !is_hidden(name)))
}

fn is_hidden(name: &std::ffi::OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || name == "node_modules"
}

fn kind_of(path: &Path) -> Option<Kind> {
    match path.extension()?.to_str()?.to_lowercase().as_str() {
        "strd" | "scl" => Some(Kind::Score),
        ending if ending == SFZ_ENDING || SOUNDFONT_ENDINGS.contains(&ending) => Some(Kind::Sound),
        // What an SFZ instrument includes.
        "sfzh" | "inc" => Some(Kind::Sound),
        "json" if path.ends_with("strudel.json") => Some(Kind::Sound),
        ending => SOUND_FILE_ENDINGS.contains(&ending).then_some(Kind::Sound),
    }
}
