//! Finds and reads the files that a score uses, and those that they use.
//!
//! Each file is read once, however many paths lead to it, so the work is bounded by the files' total length.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use strd_grammar::ast::{self, StatementKind};
use strd_grammar::{Parsed, Span};

use crate::{Diagnostic, MAX_SCORE_BYTES, Place, Shelved, Source, scala, shelf, wording};

/// The bounds on what one score may use, directly and through other files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UseLimit {
    Depth,
    Statements,
    Folders,
    Bytes,
    /// A name counts once for each `use` that brings it in.
    Names,
}

impl UseLimit {
    pub const fn most(self) -> usize {
        match self {
            Self::Depth => 64,
            Self::Statements => 1_024,
            Self::Folders => 256,
            Self::Bytes => 2 * MAX_SCORE_BYTES,
            Self::Names => 1_000_000,
        }
    }
}

/// A file that a [`Loader`] has found.
#[derive(Clone, Debug)]
pub struct Location {
    /// What diagnostics call it.
    pub name: String,
    /// The same for every path that leads to it.
    pub identity: PathBuf,
    pub bytes: u64,
}

/// Why a file cannot be used.
#[derive(Clone, Debug)]
pub enum Unreadable {
    Missing,
    /// Missing, but this path, which is much like it, leads to a file.
    Misspelt(String),
    Folder,
    /// A device, a pipe or a socket.
    NotAFile,
    Forbidden,
    TooLong,
    NotText(NotText),
    /// The system's own words.
    Other(String),
}

/// What a file holds when it is not plain text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotText {
    Sound,
    Midi,
    Picture,
    Pdf,
    RichText,
    WebPage,
    Document,
    Archive,
    Utf32,
    Unknown,
}

/// A file that would give a sound, if it could be read.
pub struct UnreadSound {
    /// Its path, as the user knows it.
    pub file: String,
    /// A few words, such as "it is not there".
    pub reason: String,
}

/// Why a `samples` statement leads to no folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoFolder {
    Missing,
    File,
    Forbidden,
    /// It is the address of a pack that has not been fetched.
    NotFetched,
}

/// Fetches files for `use`, and finds folders for `samples`.
pub trait Loader {
    /// The file of the score itself, if it has one.
    fn score(&self) -> Option<Location>;

    /// Finds `path` as written in the file `from`, or in a text that has no file.
    fn locate(&mut self, path: &str, from: Option<&Location>) -> Result<Location, Unreadable>;

    /// Reads no more than `file.bytes`.
    fn read(&mut self, file: &Location) -> Result<String, Unreadable>;

    /// Finds the folder `path` as written in the file `from`, without listing it.
    fn locate_folder(&mut self, _path: &str, _from: Option<&Location>) -> Result<PathBuf, NoFolder> {
        Err(NoFolder::Missing)
    }
}

/// The loader of a text that has no files around it.
pub struct NoFiles;

impl Loader for NoFiles {
    fn score(&self) -> Option<Location> {
        None
    }

    fn locate(&mut self, _: &str, _: Option<&Location>) -> Result<Location, Unreadable> {
        Err(Unreadable::Missing)
    }

    fn read(&mut self, _: &Location) -> Result<String, Unreadable> {
        Err(Unreadable::Missing)
    }
}

/// The score or a used file, ready to compile.
pub(crate) struct Unit {
    pub source: Arc<Source>,
    pub parsed: Parsed,
    /// The unit that each path leads to, unless it has an error.
    pub uses: HashMap<Span, usize>,
    /// The units of the shelf that it names.
    pub shelf: Vec<usize>,
    /// For a unit of the shelf, the name that it defines.
    pub shelved_as: Option<&'static str>,
    /// What stands for each Scala file that it names, or `None` if the file's error has been reported.
    pub tunings: HashMap<String, Option<String>>,
    /// Where its `samples` statements lead.
    pub folders: Vec<PathBuf>,
    /// For a used file that may be no score: what is said in place of its errors. It may hold anything, so
    /// nothing of it is shown.
    pub in_place_of_errors: Option<Diagnostic>,
}

impl Unit {
    fn new(source: Arc<Source>, parsed: Parsed) -> Self {
        let (uses, shelf, tunings, folders) = Default::default();
        Self { source, parsed, uses, shelf, shelved_as: None, tunings, folders, in_place_of_errors: None }
    }
}

