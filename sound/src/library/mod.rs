//! The sounds that `s` can name, and the one place where a name is looked up.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here: a voice arrives holding its sample")]

mod cache;
mod catalogue;
mod copy;
mod file_names;
mod general_midi;
mod impulse;
mod lookup;
mod material;
mod own;
mod recipe;
mod regions;
mod search_path;
mod stand_in;

use std::borrow::Cow;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use strd_controls::{Control, Fallback, SoundKind, Values};

pub use cache::{LoadJob, Loading, NotYet, Spawn};
pub use catalogue::{Entry, Provider, sound_names};
pub use copy::{SampleFile, SoundCopy};
pub use material::Material;

use crate::builtin::{self, BuiltIn};
use crate::engine::source::{PLAIN_ROOT, Timbre};
use crate::files::{MemoryFiles, SoundFiles};
use crate::lock::lock;
use crate::pitch;
use crate::problem::Problem;
use crate::samples::{Files, MOST_SKIPPED, UnreadFile};
use crate::soundfont::Fonts;
use cache::Cache;
use general_midi::Instrument;
use lookup::Lookup;
use recipe::{Playback, Recipe};
use search_path::SearchPath;
use stand_in::StandIn;

const EVERYDAY_DRUMS: [&str; 6] = ["bd", "sd", "hh", "oh", "cp", "rim"];

/// The sound that plays what `bus` has sent.
pub(crate) const BUS_SOUND: &str = "bus";
/// The sound that plays the input of the sound device.
pub(crate) const MIC_SOUND: &str = "mic";

/// A recording that a note needs to have in memory.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Needed(Recipe);

impl Needed {
    /// Whether it is synthesised, which is quicker than reading a file.
    pub fn is_built_in(&self) -> bool {
        matches!(self.0, Recipe::BuiltIn(_) | Recipe::Table(_))
    }
}

/// What a name stands for.
#[derive(Clone)]
pub enum Sound {
    Files(Arc<Files>),
    Wave(Timbre),
    BuiltIn(BuiltIn),
    /// A built-in wavetable.
    Table(usize),
    GeneralMidi(Instrument),
    StandIn(StandIn),
}

impl Sound {
    /// A sample is a wavetable if its name, with its bank in front, starts with `wt_`.
    pub fn kind(&self, values: &Values) -> SoundKind {
        let starts_so = |control| values.word(control).is_some_and(is_table_name);
        let is_in_bank = || starts_so(Control::BANK) || values.word(Control::BANK) == Some("wt");
        match self {
            Self::Wave(timbre) => timbre.kind(),
            Self::Table(_) => SoundKind::Wavetable,
            Self::Files(_) if starts_so(Control::S) || is_in_bank() => SoundKind::Wavetable,
            _ => SoundKind::Sample,
        }
    }

    /// The zone that plays an event, for a sample or a built-in sound. `skipped` counts the files that have
    /// turned out to be broken, each of which gives way to the next.
    pub fn recipe(&self, values: &Values, rate: u32, skipped: usize) -> Option<Recipe> {
        let n = general_midi::n(values);
        let note = 69.0 + 12.0 * (pitch::hz(values) / 440.0).log2();
        match self {
            Self::Files(files) if skipped < MOST_SKIPPED => {
                let is_by_note = !files.notes.is_empty() && regions::is_by_note(values);
                let (file, root) =
                    if is_by_note { files.by_note(note, skipped) } else { files.by_number(n, note, skipped) }?;
                let is_looped = values.number(Control::LOOP).is_some_and(|it| it != 0.0);
                let playback = match self.kind(values) {
                    SoundKind::Wavetable => Playback::Table,
                    _ if is_looped => Playback::Looped(rate),
                    _ => Playback::Once(rate),
                };
                Some(Recipe::File { file: file.clone(), root, playback })
            }
            Self::Files(_) => None,
            _ if skipped > 0 => None,
            Self::Wave(_) | Self::GeneralMidi(_) => None,
            Self::BuiltIn(sound) => Some(Recipe::BuiltIn(sound.choose(n, note, rate))),
            Self::Table(place) => Some(Recipe::Table(*place)),
            Self::StandIn(sound) => Some(Recipe::BuiltIn(sound.choose(rate))),
        }
    }
}

