//! A score or a performance with all that it uses, to be carried inside a web page.
//!
//! # Invariants
//! - A bundle has no path of its maker's but those that the score itself writes.
//! - Nothing in it can end the element of the page that holds it.

mod sounds;

use std::collections::BTreeMap;
use std::io::BufRead;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;
use strd_sound::{MAP_FILE, SAMPLES_FOLDER};

use self::sounds::SoundCopies;
use crate::course::{Course, Lesson};
use crate::environment::Environment;
use crate::files::Files;
use crate::journal::{Change, Event, Reader, Step, Writer};
use crate::loaded::LoadedScore;
use crate::words::{counted, listed};

/// What the page's template has in the bundle's place.
const MARK: &str = "<!--strd-bundle-->";
/// The cycles of a score in which its sounds are looked for, beside those that its text names.
const SEARCHED_CYCLES: f64 = 512.0;

/// What `docs/formats.md` describes.
#[derive(Serialize)]
pub struct Bundle {
    format: u32,
    name: String,
    /// The score, or the first of a performance.
    text: String,
    /// The used files, by their paths from the score's folder.
    texts: BTreeMap<String, String>,
    /// The files of sound, in Base64.
    sounds: BTreeMap<String, String>,
    /// The packs whose sounds it has.
    packs: Vec<String>,
    performance: Option<Performance>,
    /// The files of a course, by their names.
    lessons: BTreeMap<String, String>,
    /// A line for each thing that could not be put in.
    #[serde(skip)]
    pub left_out: Vec<String>,
}

#[derive(Serialize)]
struct Performance {
    journal: String,
    /// From its first sound.
    seconds: f64,
}

impl Bundle {
    /// The format that is written.
    pub const FORMAT: u32 = 1;

    /// A score, under this name.
    pub fn of_score(name: &str, loaded: &LoadedScore) -> Self {
        let mut bundle = Self::new(name, loaded.text());
        let mut copies = SoundCopies::default();
        bundle.add_files(loaded.files());
        copies.add_named(loaded);
        copies.add_played(loaded, 0.0..SEARCHED_CYCLES);
        (bundle.sounds, bundle.left_out) = copies.finish();
        bundle
    }

    /// The whole of a journal, with the sounds that `environment` has for it.
    pub fn of_journal<R: BufRead>(name: &str, mut reader: Reader<R>, environment: &Environment) -> Result<Self> {
        let mut bundle = Self::new(name, "");
        let mut copies = SoundCopies::default();
        let mut writer = Writer::new(&Environment::default());
        let samples = [SAMPLES_FOLDER.into()];
        let mut journal = serde_json::to_string(writer.header())? + "\n";
        let mut first = None;
        // The score that is playing, and the cycle from which its sounds have yet to be looked for.
        let mut playing = None::<(LoadedScore, f64)>;
        while let Some(step) = reader.next() {
            if let Some((loaded, from)) = &mut playing {
                copies.add_played(loaded, *from..reader.moment.cycle.max(*from) + 1.0);
                *from = reader.moment.cycle;
            }
            let event = match step {
                Step::Score { once, is_slid } => {
                    if first.is_none() && !reader.text.trim().is_empty() {
                        first = Some(reader.moment.seconds);
                        bundle.text.clone_from(&reader.text);
                    }
                    if !is_slid {
                        let sample_folders = [&environment.sample_folders[..], &reader.sample_folders].concat();
                        let environment = Environment { sample_folders, ..environment.clone() };
                        let loaded = LoadedScore::open(name, &reader.text, reader.files.clone(), &environment);
                        copies.add_named(&loaded);
                        playing = Some((loaded, reader.moment.cycle));
                    }
                    let change = writer.score(&reader.text, &bundle.add_files(&reader.files), &samples);
                    Event::Score(Box::new(Change { once, slid: is_slid, ..change }))
                }
                Step::Action(action) => Event::of(&action),
                Step::Wait => Event::Wait,
            };
            journal += &(serde_json::to_string(&writer.entry(reader.moment, event))? + "\n");
        }
        let seconds = reader.moment.seconds - first.context("nothing was played in it")?;
        bundle.performance = Some(Performance { journal, seconds });
        (bundle.sounds, bundle.left_out) = copies.finish();
        bundle.left_out.extend(reader.complaint());
        Ok(bundle)
    }

    /// The files of a course, with all that its examples and answers use.
    pub fn of_course(name: &str, lessons: BTreeMap<String, String>, environment: &Environment) -> Result<Self> {
        let course = Course::read(lessons.iter().map(|(file, text)| (file.as_str(), text.as_str())))?;
        let mut bundle = Self { lessons, ..Self::new(name, "") };
        let mut copies = SoundCopies::default();
        for code in course.lessons.iter().flat_map(Lesson::scores) {
            let loaded = LoadedScore::open(name, code, environment.files(None), environment);
            bundle.add_files(loaded.files());
            copies.add_named(&loaded);
            copies.add_played(&loaded, 0.0..strd_lang::REHEARSED_CYCLES as f64);
        }
        (bundle.sounds, bundle.left_out) = copies.finish();
        Ok(bundle)
    }

    fn new(name: &str, text: &str) -> Self {
        Self {
            format: Self::FORMAT,
            name: name.to_owned(),
            text: text.to_owned(),
            texts: BTreeMap::new(),
            sounds: BTreeMap::new(),
            packs: Vec::new(),
            performance: None,
            lessons: BTreeMap::new(),
            left_out: Vec::new(),
        }
    }

    /// Gives them as the page will find them.
    fn add_files(&mut self, files: &Files) -> Files {
        let moved = files.relocated(Environment::default().storage, Path::new(SAMPLES_FOLDER));
        for used in moved.used() {
            self.texts.insert(used.path.to_string_lossy().replace('\\', "/"), used.text.to_owned());
        }
        for (_, written) in moved.folders.keys() {
            if crate::is_address(written) && !self.packs.contains(written) {
                self.packs.push(written.clone());
            }
        }
        moved
    }

    /// What it holds beside the score, such as `1 used file and 3 sound files`.
    pub fn contents(&self) -> String {
        let sounds = self.sounds.keys().filter(|path| !path.ends_with(MAP_FILE)).count();
        listed(&[counted(self.texts.len(), "used file"), counted(sounds, "sound file")])
    }

    /// The page that `template` makes of it.
    pub fn page(&self, template: &str) -> Result<String> {
        // JSON has `<` only inside strings, where an escape means the same.
        let json = serde_json::to_string(self)?.replace('<', "\\u003c");
        let (before, after) = template.split_once(MARK).context("the page's template is damaged")?;
        Ok(format!(r#"{before}<script type="application/json" id="strd-bundle">{json}</script>{after}"#))
    }
}
