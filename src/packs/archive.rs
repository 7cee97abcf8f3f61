//! Finds the sounds in a zip or tar archive.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, BufReader, Read};

use anyhow::{Context, Result, ensure};
use flate2::read::MultiGzDecoder;
use serde_json::{Map, Value};
use strd_runtime::{SFZ_ENDING, SOUND_FILE_ENDINGS, SOUNDFONT_ENDINGS, notes_in_names};

use super::index::{self, Link, Sound};
use super::kind::{self, Kind, MB};
use super::stage::{self, Inbox};
use super::{Contents, Piece, address, names};

/// Sound hardly shrinks when it is packed, so an archive that grows by more than this holds something else.
const MOST_GROWTH: u64 = 100;
/// What any archive may grow to, since silence does shrink.
const FREE_GROWTH: u64 = 100 * MB;
/// The tar reader keeps an entry's name and attributes in memory, however long they claim to be.
const LONGEST_HEADER: u64 = MB;
const LONGEST_PATH: usize = 1_000;
const PAPERS: [&str; 7] = ["licen", "unlicen", "readme", "copying", "copyright", "credits", "attribution"];

/// The parts of a path inside an archive.
type Parts = Vec<String>;

/// `is_wrapped` says that one folder is known to hold all the rest, as in the archive of a repository.
pub fn unpack(archive: &Piece, inbox: &Inbox, is_wrapped: bool) -> Result<Contents> {
    let file = File::open(&archive.path)?;
    let room = Cell::new((FREE_GROWTH + MOST_GROWTH * file.metadata()?.len()).min(stage::MOST_BYTES));
    let mut sorter = Sorter { inbox, kept: BTreeMap::new(), left_out: Vec::new() };
    let file = BufReader::new(file);
    match archive.kind {
        Kind::Zip => read_zip(file, &room, &mut sorter),
        Kind::Gzip => read_tar(MultiGzDecoder::new(file), &room, &mut sorter),
        _ => read_tar(file, &room, &mut sorter),
    }
    .context("I can't unpack it")?;
    sorter.contents(is_wrapped)
}

fn read_zip(file: BufReader<File>, room: &Cell<u64>, sorter: &mut Sorter) -> Result<()> {
    const FILE_TYPE: u32 = 0o170_000;
    const PLAIN_FILE: u32 = 0o100_000;
    let mut archive = zip::ZipArchive::new(file)?;
    stage::check_count(archive.len())?;
    for number in 0..archive.len() {
        let entry = archive.by_index(number)?;
        let path = entry.name()?.into_owned();
        if !entry.is_dir() {
            let is_file = entry.unix_mode().is_none_or(|mode| [0, PLAIN_FILE].contains(&(mode & FILE_TYPE)));
            sorter.take(&path, is_file, Bounded(entry, room))?;
        }
    }
    Ok(())
}

fn read_tar(reader: impl Read, room: &Cell<u64>, sorter: &mut Sorter) -> Result<()> {
    let entry_room = Cell::new(LONGEST_HEADER);
    let mut archive = tar::Archive::new(Bounded(Bounded(reader, room), &entry_room));
    for (number, entry) in archive.entries()?.enumerate() {
        stage::check_count(number + 1)?;
        let mut entry = entry?;
        entry_room.set(u64::MAX);
        let kind = entry.header().entry_type();
        // The holes of a sparse file come from nowhere, so no bound on the archive would count them.
        ensure!(!kind.is_gnu_sparse(), "it holds a sparse file");
        if !kind.is_dir() && !kind.is_pax_global_extensions() {
            let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
            sorter.take(&path, kind.is_file(), &mut entry)?;
        }
        io::copy(&mut entry, &mut io::sink())?;
        entry_room.set(LONGEST_HEADER);
    }
    // A whole archive closes with two empty blocks, of which one has been read. The checksum of gzip follows them.
    entry_room.set(u64::MAX);
    ensure!(io::copy(&mut archive.into_inner(), &mut io::sink())? > 0, "its end is missing");
    Ok(())
}

