//! Finds the sounds in a folder from the names of its files alone.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::map::{self, MAP_FILE};
use super::names::lower;
use super::{File, Files, SFZ_ENDING, SOUND_FILE_ENDINGS, SampleFolder, Sfz, UnreadFile};
use super::{as_word, fold, notes_in_names, stem};
use crate::files::{self, FileKind, SoundFiles, worded};
use crate::problem::Problem;

/// How many folders down sounds are looked for.
const DEEPEST: usize = 4;
/// How many files and folders are looked at under one folder.
const MOST_ENTRIES: usize = 500_000;
/// How many are looked at below the deepest, only to tell what lies out of reach.
const MOST_DEEP_ENTRIES: usize = 5_000;
const MOST_PROBLEMS: usize = 8;

/// The endings of sounds and instruments that other programs play, and strd does not.
const UNREAD_ENDINGS: &str = "ac3 alac amr ape au caf dls dsf exs gig m4b m4r mka mp2 mp4 mpc ncw nki rex rx2 sd2 snd \
                              spx tta voc w64 webm wma wv 3gp";

/// What lies directly in a folder, with names in lower case and in their order.
#[derive(Default)]
struct Contents {
    sounds: Vec<(String, PathBuf)>,
    instruments: Vec<(String, PathBuf)>,
    unread: Vec<(String, PathBuf)>,
    folders: Vec<(String, PathBuf)>,
    has_map: bool,
}

impl SampleFolder {
    /// A folder that is not there is empty.
    pub fn list(host: &dyn SoundFiles, folder: &Path) -> Self {
        let mut lister = Lister::new(host, folder);
        if cfg!(feature = "decoding") {
            lister.visit(folder, &[]);
            lister.look_beyond();
        }
        lister.listed
    }

    /// One for each pack in `folder`, in name order, after one for the sounds that were put there by hand.
    pub fn list_packs(host: &dyn SoundFiles, folder: &Path) -> Vec<Self> {
        if !cfg!(feature = "decoding") {
            return Vec::new();
        }
        let mut lister = Lister::new(host, folder);
        let contents = lister.contents(folder);
        lister.add_instruments(&[], &contents);
        lister.add_loose(&contents);
        let mut packs = Vec::new();
        for (name, path) in contents.folders {
            let contents = Lister::new(host, &path).contents(&path);
            if !contents.has_map {
                lister.add_folder(&[fold(&name)], &contents);
            }
            packs.push(Self::list(host, &path));
        }
        packs.insert(0, lister.listed);
        packs
    }
}

struct Lister<'a> {
    host: &'a dyn SoundFiles,
    listed: SampleFolder,
    entries: usize,
    /// The real places of the folders that are being visited.
    open: Vec<PathBuf>,
    too_deep: VecDeque<PathBuf>,
}

impl<'a> Lister<'a> {
    fn new(host: &'a dyn SoundFiles, folder: &Path) -> Self {
        Self { host, listed: SampleFolder::empty(folder), entries: 0, open: Vec::new(), too_deep: VecDeque::new() }
    }

    /// `trail` holds the names of the folders that lead here from the top.
    fn visit(&mut self, folder: &Path, trail: &[String]) {
        let Ok(real) = self.host.real_path(folder) else { return };
        if self.open.iter().any(|open| open.starts_with(&real)) {
            return;
        }
        if trail.len() > DEEPEST {
            return self.too_deep.push_back(folder.to_owned());
        }
        let contents = self.contents(folder);
        if contents.has_map {
            self.add_map(folder);
        }
        self.open.push(real);
        self.add_instruments(trail, &contents);
        self.add_folder(trail, &contents);
        for (name, path) in &contents.folders {
            self.visit(path, &[trail, &[fold(name)]].concat());
        }
        self.open.pop();
        if trail.is_empty() {
            self.add_loose(&contents);
        }
    }

    /// Notes the sounds that lie too deep, so that a score that names one can be told why it is silent.
    fn look_beyond(&mut self) {
        let reason = format!("it is more than {DEEPEST} folders deep; name a folder nearer to it with `samples`");
        let mut beyond = Self::new(self.host, &self.listed.path);
        let mut is_mentioned = false;
        while let Some(path) = self.too_deep.pop_front().filter(|_| beyond.entries < MOST_DEEP_ENTRIES) {
            let Contents { sounds, instruments, folders, .. } = beyond.contents(&path);
            self.too_deep.extend(folders.into_iter().map(|(_, path)| path));
            if sounds.is_empty() && instruments.is_empty() {
                continue;
            }
            let unread = UnreadFile { path, reason: reason.clone() };
            let files = sounds.iter().chain(&instruments).map(|(_, path)| stem(path));
            for name in files.chain([fold(&unread.path.file_name().unwrap_or_default().to_string_lossy())]) {
                self.listed.unread_spare.entry(as_word(&name)).or_insert_with(|| unread.clone());
            }
            if !std::mem::replace(&mut is_mentioned, true) {
                self.complain(&unread.path, unread.reason);
            }
        }
    }