fn is_table_name(name: &str) -> bool {
    name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("wt_"))
}

pub struct Found {
    pub sound: Sound,
    /// What to tell the musician when it only stands in for what was asked for.
    pub problem: Option<Problem>,
}

/// A handle on all the sounds there are. Its clones share what has been listed and loaded.
///
/// The default has the built-in sounds, and keeps in memory the files that are [added](Self::add_file) to it.
#[derive(Clone)]
pub struct Library {
    files: Arc<dyn SoundFiles>,
    /// Replaced when a font is added.
    fonts: Arc<Mutex<Arc<Fonts>>>,
    search_path: SearchPath,
    pub(crate) cache: Arc<Cache>,
}

impl Default for Library {
    fn default() -> Self {
        Self::new(MemoryFiles::default())
    }
}

impl Library {
    /// The built-in sounds and those of `files`. Nothing is read until a sound is asked for.
    pub fn new(files: impl SoundFiles + 'static) -> Self {
        let files: Arc<dyn SoundFiles> = Arc::new(files);
        Self {
            fonts: Arc::new(Mutex::new(Arc::new(Fonts::new(files.clone())))),
            search_path: SearchPath::new(files.clone()),
            cache: Arc::new(Cache::new(files.clone())),
            files,
        }
    }

    /// Adds or replaces a file in memory. `samples/kick/0.wav` then plays as `kick`, and a `.sf2` file as the `gm_` sounds.
    ///
    /// A library whose files are on a disk refuses.
    pub fn add_file(&self, path: impl AsRef<Path>, bytes: impl Into<Arc<[u8]>>) -> io::Result<()> {
        let path = path.as_ref();
        self.files.add(path, bytes.into())?;
        let real = self.files.real_path(path)?;
        if self.files.soundfonts().contains(&real) {
            self.forget_fonts();
        }
        self.forget_loaded(|_, file| file == real);
        self.search_path.refresh();
        Ok(())
    }

    /// This library with the folders that a score names, and without those of any other score.
    pub fn with_folders(&self, named: &[PathBuf]) -> Self {
        Self { search_path: self.search_path.with(named), ..self.clone() }
    }

    /// As [`Self::with_folders`], for this handle and its clones. The folders are listed before they see the change.
    pub fn use_folders(&self, named: &[PathBuf]) {
        self.search_path.follow(named);
    }

    /// Has the folders listed afresh for the next score.
    pub fn forget_folders(&self) {
        self.search_path.forget();
    }

    /// Has the SoundFonts looked for and read afresh.
    pub fn forget_fonts(&self) {
        *lock(&self.fonts) = Arc::new(Fonts::new(self.files.clone()));
        self.cache.forget(|recipe| matches!(recipe, Recipe::Recording(_)));
    }

    /// Has the samples read afresh too.
    pub fn forget_files(&self) {
        self.forget_folders();
        self.cache.forget(|recipe| matches!(recipe, Recipe::File { .. }));
    }

    /// Has the folders listed afresh, and the samples at or under these real paths read afresh.
    pub fn forget_changed(&self, paths: &[PathBuf]) {
        self.forget_folders();
        self.forget_loaded(|recipe, file| {
            matches!(recipe, Recipe::File { .. }) && paths.iter().any(|path| file.starts_with(path))
        });
    }

    /// `is_stale` is given the real path of each zone's file. Finding those may be slow, so the cache is not locked.
    fn forget_loaded(&self, is_stale: impl Fn(&Recipe, &Path) -> bool) {
        let real = |path: &Path| self.files.real_path(path).unwrap_or_else(|_| path.to_owned());
        let recipes = self.cache.recipes().into_iter();
        let stale: HashSet<_> =
            recipes.filter(|recipe| recipe.path().is_some_and(|path| is_stale(recipe, &real(path)))).collect();
        self.cache.forget(|recipe| stale.contains(recipe));
    }

    /// What was wrong with the folders and their maps.
    pub fn problems(&self) -> Vec<Problem> {
        self.search_path.folders().iter().flat_map(|folder| folder.problems.iter().cloned()).collect()
    }

