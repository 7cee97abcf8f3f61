//! Names: a track with no colon, `=` for a colon, a `let` below its use, and a sound where a function goes.

use std::collections::BTreeMap;

use strd_grammar::{LINE_ENDS, Span};
use strd_import::words as names_in;

use super::notes::is_note;
use super::page::{Page, first_name};
use crate::suggest::{STATEMENTS, nearest};
use crate::synonyms::{EVERYDAY, meant_by};
use crate::wording::reread as words;
use crate::{Diagnostic, Edit, codes};

/// What people write after a track's name.
const NOT_COLONS: [&str; 12] = [":=", "::", "=>", "->", "=", ";", ",", ".", "-", "–", "→", ""];

/// What people write for each statement that chooses tracks.
const SWITCHES: [(&str, &str); 3] =
    [("mute", "mute stop off silence pause hush quiet"), ("unmute", "unmute on start resume"), ("solo", "solo only")];

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let broken = page.lines().filter(|line| page.is_broken(line));
    let labels = broken.flat_map(|line| {
        sign_in_name(page, line)
            .or_else(|| missing_colon(page, line))
            .or_else(|| instrument_first(page, line))
            .or_else(|| switch(page, line))
            .or_else(|| change_first(page, line))
            .or_else(|| change_to_a_track(page, line))
    });
    let names = page.drawn().flat_map(|each| {
        late_let(page, each).or_else(|| bare_sound(page, each)).or_else(|| tracks_as_parts(page, each))
    });
    labels.chain(names).collect()
}

/// `hi-hat: s hh*8`
fn sign_in_name(page: &Page, line: &str) -> Option<Diagnostic> {
    let (label, body) = line.split_once(": ")?;
    let parts = Vec::from_iter(label.split(['-', '.', '/', '&', '+', '\'', '!', '?', '#']));
    let is_label = parts.len() > 1 && !parts[0].is_empty() && parts.iter().all(|part| first_name(part) == *part);
    let name = parts.join("_").trim_end_matches('_').to_owned();
    (is_label && page.starts_pattern(body.trim_start()))
        .then(|| words::SIGN_IN_NAME.at(&page.place(page.span(label))).rewrite(name).sure())
}

fn missing_colon(page: &Page, line: &str) -> Option<Diagnostic> {
    let name = first_name(line);
    let after = line[name.len()..].trim_start();
    let sign = NOT_COLONS.iter().find(|sign| after.starts_with(**sign))?;
    let body = after[sign.len()..].trim_start();
    let is_keyword = nearest(name, STATEMENTS.split(' ')).is_some() || name.eq_ignore_ascii_case("play");
    let is_function =
        page.library.get(name).is_some() || (sign.is_empty() && meant_by(EVERYDAY, name).any(|it| it == "fast"));
    let is_defined = page.lets.get(name).is_some_and(|own| own.start != page.span(name).start);
    let is_taken = is_defined || is_keyword || (is_function && *sign != "=");
    let is_own_pattern = page.lets.contains_key(first_name(body));
    if !name.starts_with(char::is_alphabetic)
        || is_taken
        || !page.starts_pattern(body)
        || (is_own_pattern && sign.is_empty())
    {
        return None;
    }
    let (own, gap) = (page.span(name), Span::new(page.span(name).end, page.span(body).start));
    let colon = format!("Make it a track: `{name}: …`");
    if !sign.contains('=') {
        let found = words::MISSING_COLON.at(&page.place(own.to(gap))).fix(colon, [Edit::replace(gap, ": ")]);
        // `piano note [c e]` may mean the instrument.
        return Some(if page.is_sound(name) && !page.statement_sets("s", name) { found } else { found.sure() });
    }
    let rest = &page.text[page.statements_over(own).end..];
    let is_played_later = rest.lines().any(|line| names_in(line).any(|word| word == name) && !line.starts_with("mute"));
    (!is_played_later).then(|| {
        words::EQUALS_FOR_COLON
            .at(&page.place(own.to(page.span(&after[..sign.len()]))))
            .fix(colon, [Edit::replace(gap, ": ")])
            .fix("Only name it, with `let`", [Edit::insert(own.start, "let "), Edit::replace(gap, " = ")])
    })
}

/// `piano [c e g]` and `s piano [c e g]`
fn instrument_first(page: &Page, line: &str) -> Option<Diagnostic> {
    let start = line.split_once(": ").map_or(line, |(_, body)| body.trim_start());
    let named = start.strip_prefix("s ").unwrap_or(start);
    let sound = first_name(named);
    let rest = named[sound.len()..].trim_start();
    let notes = rest.split(" #").next()?.trim_end();
    let mut steps = notes.split(|each: char| " []<>,".contains(each)).filter(|step| !step.is_empty() && *step != "~");
    let is_tune = notes.starts_with(['[', '<']) && steps.all(is_note);
    (page.is_sound(sound) && is_tune).then(|| {
        let place = page.place(page.span(page.joined(&start[..1], notes)));
        words::INSTRUMENT_FIRST.at(&place).rewrite(format!("note {notes} # s {sound}")).sure()
    })
}