    fn contents(&mut self, folder: &Path) -> Contents {
        let mut contents = Contents::default();
        let entries = match self.host.entries(folder) {
            Ok(entries) => entries,
            Err(error) => {
                if files::is(self.host, FileKind::Folder, folder) {
                    let unread = UnreadFile { path: folder.to_owned(), reason: worded(error) };
                    self.add_unread(&stem(folder), &unread);
                    self.complain(folder, unread.reason);
                }
                return contents;
            }
        };
        for (written, kind) in entries {
            self.entries += 1;
            if self.entries > MOST_ENTRIES {
                // Which entries came first depends on the system, so none of this folder's are kept.
                self.complain(folder, format!("a folder of samples can hold {MOST_ENTRIES} files"));
                return Contents::default();
            }
            let name = lower(&written.to_string_lossy());
            if name.starts_with('.') || name == "__macosx" {
                continue;
            }
            contents.has_map |= kind == FileKind::File && written == MAP_FILE;
            let list = match (kind, name.rsplit_once('.').map_or("", |(_, ending)| ending)) {
                (FileKind::Folder, _) => &mut contents.folders,
                (FileKind::File, SFZ_ENDING) => &mut contents.instruments,
                (FileKind::File, ending) if SOUND_FILE_ENDINGS.contains(&ending) => &mut contents.sounds,
                (FileKind::File, ending) if UNREAD_ENDINGS.split(' ').any(|it| it == ending) => &mut contents.unread,
                _ => continue,
            };
            list.push((name, folder.join(written)));
        }
        for list in [&mut contents.sounds, &mut contents.instruments, &mut contents.unread, &mut contents.folders] {
            list.sort();
        }
        contents
    }

    fn add_map(&mut self, folder: &Path) {
        let path = folder.join(MAP_FILE);
        let mapped = map::read(self.host, folder);
        for (name, files) in mapped.sounds {
            self.listed.add(fold(&name), Arc::new(files));
        }
        let reason = mapped.flaw.as_deref().unwrap_or("the files that it lists for this sound are not in its folder");
        let unread = UnreadFile { path: path.clone(), reason: reason.to_owned() };
        for name in &mapped.absent {
            self.listed.unread_spare.entry(as_word(&fold(name))).or_insert_with(|| unread.clone());
        }
        match mapped.flaw {
            Some(reason) => self.complain(&path, reason),
            None if mapped.absent.is_empty() => {}
            None => self.listed.problems.push(Problem::SamplesAbsent { map: path, names: mapped.absent }),
        }
    }

    /// An SFZ file is a sound under its own name. A folder that has one and no samples is too.
    fn add_instruments(&mut self, trail: &[String], contents: &Contents) {
        // Its files must lie in the folder of samples, or in the folder that a link in there has led to.
        let around = self.open.iter().find(|outer| self.open.last().is_some_and(|own| own.starts_with(outer)));
        let fence = around.map_or(self.listed.path.clone(), |folder| folder.as_path().into());
        for (index, (_, path)) in contents.instruments.iter().enumerate() {
            let sfz = Sfz::new(File { path: path.as_path().into(), fence: Some(fence.clone()) });
            let files = Arc::new(Files::instrument(sfz));
            match trail.len() {
                0 | 1 => self.listed.add(stem(path), files.clone()),
                _ => self.listed.add_spare(stem(path), files.clone()),
            }
            if let Some(folder) = trail.last().filter(|_| index == 0 && contents.sounds.is_empty()) {
                self.listed.add_spare(folder.clone(), files);
            }
        }
    }

    /// A folder is a sound. One inside another is a sound in a bank.
    fn add_folder(&mut self, trail: &[String], contents: &Contents) {
        let (name, spare) = match trail {
            [] => return,
            [name] => (name.clone(), None),
            [.., bank, name] => {
                let own = name.strip_prefix(bank).and_then(|rest| rest.strip_prefix(['-', '_'])).unwrap_or(name);
                (format!("{bank}_{own}"), Some(name))
            }
        };
        for (index, (_, path)) in contents.unread.iter().enumerate() {
            let unread = of_unread_kind(path);
            let is_all = index == 0 && contents.sounds.is_empty();
            if is_all {
                self.add_unread(&name, &unread);
            }
            for name in [stem(path), format!("{name}_{}", stem(path))].iter().chain(spare.filter(|_| is_all)) {
                self.listed.unread_spare.entry(as_word(name)).or_insert_with(|| unread.clone());
            }
        }
        if contents.sounds.is_empty() {
            return;
        }
        let written = contents.sounds.iter().map(|(_, path)| path.file_name().and_then(OsStr::to_str).unwrap_or(""));
        let notes = notes_in_names(&Vec::from_iter(written)).unwrap_or_default();
        let files = contents.sounds.iter().map(|(_, path)| file(path)).collect();
        let files = Arc::new(Files::unpitched(files).with_notes(notes));
        self.listed.add(name, files.clone());
        if let Some(spare) = spare {
            self.listed.add_spare(spare.clone(), files);
        }
    }

    fn add_loose(&mut self, contents: &Contents) {
        // Beside `kick.wav`, a `kick.m4a` is most likely a rough copy of it.
        let is_copy = |name: &str| [".m4a", ".aac", ".opus"].iter().any(|ending| name.ends_with(ending));
        let (copies, originals): (Vec<_>, Vec<_>) = contents.sounds.iter().partition(|(name, _)| is_copy(name));
        for (_, path) in originals.into_iter().chain(copies) {
            self.listed.add(stem(path), Arc::new(Files::unpitched(vec![file(path)])));
        }
        for (_, path) in &contents.unread {
            self.add_unread(&stem(path), &of_unread_kind(path));
        }
    }

    fn add_unread(&mut self, name: &str, unread: &UnreadFile) {
        self.listed.unread.entry(as_word(name)).or_insert_with(|| unread.clone());
    }

    fn complain(&mut self, path: &Path, reason: String) {
        if self.listed.problems.len() < MOST_PROBLEMS {
            self.listed.problems.push(Problem::BrokenFile { path: path.to_owned(), reason });
        }
    }
}

fn file(path: &Path) -> File {
    File { path: path.into(), fence: None }
}

fn of_unread_kind(path: &Path) -> UnreadFile {
    UnreadFile { path: path.to_owned(), reason: "I don't know that kind of file; convert it to WAV or FLAC".to_owned() }
}
