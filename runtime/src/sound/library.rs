//! The sounds that `s` can name: the one place where a name is looked up, and the catalogue of them all.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use strd_vm::Score;

use super::cache::Cache;
use super::recipe::Recipe;
use super::shelves::{Row, Shelves};
use super::waves::Timbre;
use super::{Control, Params, Sources, controls, pitch};
use crate::builtin::{self, BuiltIn};
use crate::notice::Notice;
use crate::samples::{Files, Shelf, fold, without_maker};
use crate::soundfont::{self, Fonts, Instrument};

static SOUND: Control = Control::new("s");
static BANK: Control = Control::new("bank");

/// How many broken files in a row are passed over for the next.
const MOST_SKIPPED: usize = 16;
/// The sound of an event that names none.
pub const DEFAULT_SOUND: &str = "triangle";

/// The names of the sounds that need no file, in lower case. A score may write them in any case.
pub fn sound_names() -> Vec<String> {
    Library::default().catalogue().into_iter().map(|entry| entry.name).collect()
}

/// What a name stands for.
#[derive(Clone)]
pub enum Sound {
    Files(Arc<Files>),
    Wave(Timbre),
    BuiltIn(BuiltIn),
    GeneralMidi(Instrument),
}

impl Sound {
    /// The zone that plays an event, for a sound that goes through the sampler. `skipped` counts the files that have
    /// turned out to be broken, each of which gives way to the next.
    pub fn recipe(&self, params: &Params, rate: u32, skipped: usize) -> Option<Recipe> {
        let n = params.number(&controls::N).unwrap_or(0.0).round() as i64;
        let note = 69.0 + 12.0 * (pitch::hz(params) / 440.0).log2();
        match self {
            Self::Files(files) => {
                let key = files.nearest(note).filter(|key| skipped < key.files.len().min(MOST_SKIPPED))?;
                let index = (n.rem_euclid(key.files.len() as i64) as usize + skipped) % key.files.len();
                Some(Recipe::File { file: key.files[index].clone(), root: key.root, rate })
            }
            _ if skipped > 0 => None,
            Self::Wave(_) => None,
            Self::GeneralMidi(instrument) => instrument.recipe(params, rate),
            Self::BuiltIn(sound) => Some(Recipe::BuiltIn(sound.choose(n, note, rate))),
        }
    }
}

pub struct Found {
    pub sound: Sound,
    /// What to tell the musician when it only stands in for what was asked for.
    pub notice: Option<Notice>,
}

/// Where a sound comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Provider {
    /// A folder of samples or a pack.
    Folder(Arc<std::path::Path>),
    Synth,
    BuiltIn,
    GeneralMidi,
}

/// A line of the catalogue.
#[derive(Clone, Debug)]
pub struct Entry {
    /// In lower case. A sound in a bank is `bank_sound`.
    pub name: String,
    /// How many sounds `n` chooses among.
    pub variants: usize,
    pub provider: Provider,
    /// A few words on what it is.
    pub about: String,
}

/// A handle on all the sounds there are. Its clones share what has been listed and loaded.
#[derive(Clone, Default)]
pub struct Library {
    sources: Arc<Sources>,
    fonts: Arc<Fonts>,
    shelves: Shelves,
    pub(super) cache: Arc<Cache>,
    /// The rate of the device that it is played through, or 0.
    live_rate: Arc<AtomicU32>,
}

