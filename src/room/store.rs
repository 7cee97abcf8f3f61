//! All of a room that outlasts its server, and the files that it is kept in. `docs/formats.md` describes them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use strd_session::room::{Part, RoomMusic, SHARED_PANE, accept};

use super::new_secret;
use super::protocol::{Progress, Rules};
use super::text::Update;
use crate::files;

const FORMAT: u32 = 1;
/// It is hidden, so it is never served.
const FOLDER: &str = ".strd-room";
const FILE: &str = "room.json";
/// After a longer break than this many seconds, the panes are as they were but the music starts afresh.
const LONGEST_BREAK: f64 = 600.0;
const FIRST_SHARED: &str = "// Everyone can use the names here. Play this pane to change them, or the tempo.\nsetbpm 120\nlet key = 'C:minor'\n";

#[derive(Clone, Serialize, Deserialize)]
pub struct Stored {
    format: u32,
    pub guest_secret: String,
    pub host_secret: String,
    pub rules: Rules,
    /// The second since 1970 at which the room's clock began, and at which this was saved.
    pub began: f64,
    saved: f64,
    pub music: RoomMusic,
    pub panes: BTreeMap<u32, Pane>,
    /// How many panes there have ever been.
    pub made: u32,
    /// The tokens of those who were removed.
    pub removed: BTreeSet<String>,
    /// What a new pane holds.
    pub starter: String,
    /// The shared pane, as it was last played.
    pub shared: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Pane {
    /// That of its player. The shared pane has none.
    pub token: Option<String>,
    pub name: String,
    pub text: Update,
    /// The tempo that it asked for when it was last played.
    pub cps: Option<f64>,
    pub progress: Progress,
}

impl Pane {
    pub fn new(token: Option<String>, name: String, text: &str) -> Self {
        Self { token, name, text: Update::of(text), cps: None, progress: Progress::default() }
    }
}

pub fn date() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

/// The files of the room that a folder has.
pub struct Store {
    folder: PathBuf,
    /// While it is held, no other server opens the room.
    _lock: File,
}

impl Store {
    pub fn open(folder: &Path, is_class: bool) -> Result<(Self, Stored)> {
        let own = folder.join(FOLDER);
        let mut builder = fs::DirBuilder::new();
        // It holds the secrets.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        let lock = builder.recursive(true).create(&own).and_then(|()| File::create(own.join("lock")));
        let lock = lock.map_err(|error| files::unwritable(&own, &error))?;
        ensure!(lock.try_lock().is_ok(), "this folder's room is open already, in another strd");
        let store = Self { folder: folder.to_owned(), _lock: lock };
        let mut stored = if own.join(FILE).exists() { read(&own.join(FILE))? } else { Stored::new(is_class)? };
        stored.rules.is_class = is_class;
        if !(0.0..LONGEST_BREAK).contains(&(date() - stored.saved)) {
            let cps = stored.music.pulses.last().map(|pulse| pulse.cps);
            (stored.began, stored.music) = (date(), RoomMusic::new());
            stored.music.pulses[0].cps = cps.unwrap_or(stored.music.pulses[0].cps);
        }
        if stored.music.parts.is_empty() {
            // The shared names are there from the start, but nothing sounds until someone plays.
            let code =
                accept(&stored.shared, SHARED_PANE, "", "").map(|shared| shared.code + "hush\n").unwrap_or_default();
            stored.music.parts.push(Part { pane: SHARED_PANE, code, lands: 0.0 });
        }
        store.save(stored.clone())?;
        Ok((store, stored))
    }

    pub fn save(&self, stored: Stored) -> Result<()> {
        files::write_whole(
            &self.folder.join(FOLDER).join(FILE),
            &serde_json::to_vec(&Stored { saved: date(), ..stored })?,
        )
    }

    /// That of the music that began at a second.
    pub fn journal(&self, began: f64) -> PathBuf {
        let time = SystemTime::UNIX_EPOCH + std::time::Duration::try_from_secs_f64(began).unwrap_or_default();
        self.folder
            .join(format!("room-{}.journal", humantime::format_rfc3339_seconds(time).to_string().replace(':', "-")))
    }

    /// `header` comes first in a new file.
    pub fn add_to_journal(&self, began: f64, header: &str, lines: &str) -> Result<()> {
        let path = self.journal(began);
        let header = if path.exists() { "" } else { header };
        let file = File::options().create(true).append(true).open(&path);
        file.and_then(|mut file| file.write_all([header, lines].concat().as_bytes()))
            .map_err(|error| files::unwritable(&path, &error))
    }
}

fn read(path: &Path) -> Result<Stored> {
    let advice = || format!("I can't read the room in `{}`. Move that file away to start a new room", path.display());
    let stored: Stored = serde_json::from_slice(&fs::read(path).with_context(advice)?).with_context(advice)?;
    ensure!(stored.format == FORMAT, "`{}` was made by a newer strd", path.display());
    Ok(stored)
}

impl Stored {
    fn new(is_class: bool) -> Result<Self> {
        Ok(Self {
            format: FORMAT,
            guest_secret: new_secret()?,
            host_secret: new_secret()?,
            rules: Rules::default(),
            began: date(),
            saved: date(),
            music: RoomMusic::new(),
            panes: [(SHARED_PANE, Pane::new(None, "Shared".to_owned(), FIRST_SHARED))].into(),
            made: 0,
            removed: BTreeSet::new(),
            starter: if is_class { "s [bd sd]\n" } else { "use 'shared'\n" }.to_owned(),
            shared: FIRST_SHARED.to_owned(),
        })
    }
}
