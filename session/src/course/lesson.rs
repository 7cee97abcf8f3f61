//! One lesson, read from Markdown. `docs/teaching.md` has the format.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::goal::Condition;
use super::markdown::{Block, Code, FENCE, Prose, Role, Table, blocks, plain};

/// A file may hold a whole course.
const LONGEST_FILE: usize = 1_000_000;
/// Each is compared with every attempt.
const MOST_ANSWERS: usize = 32;

/// A piece of what a lesson shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    /// A heading, a paragraph or an item of a list.
    Prose(Prose),
    /// A table.
    Table(Table),
    /// A score that can be played.
    Code(String),
    /// Lines that are only shown, as they are.
    Text(String),
}

/// An example, and a task with its answers.
#[derive(Debug, Default, PartialEq)]
pub struct Lesson {
    /// The file that it is in.
    pub file: String,
    /// Progress is kept under this: its file's name, and in a file of several its title too.
    pub key: String,
    /// Its first heading.
    pub title: String,
    /// All that is shown, in order.
    pub parts: Vec<Part>,
    /// The part at which the task starts.
    pub task: usize,
    /// What plays as the lesson starts. Only a task by ear, or one of mending, can do without.
    pub example: Code,
    /// Any of these will do. There is at least one.
    pub answers: Vec<Code>,
    /// If it has any, whatever meets them all will do.
    pub goal: Vec<Condition>,
    /// Whether the first answer is played to the learner, and not shown.
    pub is_by_ear: bool,
    /// A line with a mistake, which the learner is given to mend.
    pub broken: Option<String>,
    /// In the order in which they are given.
    pub hints: Vec<String>,
}

fn heading(block: &Block) -> Option<(&Role, String)> {
    let Block::Prose(Prose { role: role @ (Role::Title | Role::Heading), runs }) = block else { return None };
    Some((role, plain(runs, str::to_owned)))
}

fn is_task_heading(block: &Block) -> bool {
    heading(block).is_some_and(|(_, text)| text.trim().eq_ignore_ascii_case("task"))
}

impl Lesson {
    /// Reads the lessons in a file. Once one has its answer, a title starts the next. An error names the file and the line.
    pub fn read_all(file: &str, text: &str) -> Result<Vec<Self>> {
        ensure!(text.len() <= LONGEST_FILE, "{file}: a file of lessons may have {LONGEST_FILE} bytes");
        let all = blocks(text);
        let mut tasks_left = all.iter().filter(|block| is_task_heading(block)).count();
        let mut lessons = Vec::new();
        let mut draft = Draft::new(file);
        for block in all {
            let is_title = matches!(heading(&block), Some((Role::Title, _))) && !is_task_heading(&block);
            if is_title && draft.task.is_some() && tasks_left > 0 {
                lessons.push(std::mem::replace(&mut draft, Draft::new(file)).finish()?);
            }
            tasks_left -= usize::from(is_task_heading(&block));
            draft.add(block)?;
        }
        lessons.push(draft.finish()?);
        if lessons.len() > 1 {
            lessons.iter_mut().for_each(|lesson| lesson.key = format!("{file}: {}", lesson.title));
        }
        Ok(lessons)
    }

    /// Every score in it, shown or not.
    pub fn scores(&self) -> impl Iterator<Item = &str> {
        let shown = self.parts.iter().filter_map(|part| if let Part::Code(code) = part { Some(code) } else { None });
        shown.chain(self.answers.iter().map(|answer| &answer.text)).map(String::as_str)
    }

    /// What an editor starts with: the example, with any line that is to be mended.
    pub fn starter(&self) -> String {
        let parts = [Some(&self.example.text), self.broken.as_ref()].into_iter().flatten();
        parts.filter(|part| !part.is_empty()).map(|part| format!("{part}\n")).collect()
    }
}

struct Draft {
    lesson: Lesson,
    task: Option<usize>,
    /// Of its first block of code.
    line: Option<usize>,
}

impl Draft {
    fn new(file: &str) -> Self {
        Self {
            lesson: Lesson { file: file.to_owned(), key: file.to_owned(), ..Lesson::default() },
            task: None,
            line: None,
        }
    }

    fn add(&mut self, block: Block) -> Result<()> {
        let lesson = &mut self.lesson;
        match (heading(&block).filter(|(role, _)| **role == Role::Title).map(|(_, title)| title), block) {
            (Some(title), _) if lesson.title.is_empty() => lesson.title = title,
            (_, block) if is_task_heading(&block) => self.task = Some(lesson.parts.len()),
            (_, Block::Prose(prose)) => lesson.parts.push(Part::Prose(prose)),
            (_, Block::Table(table)) => lesson.parts.push(Part::Table(table)),
            (_, Block::Code { code, is_closed: false, .. }) => {
                bail!("{}:{}: this block is never closed. End it with a line of {FENCE}", lesson.file, code.line)
            }
            (_, Block::Code { kind, code, .. }) => self.add_code(&kind, code)?,
        }
        Ok(())
    }

