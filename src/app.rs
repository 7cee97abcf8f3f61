//! What the options that every command takes have chosen.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use strd_runtime::{Sources, data_folder};
use strd_session::{Environment, LoadedScore, is_address};

use crate::files::{self, Disk};
use crate::messages::Reporter;

#[derive(Clone, Default)]
pub struct App {
    pub report: Reporter,
    pub sounds: SoundOptions,
}

#[derive(clap::Args, Clone, Default)]
pub struct SoundOptions {
    /// A folder of samples to play; give it again for more, nearest first
    #[arg(long, global = true, value_name = "DIR", value_parser = folder)]
    pub samples: Vec<PathBuf>,
    /// The SoundFont (.sf2 or .sf3) that plays the gm_ sounds, or `none` for built-in stand-ins [env: STRD_SOUNDFONT]
    #[arg(long, global = true, value_name = "FILE")]
    pub soundfont: Option<PathBuf>,
}

impl App {
    /// This computer's files and sounds, with paths that start from `folder`. An empty path is the working folder.
    /// Nothing is listed until it is needed.
    pub fn environment(&self, folder: &Path) -> Environment {
        let soundfont = self.sounds.soundfont.as_ref().map(|path| path.to_str().map_or(path.clone(), files::expanded));
        let sources = Sources { folders: Vec::new(), data: data_folder(), soundfont };
        Environment {
            storage: Arc::new(Disk),
            folder: folder.to_owned(),
            library: sources.library(),
            sample_folders: self.sounds.samples.clone(),
            destinations: None,
        }
    }

    /// `text` as it would be if it were saved at `path`.
    pub fn load_as(&self, path: &Path, text: &str) -> LoadedScore {
        let files = files::around(Some(path));
        let environment = self.environment(files.folder());
        LoadedScore::open(&path.display().to_string(), text, files, &environment)
    }

    /// With the SoundFont of an earlier run, unless this one has chosen its own.
    pub fn with_soundfont(&self, earlier: Option<&str>) -> Self {
        let mut app = self.clone();
        app.sounds.soundfont = app.sounds.soundfont.or(earlier.map(PathBuf::from));
        app
    }
}

fn folder(text: &str) -> Result<PathBuf, String> {
    match files::expanded(text) {
        path if path.is_dir() => Ok(path),
        _ if is_address(text) => Err("this takes a folder. To fetch a pack, use `strd sounds add`".to_owned()),
        path if path.exists() => Err("that is a file. Name the folder that it is in".to_owned()),
        _ => Err("there is no such folder".to_owned()),
    }
}
