//! Markdown as plain data, which a terminal and a page each lay out. Nothing in it can fetch anything or be markup.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd};
use serde::{Deserialize, Serialize};

pub(super) const FENCE: &str = "```";

/// Some text in one style.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// It has a line feed where the line must break.
    pub text: String,
    /// It stood between backticks.
    pub is_code: bool,
    /// It stood between `**`.
    pub is_bold: bool,
    /// It stood between `*`.
    pub is_italic: bool,
    /// Where it leads, if that is on the web.
    pub link: Option<String>,
}

/// What a piece of prose is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", tag = "is")]
pub enum Role {
    /// A heading of the first level.
    Title,
    /// Any other heading.
    Heading,
    /// An ordinary paragraph.
    Paragraph,
    /// A paragraph after `>`.
    Quote,
    /// An item of a list.
    Item {
        /// In a numbered list, its number.
        number: Option<u64>,
        /// How many lists lie round its own.
        depth: usize,
    },
}

/// A heading, a paragraph or an item of a list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prose {
    /// What it is.
    pub role: Role,
    /// Its text.
    pub runs: Vec<Run>,
}

/// The runs of each cell of each row. The first row is the head.
pub type Table = Vec<Vec<Vec<Run>>>;

/// A block of code in a lesson.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Code {
    /// Without its last line feed.
    pub text: String,
    /// The line of its opening fence in the lesson's file, from 1.
    pub line: usize,
}

pub(super) enum Block {
    Prose(Prose),
    Table(Table),
    Code { kind: String, code: Code, is_closed: bool },
}

/// Runs as one text, with code between backticks and each link's address after it.
pub fn plain(runs: &[Run], emphasised: impl Fn(&str) -> String) -> String {
    let written = |run: &Run| {
        let text = strd_lang::harmless(&run.text);
        let text = if run.is_code { format!("`{text}`") } else { text };
        let text = if run.is_bold || run.is_italic { emphasised(&text) } else { text };
        match run.link.as_ref().filter(|link| **link != run.text) {
            Some(link) => format!("{text} ({})", strd_lang::harmless(link)),
            None => text,
        }
    };
    runs.iter().map(written).collect()
}

#[derive(Default)]
struct Reader {
    blocks: Vec<Block>,
    runs: Vec<Run>,
    style: Run,
    /// The next number of each list that is open, if it has numbers.
    lists: Vec<Option<u64>>,
    /// What the next prose is, if it starts an item.
    item: Option<Role>,
    quotes: usize,
    table: Table,
    is_in_comment: bool,
}

pub(super) fn blocks(text: &str) -> Vec<Block> {
    let text = with_fences_unindented(&text.replace("\r\n", "\n").replace('\r', "\n"));
    let mut reader = Reader::default();
    let mut events = Parser::new_ext(&text, Options::ENABLE_TABLES).into_offset_iter();
    while let Some((event, bytes)) = events.next() {
        let Event::Start(Tag::CodeBlock(kind)) = event else {
            reader.take(event);
            continue;
        };
        let inside = events
            .by_ref()
            .map_while(|(event, _)| if let Event::Text(text) = event { Some(text.into_string()) } else { None });
        let inside = String::from_iter(inside);
        reader.end_prose(None);
        reader.blocks.push(code_block(&text, bytes, &kind, &inside));
    }
    reader.blocks
}

impl Reader {
    fn take(&mut self, event: Event) {
        match event {
            Event::Text(text) => self.add(&text, false),
            Event::Code(text) => self.add(&text, true),
            // `<bd sd>` looks like a tag, so only comments are left out.
            Event::Html(text) | Event::InlineHtml(text) => {
                self.is_in_comment |= text.trim_start().starts_with("<!--");
                if !self.is_in_comment {
                    self.add(&text.replace('\n', " "), false);
                }
                self.is_in_comment &= !text.contains("-->");
            }
            Event::SoftBreak => self.add(" ", false),
            Event::HardBreak => self.add("\n", false),
            Event::Start(tag) => self.open(tag),
            Event::End(tag) => self.close(tag),
            _ => {}
        }
    }

    fn add(&mut self, text: &str, is_code: bool) {
        self.runs.push(Run { text: text.to_owned(), is_code, ..self.style.clone() });
    }

    fn open(&mut self, tag: Tag) {
        match tag {
            Tag::Strong => self.style.is_bold = true,
            Tag::Emphasis => self.style.is_italic = true,
            Tag::Link { dest_url, .. } => {
                let is_on_the_web = ["https://", "http://"].iter().any(|start| dest_url.starts_with(start));
                self.style.link = is_on_the_web.then(|| dest_url.into_string());
            }
            Tag::List(first) => {
                self.end_prose(None);
                self.lists.push(first);
            }
            Tag::Item => {
                let depth = self.lists.len().saturating_sub(1);
                let number = self.lists.last_mut().and_then(|next| next.replace(next.as_ref()? + 1));
                self.item = Some(Role::Item { number, depth });
            }
            Tag::BlockQuote(_) => self.quotes += 1,
            Tag::TableHead | Tag::TableRow => self.table.push(Vec::new()),
            _ => {}
        }
    }

    fn close(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Strong => self.style.is_bold = false,
            TagEnd::Emphasis => self.style.is_italic = false,
            TagEnd::Link => self.style.link = None,
            TagEnd::Heading(HeadingLevel::H1) => self.end_prose(Some(Role::Title)),
            TagEnd::Heading(_) => self.end_prose(Some(Role::Heading)),
            TagEnd::Paragraph | TagEnd::Item | TagEnd::HtmlBlock => self.end_prose(None),
            TagEnd::List(_) => _ = self.lists.pop(),
            TagEnd::BlockQuote(_) => self.quotes -= 1,
            TagEnd::TableCell if let Some(row) = self.table.last_mut() => row.push(std::mem::take(&mut self.runs)),
            TagEnd::Table => self.blocks.push(Block::Table(std::mem::take(&mut self.table))),
            _ => {}
        }
    }

    fn end_prose(&mut self, role: Option<Role>) {
        if !self.runs.is_empty() {
            let usual = if self.quotes > 0 { Role::Quote } else { Role::Paragraph };
            let role = role.or(self.item.take()).unwrap_or(usual);
            self.blocks.push(Block::Prose(Prose { role, runs: std::mem::take(&mut self.runs) }));
        }
    }
}

/// A teacher who indents a fence means a fence, where Markdown would show it as code or take it into a list.
fn with_fences_unindented(text: &str) -> String {
    text.split_inclusive('\n').map(|line| if is_fence(line) { line.trim_start() } else { line }).collect()
}

fn is_fence(line: &str) -> bool {
    line.trim_start().starts_with(FENCE)
}

fn code_block(text: &str, bytes: Range<usize>, kind: &CodeBlockKind, inside: &str) -> Block {
    let line = text[..bytes.start].matches('\n').count() + 1;
    let code = Code { text: inside.strip_suffix('\n').unwrap_or(inside).to_owned(), line };
    let CodeBlockKind::Fenced(kind) = kind else { return Block::Code { kind: String::new(), code, is_closed: true } };
    // Markdown lets a block run on to the end of the file, or over the opening of the next.
    let has_both_fences = text[bytes].lines().count() == inside.lines().count() + 2;
    Block::Code { kind: kind.trim().to_lowercase(), code, is_closed: has_both_fences && !inside.lines().any(is_fence) }
}
