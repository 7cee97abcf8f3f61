//! Reads one statement into nested tokens, leniently enough for JavaScript, Haskell and strd, or a mixture.

use strd_grammar::Span;

/// A longer or deeper statement is left to the ordinary messages.
const MOST_BYTES: usize = 16 << 10;
pub(super) const MOST_DEPTH: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Name,
    Number,
    /// With the quote that opens it.
    Quoted(char),
    /// With the bracket that opens it. What is in `< >` is not read.
    Group(char),
    Sign,
}

#[derive(Clone, Debug)]
pub(super) struct Tree<'a> {
    pub shape: Shape,
    /// All of it, with its quotes or brackets.
    pub text: &'a str,
    /// The spaces and comments before it.
    pub gap: &'a str,
    pub children: Vec<Tree<'a>>,
    /// The spaces and comments before its closing bracket.
    pub last_gap: &'a str,
}

impl Tree<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_value(&self) -> bool {
        self.shape != Shape::Sign && !matches!(self.text, "if" | "then" | "else")
    }

    pub fn is_quoted(&self) -> bool {
        matches!(self.shape, Shape::Quoted(_))
    }

    pub fn touches(&self) -> bool {
        self.gap.is_empty()
    }

    pub fn starts_line(&self) -> bool {
        self.gap.contains(['\n', '\r'])
    }

    /// What stands between its quotes or brackets.
    pub fn inside(&self) -> &str {
        &self.text[1..self.text.len() - 1]
    }
}

/// The parts between commas, without an empty last one.
pub(super) fn items<'t, 'a>(trees: &'t [Tree<'a>]) -> Vec<&'t [Tree<'a>]> {
    trees.split(|tree| tree.is(",")).filter(|item| !item.is_empty()).collect()
}

pub(super) struct Statement<'a> {
    pub trees: Vec<Tree<'a>>,
    pub span: Span,
    /// Those inside it, and one that ends its last line.
    pub comments: Vec<Span>,
}

/// The text up to the furthest that a statement at `start` is read.
pub fn near(text: &str, start: usize) -> &str {
    &text[..text.floor_char_boundary(start + MOST_BYTES)]
}

/// The statement that begins at `start`, if its brackets and quotes are in order.
pub(super) fn read(text: &str, start: usize) -> Option<Statement<'_>> {
    let limit = near(text, start).len();
    let mut reader = Reader { text: &text[..limit], at: start, comments: Vec::new() };
    let own_indent = indent(&text[..start]);
    let mut trees: Vec<Tree> = Vec::new();
    loop {
        let (end, gap) = (reader.at, reader.gap(false));
        let rest = reader.rest();
        if rest.is_empty() && limit < text.len() {
            return None;
        }
        let is_indented = || indent(&text[..reader.at]) > own_indent;
        let goes_on = || {
            trees.last().is_some_and(|last| {
                last.shape == Shape::Sign
                    || (rest.starts_with(['.', '#', '|', '$']) && !rest.starts_with("$:"))
                    || is_indented()
            })
        };
        if rest.is_empty() || rest.starts_with(';') || (gap.contains(['\n', '\r']) && !goes_on()) {
            let line_end = end + gap.find(['\n', '\r']).unwrap_or(gap.len());
            reader.comments.retain(|comment| comment.start < line_end);
            return Some(Statement { trees, span: Span::new(start, end), comments: reader.comments });
        }
        trees.push(reader.tree(gap, 0)?);
    }
}

/// How many spaces begin the last line of `text`. Only the end of a very long line is looked at.
pub(super) fn indent(text: &str) -> usize {
    let line = text.bytes().rev().take(MOST_BYTES).take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
    text.as_bytes()[text.len() - line..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    comments: Vec<Span>,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn gap(&mut self, is_in_square: bool) -> &'a str {
        let start = self.at;
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            let rest = self.rest();
            let line = || &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
            // In `[5 -- 2]` the dashes are rests.
            let are_rests = || is_in_square && line().matches(']').count() > line().matches('[').count();
            let length = match rest.get(..2) {
                Some("//") => line().len(),
                Some("--") if !are_rests() => line().len(),
                Some("/*") => rest[2..].find("*/").map_or(rest.len(), |at| at + 4),
                _ => return &self.text[start..self.at],
            };
            self.comments.push(Span::new(self.at, self.at + length));
            self.at += length;
        }
    }

    fn tree(&mut self, gap: &'a str, depth: usize) -> Option<Tree<'a>> {
        let (start, rest) = (self.at, self.rest());
        let first = rest.chars().next()?;
        let run = |accept: &dyn Fn(char) -> bool| rest.find(|c| !accept(c)).unwrap_or(rest.len());
        let is_name = |c: char| c.is_alphanumeric() || c == '_';
        let (mut children, mut last_gap) = (Vec::new(), "");
        let (shape, length) = match first {
            '(' | '[' | '{' if depth < MOST_DEPTH => {
                self.at += 1;
                let closer = if first == '(' { ')' } else { char::from(first as u8 + 2) };
                loop {
                    last_gap = self.gap(first == '[');
                    if self.rest().starts_with(closer) {
                        break (Shape::Group(first), self.at + 1 - start);
                    }
                    children.push(self.tree(last_gap, depth + 1)?);
                }
            }
            '(' | '[' | '{' | ')' | ']' | '}' => return None,
            '"' | '\'' | '`' => (Shape::Quoted(first), rest[1..].find(first)? + 2),
            _ if number(rest) > 0 && !rest[number(rest)..].starts_with(is_name) => (Shape::Number, number(rest)),
            _ if is_name(first) => (Shape::Name, run(&|c| is_name(c) || matches!(c, '#' | '\'' | '^'))),
            _ => match angle(rest) {
                Some(length) => (Shape::Group('<'), length),
                None if "<>|+*/%=~!&".contains(first) && !rest.starts_with("<$>") => {
                    (Shape::Sign, run(&|c| "<>|+*/%=~!&".contains(c)))
                }
                None => {
                    let long = ["<$>", "->", ".."].into_iter().find(|sign| rest.starts_with(sign));
                    (Shape::Sign, long.map_or(first.len_utf8(), str::len))
                }
            },
        };
        self.at = start + length;
        Some(Tree { shape, text: &rest[..length], gap, children, last_gap })
    }
}

/// The length of the decimal that starts `text`.
fn number(text: &str) -> usize {
    let digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(0);
    if text[whole..].starts_with('.') && digits(whole + 1) > 0 { whole + 1 + digits(whole + 1) } else { whole }
}

/// The length of the steps in `< >` that start `text`.
fn angle(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<').filter(|inner| !inner.starts_with([' ', '|', '=', '>', '$']))?;
    let mut depth = 1;
    for (at, character) in inner.char_indices().take_while(|(_, c)| !matches!(c, '"' | '$' | '\n')).take(512) {
        depth += i32::from(character == '<') - i32::from(character == '>');
        if depth == 0 {
            return Some(at + 2);
        }
    }
    None
}