/// A word that was not understood, and that a later `let` defines.
fn late_let(page: &Page, drawn: &Diagnostic) -> Option<Diagnostic> {
    let (used, name) = (drawn.place.span, drawn.place.text());
    let user = page.statements_over(used);
    let definition = *page.lets.get(name).filter(|definition| definition.start >= user.end)?;
    let gap_before = page.text[..definition.start].trim_end().len();
    // Any comment above it stays where it is, and must keep its own line.
    let taken = Span::new(
        if page.text[gap_before..definition.start].contains(LINE_ENDS) { gap_before } else { definition.start },
        definition.end,
    );
    let edits = [Edit::insert(user.start, format!("{}\n", page.read(definition))), Edit::delete(taken)];
    Some(words::let_comes_late(&drawn.place, page.place(definition)).fix("Move the `let` above", edits).sure())
}

/// `# marimba`
fn bare_sound(page: &Page, drawn: &Diagnostic) -> Option<Diagnostic> {
    let (span, name) = (drawn.place.span, drawn.place.text());
    let is_alone =
        page.text[span.end..].trim_start_matches(' ').chars().next().is_none_or(|next| "#\n\r/".contains(next));
    let is_stage = page.text[..span.start].trim_end().ends_with('#') && is_alone;
    if drawn.code != codes::UNKNOWN_NAME || !is_stage || !page.is_sound(name) || page.track(name).is_some() {
        return None;
    }
    let found = words::sound_needs_s(&drawn.place).rewrite(format!("s {name}"));
    Some(if page.statement_sets("s", page.read(span)) { found } else { found.sure() })
}

/// `stop drums`, `drums off` and `mute kick, hats`
fn switch(page: &Page, line: &str) -> Option<Diagnostic> {
    let all = line.split(|each: char| " ,:.#()&".contains(each)).filter(|word| !word.is_empty() && *word != "and");
    let (tracks, others): (Vec<_>, Vec<_>) =
        all.partition(|word| page.track(word).is_some_and(|label| label.end <= page.span(line).start));
    let [verb] = others[..] else { return None };
    let (keyword, _) = SWITCHES.iter().find(|(_, verbs)| verbs.split(' ').any(|it| it.eq_ignore_ascii_case(verb)))?;
    (!tracks.is_empty()).then(|| {
        words::SWITCH.at(&page.place(page.span(line))).rewrite(format!("{keyword} {}", tracks.join(" "))).sure()
    })
}

/// `voicing # chord <D G>`
fn change_first(page: &Page, line: &str) -> Option<Diagnostic> {
    let (change, rest) = line.split_once(": ").map_or(line, |(_, body)| body.trim_start()).split_once(" # ")?;
    let pattern = rest.split(" # ").next()?;
    let lacks_pattern =
        page.drawn().any(|each| each.code == codes::UNFINISHED_FUNCTION && each.place.span == page.span(change));
    let place = page.place(page.span(page.joined(change, pattern)));
    (lacks_pattern && page.starts_pattern(pattern))
        .then(|| words::CHANGE_FIRST.at(&place).rewrite(format!("{pattern} # {change}")))
}

/// `drums # room 0.4`, below the track of that name.
fn change_to_a_track(page: &Page, line: &str) -> Option<Diagnostic> {
    let name = first_name(line);
    let changes = Some(line[name.len()..].trim_start()).filter(|rest| rest.starts_with('#'))?;
    let own = page.span(line);
    let track = page.statements_over(page.track(name).filter(|label| label.end <= own.start && !page.is_known(name))?);
    let edits = [Edit::insert(track.end, format!(" {changes}")), Edit::delete(own)];
    let found = words::CHANGE_TO_A_TRACK.at(&page.place(page.span(name)));
    Some(found.fix(format!("Add it to the track `{name}`"), edits))
}

/// `arrange ((4, verse), (4, chorus))`, where both are tracks.
fn tracks_as_parts(page: &Page, drawn: &Diagnostic) -> Option<Diagnostic> {
    let user = Some(page.statements_over(drawn.place.span)).filter(|_| drawn.code == codes::TRACK_AS_NAME)?;
    // `chorus` is also an effect, but not with nothing after it.
    let is_a_whole_item = |name: &str| page.text[page.span(name).end..].starts_with([')', ',']);
    let used = names_in(page.read(user))
        .filter(|name| is_a_whole_item(name) || (!page.is_known(name) && !page.is_sound(name)))
        .chain([drawn.place.text()]);
    let tracks = BTreeMap::from_iter(
        used.filter_map(|name| Some((name, page.track(name).filter(|label| label.end <= user.start)?))),
    );
    let lets = || tracks.iter().map(|(name, label)| Edit::replace(*label, format!("let {name} =")));
    let played = String::from_iter(tracks.keys().map(|name| format!("{name}: {name}\n")));
    let found = drawn.clone().fix("Use `let`, so that it plays only here", lets());
    let kept = lets().chain([Edit::insert(user.start, played)]);
    (!tracks.is_empty()).then(|| found.fix("Use `let`, and keep the track too", kept))
}
