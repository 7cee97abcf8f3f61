//! The packs and SoundFonts in the data folder.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value};
use strd_runtime::{Draft, SAMPLES_FOLDER, SOUNDFONTS_FOLDER};

use super::index::{self, Sound};
use super::kind::Kind;
use super::stage::Stage;
use super::{Contents, Order, Piece, names};

/// The ending of the hidden file that holds a pack's address. What has none is the user's own, and is never touched.
const SOURCE: &str = ".source";

pub struct Store {
    samples: PathBuf,
    fonts: PathBuf,
}

pub struct Added {
    pub name: String,
    /// The pack's folder, unless there was only a SoundFont.
    pub folder: Option<PathBuf>,
    /// The name of each sound, and whether it is pitched.
    pub sounds: Vec<(String, bool)>,
    pub files: usize,
    pub font: Option<PathBuf>,
    pub has_replaced: bool,
    pub left_out: Vec<String>,
}

/// A place that a name may take up, and the file that says where its contents came from.
struct Slot {
    path: PathBuf,
    note: PathBuf,
}

impl Slot {
    fn is_taken(&self) -> bool {
        self.path.symlink_metadata().is_ok()
    }

    fn source(&self) -> Option<String> {
        fs::read_to_string(&self.note).ok().filter(|_| self.is_taken()).map(|text| text.trim().to_owned())
    }
}

impl Store {
    pub fn in_folder(data: &Path) -> Self {
        Self { samples: data.join(SAMPLES_FOLDER), fonts: data.join(SOUNDFONTS_FOLDER) }
    }

    fn slots(&self, name: &str) -> [Slot; 2] {
        let pack = self.samples.join(name);
        let font =
            Slot { path: self.fonts.join(format!("{name}.sf2")), note: self.fonts.join(format!(".{name}{SOURCE}")) };
        [Slot { note: pack.join(SOURCE), path: pack }, font]
    }

    /// The name and address of everything that has been added, in order of name.
    pub fn packs(&self) -> Vec<(String, String)> {
        let entries = [&self.samples, &self.fonts].into_iter().flat_map(fs::read_dir).flatten().flatten();
        let names = entries.map(|entry| entry.file_name().to_string_lossy().trim_end_matches(".sf2").to_owned());
        let source = |name: &str| self.slots(name).iter().find_map(Slot::source);
        let mut packs: Vec<_> = names.filter_map(|name| source(&name).map(|source| (name, source))).collect();
        packs.sort();
        packs.dedup();
        packs
    }

    pub(super) fn stage(&self) -> Result<Stage> {
        Stage::inside(&self.samples).with_context(|| format!("I can't write in {}", self.samples.display()))
    }

    /// A pack replaces only itself, or the pack whose name the user gives it.
    pub(super) fn name_for(&self, order: &Order) -> Result<String> {
        if let Some(name) = &order.name {
            return self.check_is_ours(name).map(|()| name.clone());
        }
        let (name, source) = (order.address.name(), Some(order.address.to_string()));
        let mut names = std::iter::once(name.clone()).chain((2..u32::MAX).map(|number| format!("{name}-{number}")));
        let is_free = |name: &String| self.slots(name).iter().all(|slot| !slot.is_taken() || slot.source() == source);
        names.find(is_free).context("every name for it is taken")
    }

    fn check_is_ours(&self, name: &str) -> Result<()> {
        for slot in self.slots(name) {
            let is_foreign = slot.is_taken() && slot.source().is_none();
            ensure!(!is_foreign, "{} did not come from `strd sounds add`, so I leave it alone", slot.path.display());
        }
        Ok(())
    }

