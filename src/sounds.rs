//! The sounds that scores can play in this run: where they are looked for, and how the checker learns of them.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use strd_runtime::{Library, Rack, SAMPLES_FOLDER, Sources, data_folder};
use strd_vm::{Destination, Score, Unreachable};

use crate::packs::{Address, Store};

static CHOSEN: OnceLock<SoundOptions> = OnceLock::new();

#[derive(clap::Args, Clone, Default)]
pub struct SoundOptions {
    /// A folder of samples to play; give it again for more, nearest first
    #[arg(long, global = true, value_name = "DIR", value_parser = folder)]
    samples: Vec<PathBuf>,
    /// The SoundFont (.sf2) that plays the gm_ sounds, or `none` for built-in stand-ins [env: STRD_SOUNDFONT]
    #[arg(long, global = true, value_name = "FILE")]
    soundfont: Option<PathBuf>,
}

impl SoundOptions {
    /// Makes these the options of every [`library`] from now on.
    pub fn adopt(self) {
        CHOSEN.set(self).ok();
    }
}

fn folder(text: &str) -> Result<PathBuf, String> {
    match Path::new(text) {
        path if path.is_dir() => Ok(path.to_owned()),
        _ if is_address(text) => Err("this takes a folder. To fetch a pack, use `strd sounds add`".to_owned()),
        path if path.exists() => Err("that is a file. Name the folder that it is in".to_owned()),
        _ => Err("there is no such folder".to_owned()),
    }
}

pub fn is_address(text: &str) -> bool {
    text.contains("://") || text.starts_with("github:")
}

/// The folder of the pack that `strd sounds add` fetched from `address`, under whatever name.
pub fn fetched_pack(address: &str) -> Option<PathBuf> {
    let (address, data) = (address.parse::<Address>().ok()?, data_folder()?);
    let is_it = |source: &str| {
        source.parse::<Address>().is_ok_and(|it| it.to_string().eq_ignore_ascii_case(&address.to_string()))
    };
    let noted = Store::in_folder(&data).packs().into_iter().filter(|(_, source)| is_it(source)).map(|(name, _)| name);
    noted.chain([address.name()]).map(|name| data.join(SAMPLES_FOLDER).join(name)).find(|folder| folder.is_dir())
}

/// The sounds for a score in `folder`. An empty path is the working folder. Nothing is listed until it is needed.
pub fn library(folder: &Path) -> Library {
    let options = CHOSEN.get().cloned().unwrap_or_default();
    Library::new(Sources { soundfont: options.soundfont, ..Sources::around(folder, &options.samples) })
}

/// As [`library`], and then with the sounds that an earlier run had.
pub fn library_after(folder: &Path, earlier: &Sources) -> Library {
    let mut sources = library(folder).sources().clone();
    sources.folders.splice(sources.folders.len() - 1.., earlier.folders.iter().cloned());
    Library::new(Sources { soundfont: sources.soundfont.or_else(|| earlier.soundfont.clone()), ..sources })
}

/// The words that `function` takes, for completion.
pub fn words_for(function: &strd_vm::Builtin, typed: &str, sounds: &[String]) -> Vec<String> {
    match function.name() {
        "s" => sounds.to_vec(),
        "bank" => sounds.iter().filter_map(|name| name.strip_suffix("_bd")).map(String::from).collect(),
        other => strd_stdlib::words_for(other, typed),
    }
}

/// The sounds that one score can play.
pub struct Known {
    library: Library,
    names: OnceCell<Vec<String>>,
    /// The other outputs, and whether they are to be opened.
    rack: Option<(Arc<Rack>, bool)>,
}

impl Known {
    pub fn new(library: &Library, score: &Score) -> Self {
        Self { library: library.for_score(score), names: OnceCell::new(), rack: None }
    }

    pub fn through(self, rack: Arc<Rack>, is_live: bool) -> Self {
        Self { rack: Some((rack, is_live)), ..self }
    }

    /// The same outputs, with the sounds of another score.
    pub fn for_score(&self, score: &Score) -> Self {
        Self { rack: self.rack.clone(), ..Self::new(&self.library, score) }
    }

    pub fn library(&self) -> &Library {
        &self.library
    }

    pub fn list(&self) -> &[String] {
        self.names.get_or_init(|| self.library.catalogue().into_iter().map(|entry| entry.name).collect())
    }
}

impl strd_lang::Sounds for Known {
    fn names(&self) -> Vec<&str> {
        self.list().iter().map(String::as_str).collect()
    }

    fn has(&self, name: &str, bank: Option<&str>) -> bool {
        self.library.has(name, bank)
    }

    fn usual_destinations(&self) -> &[Destination] {
        self.rack.as_ref().map_or(&[], |(rack, _)| &rack.usual)
    }

    fn reach(&self, destination: &Destination) -> Result<(), Unreachable> {
        self.rack.iter().filter(|(_, is_live)| *is_live).try_for_each(|(rack, _)| rack.reach(destination))
    }
}