    fn add_code(&mut self, kind: &str, code: Code) -> Result<()> {
        let lesson = &mut self.lesson;
        let place = format!("{}:{}", lesson.file, code.line);
        self.line.get_or_insert(code.line);
        match kind {
            "example" if lesson.example.line > 0 => {
                bail!("{place}: a lesson has one example. Use ```strd for more code")
            }
            "example" => {
                lesson.parts.push(Part::Code(code.text.clone()));
                lesson.example = code;
            }
            "strd" | "" => lesson.parts.push(Part::Code(code.text)),
            "text" => lesson.parts.push(Part::Text(code.text)),
            "answer" | "listen" if lesson.answers.len() == MOST_ANSWERS => {
                bail!("{place}: a lesson may have {MOST_ANSWERS} answers")
            }
            "answer" => lesson.answers.push(code),
            "listen" => {
                lesson.is_by_ear = true;
                lesson.answers.insert(0, code);
            }
            "broken" => {
                lesson.parts.push(Part::Text(code.text.clone()));
                lesson.broken = Some(code.text);
            }
            "goal" => {
                for (text, line) in code.text.lines().zip(code.line + 1..).filter(|(text, _)| !text.trim().is_empty()) {
                    let condition = Condition::read(text).with_context(|| {
                        format!("{}:{line}: I don't know this condition. {}", lesson.file, Condition::FORMS)
                    })?;
                    lesson.goal.push(condition);
                }
                ensure!(lesson.goal.len() <= MOST_ANSWERS, "{place}: a goal may have {MOST_ANSWERS} conditions");
            }
            "hint" => lesson.hints.push(Vec::from_iter(code.text.split_whitespace()).join(" ")),
            _ => bail!(
                "{place}: a block is an `example`, `answer`, `hint`, `goal`, `listen`, `broken`, `strd` or `text`, and not `{kind}`"
            ),
        }
        Ok(())
    }

    fn finish(self) -> Result<Lesson> {
        let Self { lesson, task, line } = self;
        let task = task.filter(|task| *task < lesson.parts.len());
        let needs_example = !lesson.is_by_ear && lesson.broken.is_none();
        let lacks = [
            (lesson.title.is_empty(), "a title, such as `# Rests`"),
            (lesson.example.line == 0 && needs_example, "a block that starts with ```example"),
            (task.is_none(), "a line `## Task`, with the task below it"),
            (lesson.answers.is_empty(), "a block that starts with ```answer"),
        ];
        match lacks.iter().find(|(is_lacking, _)| *is_lacking) {
            Some((_, what)) => bail!("{}:{}: this lesson needs {what}", lesson.file, line.unwrap_or(1)),
            None => Ok(Lesson { task: task.unwrap_or_default(), ..lesson }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const REST: &str = "```example\ns cp\n```\n## Task\nGo.\n```answer\ns cp*2\n```\n";

    fn shown(part: &Part) -> String {
        match part {
            Part::Prose(Prose { role, runs }) => format!("{role:?}: {}", plain(runs, |text| format!("<{text}>"))),
            Part::Table(rows) => format!("{} rows", rows.len()),
            Part::Code(text) | Part::Text(text) => text.clone(),
        }
    }

    #[test]
    fn markdown_is_read_as_markdown_and_any_fence_holds_code() {
        let text = "Claps\n===\nOne\n*two* `<a b>` [x](https://example.org) [y](javascript:z) ![pic](p.png)\n\n<!-- hidden\n-->\n\n\
                    3. a\n   - b\n\n> **c**\n\n|a|b|\n|-|-|\n|1|2|\n\n~~~example\ns cp\n  # rev\n~~~\n## Task\nGo.\n\n     ```answer\ns cp*2\n     ```\n";
        let lesson = Lesson::read_all("a.md", text).unwrap().remove(0);
        let wanted = [
            "Paragraph: One <two> `<a b>` x (https://example.org) y pic",
            "Item { number: Some(3), depth: 0 }: a",
            "Item { number: None, depth: 1 }: b",
            "Quote: <c>",
            "2 rows",
            "s cp\n  # rev",
            "Paragraph: Go.",
        ];
        assert_eq!(Vec::from_iter(lesson.parts.iter().map(shown)), wanted);
        assert_eq!((lesson.title.as_str(), lesson.task, lesson.answers[0].line), ("Claps", 6, 25));
    }

    #[test]
    fn a_title_starts_another_lesson_only_if_that_has_a_task() {
        let keys = |text: String| {
            Vec::from_iter(Lesson::read_all("a.md", &text).unwrap().into_iter().map(|lesson| lesson.key))
        };
        assert_eq!(keys(format!("# One\n{REST}# Two\n{REST}")), ["a.md: One", "a.md: Two"]);
        assert_eq!(keys(format!("# One\n# Part\n{REST}# Notes\nMore.")), ["a.md"]);
    }

    #[test]
    fn a_block_that_runs_to_the_end_is_not_closed() {
        let error = Lesson::read_all("a.md", "# A\n\n```answer\ns cp\n").unwrap_err();
        assert!(error.to_string().starts_with("a.md:3: this block is never closed"), "{error}");
    }
}
