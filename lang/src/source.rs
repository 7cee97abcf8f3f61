//! Texts, places in them, and the numbers by which the VM refers to those places.
//!
//! An event carries only a 32-bit [`Origin`]. Numbers run on from one text to the next, so a fault that an older
//! revision of a score meets while it is still playing is shown in that revision's text.

use std::collections::VecDeque;
use std::sync::Arc;

use strd_grammar::{LINE_ENDS, Span};
use strd_vm::Origin;

/// How many revisions can still be blamed. Older ones have long stopped playing.
const REVISIONS_KEPT: u32 = 64;

/// One revision of a score's text, or of a file that it uses.
#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    pub name: String,
    pub text: String,
    pub revision: u32,
    /// For a used file, the path in the score itself that led to it.
    pub used_at: Option<Span>,
}

/// A span in one revision of one source.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Place {
    pub fn text(&self) -> &str {
        &self.source.text[self.span.range()]
    }

    /// Another span of the same text.
    pub fn moved(&self, span: Span) -> Self {
        Self { source: self.source.clone(), span }
    }

    /// The span itself, or that of the `use` that led to its file.
    pub fn span_in_score(&self) -> Span {
        self.source.used_at.unwrap_or(self.span)
    }

    /// The same place in a text that may have been edited since, if its line still stands there.
    pub fn span_in(&self, text: &str) -> Option<Span> {
        let (own, span) = (&self.source.text, self.span);
        let line_start = own[..span.start].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let line_end = own[span.end..].find(['\n', '\r']).map_or(own.len(), |end| span.end + end);
        let line = &own[line_start..line_end];
        let start = (line_end - line.trim_start().len()).min(span.start);
        let line = &own[start..(line_start + line.trim_end().len()).max(span.end)];
        let at = text.match_indices(line).map(|(at, _)| at).min_by_key(|at| at.abs_diff(start))?;
        Some(Span::new(at + span.start - start, at + span.end - start))
    }

    /// The line and column of the start, both from 1. Columns count characters.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.source.text[..self.span.start];
        (count_line_ends(before) + 1, before[line_start(before)..].chars().count() + 1)
    }
}

// Here and below, a search for each character in turn is many times quicker than one search for any of them.
pub(crate) fn count_line_ends(text: &str) -> usize {
    let pairs = text.match_indices('\r').filter(|(at, _)| text[at + 1..].starts_with('\n')).count();
    LINE_ENDS.iter().map(|end| text.matches(*end).count()).sum::<usize>() - pairs
}

/// How the lines of a text end, by its first.
pub fn line_end(text: &str) -> &'static str {
    text.find(['\r', '\n']).map_or("\n", |at| match &text.as_bytes()[at..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    })
}

/// Where the last line of `text` starts.
pub(crate) fn line_start(text: &str) -> usize {
    LINE_ENDS.iter().filter_map(|end| Some(text.rfind(*end)? + end.len_utf8())).max().unwrap_or(0)
}

/// What one origin stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub span: Span,
    /// Where the operator lies in the span, if a repair may need to know.
    pub operator: Option<usize>,
}

/// The origins of one source.
#[derive(Clone)]
pub(crate) struct Sites {
    pub source: Arc<Source>,
    first: u32,
    sites: Vec<Site>,
}

impl Sites {
    pub fn add(&mut self, site: Site) -> Origin {
        self.sites.push(site);
        Origin(self.end() - 1)
    }

    /// The same source, with no origins.
    pub fn emptied(&self) -> Self {
        Self { source: self.source.clone(), first: self.first, sites: Vec::new() }
    }

    pub fn place(&self, span: Span) -> Place {
        Place { source: self.source.clone(), span }
    }

    /// The next origin.
    pub fn end(&self) -> u32 {
        self.first + self.sites.len() as u32
    }

    pub fn get(&self, origin: Origin) -> Option<Site> {
        self.sites.get(origin.0.checked_sub(self.first)? as usize).copied()
    }
}

#[derive(Default)]
pub(crate) struct SourceTable {
    /// The sources of one revision lie together: the used files, then the score.
    sources: VecDeque<Sites>,
}

impl SourceTable {
    /// Begins a revision with the text of its score, and forgets the oldest if there are too many.
    pub fn revise(&mut self, name: &str, text: &str) -> Arc<Source> {
        let revision = self.sources.back().map_or(0, |last| last.source.revision.wrapping_add(1));
        self.sources.retain(|sites| revision.wrapping_sub(sites.source.revision) < REVISIONS_KEPT);
        Arc::new(Source { name: name.to_owned(), text: text.to_owned(), revision, used_at: None })
    }

    /// Takes in a source of the newest revision. Its origins follow on from the last.
    pub fn open(&mut self, source: Arc<Source>) -> &mut Sites {
        // Starting again half way leaves more room than the longest score can use.
        let first = self.sources.back().map(Sites::end).filter(|end| *end < u32::MAX / 2).unwrap_or(Origin::NONE.0 + 1);
        self.sources.push_back(Sites { source, first, sites: Vec::new() });
        self.sources.back_mut().expect("one was just added")
    }

    /// Forgets the newest revision, of which nothing will be played.
    pub fn discard_newest(&mut self) {
        let newest = self.sources.back().map(|sites| sites.source.revision);
        self.sources.retain(|sites| Some(sites.source.revision) != newest);
    }

    pub fn find(&self, origin: Origin) -> Option<(Place, Site)> {
        self.sources.iter().rev().find_map(|sites| sites.get(origin).map(|site| (sites.place(site.span), site)))
    }

    pub fn newest(&self) -> Option<&Sites> {
        self.sources.back()
    }

    /// The start of the newest score, for a fault that has no place of its own.
    pub fn start(&self) -> Option<Place> {
        self.sources.back().map(|sites| sites.place(Span::at(0)))
    }
}
