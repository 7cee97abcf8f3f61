//! Brackets of the wrong kind, the wrong way round, or closed too late.

use strd_grammar::{Span, Token, TokenKind};

use super::notes::is_note;
use super::page::{Page, first_name};
use crate::wording::reread as words;
use crate::{Diagnostic, Edit};

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let mut found =
        Vec::from_iter(page.lines().filter(|line| page.is_broken(line)).flat_map(|line| reversed(page, line)));
    let mut open: Vec<Token> = Vec::new();
    for token in &page.tokens {
        if token.kind.opens() {
            open.push(*token);
        } else if token.kind.closes()
            && let Some(opener) = open.pop()
            && !token.span.range().is_empty()
            && page.is_suspect(page.read(opener.span.to(token.span)))
        {
            let is_among_steps = open.last().is_some_and(|outer| matches!(outer.kind, TokenKind::Open(_)));
            found.extend(match opener.kind {
                TokenKind::Open(_) if !page.is_broken(page.read(opener.span)) => {
                    change_among_steps(page, opener.span, token.span).filter(|_| open.is_empty())
                }
                TokenKind::Open(_) if !is_among_steps => closed_late(page, opener.span, token.span)
                    .or_else(|| quoted_steps(page, opener.span))
                    .or_else(|| dots(page, opener.span, token.span)),
                TokenKind::OpenParen if is_among_steps && page.is_broken(page.read(opener.span)) => {
                    round(page, opener.span)
                }
                _ => None,
            });
        }
    }
    found
}

/// `>sd cp<`
fn reversed(page: &Page, line: &str) -> Option<Diagnostic> {
    [('<', '>'), ('[', ']'), ('(', ')')].into_iter().find_map(|(opener, closer)| {
        let (first, last) = (line.find(closer)?, line.find(opener)?);
        let inside = line.get(first + 1..last).filter(|_| line[..first].ends_with([' ', '[']))?;
        let span = page.span(&line[first..=last]);
        Some(words::REVERSED_BRACKETS.at(&page.place(span)).rewrite(format!("{opener}{inside}{closer}")).sure())
    })
}

/// `note [c e g # s piano]`
fn closed_late(page: &Page, opener: Span, closer: Span) -> Option<Diagnostic> {
    let inside = &page.text[opener.end..closer.start];
    let is_change = |at: &usize| {
        let is_outermost =
            inside[..*at].matches(['(', '[', '<']).count() == inside[..*at].matches([')', ']', '>']).count();
        let next = first_name(inside[at + 2..].trim_start());
        is_outermost && page.is_known(next) && !is_note(next)
    };
    let at = inside.match_indices(" #").map(|(at, _)| at).find(is_change)?;
    let steps_end = opener.end + inside[..at].trim_end().len();
    let edits = [Edit::insert(steps_end, page.read(closer)), Edit::delete(closer)];
    let place = page.place(Span::new(opener.end + at + 1, closer.end));
    Some(words::CLOSED_LATE.at(&place).fix(format!("Move the `{}` before the `#`", page.read(closer)), edits).sure())
}

/// `[bd sd fast 2]`
fn change_among_steps(page: &Page, opener: Span, closer: Span) -> Option<Diagnostic> {
    let inside = &page.text[opener.end..closer.start];
    let is_change = |word: &&str| page.function(word).is_some() && !page.is_sound(word) && page.is_blamed(word);
    let name = page.span(inside.split(' ').skip(1).find(is_change)?);
    let steps_end = page.text[..name.start].trim_end().len();
    let edits = [Edit::insert(steps_end, format!("{} #", page.read(closer))), Edit::delete(closer)];
    Some(words::CHANGE_AMONG_STEPS.at(&page.place(name)).fix("Move it after the bracket", edits))
}

/// `[bd hh sd ...]`
fn dots(page: &Page, opener: Span, closer: Span) -> Option<Diagnostic> {
    let inside = page.text[opener.end..closer.start].trim_end();
    let steps = ["...", "…", "etc.", "etc"].iter().find_map(|dots| inside.strip_suffix(dots))?.trim_end_matches('.');
    let edit = Edit::delete(page.span(&inside[steps.trim_end().len()..]));
    Some(words::DOTS.at(&page.place(page.span(&inside[steps.len()..]))).fix("Take it out", [edit]))
}

/// `[bd (sd sd)]`. Every such pair in the statement is mended at once.
fn round(page: &Page, opener: Span) -> Option<Diagnostic> {
    let holds_steps = |start: usize| {
        let inside = &page.text[start + 1..start + page.text[start..].find(')')?];
        let steps = Vec::from_iter(inside.split([' ', ',']).filter(|step| !step.is_empty()));
        let is_number = |step: &str| step.parse::<f64>().is_ok();
        let is_step = |step: &&str| {
            let name = step.split(['*', ':', '!', '@', '?']).next().unwrap_or_default();
            !page.lets.contains_key(name)
                && (page.is_sound(name) || is_note(name) || is_number(name) || "~-x".contains(name))
        };
        // `bd (3,8)` is a Euclid rhythm with a space in it.
        let is_euclid = inside.contains(',') && steps.iter().all(|step| is_number(step));
        let is_apart = page.text[..start].ends_with([' ', '[', '<', ',', ')']);
        (is_apart && !is_euclid && !steps.is_empty() && steps.iter().all(is_step))
            .then(|| Span::new(start, start + inside.len() + 2))
    };
    let first = holds_steps(opener.start).filter(|span| page.has_error_at(page.read(*span)))?;
    let bracket_end = page.text[first.end..].find(['#', '\n', ';']).map_or(page.text.len(), |at| first.end + at);
    let later = page.text[first.end..bracket_end].match_indices('(').filter_map(|(at, _)| holds_steps(first.end + at));
    let square = |span: Span| Edit::replace(span, format!("[{}]", &page.text[span.start + 1..span.end - 1]));
    let edits = [first].into_iter().chain(later).map(square);
    Some(words::ROUND_BRACKETS.at(&page.place(first)).fix("Use square brackets", edits).sure())
}

/// `['bd', 'sd']`, as a list is written in other languages.
fn quoted_steps(page: &Page, opener: Span) -> Option<Diagnostic> {
    let rest = &page.text[opener.end..];
    let inside = &rest[..rest.find([']', '>'])?];
    let items = Vec::from_iter(inside.split([',', ' ']).filter(|item| !item.is_empty()));
    let steps = Vec::from_iter(items.iter().map(|item| item.trim_matches(['\'', '"', '‘', '’', '“', '”'])));
    let are_quoted = items.iter().zip(&steps).all(|(item, step)| step.len() + 1 < item.len());
    (are_quoted && !items.is_empty())
        .then(|| words::QUOTED_STEPS.at(&page.place(page.span(inside))).rewrite(steps.join(" ")))
}