/// The units, each after all that it uses and so with the score last, and what is wrong with their `use`s.
pub(crate) fn gather(score: Arc<Source>, loader: &mut dyn Loader, max_nesting: usize) -> (Vec<Unit>, Vec<Diagnostic>) {
    let (file, parsed) = (loader.score(), strd_grammar::parse_within(&score.text, &[], max_nesting));
    let mut gatherer = Gatherer {
        loader,
        max_nesting,
        units: Vec::new(),
        finished: HashMap::new(),
        shelved: HashMap::new(),
        open: Vec::new(),
        statements: 0,
        folders: 0,
        bytes: 0,
        diagnostics: Vec::new(),
    };
    gatherer.add(score, parsed, file);
    if let [used @ .., score] = &mut gatherer.units[..] {
        let lets = used.iter().flat_map(|unit| &unit.parsed.statements).filter_map(|statement| match &statement.kind {
            StatementKind::Let { name, .. } => ast::Transition::named(&name.text),
            _ => None,
        });
        let defined: Vec<_> = lets.collect();
        if !defined.is_empty() {
            score.parsed = strd_grammar::parse_within(&score.source.text, &defined, max_nesting);
        }
    }
    (gatherer.units, gatherer.diagnostics)
}

struct Gatherer<'a> {
    loader: &'a mut dyn Loader,
    max_nesting: usize,
    units: Vec<Unit>,
    /// The unit of each file that has been read, or `None` if its error has been reported.
    finished: HashMap<PathBuf, Option<usize>>,
    /// The unit of each word of the shelf that has been met.
    shelved: HashMap<&'static str, usize>,
    /// The files that are waiting for the one that is being read, outermost first.
    open: Vec<Location>,
    statements: usize,
    folders: usize,
    bytes: u64,
    diagnostics: Vec<Diagnostic>,
}