/// A reader that fails once it has used up some room, which others may share.
struct Bounded<'a, R>(R, &'a Cell<u64>);

impl<R: Read> Read for Bounded<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        let left = self.1.get().checked_sub(count as u64);
        self.1.set(left.ok_or_else(|| io::Error::other("it grows far more than an archive of sounds would"))?);
        Ok(count)
    }
}

/// Keeps the entries that belong in a pack.
struct Sorter<'a> {
    inbox: &'a Inbox,
    kept: BTreeMap<Parts, Piece>,
    left_out: Vec<String>,
}

impl Sorter<'_> {
    fn take(&mut self, path: &str, is_file: bool, mut entry: impl Read) -> Result<()> {
        ensure!(path.len() <= LONGEST_PATH, "a name in it is over {LONGEST_PATH} characters long");
        let parts = parts(path);
        let is_absolute = path.starts_with(['/', '\\']) || matches!(path.as_bytes(), [_, b':', b'/' | b'\\', ..]);
        ensure!(!is_absolute && !parts.iter().any(|part| part == ".."), "`{path}` points outside the pack");
        let is_hidden = parts.iter().any(|part| part.starts_with('.') || part == "__MACOSX");
        let Some(name) = parts.last().filter(|_| !is_hidden).cloned() else { return Ok(()) };
        if !is_file {
            self.left_out.push(format!("`{path}` is a link or a device"));
            return Ok(());
        }
        let head = kind::head(&mut entry)?;
        let (kind, lower) = (Kind::of(&head), name.to_lowercase());
        let ending = lower.rsplit_once('.').map_or("", |(_, ending)| ending);
        if matches!(kind, Kind::Sound(_) | Kind::Font) || name == index::FILE_NAME || is_paper(&name) {
            let received = self.inbox.receive(kind, head.chain(entry), |_| {});
            let (path, _) = received.with_context(|| format!("`{path}`"))?;
            self.kept.insert(parts, Piece { path, name, kind });
        } else if ending == SFZ_ENDING {
            self.left_out.push(format!("`{path}` plays only if you unpack the archive into a folder of samples"));
        } else if SOUND_FILE_ENDINGS.contains(&ending) || SOUNDFONT_ENDINGS.contains(&ending) {
            self.left_out.push(format!("`{path}` is no sound that I can read"));
        }
        Ok(())
    }

    fn contents(self, is_wrapped: bool) -> Result<Contents> {
        let Self { kept, mut left_out, .. } = self;
        let indexes = kept.iter().filter(|(_, piece)| piece.name == index::FILE_NAME);
        let mut sounds = Vec::new();
        if let Some((place, index)) = indexes.min_by_key(|(place, _)| place.len()) {
            match index::read(&fs::read(&index.path)?, &mut left_out) {
                Ok(listed) => sounds = from_index(listed, &place[..place.len() - 1], &kept, &mut left_out)?,
                Err(error) => left_out.push(format!("`{}`: {error:#}", place.join("/"))),
            }
        }
        let mut notes = Map::new();
        if sounds.is_empty() {
            sounds = from_folders(&kept, is_wrapped);
            notes.extend(sounds.iter().filter_map(named_notes));
        }
        let mut fonts: Vec<_> = kept.values().filter(|piece| piece.kind == Kind::Font).cloned().collect();
        fonts.sort_by_cached_key(|font| font.path.metadata().map_or(0, |about| about.len()));
        let font = fonts.pop();
        left_out.extend(fonts.iter().map(|font| format!("`{}` is not the largest of its SoundFonts", font.name)));
        let is_text = |piece: &Piece| !matches!(piece.kind, Kind::Sound(_) | Kind::Font) && is_paper(&piece.name);
        Ok(Contents { sounds, notes, font, papers: kept.into_values().filter(is_text).collect(), left_out })
    }
}