    pub(super) fn keep(&self, stage: &Stage, name: &str, source: &str, contents: Contents) -> Result<Added> {
        self.check_is_ours(name)?;
        let [pack, font] = self.slots(name);
        let has_replaced = !contents.sounds.is_empty() && pack.is_taken() || contents.font.is_some() && font.is_taken();
        let is_pitched = |sound: &Sound<Piece>| sound.files[0].0.is_some() || contents.notes.contains_key(&sound.name);
        let sounds = contents.sounds.iter().map(|sound| (sound.name.clone(), is_pitched(sound))).collect();
        let (new, note) = (stage.path.join("pack"), format!("{source}\n"));
        let unwritable = |path: &Path| format!("I can't write {}", path.display());
        let files = lay_out(&new, contents.sounds, &contents.notes, &contents.papers, &note)
            .with_context(|| unwritable(&pack.path))?;
        if let Some(piece) = &contents.font {
            self.keep_font(&piece.path, &font, &note).with_context(|| unwritable(&font.path))?;
        }
        if files > 0 {
            stage.swap(&new, &pack.path).with_context(|| unwritable(&pack.path))?;
        }
        let (folder, font) = ((files > 0).then_some(pack.path), contents.font.map(|_| font.path));
        Ok(Added { name: name.to_owned(), folder, sounds, files, font, has_replaced, left_out: contents.left_out })
    }

    fn keep_font(&self, new: &Path, slot: &Slot, note: &str) -> io::Result<()> {
        let write = |path: &Path, reader: &mut dyn io::Read| {
            let (mut file, draft) = Draft::create(path)?;
            io::copy(reader, &mut file)?;
            draft.finish()
        };
        fs::create_dir_all(&self.fonts)?;
        match fs::rename(new, &slot.path) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => write(&slot.path, &mut File::open(new)?),
            outcome => outcome,
        }?;
        write(&slot.note, &mut note.as_bytes())
    }

    /// Removes what was added under `name`, and gives its paths.
    pub fn remove(&self, name: &str) -> Result<Vec<PathBuf>> {
        self.check_is_ours(name)?;
        let [pack, font] = self.slots(name);
        let mut removed = Vec::new();
        if pack.is_taken() {
            // Moving it first makes it go all at once.
            let stage = self.stage()?;
            fs::rename(&pack.path, stage.path.join("removed"))?;
            removed.push(pack.path);
        }
        if font.is_taken() {
            fs::remove_file(&font.path)?;
            fs::remove_file(&font.note)?;
            removed.push(font.path);
        }
        Ok(removed)
    }
}

/// Moves the pieces to their names in `folder`, writes the index, and says how many sound files there are.
fn lay_out(
    folder: &Path,
    sounds: Vec<Sound<Piece>>,
    notes: &Map<String, Value>,
    papers: &[Piece],
    note: &str,
) -> Result<usize> {
    fs::create_dir(folder)?;
    // Names are compared in lower case, as some file systems do.
    let mut taken = HashSet::new();
    let mut repeats = HashMap::<String, usize>::new();
    let mut place = |piece: &Piece, stem: String, ending: &str| -> Result<String> {
        let mut path = format!("{stem}.{ending}");
        while !taken.insert(path.to_lowercase()) {
            let number = repeats.entry(stem.to_lowercase()).and_modify(|number| *number += 1).or_insert(2);
            path = format!("{stem}-{number}.{ending}");
        }
        fs::rename(&piece.path, folder.join(&path))?;
        Ok(path)
    };
    let (mut placed, mut listed) = (HashMap::<PathBuf, String>::new(), Vec::new());
    for sound in sounds {
        // With no dot in it, a sound's folder cannot have the name of a file beside it.
        let inner = names::safe(&sound.name.to_lowercase().replace('.', "_"));
        listed.push(sound.try_map(|piece| {
            let Kind::Sound(ending) = piece.kind else { return Ok(None) };
            if !placed.contains_key(&piece.path) {
                fs::create_dir_all(folder.join(&inner))?;
                let path = place(&piece, format!("{inner}/{}", names::safe(names::stem(&piece.name))), ending)?;
                placed.insert(piece.path.clone(), path);
            }
            Ok(placed.get(&piece.path).cloned())
        })?);
    }
    for paper in papers {
        let ending = if paper.name.ends_with(".md") { "md" } else { "txt" };
        place(paper, names::safe(names::stem(&paper.name)), ending)?;
    }
    fs::write(folder.join(index::FILE_NAME), index::write(&listed, notes))?;
    fs::write(folder.join(SOURCE), note)?;
    Ok(placed.len())
}
