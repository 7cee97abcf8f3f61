//! The course at the prompt: its files, the stored progress, and the tutor's replies as a terminal shows them.

mod progress;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use include_dir::{Dir, include_dir};
use strd_session::course::{Course, Lesson, Reply, Tutor};
use strd_session::picture::screen::{Ink, Screen};

pub use self::progress::StoredProgress;
use crate::live::Live;
use crate::messages::{self, Reporter, print};
use crate::{console, files};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/course");

const WIDEST: usize = 88;
const INDENT: &str = "    ";

pub fn built_in_course() -> Result<Course> {
    let read = |file: &include_dir::File| {
        Lesson::read(&file.path().display().to_string(), file.contents_utf8().unwrap_or_default())
    };
    Course::new(BUILT_IN.files().map(read).collect())
}

pub fn read_course(folder: &Path) -> Result<Course> {
    let entries = fs::read_dir(folder).with_context(|| format!("I can't read the folder `{}`", folder.display()))?;
    let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let names = Vec::from_iter(names.filter(|name| Course::is_lesson(name)).take(Course::MOST_LESSONS + 1));
    ensure!(!names.is_empty(), "`{}` has no lessons. Each is a file that ends in `.md`", folder.display());
    ensure!(names.len() <= Course::MOST_LESSONS, "a course may have {} lessons", Course::MOST_LESSONS);
    let read = |name: &String| Lesson::read(name, &files::read_file(&folder.join(name))?.0);
    Course::new(names.iter().map(read).collect())
}

/// A tutor at the terminal.
pub struct Lessons {
    pub tutor: Tutor,
    pub progress: StoredProgress,
    pub report: Reporter,
    /// What `help all` shows.
    pub prompt_help: String,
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
    pub fn listen(&mut self, live: &mut Live) {
        let screen = self.screen();
        self.tutor.screen =
            (!self.report.is_plain()).then_some(Screen { width: screen.width - INDENT.len(), ..screen });
        let replies = self.tutor.listen(live.session().score());
        self.carry_out(replies, live);
    }

    fn screen(&self) -> Screen {
        let whole = self.report.screen();
        Screen { width: whole.width.min(WIDEST), ..whole }
    }

    fn carry_out(&mut self, replies: Vec<Reply>, live: &mut Live) {
        let screen = self.screen();
        let bold = |text: &str| screen.paint(Ink::Bold, &strd_lang::harmless(text));
        for reply in replies {
            match reply {
                Reply::Title(title) => print(&(bold(&title) + "\n")),
                Reply::Paragraph(text) => print(&screen.wrap("", &strd_lang::harmless(&text))),
                Reply::Task(text) => {
                    print(&screen.wrap("", &format!("{} {}", bold("Your turn:"), strd_lang::harmless(&text))));
                }
                Reply::Code(code) => print(&textwrap::indent(&(screen.paint_code(&code, None) + "\n"), INDENT)),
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
