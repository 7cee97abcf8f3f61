//! The files and ports that the host has told of, as the environment of its scores.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde::Deserialize;
use strd_lang::{Location, NoFolder, Unreadable};
use strd_outputs::{midi, osc};
use strd_session::{Destinations, Document, Environment, Library, LoadedScore, MemoryStorage, Storage};
use strd_sound::{FileKind, FolderEntries, MemoryFiles, Reader, SAMPLES_FOLDER, SoundFiles, lock};
use strd_vm::{Destination, Medium, Unreachable};

use crate::host;

/// The folder whose folders are packs.
const PACKS_FOLDER: &str = "packs";

/// Every file that there is.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Listing {
    /// The scores, by their paths.
    texts: BTreeMap<String, String>,
    /// The paths of the other files, which the host reads when it is asked.
    sounds: Vec<String>,
    /// The folder of each pack, by its address as a score writes it.
    packs: BTreeMap<String, PathBuf>,
    /// For a shared page, whose sounds have all been moved into one folder.
    has_every_folder: bool,
}

/// Each kind is `None` until the user has connected it.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct PortNames {
    midi: Option<Vec<String>>,
    serial: Option<Vec<String>>,
    /// The other computers that the server lets a score send to.
    osc: Option<Vec<String>>,
}

#[derive(Default)]
struct Contents {
    texts: MemoryStorage,
    /// Its files are empty, since only their names are kept here.
    tree: MemoryFiles,
    listing: Listing,
    ports: PortNames,
}

#[derive(Clone, Default)]
pub struct Shared(Arc<Mutex<Contents>>);

pub struct Workspace {
    pub environment: Environment,
    pub shared: Shared,
}

impl Default for Workspace {
    fn default() -> Self {
        let shared = Shared::default();
        let environment = Environment {
            storage: Arc::new(shared.clone()),
            library: Library::new(shared.clone()),
            destinations: Some(Arc::new(shared.clone())),
            ..Environment::default()
        };
        Self { environment, shared }
    }
}

impl Workspace {
    /// `changed` are the paths of the sounds that have been added, replaced or removed.
    pub fn set_files(&self, listing: Listing, changed: &[PathBuf]) {
        let mut contents = lock(&self.shared.0);
        contents.texts = MemoryStorage::default();
        for (path, text) in &listing.texts {
            contents.texts.insert(path, text.as_str());
        }
        let fonts_before = contents.tree.soundfonts();
        contents.tree = MemoryFiles::default();
        for path in &listing.sounds {
            contents.tree.add(Path::new(path), Arc::default()).ok();
        }
        contents.listing = listing;
        let has_other_fonts =
            [fonts_before, contents.tree.soundfonts()].concat().iter().any(|font| changed.contains(font));
        drop(contents);
        if !changed.is_empty() {
            self.environment.library.forget_changed(changed);
        }
        if has_other_fonts {
            self.environment.library.forget_fonts();
        }
    }

    pub fn set_ports(&self, ports: PortNames) {
        lock(&self.shared.0).ports = ports;
    }

    pub fn load(&self, Document { name, text, path }: &Document) -> LoadedScore {
        LoadedScore::open(name, text, self.environment.files(path.as_deref()), &self.environment)
    }

    /// For a file, for which no port need be there.
    pub fn without_ports(&self) -> Self {
        Self {
            environment: Environment { destinations: None, ..self.environment.clone() },
            shared: self.shared.clone(),
        }
    }
}

impl Shared {
    /// The whole name of a port, or an address.
    pub fn find_port(&self, destination: &Destination) -> Result<String, Unreachable> {
        let ports = &lock(&self.0).ports;
        let lacking = |reason: &str| Unreachable::Other(reason.to_owned());
        let names = match destination.medium {
            Medium::Midi => ports.midi.as_ref().ok_or_else(|| lacking("MIDI is not connected"))?,
            Medium::Serial => ports.serial.as_ref().ok_or_else(|| lacking("no serial port is connected"))?,
            Medium::Csound => return Err(lacking("a page cannot start Csound")),
            Medium::Osc => {
                let allowed = ports.osc.as_ref().ok_or_else(|| lacking("only a page from `strd web` can send OSC"))?;
                return osc::permitted(destination, allowed);
            }
        };
        let place = midi::choose_port(names, &destination.target);
        place.map(|place| names[place].clone()).ok_or_else(|| Unreachable::NoSuchPort(names.clone()))
    }
}

impl Destinations for Shared {
    fn usual(&self) -> &[Destination] {
        &[]
    }

    fn check(&self, destination: &Destination) -> Result<(), Unreachable> {
        self.find_port(destination).map(drop)
    }
}

impl Storage for Shared {
    fn find_file(&self, path: &Path, name: &Path) -> Result<Location, Unreadable> {
        lock(&self.0).texts.find_file(path, name)
    }

    fn read(&self, file: &Location) -> Result<String, Unreadable> {
        lock(&self.0).texts.read(file)
    }

    /// A folder that is dropped on the page is kept inside the folder of samples.
    fn find_folder(&self, path: &Path) -> Result<PathBuf, NoFolder> {
        let Contents { tree, listing, .. } = &*lock(&self.0);
        let places = [path.to_owned(), Path::new(SAMPLES_FOLDER).join(path)];
        match places.iter().find_map(|place| tree.kind(place).ok().zip(tree.real_path(place).ok())) {
            Some((FileKind::Folder, folder)) => Ok(folder),
            _ if listing.has_every_folder => Ok(SAMPLES_FOLDER.into()),
            Some(_) => Err(NoFolder::File),
            None => Err(NoFolder::Missing),
        }
    }

    fn find_pack(&self, address: &str) -> Option<PathBuf> {
        let packs = &lock(&self.0).listing.packs;
        // GitHub's names may be written in any case.
        let is_it = |other: &String| address.starts_with("github:") && other.eq_ignore_ascii_case(address);
        packs.get(address).or_else(|| Some(packs.iter().find(|(other, _)| is_it(other))?.1)).cloned()
    }
}

impl SoundFiles for Shared {
    fn sample_folders(&self) -> Vec<PathBuf> {
        vec![SAMPLES_FOLDER.into()]
    }

    fn packs_folder(&self) -> Option<PathBuf> {
        Some(PACKS_FOLDER.into())
    }

    fn soundfonts(&self) -> Vec<PathBuf> {
        lock(&self.0).tree.soundfonts()
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        lock(&self.0).tree.kind(path)
    }

    fn entries(&self, folder: &Path) -> io::Result<FolderEntries> {
        lock(&self.0).tree.entries(folder)
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        lock(&self.0).tree.real_path(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Reader>> {
        Ok(Box::new(host::File::open(self.real_path(path)?.to_string_lossy().into_owned())?))
    }
}
