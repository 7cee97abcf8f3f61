//! Keys that were pressed without Shift, and signs that only look like the right ones.

use super::notes::{for_all, is_note};
use super::page::{Page, Value, first_name};
use crate::wording::reread as words;
use crate::{Diagnostic, Edit};

/// What word processors and other keyboards make of brackets.
const BRACKETS: [(&str, &str); 4] = [("«‹〈⟨≤", "<"), ("»›〉⟩≥", ">"), ("【〔「", "["), ("】〕」", "]")];

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let broken = page.lines().filter(|line| page.is_broken(line));
    let mut found = Vec::from_iter(broken.flat_map(|line| brackets(page, line).or_else(|| three_for_hash(page, line))));
    for value in page.values.iter().filter(|value| page.is_suspect(value.text)) {
        found.extend(
            [eight_for_star, sign_for_star, letter_for_octave, sharp_first].iter().find_map(|rule| rule(page, value)),
        );
    }
    found
}

/// `«Am F»`
fn brackets(page: &Page, line: &str) -> Option<Diagnostic> {
    let plain = |(at, sign): (usize, char)| {
        let (_, plain) = BRACKETS.iter().find(|(others, _)| others.contains(sign))?;
        Some(Edit::replace(page.span(&line[at..at + sign.len_utf8()]), *plain))
    };
    let edits = Vec::from_iter(line.char_indices().filter_map(plain));
    let place = page.place(edits.first()?.span);
    Some(words::OTHER_BRACKETS.at(&place).fix("Use plain brackets", edits).sure())
}

/// `note [c e] 3 s piano`
fn three_for_hash(page: &Page, line: &str) -> Option<Diagnostic> {
    let is_before_a_change = |(at, _): &(usize, &str)| {
        let (before, after) = (line[..*at].trim_end(), &line[at + " 3 ".len()..]);
        let lacks_its_value = page.function(before.rsplit([' ', '(']).next().unwrap_or_default()).is_some();
        !lacks_its_value && page.function(first_name(after)).is_some()
    };
    let threes = line.match_indices(" 3 ").filter(is_before_a_change).map(|(_, three)| page.span(three.trim()));
    let edits = Vec::from_iter(threes.map(|three| Edit::replace(three, "#")));
    let place = page.place(edits.first()?.span);
    Some(words::SIGN_FOR_THEN.at(&place).fix("Use `#`", edits))
}

/// `hh84`
fn eight_for_star(page: &Page, value: &Value) -> Option<Diagnostic> {
    let starred = |step: &str| {
        let (sound, count) = step.split_once('8').filter(|_| value.is_for(&["s"]) && !page.is_sound(step))?;
        let is_count = count.parse::<u8>().is_ok_and(|count| (2..=16).contains(&count)) && !count.starts_with('0');
        (is_count && page.is_sound(sound)).then(|| Edit::replace(page.span(step), format!("{sound}*{count}")))
    };
    for_all(page, value, &words::COUNT_FIRST, value.steps().into_iter().filter_map(starred).collect())
}

/// `gl`
fn letter_for_octave(page: &Page, value: &Value) -> Option<Diagnostic> {
    let numbered = |step: &str| {
        let name = step.strip_suffix(['l', 'I']).filter(|name| is_note(name) && !is_note(step))?;
        Some(Edit::replace(page.span(step), format!("{name}1"))).filter(|_| value.is_for(&["note"]))
    };
    for_all(page, value, &words::LETTER_FOR_DIGIT, value.steps().into_iter().filter_map(numbered).collect())
}

/// `hh^4` and `bd**2`
fn sign_for_star(page: &Page, value: &Value) -> Option<Diagnostic> {
    let signs = ["**", "^", "×"].into_iter().flat_map(|sign| value.text.matches(sign)).map(|sign| page.span(sign));
    let counts = signs.filter(|sign| page.text[sign.end..].starts_with(|each: char| each.is_ascii_digit()));
    let edits = Vec::from_iter(counts.map(|sign| Edit::replace(sign, "*")));
    let place = page.place(edits.first().filter(|_| value.is_for(&["s", "note", "n"]))?.span);
    Some(words::SIGN_FOR_REPEAT.at(&place).fix("Use `*`", edits))
}

/// `#c4`
fn sharp_first(page: &Page, value: &Value) -> Option<Diagnostic> {
    let moved = |step: &str| {
        let note = step.strip_prefix('#').filter(|note| is_note(note) && value.is_for(&["note"]))?;
        Some(Edit::replace(page.span(step), format!("{}#{}", note.get(..1)?, note.get(1..)?)))
    };
    for_all(page, value, &words::SHARP_FIRST, value.steps().into_iter().filter_map(moved).collect())
}
