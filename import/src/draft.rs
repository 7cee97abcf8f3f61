//! A translation as it grows: one piece for each statement, with the comments around it.

use std::collections::HashSet;

use strd_grammar::Span;

use crate::code::{Code, Lead};
use crate::comment::{Comment, Comments, commented_out, starts_line};
use crate::remark::{Concern, Difference, Failure, Obstacle, Remark};
use crate::scope::{Scope, Shape};

#[derive(Clone, Debug, Default)]
pub struct Translation {
    pub pieces: Vec<Piece>,
    /// In the order of the text.
    pub remarks: Vec<Remark>,
}

/// A statement, or comments. One after another, they make the score.
#[derive(Clone, Debug)]
pub struct Piece {
    /// What parts it from the piece before: a space, a line's end, or an empty line.
    pub gap: &'static str,
    pub text: String,
    /// What it was translated from, unless it is a comment.
    pub source: Option<Span>,
}

impl Translation {
    pub fn text(&self) -> String {
        let text: String = self.pieces.iter().flat_map(|piece| [piece.gap, &piece.text]).collect();
        text.trim_start().to_owned()
    }
}

pub(crate) struct Draft<'a> {
    pub text: &'a str,
    pub comments: Comments,
    pub done: Translation,
    /// How far the text has been dealt with.
    cursor: usize,
    is_after_empty_line: bool,
    /// The `let`s that stand in for functions that strd lacks, and how many of them have been written.
    helpers: (Vec<String>, usize),
}

pub(crate) fn definition(name: &str, value: &Code) -> String {
    match value {
        Code::Lambda(parameters, body) => format!("let {name} {} = {body}", parameters.join(" ")),
        _ => format!("let {name} = {value}"),
    }
}

impl<'a> Draft<'a> {
    pub fn new(text: &'a str, comments: Comments) -> Self {
        Self {
            text,
            comments,
            done: Translation::default(),
            cursor: 0,
            is_after_empty_line: false,
            helpers: Default::default(),
        }
    }

    pub fn remark(&mut self, span: Span, concern: Concern) {
        self.done.remarks.push(Remark { span, concern });
    }

    pub fn differs(&mut self, span: Span, difference: Difference) {
        self.remark(span, Concern::Differs(difference));
    }

    /// Has the score define a function that strd lacks, and gives its name. `rest` is what follows that in its `let`.
    pub fn helper(&mut self, scope: &mut Scope, stem: &str, rest: &str) -> Code {
        if scope.score.is_some_and(|score| score.has_let(stem, &format!("let {stem} {rest}"))) {
            return Code::name(stem);
        }
        let is_in_score = scope.score.is_some_and(|score| score.contains(stem));
        let key = format!("helper {stem}");
        let name = scope.name_of(&key).map(String::from).unwrap_or_else(|| {
            let is_free = scope.library.get(stem).is_none() && !scope.is_defined(stem) && !is_in_score;
            let name = if is_free { stem.to_owned() } else { scope.unused(stem) };
            scope.define(&key, &name, Shape::Unknown);
            name
        });
        let definition = format!("let {name} {rest}");
        if !self.helpers.0.contains(&definition) {
            self.helpers.0.push(definition);
        }
        Code::Name(name)
    }

    /// The comments and the line break in the gap before a step or an item.
    pub fn lead(&self, start: usize, end: usize) -> Lead {
        let comments = self.comments.within(start, end).iter().map(|(_, comment)| comment.clone()).collect();
        Lead { comments, starts_line: self.text.get(start..end).is_some_and(|gap| gap.contains(['\n', '\r'])) }
    }

    /// Keeps a step or an item that could not be translated as a comment in its place. Passing a limit is not worth
    /// carrying on from.
    pub fn leave_out(&mut self, lead: &mut Lead, span: Span, failure: Failure) -> Result<(), Failure> {
        if failure.obstacle == Obstacle::TooMuch {
            return Err(failure);
        }
        lead.comments.push(Comment::of_code(&self.text[span.range()], lead.starts_line));
        self.fail(span, failure);
        Ok(())
    }

