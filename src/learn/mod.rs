//! The course at the prompt: its files, the stored progress, and the tutor's replies as a terminal shows them.

mod parts;
mod progress;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use include_dir::{Dir, include_dir};
use strd_session::course::{Course, Reply, Tutor};
use strd_session::picture::screen::{Ink, Screen};

pub use self::progress::StoredProgress;
use crate::live::Live;
use crate::messages::{self, Reporter, print};
use crate::{console, files};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/course");

const WIDEST: usize = 88;
const INDENT: &str = "    ";

pub fn built_in_course() -> Result<Course> {
    Course::read(BUILT_IN.files().filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?))))
}

/// The text of a file of lessons, or of each in a folder, by its name.
pub fn read_files(path: &Path) -> Result<BTreeMap<String, String>> {
    if path.is_file() {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        return Ok([(name, files::read_file(path)?.0)].into());
    }
    let entries = fs::read_dir(path).with_context(|| format!("I can't read the folder `{}`", path.display()))?;
    let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let names = Vec::from_iter(names.filter(|name| Course::is_lesson(name)).take(Course::MOST_LESSONS + 1));
    ensure!(!names.is_empty(), "`{}` has no lessons. Each is a file that ends in `.md`", path.display());
    ensure!(names.len() <= Course::MOST_LESSONS, "a course may have {} lessons", Course::MOST_LESSONS);
    names.into_iter().map(|name| Ok((name.clone(), files::read_file(&path.join(name))?.0))).collect()
}

pub fn read_course(path: &Path) -> Result<Course> {
    Course::read(read_files(path)?.iter().map(|(name, text)| (name.as_str(), text.as_str())))
}

/// Where the samples of a file of lessons, or of a folder of them, are looked for.
pub fn folder_of(path: &Path) -> &Path {
    if path.is_file() { path.parent().unwrap_or(path) } else { path }
}

/// A tutor at the terminal.
pub struct Lessons {
    pub tutor: Tutor,
    pub progress: StoredProgress,
    pub report: Reporter,
    /// What `help all` shows.
    pub prompt_help: String,
    /// What the next line should start out as.
    pub offer: Option<String>,
}

impl Lessons {
    pub fn begin(&mut self, live: &mut Live) {
        let replies = self.tutor.begin();
        self.carry_out(replies, live);
    }

    /// Whether the line was for the tutor.
    pub fn obey(&mut self, line: &str, live: &mut Live) -> bool {
        let Some(replies) = self.tutor.obey(line) else { return false };
        self.carry_out(replies, live);
        true
    }

    /// Judges what plays after a line has changed it.
    pub fn listen(&mut self, line: &str, live: &mut Live) {
        let screen = self.screen();
        self.tutor.screen =
            (!self.report.is_plain()).then_some(Screen { width: screen.width - INDENT.len(), ..screen });
        let replies = self.tutor.listen(live.session().score(), live.session().text(), line);
        self.carry_out(replies, live);
    }

    fn screen(&self) -> Screen {
        let whole = self.report.screen();
        Screen { width: whole.width.min(WIDEST), ..whole }
    }

    fn carry_out(&mut self, replies: Vec<Reply>, live: &mut Live) {
        let screen = self.screen();
        let bold = |text: &str| screen.paint(Ink::Bold, &strd_lang::harmless(text));
        let mut lead = String::new();
        for reply in replies {
            match reply {
                Reply::Title(title) => print(&(bold(&title) + "\n")),
                Reply::Paragraph(text) => print(&screen.wrap("", &strd_lang::harmless(&text))),
                Reply::Task => lead = bold("Your turn:") + " ",
                Reply::Part(part) => print(&parts::drawn(&part, &std::mem::take(&mut lead), screen)),
                Reply::Offer(line) => self.offer = Some(line),
                Reply::Gap => print("\n"),
                Reply::Table(text) => print(&text),
                Reply::Picture(lines) => {
                    print(&String::from_iter(lines.iter().map(|line| format!("{INDENT}{line}\n"))))
                }
                Reply::Mistakes(mistakes) => {
                    messages::write(&self.report.drawn_in_full(&messages::diagnostics_of(&mistakes)));
                }
                Reply::HostHelp => print(&self.prompt_help),
                Reply::Command(command) => messages::write(&console::text_of(self.report, &live.apply(command))),
                Reply::Marked { lesson, mark } => self.progress.note(&lesson, mark),
            }
        }
    }
}
