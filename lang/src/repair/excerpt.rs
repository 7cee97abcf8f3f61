//! Cuts out of a score the few statements that one mistake depends on, so that a trial costs the same in any score.

use std::collections::{BTreeSet, HashMap};

use strd_grammar::Span;
use strd_grammar::ast::StatementKind;
use strd_vm::Medium;

use crate::{Diagnostic, Edit, Fix, codes};

const MOST_STATEMENTS: usize = 200;
const MOST_BYTES: usize = 32 << 10;
/// How many of the latest `let`s are compared with a misspelt name, and how far down a `let` is looked for in use.
const MOST_SEARCHED: usize = 1_024;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role<'a> {
    Let(&'a str),
    Use,
    Pattern,
    Other,
}

/// Where a score's statements lie, and what they define.
pub(crate) struct Outline<'a> {
    pub text: &'a str,
    statements: Vec<(Span, Role<'a>)>,
    lets: HashMap<&'a str, Vec<usize>>,
    uses: Vec<usize>,
    /// The first statements that may name an output.
    routers: Vec<usize>,
}

pub(crate) struct Excerpt<'a> {
    pub text: String,
    /// Each span of the score that was taken, and where it starts in `text`.
    pieces: Vec<(Span, usize)>,
    pub statement: Span,
    pub follows_a_pattern: bool,
    /// The user's names that may be in scope.
    pub own_names: Vec<&'a str>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|each: char| !each.is_alphanumeric() && each != '_').filter(|word| !word.is_empty())
}

/// The words between a `\` and its `->`, or between the name of a `let` and its `=`.
fn parameters(statement: &str) -> impl Iterator<Item = &str> {
    let of_let = statement.strip_prefix("let ").and_then(|rest| rest.split_once('=')).map(|(head, _)| head);
    let of_lambdas = statement.split('\\').skip(1).filter_map(|rest| rest.split_once("->"));
    of_let.into_iter().flat_map(|head| words(head).skip(1)).chain(of_lambdas.flat_map(|(head, _)| words(head)))
}