    fn fail(&mut self, whole: Span, Failure { span, obstacle }: Failure) {
        // What was said about its parts no longer applies.
        while self.done.remarks.pop_if(|remark| whole.range().contains(&remark.span.start)).is_some() {}
        self.remark(span, Concern::LeftOut(obstacle));
    }

    fn gap_to(&self, at: usize) -> &'static str {
        let gap = self.text.get(self.cursor..at).unwrap_or_default();
        if gap.matches('\n').count().max(gap.matches('\r').count()) > 1 { "\n\n" } else { "\n" }
    }

    /// Writes the comments that stand before this place.
    pub fn reach(&mut self, at: usize) {
        for (span, comment) in self.comments.within(self.cursor, at).to_vec() {
            let is_beside = !starts_line(self.text, span.start) && !comment.text.contains('\n');
            let has_room = self.done.pieces.last().is_some_and(|last| last.source.is_some());
            let gap = if is_beside && has_room { " " } else { self.gap_to(span.start) };
            self.done.pieces.push(Piece { gap, text: comment.text, source: None });
            self.cursor = span.end;
        }
        self.is_after_empty_line |= self.gap_to(at) == "\n\n";
    }

    /// Takes note that a statement has been added.
    pub fn pass(&mut self, span: Span) {
        self.cursor = span.end;
    }

    /// Adds the next statement, after the comments above it.
    pub fn statement(&mut self, span: Span, outcome: Result<Vec<String>, Failure>) {
        self.reach(span.start);
        self.add(span, outcome);
        self.pass(span);
    }

    /// Adds the lines that a statement has become, or else the statement itself as a comment.
    pub fn add(&mut self, span: Span, outcome: Result<Vec<String>, Failure>) {
        let mut pieces = Vec::new();
        match outcome {
            Ok(lines) => {
                pieces.extend(self.helpers.0[self.helpers.1..].iter().map(|helper| (helper.clone(), Some(span))));
                self.helpers.1 = self.helpers.0.len();
                let (inside, code) = (self.comments.within(span.start, span.end), lines.join("\n"));
                let kept: HashSet<_> = code.match_indices('/').filter_map(|(at, _)| opening(&code[at..])).collect();
                let lost = inside.iter().filter(|(_, each)| opening(&each.text).is_none_or(|it| !kept.contains(it)));
                pieces.extend(lost.map(|(_, comment)| (comment.text.clone(), None)));
                pieces.extend(lines.into_iter().map(|line| (line, Some(span))));
            }
            Err(failure) => {
                self.helpers.0.truncate(self.helpers.1);
                pieces.push((commented_out(&self.text[span.range()]), None));
                self.fail(span, failure);
            }
        }
        for (text, source) in pieces {
            let gap = if std::mem::take(&mut self.is_after_empty_line) { "\n\n" } else { "\n" };
            self.done.pieces.push(Piece { gap, text, source });
        }
    }

    pub fn finish(mut self) -> Translation {
        self.reach(self.text.len());
        self.done.remarks.sort_by_key(|remark| remark.span);
        self.done.remarks.dedup();
        // These are true of the whole song, so once is enough.
        let mut said = HashSet::new();
        self.done.remarks.retain(|remark| match &remark.concern {
            Concern::Differs(
                it @ (Difference::Random
                | Difference::Signal
                | Difference::Range(_)
                | Difference::OtherControl(_)
                | Difference::LastingTransition),
            ) => said.insert(it.clone()),
            _ => true,
        });
        self.done
    }
}

/// Enough of the comment that starts a text to tell it from others.
fn opening(text: &str) -> Option<&str> {
    let start = &text[..text.floor_char_boundary(200)];
    let end = if start.starts_with("/*") { "*/" } else { start.starts_with("//").then_some("\n")? };
    start.split(end).next()?.lines().next()
}
