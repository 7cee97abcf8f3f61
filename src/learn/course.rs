//! Lessons, read from Markdown. `docs/teaching.md` has the format.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use include_dir::{Dir, include_dir};

use crate::load;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/course");

const MOST_LESSONS: usize = 500;
const LONGEST_LESSON: usize = 100_000;
const FENCE: &str = "```";

pub struct Course {
    /// `None` for the built-in one.
    pub folder: Option<PathBuf>,
    pub lessons: Vec<Lesson>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Code {
    pub text: String,
    /// Where its block starts in the lesson's file.
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Paragraph(String),
    Code(String),
}

#[derive(Debug, Default, PartialEq)]
pub struct Lesson {
    /// Progress is kept under this name.
    pub file: String,
    pub title: String,
    /// All that is shown, in order. The task starts at `task`.
    pub parts: Vec<Part>,
    pub task: usize,
    pub example: Code,
    /// Any of these will do. There is at least one.
    pub answers: Vec<Code>,
    pub hints: Vec<String>,
}

impl Course {
    pub fn built_in() -> Result<Self> {
        let texts =
            BUILT_IN.files().map(|file| (file.path().display().to_string(), file.contents_utf8().unwrap_or_default()));
        Self::new(None, texts.map(|(name, text)| Lesson::read(&name, text)).collect())
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let entries =
            fs::read_dir(folder).with_context(|| format!("I can't read the folder `{}`", folder.display()))?;
        let is_lesson = |name: &String| {
            let name = name.to_lowercase();
            !name.starts_with('.') && name != "readme.md" && name.trim_end_matches(".txt").ends_with(".md")
        };
        let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).filter(is_lesson);
        let names = Vec::from_iter(names.take(MOST_LESSONS + 1));
        ensure!(!names.is_empty(), "`{}` has no lessons. Each is a file that ends in `.md`", folder.display());
        ensure!(names.len() <= MOST_LESSONS, "a course may have {MOST_LESSONS} lessons");
        let read = |name: &String| Lesson::read(name, &load::read_file(&folder.join(name))?.0);
        Self::new(Some(folder.canonicalize()?), names.iter().map(read).collect())
    }

    /// A teacher is told of every file that cannot be read at once.
    fn new(folder: Option<PathBuf>, lessons: Vec<Result<Lesson>>) -> Result<Self> {
        let faults = Vec::from_iter(lessons.iter().filter_map(|lesson| Some(lesson.as_ref().err()?.to_string())));
        ensure!(faults.is_empty(), faults.join("\nerror: "));
        let mut lessons = Vec::from_iter(lessons.into_iter().flatten());
        // `2-rests.md` comes before `10-chords.md`.
        let number = |file: &str| file.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u64>().ok();
        lessons.sort_by_key(|lesson| (number(&lesson.file).unwrap_or(u64::MAX), lesson.file.clone()));
        Ok(Self { folder, lessons })
    }
}

impl Lesson {
    fn read(file: &str, text: &str) -> Result<Self> {
        ensure!(text.len() <= LONGEST_LESSON, "{file}: a lesson may have {LONGEST_LESSON} bytes");
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let (mut lesson, mut lines) = (Self { file: file.to_owned(), ..Self::default() }, text.lines().zip(1..));
        let (mut task, mut is_in_paragraph) = (None, false);
        while let Some((line, number)) = lines.next() {
            let (line, continues) = (line.trim(), std::mem::take(&mut is_in_paragraph));
            if let Some(kind) = line.strip_prefix(FENCE) {
                let mut is_closed = false;
                let inside = lines.by_ref().map(|(line, _)| line).take_while(|line| {
                    is_closed = line.trim() == FENCE;
                    !line.trim().starts_with(FENCE)
                });
                let text = Vec::from_iter(inside).join("\n");
                ensure!(is_closed, "{file}:{number}: this block is never closed. End it with a line of {FENCE}");
                lesson.add_block(kind.trim(), Code { text, line: number })?;
            } else if let Some(title) = line.strip_prefix("# ").filter(|_| lesson.title.is_empty()) {
                lesson.title = title.trim().to_owned();
            } else if line.starts_with('#') && line.trim_start_matches('#').trim().eq_ignore_ascii_case("task") {
                task = Some(lesson.parts.len());
            } else if !line.is_empty() {
                match lesson.parts.last_mut() {
                    Some(Part::Paragraph(text)) if continues && !line.starts_with("- ") => *text += &format!(" {line}"),
                    _ => lesson.parts.push(Part::Paragraph(line.to_owned())),
                }
                is_in_paragraph = true;
            }
        }
        let task = task.filter(|task| *task < lesson.parts.len());
        let lacks = [
            (lesson.title.is_empty(), "a title, such as `# Rests`"),
            (lesson.example.line == 0, "a block that starts with ```example"),
            (task.is_none(), "a line `## Task`, with the task below it"),
            (lesson.answers.is_empty(), "a block that starts with ```answer"),
        ];
        match lacks.iter().find(|(is_lacking, _)| *is_lacking) {
            Some((_, what)) => bail!("{file}:1: this lesson needs {what}"),
            None => Ok(Self { task: task.unwrap_or_default(), ..lesson }),
        }
    }

    fn add_block(&mut self, kind: &str, code: Code) -> Result<()> {
        let place = format!("{}:{}", self.file, code.line);
        match kind.to_lowercase().as_str() {
            "example" if self.example.line > 0 => bail!("{place}: a lesson has one example. Use ```strd for more code"),
            "example" => {
                self.parts.push(Part::Code(code.text.clone()));
                self.example = code;
            }
            "strd" | "" => self.parts.push(Part::Code(code.text)),
            "answer" => self.answers.push(code),
            "hint" => self.hints.push(Vec::from_iter(code.text.split_whitespace()).join(" ")),
            _ => bail!("{place}: a block is an `example`, an `answer`, a `hint` or `strd`, and not `{kind}`"),
        }
        Ok(())
    }
}