/// The notes that the files of a folder are named after. Those names are about to be made safe, which loses a sharp.
fn named_notes(sound: &Sound<Piece>) -> Option<(String, Value)> {
    let names = Vec::from_iter(sound.files.iter().map(|(_, piece)| piece.name.as_str()));
    Some((sound.name.clone(), notes_in_names(&names).filter(|_| names.len() > 1)?.into()))
}

fn is_paper(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_text = name.rsplit_once('.').is_none_or(|(_, ending)| ["txt", "md", "rst"].contains(&ending));
    is_text && PAPERS.iter().any(|start| name.starts_with(start))
}

fn parts(path: &str) -> Parts {
    path.split(['/', '\\']).filter(|part| !["", "."].contains(part)).map(str::to_owned).collect()
}

/// The sounds of an index in `folder`. Its files are looked for in the archive, even if it says that they are online.
fn from_index(
    listed: Vec<Sound<Link>>,
    folder: &[String],
    kept: &BTreeMap<Parts, Piece>,
    left_out: &mut Vec<String>,
) -> Result<Vec<Sound<Piece>>> {
    let mut find = |link: Link| {
        // Some tail of the base is a folder of the archive, but nothing says how much of it.
        let base = parts(&address::decoded(
            &link.base[link.base.ceil_char_boundary(link.base.len().saturating_sub(LONGEST_PATH))..],
        ));
        let paths = [parts(&link.path), parts(&address::decoded(&link.path))];
        let places =
            (0..=base.len()).flat_map(|skip| paths.each_ref().map(|path| [folder, &base[skip..], path].concat()));
        // The base may also end in the start of the file's name.
        let joined = parts(&format!("{}{}", base.join("/"), address::decoded(&link.path)));
        let places = places.chain((0..base.len().min(joined.len())).map(|skip| [folder, &joined[skip..]].concat()));
        let found = places.filter_map(|place| kept.get(&place)).find(|piece| matches!(piece.kind, Kind::Sound(_)));
        left_out.extend(found.is_none().then(|| format!("`{}` is not in the archive", link.path)));
        Ok(found.cloned())
    };
    let mut sounds = listed.into_iter().map(|sound| sound.try_map(&mut find)).collect::<Result<Vec<_>>>()?;
    sounds.retain(|sound| !sound.files.is_empty());
    Ok(sounds)
}

/// Each folder is a sound, and so is each file that lies at the top.
fn from_folders(kept: &BTreeMap<Parts, Piece>, is_wrapped: bool) -> Vec<Sound<Piece>> {
    let files: Vec<_> = kept.iter().filter(|(_, piece)| matches!(piece.kind, Kind::Sound(_))).collect();
    let has_one_top = files.iter().all(|(place, _)| place.len() > 1 && place[0] == files[0].0[0]);
    let wrappers = usize::from(has_one_top && (is_wrapped || files.iter().any(|(place, _)| place.len() > 2)));
    let mut groups = BTreeMap::<Parts, Vec<_>>::new();
    for (place, piece) in files {
        let folders = match &place[wrappers..place.len() - 1] {
            [] => vec![names::sound_name(names::stem(&piece.name))],
            folders => folders.iter().map(|folder| names::sound_name(folder)).collect(),
        };
        groups.entry(folders).or_default().push(piece.clone());
    }
    let mut uses = HashMap::<_, usize>::new();
    groups.keys().for_each(|folders| *uses.entry(folders.last().cloned()).or_default() += 1);
    let sound = |(folders, mut pieces): (Parts, Vec<Piece>)| {
        // `808/bd` beside `909/bd` becomes `808_bd`, which is `bd` in the bank `808`.
        let depth = if uses[&folders.last().cloned()] > 1 { 2 } else { 1 };
        let name = folders[folders.len().saturating_sub(depth)..].join("_").trim_start_matches('_').to_owned();
        pieces.sort_by_cached_key(|piece| piece.name.to_lowercase());
        Sound { name, files: pieces.into_iter().map(|piece| (None, piece)).collect() }
    };
    groups.into_iter().map(sound).filter(|sound| !sound.name.is_empty()).collect()
}
