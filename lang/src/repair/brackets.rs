//! Edits to brackets that do not balance: one put in at each likely place, taken out, or changed for another.
//!
//! Many places may give a program that checks. What tells them apart is the shape that they leave.

use strd_grammar::ast::{Brackets, Operator};
use strd_grammar::{Span, Token, TokenKind};
use strd_vm::Kind;

use super::{Candidate, Scene, Trust, phrases};
use crate::Edit;

const PAIRS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('<', '>'), ('{', '}')];

/// How many places are weighed for one bracket, and how many of the likeliest are tried.
const MOST_PLACES: usize = 160;
const MOST_TRIED: usize = 40;
/// Weighing a place reads the whole statement, so a longer one keeps the place that the scanner chose.
const LONGEST_STATEMENT: usize = 2_000;

/// The simple changes of time, which are often chained inside one pair of parentheses.
const SIMPLE_CHANGES: [&str; 5] = ["rev", "fast", "slow", "early", "late"];

/// The most that weighing the places costs, in the units of a trial's budget.
pub(super) fn work(scene: &Scene) -> u64 {
    (4 * MOST_PLACES * scene.statement.range().len().min(LONGEST_STATEMENT)) as u64
}

pub(super) fn suggest(scene: &Scene, all: &mut Vec<Candidate>) {
    let (text, start) = (scene.read(scene.statement), scene.statement.start);
    if text.len() > LONGEST_STATEMENT {
        return;
    }
    let is_sign = |at: usize| text[..at].ends_with(['-', '|', '=']) || text[at + 1..].starts_with('|');
    let find = |bracket: char| -> Vec<usize> {
        let places = text.match_indices(bracket).map(|(at, _)| at);
        places.filter(|at| !matches!(bracket, '<' | '>') || !is_sign(*at)).collect()
    };
    let mut edits: Vec<(i32, Span, String)> = Vec::new();
    for (opener, closer) in PAIRS {
        let (openers, closers) = (find(opener), find(closer));
        if openers.len() > closers.len() {
            let places = ends_of_values(text).filter(|at| *at > openers[0]);
            edits.extend(places.map(|at| (6, Span::at(at), closer.into())));
            let doubled = openers.iter().filter(|at| text[**at + 1..].starts_with(opener));
            edits.extend(doubled.map(|at| (13, Span::new(*at, at + 1), String::new())));
            for (_, other) in PAIRS.iter().filter(|(opener, closer)| find(*closer).len() > find(*opener).len()) {
                edits.extend(find(*other).into_iter().map(|at| (2, Span::new(at, at + 1), closer.into())));
                let partner = PAIRS.iter().find(|pair| pair.1 == *other).map_or(opener, |pair| pair.0);
                edits.extend(openers.iter().map(|at| (7, Span::new(*at, at + 1), partner.into())));
            }
        } else if closers.len() > openers.len() {
            let cost = |at: usize| if text[..at].ends_with([')', ']', '>', '}']) { 5 } else { 9 };
            edits.extend(closers.iter().map(|at| (cost(*at), Span::new(*at, at + 1), String::new())));
            let starts = text.match_indices(' ').map(|(at, _)| at + 1).filter(|at| *at < closers[closers.len() - 1]);
            edits.extend(
                starts.filter(|at| !text[*at..].starts_with([' ', '#'])).map(|at| (11, Span::at(at), opener.into())),
            );
        }
    }
    if text.matches('"').count() % 2 == 1 {
        edits.extend(ends_of_values(text).map(|at| (8, Span::at(at), "\"".into())));
    }
    let here = scene.span.start - start;
    edits.sort_by_key(|(_, span, _)| span.start.abs_diff(here));
    edits.truncate(MOST_PLACES);

    let weigh = |(cost, span, new): (i32, Span, String)| {
        let edited = format!("{}{new}{}", &text[..span.start], &text[span.end..]);
        let is_closer = span.range().is_empty() && new.ends_with([')', ']', '>', '}']);
        // One of several closers in a row is the easiest to lose.
        let is_in_a_row = is_closer && (text[..span.start].ends_with(&new) || text[span.end..].starts_with(&new));
        let splits_a_step = is_closer && text[span.end..].starts_with(['*', '/', '@', '!', '?', '(', ':']);
        let cost = cost - i32::from(is_in_a_row && !splits_a_step) + i32::from(splits_a_step);
        let cost = cost - if new == "}" && text[span.end..].starts_with('%') { 5 } else { 0 };
        let misreadings = strd_grammar::parse(&edited).errors.iter().filter(|error| !error.is_warning()).count();
        let edit = Edit::replace(Span::new(span.start + start, span.end + start), new);
        (misreadings, cost, oddness(scene, &edited), edit)
    };
    let mut weighed: Vec<_> = edits.into_iter().map(weigh).collect();
    weighed.sort_by_key(|(misreadings, cost, oddness, _)| (*misreadings, cost + oddness));
    let Some(&(fewest, _, least_odd, _)) = weighed.first() else { return };
    for (_, cost, oddness, edit) in weighed.into_iter().take_while(|each| each.0 == fewest).take(MOST_TRIED) {
        all.push(Candidate { trust: Trust::Readable, ..Candidate::new(cost + oddness - least_odd, [edit]) });
    }
}

