//! Tells when a score's files or samples have changed, however an editor saves them.
//!
//! Folders are watched and not files, since many editors save by putting a new file in the old one's place. Sizes and
//! dates are compared as well, for file systems that send no news.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant, SystemTime};

use notify::event::{AccessKind, AccessMode, ModifyKind, RenameMode};
use notify::{Event, EventKind, RecommendedWatcher, Watcher};
use strd_runtime::{SFZ_ENDING, SOUND_FILE_ENDINGS};

use super::watched::{self, Watched};

/// How long after a write the file is read, if no word comes that it was closed. Only Linux sends that word.
const QUIET: Duration = Duration::from_millis(if cfg!(target_os = "linux") { 250 } else { 10 });
/// Samples come many at a time, and take a while to copy.
const SAMPLES_QUIET: Duration = Duration::from_millis(100);
/// A file that has gone or is empty is most likely half way through being saved, unless it stays so for this long.
const GRACE: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_millis(500);
pub const DEEPEST: usize = 4;

pub type Stamp = Option<(u64, SystemTime)>;

pub fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().and_then(|about| Some((about.len(), about.modified().ok()?)))
}

fn is_blank(stamp: Stamp) -> bool {
    stamp.is_none_or(|(bytes, _)| bytes == 0)
}

/// The path as the system's news will name it, and where it leads if it is a link. It need not exist.
fn spellings(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let folder = Path::new(".").join(path).parent().and_then(|folder| folder.canonicalize().ok());
    let direct = folder.zip(path.file_name()).map(|(folder, name)| folder.join(name));
    direct.or_else(|| std::path::absolute(path).ok()).into_iter().chain(path.canonicalize())
}

/// Why it is time to read the score again.
pub struct Changes {
    /// The size or date of one of its files is another.
    pub has_saved_files: bool,
    pub has_new_samples: bool,
}

pub struct Watch {
    watcher: Option<RecommendedWatcher>,
    events: Receiver<Event>,
    watched: Watched,
    /// Each as it was when it was last read.
    files: BTreeMap<PathBuf, Stamp>,
    folders: BTreeSet<PathBuf>,
    /// What is watched for them, until something in them changes.
    subfolders: Option<Watched>,
    /// Since they were last taken.
    changed_samples: BTreeSet<PathBuf>,
    /// Since [`Self::changes`] last gave any.
    has_new_samples: bool,
    due: Option<Instant>,
    blank_since: Option<Instant>,
    polled: Instant,
}

impl Watch {
    /// `wake` is called from another thread whenever the system has news.
    pub fn new(wake: impl Fn() + Send + 'static) -> Self {
        let is_news = |event: &Event| {
            !event.kind.is_access() || event.kind == EventKind::Access(AccessKind::Close(AccessMode::Write))
        };
        let (sender, events) = mpsc::channel();
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            if let Some(event) = event.ok().filter(is_news) {
                sender.send(event).ok();
                wake();
            }
        });
        Self {
            watcher: watcher.ok(),
            events,
            watched: Watched::new(),
            files: BTreeMap::new(),
            folders: BTreeSet::new(),
            subfolders: None,
            changed_samples: BTreeSet::new(),
            has_new_samples: false,
            due: None,
            blank_since: None,
            polled: Instant::now(),
        }
    }

    /// Watches these files and folders of samples from now on.
    pub fn aim<'a>(&mut self, files: impl Iterator<Item = &'a Path>, folders: impl Iterator<Item = &'a Path>) {
        let known = |path: PathBuf| (self.files.get(&path).copied().unwrap_or_else(|| stamp(&path)), path);
        self.files = files.flat_map(spellings).map(known).map(|(stamp, path)| (path, stamp)).collect();
        let folders = folders.flat_map(spellings).collect();
        if folders != self.folders {
            self.folders = folders;
            self.subfolders = None;
        }
        let subfolders = self.subfolders.get_or_insert_with(|| watched::for_samples(&self.folders));
        let parents = self.files.keys().chain(&self.folders).filter_map(|path| path.parent());
        let wanted = watched::with_parents(subfolders.clone(), parents);
        let Some(watcher) = &mut self.watcher else { return };
        let unwanted = self.watched.extract_if(.., |folder, mode| wanted.get(folder) != Some(mode));
        unwanted.for_each(|(folder, _)| _ = watcher.unwatch(&folder));
        for (folder, mode) in wanted {
            if !self.watched.contains_key(&folder) && watcher.watch(&folder, mode).is_ok() {
                self.watched.insert(folder, mode);
            }
        }
    }

    /// Has [`Self::changes`] give some in a moment, whatever has been heard.
    pub fn look_soon(&mut self) {
        self.due = Some(Instant::now() + QUIET);
    }

    /// The samples that have been heard of since the last call.
    pub fn take_changed_samples(&mut self) -> BTreeSet<PathBuf> {
        self.listen();
        std::mem::take(&mut self.changed_samples)
    }

    fn listen(&mut self) {
        while let Ok(event) = self.events.try_recv() {
            self.hear(&event);
        }
    }

    fn hear(&mut self, event: &Event) {
        let is_complete = matches!(
            event.kind,
            EventKind::Access(_) | EventKind::Modify(ModifyKind::Name(RenameMode::To | RenameMode::Both))
        );
        for path in &event.paths {
            if matches!(event.kind, EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))) {
                // Another folder may take its place, and must be watched anew.
                self.watched.remove(path);
            }
            if self.files.contains_key(path) {
                self.due = Some(Instant::now() + if is_complete { Duration::ZERO } else { QUIET });
            } else if self.folders.iter().any(|folder| path.starts_with(folder)) && may_be_samples(path) {
                self.changed_samples.insert(path.clone());
                self.has_new_samples = true;
                self.due = Some(Instant::now() + SAMPLES_QUIET);
            }
        }
    }

    /// How long there is until [`Self::changes`] may have any.
    pub fn patience(&self) -> Duration {
        self.due.unwrap_or(self.polled + POLL).saturating_duration_since(Instant::now())
    }

    /// `None` until what has changed has had time to be written whole.
    pub fn changes(&mut self) -> Option<Changes> {
        self.listen();
        let now = Instant::now();
        if self.due.is_none() && now >= self.polled + POLL {
            self.polled = now;
            self.due = self.files.iter().any(|(path, known)| stamp(path) != *known).then(|| now + QUIET);
        }
        self.due.take_if(|due| now >= *due)?;
        let stamps: BTreeMap<_, _> = self.files.keys().map(|path| (path.clone(), stamp(path))).collect();
        let is_half_saved =
            stamps.values().zip(self.files.values()).any(|(new, old)| is_blank(*new) && !is_blank(*old));
        if is_half_saved && now < *self.blank_since.get_or_insert(now) + GRACE {
            self.due = Some(now + GRACE);
            return None;
        }
        let has_saved_files = stamps != self.files;
        let has_new_samples = std::mem::take(&mut self.has_new_samples);
        self.files = stamps;
        self.blank_since = None;
        self.subfolders.take_if(|_| has_new_samples);
        Some(Changes { has_saved_files, has_new_samples })
    }
}

/// Whether it is a sound, a map of them or a folder, and not an editor's scrap or a draft of our own.
pub fn may_be_samples(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
    let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
    !is_hidden
        && (path.is_dir()
            || ending.is_none_or(|ending| {
                ending == "json" || ending == SFZ_ENDING || SOUND_FILE_ENDINGS.contains(&ending.as_str())
            }))
}
