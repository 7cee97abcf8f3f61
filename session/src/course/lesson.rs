//! One lesson, read from Markdown. `docs/teaching.md` has the format.

use std::ops::Range;

use anyhow::{Result, bail, ensure};
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

const LONGEST_LESSON: usize = 100_000;
const FENCE: &str = "```";

/// A block of code in a lesson.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Code {
    /// Without its last line feed.
    pub text: String,
    /// The line of its opening fence in the lesson's file, from 1.
    pub line: usize,
}

/// A piece of what a lesson shows.
#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A paragraph or an item of a list, as its Markdown on one line.
    Paragraph(String),
    /// A score.
    Code(String),
}

/// An example, and a task with its answers.
#[derive(Debug, Default, PartialEq)]
pub struct Lesson {
    /// Progress is kept under this name.
    pub file: String,
    /// Its first heading.
    pub title: String,
    /// All that is shown, in order.
    pub parts: Vec<Part>,
    /// The part at which the task starts.
    pub task: usize,
    /// What plays as the lesson starts.
    pub example: Code,
    /// Any of these will do. There is at least one.
    pub answers: Vec<Code>,
    /// In the order in which they are given.
    pub hints: Vec<String>,
}

enum Block<'a> {
    /// A heading, a paragraph or an item of a list, as it is written.
    Prose(&'a str),
    Code {
        kind: String,
        code: Code,
        is_closed: bool,
    },
}

impl Lesson {
    /// Reads the Markdown of a file. An error names the file and the line.
    pub fn read(file: &str, text: &str) -> Result<Self> {
        ensure!(text.len() <= LONGEST_LESSON, "{file}: a lesson may have {LONGEST_LESSON} bytes");
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut lesson = Self { file: file.to_owned(), ..Self::default() };
        let mut task = None;
        for block in blocks(&with_fences_unindented(&text)) {
            match block {
                Block::Code { code, is_closed: false, .. } => {
                    bail!("{file}:{}: this block is never closed. End it with a line of {FENCE}", code.line)
                }
                Block::Code { kind, code, .. } => lesson.add_block(&kind, code)?,
                Block::Prose(prose) => {
                    let mut lines = prose.lines().map(str::trim).filter(|line| !line.is_empty()).peekable();
                    if let Some(title) = lines.next_if(|line| line.starts_with("# ") && lesson.title.is_empty()) {
                        lesson.title = title[1..].trim().to_owned();
                    } else if lines.next_if(|line| is_task_heading(line)).is_some() {
                        task = Some(lesson.parts.len());
                    }
                    if lines.peek().is_some() {
                        lesson.parts.push(Part::Paragraph(Vec::from_iter(lines).join(" ")));
                    }
                }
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

fn is_task_heading(line: &str) -> bool {
    line.starts_with('#') && line.trim_start_matches('#').trim().eq_ignore_ascii_case("task")
}

/// A teacher who indents a fence means a fence, where Markdown would show it as code or take it into a list.
fn with_fences_unindented(text: &str) -> String {
    text.split_inclusive('\n').map(|line| if is_fence(line) { line.trim_start() } else { line }).collect()
}

fn is_fence(line: &str) -> bool {
    line.trim_start().starts_with(FENCE)
}

/// The fenced blocks, and the prose between them cut wherever Markdown starts a block.
fn blocks(text: &str) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    let mut done = 0;
    let mut events = Parser::new(text).into_offset_iter();
    while let Some((event, bytes)) = events.next() {
        let Event::Start(tag @ (Tag::Paragraph | Tag::Heading { .. } | Tag::Item | Tag::CodeBlock(_))) = event else {
            continue;
        };
        let line_start = text[..bytes.start].rfind('\n').map_or(0, |end| end + 1).max(done);
        blocks.push(Block::Prose(&text[done..line_start]));
        done = line_start;
        if let Tag::CodeBlock(CodeBlockKind::Fenced(kind)) = tag {
            let inside = events.by_ref().map_while(|(event, _)| match event {
                Event::Text(text) => Some(text.into_string()),
                _ => None,
            });
            done = bytes.end;
            blocks.push(code_block(text, bytes, kind.trim(), &String::from_iter(inside)));
        }
    }
    blocks.push(Block::Prose(&text[done..]));
    blocks
}

fn code_block<'a>(text: &str, bytes: Range<usize>, kind: &str, inside: &str) -> Block<'a> {
    let line = text[..bytes.start].matches('\n').count() + 1;
    // Markdown lets a block run on to the end of the file, or over the opening of the next.
    let has_both_fences = text[bytes].lines().count() == inside.lines().count() + 2;
    let is_closed = has_both_fences && !inside.lines().any(is_fence);
    let code = Code { text: inside.strip_suffix('\n').unwrap_or(inside).to_owned(), line };
    Block::Code { kind: kind.to_owned(), code, is_closed }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_is_cut_where_markdown_cuts_it_and_any_fence_holds_code() {
        let text = "# Claps\nOne\n*two*\n\n1. a\n2. b\n\n~~~example\ns cp\n  # rev\n~~~\n## Task\nGo.\n\n     ```answer\ns cp*2\n     ```\n";
        let lesson = Lesson::read("a.md", text).unwrap();
        let prose = |text: &str| Part::Paragraph(text.to_owned());
        let example = Part::Code("s cp\n  # rev".to_owned());
        assert_eq!(lesson.parts, [prose("One *two*"), prose("1. a"), prose("2. b"), example, prose("Go.")]);
        assert_eq!((lesson.title.as_str(), lesson.task, lesson.example.line), ("Claps", 4, 8));
        assert_eq!(lesson.answers, [Code { text: "s cp*2".to_owned(), line: 15 }]);
    }

    #[test]
    fn a_block_that_runs_to_the_end_is_not_closed() {
        let error = Lesson::read("a.md", "# A\n\n```answer\ns cp\n").unwrap_err();
        assert!(error.to_string().starts_with("a.md:3: this block is never closed"), "{error}");
    }
}