/// The offsets at which a name, a number or a bracket may have ended.
fn ends_of_values(text: &str) -> impl Iterator<Item = usize> {
    let ends = text.char_indices().map(|(at, character)| (at + character.len_utf8(), character));
    let may_end = |last: char| last.is_alphanumeric() || ")]>}\"'~_?!-".contains(last);
    let may_follow = |next: char| next.is_whitespace() || ")]>}\",;*/@!?(%:".contains(next);
    ends.filter(move |(at, last)| may_end(*last) && text[*at..].chars().next().is_none_or(may_follow)).map(|(at, _)| at)
}

/// One pair of brackets, as far as it has been read.
struct Group {
    opener: Token,
    /// The steps or values since the last separator, and in each part before it.
    count: usize,
    parts: Vec<usize>,
    links: usize,
}

/// How unlike the usual way of writing music the brackets of a statement are.
fn oddness(scene: &Scene, text: &str) -> i32 {
    use TokenKind::*;
    let tokens = phrases::tokens(text, Span::new(0, text.len()));
    let (mut open, mut total) = (Vec::<Group>::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let is_amount = index > 0 && matches!(tokens[index - 1].kind, Fast | Slow | Tail | Range | PerCycle);
        let next = tokens.get(index + 1);
        if let Some(group) = open.last_mut() {
            match token.kind {
                Name | Word | Quoted | Number | Rest | Chord | Open(_) | OpenParen if !is_amount => group.count += 1,
                Weight if text[..token.span.start].ends_with(' ') => group.count += 1,
                Comma | Choice | Foot => group.parts.push(std::mem::take(&mut group.count)),
                Pipe(Operator::Then) => {
                    group.links += 1;
                    group.count += 1;
                    total += link_oddness(scene, next.map_or("", |next| &text[next.span.range()]), group.links);
                }
                _ => {}
            }
            // A bracket seldom runs on into another line by accident of a lost closer.
            let gap = &text[tokens[index - 1].span.end.min(token.span.start)..token.span.start];
            total += i32::from(gap.contains('\n') && token.kind == Pipe(Operator::Then)) * 4;
        }
        match token.kind {
            Open(_) | OpenParen | OpenArguments | OpenEuclid => {
                open.push(Group { opener: *token, count: 0, parts: Vec::new(), links: 0 });
            }
            Close(_) | CloseParen => total += open.pop().map_or(0, |group| group_oddness(group, open.is_empty())),
            _ => {}
        }
    }
    total
}

/// For a `#` inside parentheses, which is the `count`th there and is followed by `name`.
fn link_oddness(scene: &Scene, name: &str, count: usize) -> i32 {
    let takes_a_function = scene.library.get(name).is_some_and(|builtin| {
        builtin.parameters.iter().any(|parameter| matches!(parameter.kind, Kind::Function | Kind::Functions))
    });
    match () {
        () if name.starts_with("range") => -3,
        () if count == 1 && SIMPLE_CHANGES.contains(&name) => -1,
        () if takes_a_function => 4,
        () => 2,
    }
}

fn group_oddness(mut group: Group, is_outermost: bool) -> i32 {
    group.parts.push(group.count);
    let TokenKind::Open(brackets) = group.opener.kind else {
        // Parentheses round one thing do nothing.
        return if group.opener.kind == TokenKind::OpenParen && group.parts == [1] { 3 } else { 0 };
    };
    let is_divided = group.parts.len() > 1;
    let of_part = |steps: &usize| match steps {
        0 => 9,
        1 if brackets == Brackets::Quotes => 2,
        1 if is_divided => 3,
        1 => 7,
        2 | 3 => 0,
        4 | 8 | 16 => 1,
        6 | 12 => 3,
        _ => 4,
    };
    let is_chord = group.parts.iter().all(|steps| *steps == 1) && is_divided;
    let parts = if is_chord { 0 } else { group.parts.iter().map(of_part).sum() };
    parts + if is_divided && is_outermost { 1 } else { 0 }
}