impl Library {
    /// Reads nothing until a sound is asked for.
    pub fn new(sources: Sources) -> Self {
        Self { fonts: Arc::new(Fonts::new(&sources)), sources: Arc::new(sources), ..Self::default() }
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// This library with the folders that `score` names, and without those of any other score.
    pub fn for_score(&self, score: &Score) -> Self {
        Self { shelves: self.shelves.with(&score.samples), ..self.clone() }
    }

    /// As [`Self::for_score`], for this handle and its clones. The folders are listed before they see the change.
    pub(crate) fn follow(&self, score: &Score) {
        self.shelves.follow(&score.samples, &self.sources);
    }

    /// Has the folders listed afresh for the next score.
    pub fn forget_folders(&self) {
        self.shelves.forget();
    }

    /// Has the files read afresh too.
    pub fn forget_files(&self) {
        self.forget_folders();
        self.cache.forget(|recipe| matches!(recipe, Recipe::File { .. }));
    }

    /// Has the folders listed afresh, and the files at or under these paths read afresh.
    pub fn forget_changed(&self, paths: &[std::path::PathBuf]) {
        self.forget_folders();
        let has_changed = |file: &std::path::Path| {
            let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
            paths.iter().any(|path| file.starts_with(path))
        };
        let stale: std::collections::HashSet<_> = self
            .cache
            .recipes()
            .into_iter()
            .filter(|it| matches!(it, Recipe::File { file, .. } if has_changed(&file.path)))
            .collect();
        self.cache.forget(|recipe| stale.contains(recipe));
    }

    /// What was wrong with the folders and their maps.
    pub fn problems(&self) -> Vec<Notice> {
        self.row().iter().flat_map(|shelf| shelf.problems.iter().cloned()).collect()
    }

    pub(super) fn live_rate(&self) -> Option<u32> {
        Some(self.live_rate.load(Ordering::Relaxed)).filter(|rate| *rate > 0)
    }

    pub(super) fn set_live_rate(&self, rate: u32) {
        self.live_rate.store(rate, Ordering::Relaxed);
    }

    fn row(&self) -> Row {
        self.shelves.row(&self.sources)
    }

    fn find_file(&self, find: impl Fn(&Shelf) -> Option<Arc<Files>>) -> Option<Found> {
        let files = self.row().iter().find_map(|shelf| find(shelf))?;
        Some(Found { sound: Sound::Files(files), notice: None })
    }

    /// Whether an event with this `s` and `bank` is heard.
    pub fn has(&self, name: &str, bank: Option<&str>) -> bool {
        self.find(name, bank).is_some()
    }

    pub(crate) fn find_for(&self, params: &Params) -> Result<Found, Notice> {
        let text = |control| match params.word(control) {
            Some(word) => Some(Cow::Borrowed(word)),
            None => params.number(control).map(|number| number.to_string().into()),
        };
        let name = text(&SOUND).unwrap_or(DEFAULT_SOUND.into());
        let found = self.find(&name, text(&BANK).as_deref());
        found.ok_or_else(|| Notice::UnknownSound { name: name.into_owned(), origin: params.origin(&SOUND) })
    }

    /// A sound that its bank lacks is played as if there were no bank.
    pub(crate) fn find(&self, name: &str, bank: Option<&str>) -> Option<Found> {
        let name = fold(name);
        let Some(written) = bank.filter(|bank| !bank.is_empty()) else { return self.find_by_any_name(&name) };
        let bank = fold(written);
        let in_kit =
            self.find_file(|shelf| shelf.find(&format!("{bank}_{name}")).or_else(|| shelf.find_in_kit(&bank, &name)));
        in_kit.or_else(|| self.find_by_any_name(&format!("{bank}_{name}"))).or_else(|| {
            let mut found = self.find_by_any_name(&name)?;
            if !matches!(found.sound, Sound::Wave(_)) {
                found.notice.get_or_insert_with(|| Notice::UnknownBank { bank: written.to_owned() });
            }
            Some(found)
        })
    }

    /// The user's samples come first, so that they can take the place of any other sound.
    fn find_by_any_name(&self, name: &str) -> Option<Found> {
        self.find_file(|shelf| shelf.find(name))
            .or_else(|| self.find_exactly(name))
            .or_else(|| self.find_exactly(&format!("roland{}", without_maker(name)?)))
            .or_else(|| self.find_file(|shelf| shelf.find_spare(name)))
    }

    /// The sound with this whole name, which is in lower case, among those that are not the user's.
    fn find_exactly(&self, name: &str) -> Option<Found> {
        let wave = || Timbre::named(name).map(Sound::Wave);
        let built_in = || builtin::find(name).map(Sound::BuiltIn);
        let general_midi = || Instrument::named(name, &self.fonts).map(Sound::GeneralMidi);
        wave().or_else(built_in).or_else(general_midi).map(|sound| Found { sound, notice: None })
    }

    /// Every sound that would play, each name once. No sound is loaded.
    pub fn catalogue(&self) -> Vec<Entry> {
        let entry =
            |name: &str, provider, about: &str| Entry { name: name.into(), variants: 1, provider, about: about.into() };
        let row = self.row();
        let mut entries: Vec<_> = row.iter().flat_map(|shelf| entries_of(shelf, shelf.sounds())).collect();
        for (names, _, about) in Timbre::ALL {
            entries.extend(names.iter().map(|name| entry(name, Provider::Synth, about)));
        }
        let built_in = builtin::catalogue().into_iter();
        entries.extend(
            built_in.map(|it| Entry { variants: it.variants, ..entry(&it.name, Provider::BuiltIn, &it.about) }),
        );
        entries.extend(soundfont::programs().iter().map(|it| entry(&it.name, Provider::GeneralMidi, it.family)));
        entries.extend(row.iter().flat_map(|shelf| entries_of(shelf, shelf.spare_sounds())));
        let mut seen = std::collections::HashSet::new();
        entries.retain(|entry| seen.insert(entry.name.clone()));
        entries
    }
}

fn entries_of<'a>(shelf: &Shelf, sounds: impl Iterator<Item = (&'a str, &'a Files)>) -> Vec<Entry> {
    let entry = |(name, files): (&str, &Files)| Entry {
        name: name.to_owned(),
        variants: files.variants(),
        provider: Provider::Folder(shelf.folder.clone()),
        about: files.about(),
    };
    let mut entries: Vec<_> = sounds.map(entry).collect();
    entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    entries
}