impl Gatherer<'_> {
    fn add(&mut self, source: Arc<Source>, parsed: Parsed, file: Option<Location>) -> usize {
        let depth = self.open.len();
        self.open.extend(file.clone());
        let mut uses = HashMap::new();
        for statement in &parsed.statements {
            let StatementKind::Use(path) = &statement.kind else { continue };
            let place = Place { source: source.clone(), span: path.span };
            self.statements += 1;
            if self.statements <= UseLimit::Statements.most() {
                match self.follow(path, &place, file.as_ref()) {
                    Ok(unit) => uses.extend(unit.map(|unit| (path.span, unit))),
                    Err(diagnostic) => self.diagnostics.push(*diagnostic),
                }
            } else if self.statements == UseLimit::Statements.most() + 1 {
                self.diagnostics.push(wording::use_limit(UseLimit::Statements, &place));
            }
        }
        self.open.truncate(depth);
        let folders = self.find_folders(&source, &parsed, file.as_ref());
        let (shelf, tunings) = (self.take_from_shelf(&source), self.read_tunings(&source, file.as_ref()));
        self.units.push(Unit { uses, folders, shelf, tunings, ..Unit::new(source, parsed) });
        self.units.len() - 1
    }

    fn take_from_shelf(&mut self, user: &Arc<Source>) -> Vec<usize> {
        let unit_of = |(word, shelved, span): (&'static str, &Shelved, Span)| {
            *self.shelved.entry(word).or_insert_with(|| {
                let (name, text) = (format!("{}{}", shelved.name, shelf::IN_NAMES), shelved.text.to_owned());
                let source = Source { name, text, revision: user.revision, used_at: user.used_at.or(Some(span)) };
                let unit = Unit::new(Arc::new(source), strd_grammar::parse(shelved.text));
                self.units.push(Unit { shelved_as: Some(word), ..unit });
                self.units.len() - 1
            })
        };
        shelf::mentioned_in(&user.text).into_iter().map(unit_of).collect()
    }

    fn read_tunings(&mut self, source: &Arc<Source>, from: Option<&Location>) -> HashMap<String, Option<String>> {
        let mut tunings = HashMap::new();
        let has_any = source.text.contains("xen") && !strd_controls::lean::IS_LEAN;
        for token in if has_any { strd_grammar::tokens(&source.text) } else { Vec::new() } {
            let path = source.text[token.span.range()].trim_matches(['\'', '‘', '’']);
            if !path.to_lowercase().ends_with(scala::ENDING) || tunings.contains_key(path) {
                continue;
            }
            let tuning = self.read_tuning(path, &Place { source: source.clone(), span: token.span }, from);
            tunings.insert(path.to_owned(), tuning.map_err(|diagnostic| self.diagnostics.push(*diagnostic)).ok());
            if self.statements > UseLimit::Statements.most() {
                break;
            }
        }
        tunings
    }

    fn read_tuning(&mut self, path: &str, place: &Place, from: Option<&Location>) -> Result<String, Box<Diagnostic>> {
        let unreadable = |why| Box::new(wording::unreadable(&why, path, from.is_some(), place));
        self.statements += 1;
        if self.statements > UseLimit::Statements.most() {
            return Err(wording::use_limit(UseLimit::Statements, place).into());
        }
        let file = self.loader.locate(path, from).map_err(unreadable)?;
        self.bytes = self.bytes.saturating_add(file.bytes);
        if self.bytes > UseLimit::Bytes.most() as u64 {
            return Err(wording::use_limit(UseLimit::Bytes, place).into());
        }
        let text = self.loader.read(&file).map_err(unreadable)?;
        scala::as_word(&text).map_err(|flaw| wording::waves::not_a_tuning(&flaw, path, place).into())
    }

    fn find_folders(&mut self, source: &Arc<Source>, parsed: &Parsed, from: Option<&Location>) -> Vec<PathBuf> {
        let mut folders = Vec::new();
        for statement in &parsed.statements {
            let StatementKind::Samples(path) = &statement.kind else { continue };
            let place = Place { source: source.clone(), span: path.span };
            self.folders += 1;
            if self.folders <= UseLimit::Folders.most() {
                match self.loader.locate_folder(&path.text, from) {
                    Ok(folder) => folders.push(folder),
                    Err(why) => self.diagnostics.extend(
                        Some(wording::no_folder(why, &path.text, from.is_some(), &place))
                            .filter(|it| !it.is_silenced()),
                    ),
                }
            } else if self.folders == UseLimit::Folders.most() + 1 {
                self.diagnostics.push(wording::use_limit(UseLimit::Folders, &place));
            }
        }
        folders
    }

    fn follow(
        &mut self,
        path: &ast::Path,
        place: &Place,
        from: Option<&Location>,
    ) -> Result<Option<usize>, Box<Diagnostic>> {
        let unreadable = |why| wording::unreadable(&why, &path.text, from.is_some(), place);
        let file = self.loader.locate(&path.text, from).map_err(unreadable)?;
        if let Some(unit) = self.finished.get(&file.identity) {
            return Ok(*unit);
        }
        if let Some(first) = self.open.iter().position(|open| open.identity == file.identity) {
            return Err(wording::circular_use(&self.open[first..], place).into());
        }
        if self.open.len() >= UseLimit::Depth.most() {
            return Err(wording::use_limit(UseLimit::Depth, place).into());
        }
        let identity = file.identity.clone();
        self.finished.insert(identity.clone(), None);
        let read = if file.bytes > MAX_SCORE_BYTES as u64 {
            Err(Unreadable::TooLong)
        } else if self.bytes + file.bytes > UseLimit::Bytes.most() as u64 {
            return Err(wording::use_limit(UseLimit::Bytes, place).into());
        } else {
            self.bytes += file.bytes;
            self.loader.read(&file)
        };
        let text = read.map_err(unreadable)?;
        let parsed = strd_grammar::parse_within(&text, &[], self.max_nesting);
        let name = identity.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_named_as_score = name.contains(".strd");
        let has_names = parsed.statements.iter().any(|statement| offers_names(statement, &text));
        if !(is_named_as_score && has_names) && parsed.errors.iter().any(|error| !error.is_warning()) {
            return Err(wording::not_a_score(&path.text, has_names, place).into());
        }
        if !has_names {
            self.diagnostics.push(wording::nothing_to_use(&path.text, place));
        }
        let used_at = Some(place.span_in_score());
        let source = Arc::new(Source { name: file.name.clone(), text, revision: place.source.revision, used_at });
        self.finished.remove(&identity);
        let unit = self.add(source, parsed, Some(file));
        let is_a_score = is_named_as_score || (has_names && !name.contains('.'));
        self.units[unit].in_place_of_errors = (!is_a_score).then(|| wording::not_a_score(&path.text, has_names, place));
        self.finished.insert(identity, Some(unit));
        Ok(Some(unit))
    }
}

/// Whether it is a `let`, a `synth`, a `use` or a `samples`, or a `let` that could not be read.
fn offers_names(statement: &ast::Statement, text: &str) -> bool {
    use StatementKind::{Let, Samples, Synth, Use};
    matches!(statement.kind, Let { .. } | Synth { .. } | Use(_) | Samples(_))
        || text[statement.span.range()].starts_with("let ")
}
