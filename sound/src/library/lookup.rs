//! The order in which a name is looked for. A sound that cannot be read gives way to the next of its name.

use std::sync::Arc;

use super::general_midi::Instrument;
use super::search_path::Folders;
use super::{Found, Library, Sound};
use crate::builtin;
use crate::engine::source::Timbre;
use crate::lock::lock;
use crate::problem::Problem;
use crate::samples::{Files, SampleFolder, UnreadFile, fold, without_maker};

/// One search.
pub struct Lookup<'a> {
    library: &'a Library,
    folders: Folders,
    /// Whether a sound counts only if one of its files can be read. Each is opened once to find out.
    opens_files: bool,
    /// The first thing that had the name and could not be read.
    pub unread: Option<UnreadFile>,
}

impl<'a> Lookup<'a> {
    /// For what is to be played.
    pub fn new(library: &'a Library) -> Self {
        Self { library, folders: library.search_path.folders(), opens_files: true, unread: None }
    }

    /// For a list of sounds, which must not open every one.
    pub fn by_names_alone(library: &'a Library) -> Self {
        Self { opens_files: false, ..Self::new(library) }
    }

    /// A sound that its bank lacks is played as if there were no bank.
    pub fn find(&mut self, name: &str, bank: Option<&str>) -> Option<Found> {
        let (sound, problem) = self.find_in_bank(&fold(name), bank.filter(|bank| !bank.is_empty()))?;
        Some(Found { sound, problem: problem.or_else(|| self.unread.clone().map(Problem::from)) })
    }

    fn find_in_bank(&mut self, name: &str, bank: Option<&str>) -> Option<(Sound, Option<Problem>)> {
        let Some(written) = bank else { return Some((self.find_by_any_name(name)?, None)) };
        let bank = fold(written);
        let whole = format!("{bank}_{name}");
        let in_kit =
            |folder: &SampleFolder| [folder.find(&whole), Vec::from_iter(folder.find_in_kit(&bank, name))].concat();
        if let Some(sound) = self.find_files(in_kit, |_| None).or_else(|| self.find_by_any_name(&whole)) {
            return Some((sound, None));
        }
        let sound = self.find_by_any_name(name)?;
        let problem = (!matches!(sound, Sound::Wave(_) | Sound::Table(_)))
            .then(|| Problem::UnknownBank { bank: written.to_owned() });
        Some((sound, problem))
    }

    /// The user's samples come first, so that they can take the place of any other sound.
    fn find_by_any_name(&mut self, name: &str) -> Option<Sound> {
        self.find_files(|folder| folder.find(name), |folder| folder.unread(name))
            .or_else(|| self.find_exactly(name))
            .or_else(|| self.find_exactly(&format!("roland{}", without_maker(name)?)))
            .or_else(|| self.find_files(|folder| folder.find_spare(name), |_| None))
            .or_else(|| self.find_files(|folder| Vec::from_iter(folder.find_file(name)), |it| it.unread_spare(name)))
    }

    /// The sound with this whole name, which is in lower case, among those that are not the user's.
    fn find_exactly(&self, name: &str) -> Option<Sound> {
        // The synth plays the bus or the microphone in the place of this wave.
        let wave = || {
            Timbre::named(if [super::BUS_SOUND, super::MIC_SOUND].contains(&name) { "sine" } else { name })
                .map(Sound::Wave)
        };
        let built_in = || builtin::find(name).map(Sound::BuiltIn);
        let general_midi = || Instrument::named(name, &lock(&self.library.fonts)).map(Sound::GeneralMidi);
        let table = || builtin::tables::find(name).map(Sound::Table);
        wave().or_else(built_in).or_else(table).or_else(general_midi)
    }

    /// The first readable sound among those that `find` gives for each folder.
    fn find_files(
        &mut self,
        find: impl Fn(&SampleFolder) -> Vec<Arc<Files>>,
        unread: impl Fn(&SampleFolder) -> Option<&UnreadFile>,
    ) -> Option<Sound> {
        // A build with no decoders lists no folders, and this keeps all that would read them out of it.
        for folder in self.folders.iter().filter(|_| cfg!(feature = "decoding")) {
            for files in find(folder) {
                match self.opens_files.then(|| files.flaw(&*self.library.files)).flatten() {
                    Some(flaw) => _ = self.unread.get_or_insert_with(|| flaw.clone()),
                    None => return Some(Sound::Files(files)),
                }
            }
            self.unread = self.unread.take().or_else(|| unread(folder).cloned());
        }
        None
    }
}