impl<'a> Outline<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut outline =
            Self { text, statements: Vec::new(), lets: HashMap::new(), uses: Vec::new(), routers: Vec::new() };
        for (index, statement) in strd_grammar::parse(text).statements.into_iter().enumerate() {
            let role = match statement.kind {
                StatementKind::Let { name, .. } | StatementKind::Synth { name, .. } => {
                    Role::Let(&text[name.span.range()])
                }
                StatementKind::Use(_) => Role::Use,
                StatementKind::Expr(_) | StatementKind::Track { .. } => Role::Pattern,
                _ => Role::Other,
            };
            match role {
                Role::Let(name) => outline.lets.entry(name).or_default().push(index),
                Role::Use => outline.uses.push(index),
                _ => {}
            }
            let may_route = || words(&text[statement.span.range()]).any(|word| Medium::named(word).is_some());
            if outline.routers.len() < MOST_STATEMENTS && may_route() {
                outline.routers.push(index);
            }
            outline.statements.push((statement.span, role));
        }
        outline
    }

    /// The last statement that starts at or before `offset`, or else the first.
    fn index_at(&self, offset: usize) -> usize {
        self.statements.partition_point(|(span, _)| span.start <= offset).saturating_sub(1)
    }

    /// A statement with its indent, and with all that follows up to the next one's.
    fn extent(&self, index: usize) -> Span {
        let start = |index: usize| match self.statements.get(index) {
            _ if index == 0 => 0,
            Some((span, _)) => self.text[..span.start].trim_end_matches([' ', '\t']).len(),
            None => self.text.len(),
        };
        Span::new(start(index), start(index + 1))
    }

    /// The statements that can choose the output of the one at `place`, and whether it may serve several tracks.
    pub fn routing(&self, place: Span) -> (Vec<Span>, bool) {
        let index = self.index_at(place.start);
        let Some(&(_, role)) = self.statements.get(index) else { return (Vec::new(), false) };
        let is_shared = role != Role::Pattern;
        let mut related = vec![index];
        let mut next = 0;
        while let Some(&user) = related.get(next).filter(|_| related.len() < MOST_STATEMENTS) {
            for definition in words(self.read(user)).filter_map(|name| self.definition(name, user)) {
                if !related.contains(&definition) && related.len() < MOST_STATEMENTS {
                    related.push(definition);
                }
            }
            next += 1;
        }
        let is_for_all = |other: &usize| matches!(words(self.read(*other)).next(), Some("all" | "each"));
        related.extend(self.routers.iter().filter(|other| is_shared || is_for_all(other)));
        let spans = related.into_iter().map(|index| self.statements[index].0);
        (spans.filter(|span| span.range().len() <= MOST_BYTES).collect(), is_shared)
    }

    fn read(&self, index: usize) -> &'a str {
        &self.text[self.statements[index].0.range()]
    }

    /// `None` if what the mistake depends on is too much to try edits on.
    pub fn excerpt(&self, diagnostic: &Diagnostic) -> Option<Excerpt<'a>> {
        let (span, index) = (diagnostic.place.span, self.index_at(diagnostic.place.span.start));
        let &(statement, role) = self.statements.get(index)?;
        let statement = statement.to(span);
        if statement.range().len() > MOST_BYTES {
            return None;
        }
        let above = self.statements[..index].iter().rev().take(MOST_SEARCHED);
        let lets = above.filter_map(|(_, role)| if let Role::Let(name) = role { Some(*name) } else { None });
        let own_names: Vec<_> = parameters(&self.text[statement.range()]).take(MOST_SEARCHED).chain(lets).collect();
        let follows_a_pattern = index > 0 && matches!(self.statements[index - 1].1, Role::Pattern | Role::Let(_));

        let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span);
        let touched = edits.chain([span]).flat_map(|span| self.index_at(span.start)..=self.index_at(span.end));
        let mut wanted: Vec<_> = touched.chain(self.uses.iter().copied()).take(MOST_STATEMENTS + 1).collect();
        wanted.extend(index.checked_sub(1).filter(|_| follows_a_pattern));
        let near = own_names.iter().filter(|name| super::names::slip_cost(diagnostic.place.text(), name).is_some());
        wanted.extend(near.take(8).filter_map(|name| self.definition(name, index)));
        let is_a_switch = |edit: &Edit| matches!(words(&edit.text).next(), Some("mute" | "unmute" | "solo"));
        if diagnostic.fixes.iter().flat_map(|fix| &fix.edits).any(is_a_switch) {
            wanted.extend((0..index).take(MOST_STATEMENTS + 1));
        }
        match role {
            // Only its use shows what kind of thing a `let` should be.
            Role::Let(name) => {
                let mut below = (index + 1..self.statements.len()).take(MOST_SEARCHED);
                let short = |index: usize| Some(self.statements[index].0.range()).filter(|range| range.len() < 512);
                wanted.extend(below.find(|other| short(*other).is_some_and(|range| self.text[range].contains(name))));
            }
            // `mute` and its like name a track.
            Role::Other if diagnostic.code == codes::UNKNOWN_TRACK => {
                wanted.extend((0..self.statements.len()).take(MOST_STATEMENTS + 1))
            }
            _ => {}
        }

        let (mut taken, mut bytes) = (BTreeSet::new(), 0);
        while let Some(next) = wanted.pop() {
            if taken.insert(next) {
                bytes += self.extent(next).range().len();
                if taken.len() > MOST_STATEMENTS || bytes > MOST_BYTES {
                    return None;
                }
                let mentioned = words(&self.text[self.statements[next].0.range()]);
                wanted.extend(mentioned.filter_map(|name| self.definition(name, next)));
            }
        }
        let (mut text, mut pieces) = (String::new(), Vec::<(Span, usize)>::new());
        for extent in taken.into_iter().map(|index| self.extent(index)) {
            match pieces.last_mut() {
                Some((last, _)) if last.end == extent.start => last.end = extent.end,
                last => {
                    // Otherwise a deeper indent would join statements that are not neighbours in the score.
                    text += if last.is_some() { "\n;\n" } else { "" };
                    pieces.push((extent, text.len()));
                }
            }
            text += &self.text[extent.range()];
        }
        Some(Excerpt { text, pieces, statement, follows_a_pattern, own_names })
    }

    /// The `let` that a name means in a statement, or else the first one below it.
    fn definition(&self, name: &str, user: usize) -> Option<usize> {
        let all = self.lets.get(name)?;
        all.get(all.partition_point(|index| *index < user).saturating_sub(1)).copied()
    }
}

impl Excerpt<'_> {
    fn inside(&self, span: Span) -> Option<Span> {
        let (piece, at) = self.pieces.iter().find(|(piece, _)| piece.start <= span.start && span.end <= piece.end)?;
        Some(Span::new(span.start - piece.start + at, span.end - piece.start + at))
    }

    /// The excerpt after edits to the score.
    pub fn edited(&self, edits: &[Edit]) -> Option<String> {
        let edits = edits.iter().map(|edit| Some(Edit::replace(self.inside(edit.span)?, &edit.text)));
        Some(Fix { title: String::new(), edits: edits.collect::<Option<_>>()?, is_sure: false }.apply(&self.text))
    }

    /// Where a span of the score, widened to take in the edits, lies in the edited excerpt.
    pub fn after_edits(&self, span: Span, edits: &[Edit]) -> Span {
        let spans = edits.iter().map(|edit| edit.span).chain([span]).filter_map(|span| self.inside(span));
        let hull = spans.reduce(Span::to).unwrap_or_default();
        let (added, removed) =
            edits.iter().fold((0, 0), |sum, edit| (sum.0 + edit.text.len(), sum.1 + edit.span.range().len()));
        Span::new(hull.start, (hull.end + added).saturating_sub(removed).max(hull.start))
    }
}