    /// Whether it has the sound of an event with this `s` and `bank`. One that it lacks may yet have a stand-in.
    pub fn has(&self, name: &str, bank: Option<&str>) -> bool {
        self.find(name, bank).is_some()
    }

    /// The file that an event with this `s` and `bank` would play, if it could be read.
    pub fn unread(&self, name: &str, bank: Option<&str>) -> Option<UnreadFile> {
        let mut lookup = Lookup::new(self);
        lookup.find(name, bank);
        lookup.unread
    }

    /// Whether an event with this `s` and `bank` needs no stand-in from the default kit.
    pub fn is_in_bank(&self, name: &str, bank: &str) -> bool {
        self.find(name, Some(bank)).is_some_and(|found| !matches!(found.problem, Some(Problem::UnknownBank { .. })))
    }

    /// Whether a sound is pitched, and has no samples among which `n` could choose.
    pub fn is_instrument(&self, name: &str) -> bool {
        let found = Lookup::by_names_alone(self).find(name, None);
        self.is_pitched(name) && found.is_some_and(|found| !matches!(found.sound, Sound::Files(_)))
    }

    /// Whether a sound is an instrument, meant to be given notes. A drum follows `note` too, but is not one.
    pub fn is_pitched(&self, name: &str) -> bool {
        Lookup::by_names_alone(self).find(name, None).is_some_and(|found| match found.sound {
            Sound::Wave(timbre) => !matches!(timbre, Timbre::Noise(_) | Timbre::Kick),
            Sound::BuiltIn(sound) => matches!(sound, BuiltIn::Instrument(_)),
            Sound::Files(files) => files.is_pitched() || is_table_name(name),
            Sound::GeneralMidi(_) | Sound::Table(_) => true,
            Sound::StandIn(_) => false,
        })
    }

    /// What must be loaded before a note with these values can start, at `rate` frames a second.
    pub fn needs(&self, values: &Values, rate: u32) -> Vec<Needed> {
        let recipes = match self.find_for(values).map(|found| found.sound) {
            Ok(Sound::GeneralMidi(instrument)) => instrument.recipes(values, rate),
            Ok(Sound::Files(ref files)) if let Some(sfz) = regions::instrument(files, values) => {
                regions::recipes(sfz, &*self.files, values)
            }
            Ok(sound) => Vec::from_iter(sound.recipe(values, rate, 0)),
            Err(_) => Vec::new(),
        };
        recipes.into_iter().chain(self.impulse_recipe(values, rate)).map(Needed).collect()
    }

    /// The drums that most scores begin with.
    pub fn everyday_needs(rate: u32) -> impl Iterator<Item = Needed> {
        let drums = EVERYDAY_DRUMS.into_iter().filter_map(builtin::find);
        drums.map(move |drum| Needed(Recipe::BuiltIn(drum.choose(0, PLAIN_ROOT, rate))))
    }

    /// Has a sound loaded, after those that are already waiting.
    pub fn request(&self, needed: &Needed, spawn: Spawn) {
        self.cache.request(&needed.0, spawn);
    }

    /// Whether a sound has been requested, and has yet to arrive.
    pub fn is_loading(&self, needed: &Needed) -> bool {
        self.cache.is_on_its_way(&needed.0)
    }

    /// The error is the name that it does not know.
    pub(crate) fn find_for(&self, values: &Values) -> Result<Found, String> {
        let text = |control| Self::text_of(values, control);
        let name = text(Control::S).unwrap_or(match Control::S.row().default {
            Fallback::Word(name) => name.into(),
            _ => "".into(),
        });
        let bank = text(Control::BANK);
        let found = self.find(&name, bank.as_deref()).or_else(|| stand_in::find(&name, bank.as_deref(), values));
        found.ok_or_else(|| name.into_owned())
    }

    /// A name may be written as a number, as `808` is.
    fn text_of(values: &Values, control: Control) -> Option<Cow<'_, str>> {
        match values.word(control) {
            Some(word) => Some(Cow::Borrowed(word)),
            None => values.number(control).map(|number| number.to_string().into()),
        }
    }

    fn find(&self, name: &str, bank: Option<&str>) -> Option<Found> {
        Lookup::new(self).find(name, bank)
    }
}
